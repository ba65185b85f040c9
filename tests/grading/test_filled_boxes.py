"""A sheet that was filled in on screen, saved in the ways that viewers save."""

import ctypes
import io
import json

import pikepdf
import pypdfium2
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exgen import make
from exgen.exam.folder import Folder
from exgen.files.documents.extracted import Refused
from exgen.files.documents.pdf_fields import field_name, filled_form
from exgen.grading.answer_documents import read_submission
from exgen.grading.marker import Marker


@pytest.fixture(scope="module")
def paper(tmp_path_factory):
    folder = Folder(
        make("quiz", seed=3, variants=1, out=tmp_path_factory.mktemp("form"), engine="typst").folder
    )
    exam = folder.exam()
    return exam, folder.sheet(exam.variants[0]), json.loads(folder.boxes(exam.variants[0]).read_text())


def clicked_and_typed(path, boxes, flags):
    """By PDFium, the viewer of Chrome and Edge, through its mouse and keyboard."""
    raw, saved = pypdfium2.raw, io.BytesIO()
    with pypdfium2.PdfDocument(path) as pdf:
        pdf.init_forms()
        pages = list(pdf)
        for box in (box for box in boxes if box["key"]):
            page, (left, top, right, bottom) = pages[box["page"] - 1], box["rect"]
            for event in raw.FORM_OnMouseMove, raw.FORM_OnLButtonDown, raw.FORM_OnLButtonUp:
                event(pdf.formenv, page, 0, (left + right) / 2, page.get_height() - (top + bottom) / 2)
            if box["kind"] != "tick":
                text = ctypes.create_string_buffer((box["key"] + "\0").encode("utf-16-le"))
                raw.FORM_ReplaceSelection(pdf.formenv, page, ctypes.cast(text, raw.FPDF_WIDESTRING))
            raw.FORM_ForceToKillFocus(pdf.formenv)
        pdf.save(saved, flags=flags)
    return saved.getvalue()


def rewritten(path, values, ink=False):
    """With its objects packed and renumbered, as Acrobat's are."""
    saved = io.BytesIO()
    with pikepdf.open(path) as pdf:
        fields = {str(field.T): field for field in pdf.Root.AcroForm.Fields}
        for box, text in values.items():
            field = fields[field_name(box)]
            field.V = (pikepdf.Name.Yes if text else pikepdf.Name.Off) if field.FT == "/Btn" else text
        if ink:
            pdf.pages[0].Annots.append(pdf.make_indirect(pikepdf.Dictionary(Subtype=pikepdf.Name.Ink)))
        pdf.save(saved, object_stream_mode=pikepdf.ObjectStreamMode.generate, linearize=True)
    return saved.getvalue()


@pytest.mark.parametrize("flags", [pypdfium2.raw.FPDF_INCREMENTAL, pypdfium2.raw.FPDF_NO_INCREMENTAL])
def test_the_keys_typed_into_a_viewer_earn_full_marks(paper, flags):
    exam, path, boxes = paper
    result = Marker([exam]).mark(read_submission("mine.pdf", clicked_and_typed(path, boxes, flags)))
    assert (result.variant, result.score, result.review) == (exam.variants[0], result.max, ())


def test_a_wrong_box_costs_its_part_and_the_name_is_read(paper):
    exam, path, boxes = paper
    wrong = [box for box in boxes if box["kind"] == "number"][-1]
    values = {box["id"]: box["key"] for box in boxes} | {wrong["id"]: "−977", "name": "Zoé (Łukasz) \\"}
    result = Marker([exam]).mark(read_submission("mine.pdf", rewritten(path, values)))
    assert [mark.id for mark in result.parts if mark.verdict != "correct"] == [wrong["part"]]
    assert result.claimed == values["name"]


def test_writing_outside_the_fields_goes_to_a_person(paper):
    _, path, boxes = paper
    found = read_submission("mine.pdf", rewritten(path, {box["id"]: box["key"] for box in boxes}, ink=True))
    assert [problem.key for problem in found.problems] == ["has_pictures"]


def test_a_sheet_with_empty_fields_gets_no_score_and_its_questions_are_not_taken_for_answers(paper):
    exam, path, _ = paper
    result = Marker([exam]).mark(read_submission("mine.pdf", path.read_bytes()))
    assert (result.variant, result.score, len(result.review)) == (exam.variants[0], None, 1)


def test_the_last_saving_counts():
    field = b"%d 0 obj <</FT/Tx/T(exgen/1/z:1)/V %s>> endobj\n"
    data = b"%PDF-1.7\n" + field % (4, b"(1)") + field % (4, b"9 0 R") + b"9 0 obj (\\0627\\)\\r\\\n8) endobj"
    assert filled_form(data).fields == {"1.z:1": "27)\n8"}


PIECES = (
    b"1 0 obj|<<|>>|[|]|(|)|\\|<|>|/T|/V|(exgen/1/x:1)|/Kids|1 0 R|/Type/ObjStm|/First|/Filter|stream\n|7| "
)


@settings(max_examples=100, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES.split(b"|")), max_size=25))
def test_a_damaged_form_is_at_worst_refused(pieces):
    try:
        fields = filled_form(b"%PDF-1.7\n1 0 obj<<" + b"".join(pieces)).fields
    except Refused:
        return
    assert set(fields) <= {"1.x:1"}
