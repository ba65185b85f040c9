"""Answers in words: their formulas and their photos."""

import io
import re

import pytest
from PIL import Image

from exgen.exam.stored import Student
from exgen.server import marks, people
from exgen.server.proofs import MAX_PHOTOS
from tests.exams import drawn_exam
from tests.server.harness import ROSTER, Visitor, text_of


@pytest.fixture(scope="module")
def exam():
    return drawn_exam({"type": "open", "question": "Prove it."}, students=ROSTER)


def picture(size=(60, 40), mode="RGB", kind="JPEG"):
    exif = Image.Exif()
    exif[0x0112], exif[0x010F] = 6, "Her phone"  # turned a quarter, and the maker
    Image.new(mode, size).save(out := io.BytesIO(), kind, exif=exif)
    return out.getvalue()


def send(student, data, **fields):
    fields = {**student.hidden, "photo": "1.answer", **fields}
    return student.post(student.url + "/photos", data=fields, files={"file-1.answer": ("a.jpg", data)})


def test_a_preview_typesets_only_what_the_list_allows(start):
    typed = r"<b>So</b> $x \le \frac12$, $\href{javascript:x}{y}$, for $5 or $3"
    reply = start().student().press("/draft", {"1.answer:text": typed}, part="1.answer")
    html = reply.json()["readings"]["1.answer"]["html"]
    assert "<mfrac>" in html and "&lt;b&gt;So" in html and "$5 or $3" in html
    assert r"<code>$\href{javascript:x}{y}$</code>" in html


def test_a_photo_is_an_answer_that_only_she_and_the_markers_see(server):
    ada = server.student()
    ada.shown(send(ada, picture()))
    address = server.url + re.search(r"/photos/\w+", ada.page.text)[0]
    ada.press("/submit")
    assert marks.result(server.site, server.seat()).parts[0].verdict == "manual"
    helper = Visitor(server.url).open(
        "/enter?key=" + people.appoint(server.site.course, Student(name="M")).token
    )
    viewers = [ada, server.teacher(), helper, server.student(1), Visitor(server.url)]
    assert [each.get(address).status_code for each in viewers] == [200, 200, 200, 404, 403]
    assert address.removeprefix(server.url) in helper.get(f"{server.url}/teacher/marking/1.answer?all").text
    stored = ada.get(address).content
    assert Image.open(io.BytesIO(stored)).size == (40, 60) and b"Her phone" not in stored
    assert send(ada, picture()).status_code == 409


def test_a_refused_photo_loses_no_text(start):
    server = start()
    ada = server.student()
    for data in (b"<svg/>", picture()[:200], picture((6000, 5000), "1", "PNG")):
        assert "JPEG, PNG or WebP" in text_of(send(ada, data, **{"1.answer:text": "Words"}))
    assert server.seat().draft == {"1.answer:text": "Words"}
    for _ in range(MAX_PHOTOS):
        ada.shown(send(ada, picture()))
    assert "Remove one first" in text_of(send(ada, picture()))
    first, *rest = ada.hidden["1.answer:photos"].split()
    ada.press("/photos", photo=f"1.answer {first}")
    assert server.seat().draft["1.answer:photos"].split() == rest
