import io
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

from exgen.document.blocks import Document, Section, Verbatim
from exgen.document.text import EMPTY, words
from exgen.files.documents.extracted import MAX_FILE_BYTES
from exgen.grading.answer_documents import read_submission
from exgen.grading.marker import Marker
from exgen.render.pdf import write_pdf
from tests.grading.classes import open_exam, paper, zip_of


def docx(body):
    return zip_of({"word/document.xml": f'<w:body xmlns:w="w" xmlns:m="m" xmlns:a="a">{body}</w:body>'})


def run(text, look=""):
    return f"<w:r><w:rPr>{look}</w:rPr><w:t>{text}</w:t></w:r>"


def odt(body, **more):
    style = '<s:style s:name="S"><s:text-properties s:text-line-through-style="solid"/></s:style>'
    content = f'<o:d xmlns:o="o" xmlns:t="t" xmlns:s="s" xmlns:d="d">{style}<o:body>{body}</o:body></o:d>'
    return zip_of({"mimetype": "application/vnd.oasis.opendocument.text", "content.xml": content, **more})


def typed(name, data):
    found = read_submission(name, data.encode() if isinstance(data, str) else data)
    return {part: " ".join(text.split()) for part, text in found.answers}


def problems(name, data):
    return [problem.key for problem in read_submission(name, data).problems]


def picture(kind):
    Image.new("RGB", (20, 20)).save(buffer := io.BytesIO(), kind)
    return buffer.getvalue()


SAVED = {
    "utf16.txt": lambda lines: "\r\n".join(lines).encode("utf-16"),
    "mac": lambda lines: "\r".join(["# corrigé", *lines]).encode("mac_roman"),
    "a.md": lambda lines: "\\\n".join(
        line.replace(".", "\\.").replace("|", "\\|") for line in lines
    ).encode(),
    "a.docx": lambda lines: docx("".join(f"<w:p>{run(s[:2])}{run(s[2:])}</w:p>" for s in lines)),
    "word.txt": lambda lines: docx("<w:p>" + "<w:br/>".join(map(run, lines)) + "</w:p>"),
    "a.odt": lambda lines: odt("".join(f"<t:p>{line.replace(' ', '<t:s/>')}</t:p>" for line in lines)),
    "a.rtf": lambda lines: ("{\\rtf1{\\fonttbl{\\f0 Menlo;}}\\f0 " + "\\\n".join(lines) + "}").encode(),
    "onlinetext.html": lambda lines: "".join(f"<p>{s.replace(' ', '&nbsp;')}</p>" for s in lines).encode(),
    "wrapped.html": lambda lines: "<br>".join(line.replace(" ", "\n") for line in lines).encode(),
    "headings.html": lambda lines: "".join(f"<h1>Give it.</h1><p>{s}</p>" for s in lines).encode(),
    "headings.docx": lambda lines: docx(
        "".join(
            f'<w:p><w:pPr><w:pStyle w:val="Titre1"/></w:pPr>{run("Give")}</w:p><w:p>{run(s)}</w:p>'
            for s in lines
        )
    ),
    "plain.html": lambda lines: ("<html><body>" + "\n".join(lines) + "</body></html>").encode(),
}


@pytest.mark.parametrize("name", SAVED)
def test_every_format_earns_full_marks(name):
    exam = open_exam()
    result = Marker([exam]).mark(read_submission(name, SAVED[name](paper(exam.variants[0]).splitlines())))
    assert (result.score, result.review) == (14, ())


def test_a_printed_answer_file_is_read_despite_wrapped_prompts_and_page_numbers(tmp_path):
    exam, path = open_exam(), tmp_path / "a.pdf"
    text = paper(exam.variants[0]).replace("1.z:", "# " + "a long prompt " * 20 + "\n1.z:")
    write_pdf(Document(EMPTY, (Verbatim(words(text)),), words("<page>")), path, "typst")
    assert Marker([exam]).mark(read_submission("a.pdf", path.read_bytes())).score == 14


