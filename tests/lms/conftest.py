"""An exam for autograders, sheets to hand out, and a download to mark."""

import pytest

from exgen.exam.stored import Student
from exgen.grading import feedback
from exgen.grading.grade_files import grade
from exgen.lms.round_trip import Assignment
from tests.exams import drawn_exam
from tests.grading.classes import (
    built,
    zip_of,
)
from tests.lms.assignments import EXAM
from tests.lms.built import OPEN

CLASS = [Student("1", "Ada Byron", "ada@example.org"), Student("2", "Léa Roux", "lea@example.org")]


@pytest.fixture
def trip(tmp_path, monkeypatch):
    """Mark a downloaded zip. Each stand-in for a PDF holds its own name."""

    def write_pdfs(jobs, *arguments, **options):
        for job in jobs:
            job.path.write_text(job.path.name, encoding="utf-8")

    def run(entries, table=None, exam=EXAM, column=None, **others):
        files = {"all.zip": zip_of(entries), **{name: text.encode() for name, text in others.items()}}
        for name, data in (files | ({"table.csv": table.encode()} if table else {})).items():
            (tmp_path / "in").mkdir(exist_ok=True)
            (tmp_path / "in" / name).write_bytes(data)
        paths = sorted((tmp_path / "in").iterdir())
        return grade(built(exam, tmp_path / "exam"), paths, Assignment(column=column), engine="typst")

    monkeypatch.setattr(feedback, "write_pdfs", write_pdfs)
    return run


@pytest.fixture
def printed(tmp_path):
    folder = built(EXAM, tmp_path / "printed")
    (folder.root / "students").mkdir()
    for variant in EXAM.variants:
        for suffix in (".pdf", ".txt"):
            folder.sheet(variant, suffix).write_text(variant.id, encoding="utf-8")
    return folder


@pytest.fixture(scope="module")
def exam():
    return drawn_exam("optimum", "simplex", OPEN, students=CLASS)
