"""Small classes to mark, and the files that they hand in."""

import csv
import io
import zipfile
from functools import cache

from exgen.exam.folder import Folder, exam_text
from exgen.exam.stored import Student
from exgen.grading.corrections import Corrections
from exgen.grading.marker import Marker
from exgen.grading.submission import from_text
from exgen.grading.whole_class import mark_class
from tests.exams import drawn_exam

ADA = Student("0042", "Ada Byron", "ada@u.example")
LINA = Student("S2209", "Lina Roux", "lroux@u.example")
NOE = Student("4417", "Noé D'Aubigné", "noe@u.example")
EVE = Student("0099", "=cmd|' /C calc'!A0", "eve@u.example")
TABLES = ({"type": "simplex", "points": 10}, {"type": "optimum", "points": 4})


@cache
def class_exam(language="en"):
    """Out of 14: a variant each for Ada, Lina, Noé and Eve, then a spare."""
    return drawn_exam(*TABLES, students=(ADA, LINA, NOE, EVE, None), language=language)


@cache
def open_exam():
    """The same without a roster."""
    return drawn_exam(*TABLES, variants=3)


def built(exam, root):
    folder = Folder(root)
    folder.teacher.mkdir(parents=True)
    folder.exam_json.write_text(exam_text(exam), encoding="utf-8")
    return folder


def answers(variant, exercise=""):
    """The model answers, without a variant line."""
    return "".join(f"{part.id}: {part.answer}\n" for part in variant.parts if part.id.startswith(exercise))


def paper(variant, exercise=""):
    return f"variant: {variant.id}\n{answers(variant, exercise)}"


def graded(exam, texts, warnings=None, **corrections):
    """The results of files, given as text by name."""
    marker = Marker([exam], Corrections.from_dict(corrections))
    submissions = [from_text(name, text) for name, text in texts.items()]
    return mark_class(marker, submissions, [].append if warnings is None else warnings.append)


def zip_of(entries):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in entries.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def csv_rows(data):
    return list(csv.DictReader(io.StringIO(data.decode("utf-8-sig"))))