def test_headers_and_footers_do_not_join_an_answer(tmp_path):
    footer = "21/12/2026, 06:51 a.txt\nfile:///a.txt"
    pages = tuple(
        Section(EMPTY, blocks=(Verbatim(words(f"1.z{k}: {k}\n{footer}")),), new_page=True) for k in "12"
    )
    write_pdf(Document(EMPTY, pages, EMPTY), tmp_path / "a.pdf", "typst")
    assert typed("a.pdf", (tmp_path / "a.pdf").read_bytes()) == {"1.z1": "1", "1.z2": "2"}


def test_word_formulas_keep_their_meaning():
    half = "<m:f><m:num><m:t>1</m:t></m:num><m:den><m:t>2</m:t></m:den></m:f>"
    row = "<m:mr><m:e><m:t>1</m:t></m:e><m:e><m:t>2</m:t></m:e></m:mr>"
    body = f"<w:p>{run('1.a: ')}{half}</w:p><w:p>{run('1.b: 1')}{half}</w:p>"
    body += f"<w:p>{run('1.c: ')}<m:d><m:e><m:m>{row * 2}</m:m></m:e></m:d></w:p>"
    body += run("1.d: 2") + run("3", '<w:vertAlign w:val="superscript"/>')
    assert typed("a.docx", docx(body)) == {"1.a": "1/2", "1.b": "1 1/2", "1.c": "(1 & 2 1 & 2)", "1.d": "2^3"}


def test_a_writer_formula_keeps_its_meaning():
    formula = (
        "<math><semantics><mfrac><mn>3</mn><mn>4</mn></mfrac><annotation>x</annotation></semantics></math>"
    )
    body = '<t:p>1.z: <d:frame><d:object href="./O"/><d:image/></d:frame></t:p>'
    data = odt(body, **{"O/content.xml": formula})
    assert (typed("a.odt", data), problems("a.odt", data)) == ({"1.z": "3/4"}, [])


def test_a_formula_that_cannot_be_read_is_not_misread():
    exam = open_exam()
    variant = exam.variants[0]
    key = next(part.answer for part in variant.parts if part.id == "1.z")
    body = f"<w:p>{run('variant: ' + variant.id)}</w:p><w:p>{run('1.z: ' + key)}<m:rad/></w:p>"
    result = Marker([exam]).mark(read_submission("a.docx", docx(body)))
    assert [mark.verdict for mark in result.parts if mark.id == "1.z"] == ["unreadable"]


@pytest.mark.parametrize(
    ("name", "data"),
    [
        (
            "a.docx",
            docx(f"<w:p>{run('1.z: ')}{run('4', '<w:strike/>')}<w:del>{run('5')}</w:del>{run('3')}</w:p>"),
        ),
        (
            "a.odt",
            odt('<t:p>1.z: <t:span t:style-name="S">4</t:span>3<o:annotation>5</o:annotation></t:p>'),
        ),
        ("a.rtf", r"{\rtf1 1.z: \strike 4\strike0 3{\*\annotation 5}{\footer 1}}"),
        ("a.html", '<p>1.z: <s>4</s><span style="text-decoration: line-through"><span>5</span>6</span>3</p>'),
    ],
)
def test_what_is_struck_out_is_not_read(name, data):
    assert typed(name, data) == {"1.z": "3"}


@pytest.mark.parametrize(
    ("name", "data"),
    [
        (
            "a.docx",
            docx("<w:tr>" + "".join(f"<w:tc><w:p>{run(c)}</w:p></w:tc>" for c in ("1.z", "3")) + "</w:tr>"),
        ),
        ("a.rtf", r"{\rtf1 \trowd 1.z\cell 3\cell\row}"),
        ("a.html", "<table><tr><td><p>1.z</p></td><td>3</td></tr></table>"),
    ],
)
def test_answers_may_stand_in_a_table(name, data):
    assert typed(name, data) == {"1.z": "3"}


def test_a_tableau_may_be_a_table():
    exam = open_exam()
    variant = exam.variants[0]
    key = next(part.answer for part in variant.parts if part.id == "1.tableau1")
    rows = "".join(f"<tr><td>{'</td><td>'.join(row.split())}</td></tr>" for row in key.split("|"))
    page = f"<p>variant: {variant.id}</p><p>1.tableau1:</p><table>{rows}</table>"
    assert Marker([exam]).mark(read_submission("a.html", page.encode())).parts[1].verdict == "correct"


