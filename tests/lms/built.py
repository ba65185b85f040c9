"""Exams that the tests of the exports share."""

from functools import cache

from exgen.exam.folder import Folder, exam_text
from exgen.topics.registry import TYPES
from tests.exams import drawn_exam

OPEN = {"type": "open", "question": "Prove weak duality."}


@cache
def everything():
    """One exercise of each type, in two variants."""
    return drawn_exam(*(OPEN if name == "open" else name for name in TYPES), variants=2)


def stored(exam, path, marks=""):
    """The exam as a built folder, with this teacher/marks.toml."""
    folder = Folder(path / "built")
    folder.teacher.mkdir(parents=True)
    folder.exam_json.write_text(exam_text(exam), encoding="utf-8")
    if marks:
        (folder.teacher / "marks.toml").write_text(marks, encoding="utf-8")
    return folder.root
