"""A submission that holds the contents of boxes, as a filled-in PDF does, and the answers that they make."""

from __future__ import annotations

from dataclasses import replace

from exgen.document.answer_boxes import IDENTITY
from exgen.exam.box_lists import typed_answers
from exgen.exam.stored import Exam, Variant
from exgen.files.documents.pdf_fields import VARIANT, filled_form
from exgen.grading.submission import Problem, Submission


def from_form(source: str, data: bytes) -> Submission | None:
    """Its answers are by box id ("1.x:2"). None unless it is one of our sheets."""
    fields, drawn_on = filled_form(data)
    boxes = tuple((box, text) for box, text in fields.items() if ":" in box and text.strip())
    if not (boxes or VARIANT in fields):
        return None
    variants, identity = (
        tuple(filter(None, (fields.get(name, "").strip() for name in names)))
        for names in ([VARIANT], IDENTITY)
    )
    cause = "has_pictures" if drawn_on else "" if boxes else "no_answer"
    return Submission(source, boxes, variants, identity, problems=(Problem(cause),) if cause else ())


def by_part(submission: Submission, exam: Exam, variant: Variant) -> Submission:
    """With the boxes of each part made into one answer. A box that two files fill differently gives two."""
    boxes = [(box, text) for box, text in submission.answers if ":" in box]
    if not boxes:
        return submission
    parts = {part.id for part in variant.parts}
    others = [
        (name, text)
        for name, text in submission.answers
        if name.partition(":")[0] not in parts or ":" not in name
    ]
    made = (typed_answers(exam, variant, dict(some)).items() for some in (boxes, reversed(boxes)))
    return replace(submission, answers=(*others, *dict.fromkeys(answer for each in made for answer in each)))
