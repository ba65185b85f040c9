"""What a visitor may not see or do."""

import os
import re

import pytest

from exgen.server import handing_in, rate_limits
from tests.server.harness import Visitor, text_of


def test_a_student_reaches_only_their_own_work(server):
    ada, zoe = server.student(0), server.student(1)
    ada.press("/draft", {"1.z:text": "314159"}, part="1.z")
    assert "314159" not in zoe.open(f"/?seat={server.seat().id}").page.text
    assert zoe.press("/submit", variant=ada.hidden["variant"]).status_code == 409
    assert Visitor(server.url).press("/draft", ada.hidden, part="1.z").status_code == 403
    assert (server.seat().draft, server.seat().attempts) == ({"1.z:text": "314159"}, 0)


def test_a_form_needs_its_own_visitors_token(server):
    ada, zoe, teacher = server.student(0), server.student(1), server.teacher()
    for token in ("", zoe.hidden["csrf"], "é"):
        for path in ("/draft", "/submit", "/leave"):
            assert ada.press(path, csrf=token).status_code == 403
        assert teacher.press("/teacher/remark", csrf=token).status_code == 403


def test_wrong_renewed_and_abandoned_links_open_nothing(server):
    student, old = server.student(), server.link()
    server.teacher().press(f"/teacher/students/{server.seat().id}/link")
    assert "not signed in" in student.read()
    for address in (old, server.link()[:-1], "/enter", "/enter?key=%00", "/enter?key=%C3%A9"):
        assert Visitor(server.url).open(address).page.status_code == 403
    student = server.student()
    assert "key=" not in student.page.url
    assert "not signed in" in text_of(student.press("/leave"))
    shared_computer = server.teacher().open(server.link())
    shared_computer.press("/enter")
    assert shared_computer.get(server.url + "/teacher").status_code == 403


def test_pages_forbid_inline_and_outside_content(start):
    server = start()
    for page in (server.student().page, server.teacher().page, Visitor(server.url).open("/nowhere").page):
        policy = page.headers["Content-Security-Policy"]
        assert "default-src 'none'" in policy
        assert "frame-ancestors 'none'" in policy
        assert not re.search(r"unsafe|\*|http", policy)
        assert page.headers["Cache-Control"] == "no-store"
        assert not re.search(r'(?:src|href)="(?:https?:)?//| style=', page.text)


def test_behind_https_the_cookie_is_secure_and_fit_for_a_frame(start):
    server = start(url="https://exam.example.org")
    cookie = Visitor(server.url).get(server.link(), allow_redirects=False).headers["Set-Cookie"]
    assert cookie.startswith("__Host-")
    assert {"Secure", "HttpOnly", "SameSite=None", "Partitioned"} <= set(cookie.split("; "))


def test_limits_on_size(start):
    server = start()
    student = server.student()
    assert student.press("/submit", {"1.z:text": "1" * rate_limits.MAX_REQUEST_BYTES}).status_code == 413
    assert (
        student.press("/draft", {"1.z:text": "1" * (handing_in.MAX_DRAFT_LENGTH + 1)}, part="1.z").status_code
        == 413
    )
    assert "5000" in student.press("/draft", {"1.z:text": "1" * 5001}, part="1.z").text
    assert server.seat().attempts == 0
    assert server.teacher().get(server.url + "/teacher/students/" + "9" * 30).status_code == 404


def test_limits_on_rate_hold_back_only_the_one_who_passes_them(start):
    server = start()
    eager, stranger = server.student(), Visitor(server.url)
    statuses = [eager.press("/submit").status_code for _ in range(rate_limits.PER_MINUTE["submission"] + 1)]
    assert (set(statuses[:-1]), statuses[-1]) == ({200}, 429)
    statuses = [
        stranger.open("/enter?key=typo").page.status_code
        for _ in range(rate_limits.PER_MINUTE["wrong link"] + 1)
    ]
    assert (set(statuses[:-1]), statuses[-1]) == ({403}, 429)
    assert server.student(1).press("/submit").ok


def test_secrets_are_made_once_and_kept_private(start, folder):
    first, second, practice = start(), start(), start(practice=True)
    assert first.site.course.keys == second.site.course.keys != practice.site.course.keys
    assert first.site.course.keys.secret not in repr(first.site.course.keys)
    if os.name == "posix":
        assert {
            path.stat().st_mode & 0o077
            for path in (first.site.course.home, *first.site.course.home.glob("*.json"))
        } == {0}


@pytest.mark.parametrize("table", ["people", "submissions"])
def test_a_failure_leaves_no_secret_in_the_log(start, caplog, table):
    server = start()
    student, link = server.student(), server.link()
    with server.site.database.writing() as session:
        session.connection().exec_driver_sql(f"ALTER TABLE {table} RENAME TO elsewhere")
    failed = student.get(link) if table == "people" else student.press("/submit", {"1.z:text": "314159"})
    assert failed.status_code == 503
    assert "database failed" in caplog.text
    assert not re.search(f"314159|{link[-32:]}", caplog.text + failed.text)
