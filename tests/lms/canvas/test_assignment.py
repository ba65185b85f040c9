"""A Canvas assignment, acted from the import rules in Canvas's source."""

import re
import zipfile

import pytest

from exgen.errors import InputError
from exgen.exam.stored import Student
from exgen.lms.handout import sheets_zip
from tests.exams import drawn_exam
from tests.grading.classes import (
    ADA,
    LINA,
    NOE,
    answers,
    paper,
    zip_of,
)
from tests.lms.assignments import ADAS, CANVAS, LINAS, NOES, canvas_imports

CANVAS_FILES = {
    "rouxlina_LATE_4417_88130_answers-1.txt": answers(LINAS, "2"),
    "rouxlina_4417_88120_answers.txt": answers(LINAS),
    "byronada_12_text.html": f"<p>{answers(ADAS).replace(chr(10), '<br>')}</p>",
    "daubignénoé_13_88140_a.txt": answers(NOES),
}


@pytest.mark.parametrize("french", [False, True])
def test_canvas_round_trip(trip, french):
    """Lina's number in Canvas is Noé's on the roster."""
    table = re.sub(r"(?<=[0-9])\.(?=00)", ",", re.sub(",(?! )", ";", CANVAS)) if french else CANVAS
    done = trip(CANVAS_FILES, table, column="lp exam")
    grades = {4417: "8", 12: "28", 13: "EX", 99: ""}
    assert canvas_imports(done.folder / "canvas-gradebook.csv") == ("LP exam (903)", "28", grades)


def test_a_canvas_zip_alone_is_matched_by_name(trip):
    assert {r.student: r.score for r in trip(CANVAS_FILES).results if r.counted} == {
        ADA: 14,
        LINA: 4,
        NOE: 14,
    }


def test_ordinary_names_are_not_taken_for_canvass(trip):
    done = trip({"ada_2026_01_exam.txt": paper(ADAS), "lina_2026_01_exam.txt": paper(LINAS)})
    assert [(r.student, r.review) for r in done.results] == [(ADA, ()), (LINA, ())]


@pytest.mark.parametrize(("column", "heading"), [(None, "Linear programming"), ("903", "LP exam (903)")])
def test_canvas_grades_overwrite_no_other_assignment(trip, column, heading):
    entries = {"byronada_12_1_a.txt": answers(ADAS)}
    done = trip(entries, CANVAS.replace("9.00,,", "9.00,3.00,"), column=column)
    found, _, grades = canvas_imports(done.folder / "canvas-gradebook.csv")
    assert (found, grades[4417]) == (heading, "3" if column else "")


def test_an_unknown_canvas_assignment_is_refused(trip):
    with pytest.raises(InputError, match=r"Homework \(901\); LP exam \(903\)"):
        trip(CANVAS_FILES, CANVAS, column="Midterm")


def test_canvas_hands_out_sheets_under_the_names_that_it_gave(printed, tmp_path):
    (table := tmp_path / "g.csv").write_bytes(CANVAS.encode())
    with pytest.raises(InputError, match="--submissions"):
        sheets_zip(printed, table, tmp_path / "sheets.zip")
    (tmp_path / "in.zip").write_bytes(zip_of({"rouxlina_4417_7_any.pdf": "", "byronada_12_8_any.docx": ""}))
    warnings = sheets_zip(printed, table, tmp_path / "sheets.zip", tmp_path / "in.zip")
    with zipfile.ZipFile(tmp_path / "sheets.zip") as archive:
        assert {n: archive.read(n).decode() for n in archive.namelist()} == {
            "rouxlina_4417_7_any.pdf": LINAS.id
        }
    assert "Byron, Ada" in warnings[-1]


@pytest.mark.parametrize("cell", ["", "0.00", "B+"])
def test_no_column_is_filled_because_it_looks_unmarked(trip, cell):
    table = re.sub(r",A,[789]\.00,(EX)?", f",A,{cell},3.00", CANVAS)
    done = trip(CANVAS_FILES, table)
    assert canvas_imports(done.folder / "canvas-gradebook.csv")[:2] == ("Linear programming", "14")
    assert any("--assignment" in note and "LP exam (903)" in note for note in done.notes)


@pytest.mark.parametrize(
    ("first", "second", "filled"),
    [
        ("Homework", "linear  Programming", "linear  Programming (903)"),
        ("Programming, linear", "LP exam", "Linear programming"),
        ("Linear programming", "Linear programming", None),
    ],
)
def test_only_the_exams_very_title_names_a_column(trip, first, second, filled):
    table = CANVAS.replace("Homework (901)", f'"{first} (901)"').replace("LP exam", second)
    path = trip(CANVAS_FILES, table).folder / "canvas-gradebook.csv"
    assert (canvas_imports(path)[0] if path.exists() else None) == filled


def test_replacing_a_grade_is_announced(trip):
    done = trip(
        CANVAS_FILES, CANVAS.replace("9.00,,", "9.00,B+,").replace("8.00,,", "8.00,28.00,"), column="903"
    )
    assert "Importing replaces grades that are in Canvas already: Roux, Lina (B+)." in done.notes


@pytest.mark.parametrize("ids", [("71", "72"), ("72", "73")], ids=["canvas", "sis"])
def test_the_roster_may_hold_either_id(trip, ids):
    """The two share a first name, and Anne Petit's SIS id is Anne Morel's number in Canvas."""
    exam = drawn_exam("optimum", students=[Student(ids[0], "Anne Petit"), Student(ids[1], "Anne Morel")])
    table = CANVAS.split('"')[0] + '"Petit, Anne",71,72,ap,A,,,\n"Morel, Anne",72,73,am,A,,,\n'
    names = ("petitanne_71_1_a.txt", "morelanne_72_2_a.txt")
    done = trip(dict(zip(names, map(answers, exam.variants), strict=True)), table, exam, "903")
    assert canvas_imports(done.folder / "canvas-gradebook.csv")[2] == {71: "28", 72: "28"}