def test_the_formulas_of_a_web_page_keep_their_meaning():
    formula = "<math><mo>&minus;</mo><mfrac><mn>3</mn><mn>4</mn></mfrac></math>"
    assert typed("a.html", f"<p>1.z: {formula}</p>") == {"1.z": "− 3/4"}
    page = r'<p>1.z: <img class="equation_image" data-equation-content="\frac{1}{2}"></p>'
    assert typed("a.html", page) == {"1.z": r"\frac{1}{2}"}


UNREAD = {
    "a.jpg": (picture("JPEG"), "picture"),
    "png.txt": (picture("PNG"), "picture"),
    "scan.pdf": (picture("PDF"), "picture"),
    "cut.pdf": (b"%PDF-1.4\n1 0 obj", "damaged"),
    "cut.docx": (docx("<w:p/>")[:60], "damaged"),
    "laughs.docx": (zip_of({"word/document.xml": '<!DOCTYPE d [<!ENTITY a "b">]><d>&a;</d>'}), "damaged"),
    "deep.docx": (docx("<w:p>" * 5000 + "</w:p>" * 5000), "damaged"),
    "bomb.docx": (docx(" " * 11_000_000), "too_large"),
    "busy.docx": (docx("<w:p/>" * 300_000), "too_complex"),
    "photo.docx": (docx("<w:p><a:blip/></w:p>"), "has_pictures"),
    "old.doc": (b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + b"\x00\x01\x02\x03" * 99, "format"),
    "a.pages": (zip_of({"Index/Document.iwa": "x"}), "format"),
    "long.txt": (b"1.z: " + b"1" * 1_000_000, "too_long"),
    "essay.txt": (b"I found z = 21.", "stray"),
}


@pytest.mark.parametrize("name", UNREAD)
def test_what_cannot_be_read_goes_to_review_without_a_score(name):
    data, why = UNREAD[name]
    assert problems(name, data) == [why]
    exam = open_exam()
    result = Marker([exam]).mark(read_submission(f"{exam.variants[0].id}-{name}", data))
    assert result.variant and result.review and result.score is None


def test_a_large_file_is_refused():
    assert problems("a.txt", b"a" * (MAX_FILE_BYTES + 1)) == ["too_large"]


def test_a_pdf_goes_to_review_where_it_cannot_be_opened(monkeypatch):
    monkeypatch.setitem(sys.modules, "pypdfium2", None)
    assert problems("a.pdf", picture("PDF")) == ["no_pdf_reader"]


@settings(max_examples=150)
@given(
    st.sampled_from([b"", b"PK\x03\x04", b"{\\rtf1", b"%PDF-", b"<p>", b"\xff\xfe"]),
    st.lists(
        st.binary(max_size=4) | st.sampled_from([b"\\u-1", b"{", b"}", b"<tr>", b"</td>", b"\n1.z:", b"<!["])
    ),
)
def test_no_content_raises(start, pieces):
    result = Marker([open_exam()]).mark(read_submission("a", start + b"".join(pieces)))
    assert result.score is None and result.review


def test_lines_that_a_word_processor_joined_are_read():
    text = (
        "# Keep this line. Variant : 007-K4F\n1.x: 3 # Give z. # such as -7/2 1.z : 21\n# Give y. 1.y:\n1; 2"
    )
    found = read_submission("a.txt", text.encode())
    assert found.variants == ("007-K4F",) and found.answers[1:] == (("1.z", "21"), ("1.y", "1; 2"))


@pytest.mark.parametrize(
    "text",
    ["# Give z. 1.z: 21\n1.z:", "1.x: 3 1.z: 21", "1.x: 3\n1.z 21", "1.z: # 21", "Thanks\nPS 1.z is 21"],
)
def test_an_answer_that_is_not_read_is_noticed(text):
    found = read_submission("a.txt", text.encode())
    assert "1.z" not in found.answered and "1.z" in [line.part for line in found.nearly]


def test_a_wrapped_comment_in_a_web_page_stays_a_comment():
    page = b"<p>1.x:\n3</p><p># Pivot\n2: which?</p><p># one\nof: a / b</p><p>1.z: 4</p>"
    assert read_submission("a.html", page).answers == (("1.x", "3"), ("1.z", "4"))
