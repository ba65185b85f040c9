"""A Gradescope autograder: one zip that holds the marking code and the exam."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from exgen.document.messages import decimal_text
from exgen.errors import InputError, suggest
from exgen.exam.stored import Exam
from exgen.grading.corrections import NO_CORRECTIONS, Corrections
from exgen.grading.marker import Marker
from exgen.lms.export_file import Export, zipped
from exgen.lms.sandbox import as_json, bundle, grader_file

# When students see their marks: Gradescope's word for it, and ours.
SHOWN = {
    "published": ("after_published", "once you publish the grades"),
    "due": ("after_due_date", "after the due date and any late deadline"),
    "now": ("visible", "at once; feedback may reveal right answers, so keep this for practice"),
}


def gradescope_zip(
    exams: Sequence[Exam], corrections: Corrections = NO_CORRECTIONS, show: str = "published"
) -> Export:
    """`exams` are the current build, then the earlier ones."""
    if show not in SHOWN:
        raise InputError(f'marks cannot be shown "{show}"', suggest(show, SHOWN))
    Marker(exams, corrections)  # a fault in the corrections is refused here, not on each submission
    exam, (visibility, when) = exams[0], SHOWN[show]
    files = {
        name: grader_file("gradescope", name) for name in ("setup.sh", "run_autograder", "autograder.py")
    }
    files |= bundle(files["autograder.py"], exams)
    settings = {
        "exams": [replace(build, seed="").to_dict() for build in exams],
        "corrections": replace(corrections, files={}).to_dict(),
        "visibility": visibility,
    }
    files["settings.json"] = as_json(settings)
    files["failed.json"] = as_json({"score": 0, "output": str(exam.style.say("autograder.failed"))})
    first = exam.variants[0]
    notes = [
        f"Set the assignment's autograder points to {decimal_text(corrections.maximum(first))}.",
        f"Students see marks and feedback {when}.",
        "A student's email decides the variant."
        if any(variant.student for variant in exam.variants)
        else "With no roster the file's variant line decides, so a student may name any variant.",
    ]
    by_hand = [
        part.id
        for stored in first.exercises
        for part in stored.parts
        if exam.exercise(stored).parts[part.name].kind.name == "text"
    ]
    if by_hand:
        notes.append(f"To mark by hand, since the autograder gives them 0: {', '.join(by_hand)}.")
    return Export(zipped(files), tuple(notes))
