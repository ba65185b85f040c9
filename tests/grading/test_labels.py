"""Parts called as on the sheet, in answer files, spreadsheets and marks.toml."""

from functools import cache

import pytest

from exgen.answers.sheet import parse_answers
from exgen.errors import InputError
from exgen.exam.printing import blank_spreadsheet
from exgen.files.tables import read_tables
from exgen.grading.answer_spreadsheets import submissions_in
from exgen.grading.marker import Marker
from tests.exams import drawn_exam
from tests.grading.classes import graded, paper


@cache
def exam():
    questions = [{"type": "dual", "parts": ["dual"]}, {"type": "optimum", "parts": ["x", "z"], "points": 6}]
    return drawn_exam({"type": "optimum", "parts": ["x", "z"]}, {"question": questions}, variants=1)


def marked(text, **corrections):
    return graded(exam(), {"a.txt": f"variant: {exam().variants[0].id}\n{text}"}, **corrections)[0]


def keys():
    return [part.answer for part in exam().variants[0].parts]


@pytest.mark.parametrize(
    "form",
    [
        "1a: {}\n1b: {}\n2a: {}\n2b.1: {}\n2b.2: {}",
        "1 a) {}\n1.b: {}\n**Q2a**: {}\n2.b.1) {}\n2.b.z = {}",
        "Exercice 1\na) {}\n(b) {}\n## Exercise 2: mine\na. {}\nb.1) {}\nb.2) {}",
        "1a: {}\n1b: {}\n2a: {}\n2b:\n1) {}\n2) {}",
    ],
)
def test_labels_earn_what_ids_do(form):
    result = marked(form.format(*keys()))
    assert result.score == result.max and not result.review


def test_one_answer_for_a_whole_question_is_shared_out_and_looked_at():
    result = marked("2b: {}\n{}".format(*keys()[-2:]))
    assert result.score == 6 and "2b.1, 2b.2" in result.review[0]


def test_a_line_of_an_answer_is_no_label():
    found = parse_answers("Exercise 1\n1.model: max x\n2x = 3\n2b = 4\na) x <= 1")
    assert [entry.part for entry in found.entries] == ["1.model"]
    assert any(reason.startswith("1b counts as blank") for reason in marked("1a: 1; 2; 3\n1b = 4").review)


def test_a_spreadsheet_takes_labels_and_the_blank_one_shows_them():
    variant = exam().variants[0]
    blank = read_tables("a.xlsx", blank_spreadsheet(exam()))[0].rows[0]
    assert blank[-1] == "2.b.z (2b.2)"
    for headings in (blank[4:], ["1a", "1 b)", "Q2a (4 points)", "2b.1", "2.b.z"]):
        table = "\t".join(["variant", *headings]) + "\n" + "\t".join([variant.id, *keys()]) + "\n"
        (row,) = submissions_in("a.tsv", read_tables("a.tsv", table.encode()))
        result = Marker([exam()]).mark(row)
        assert result.score == result.max


def test_corrections_take_labels():
    whole = paper(exam().variants[0])
    assert marked(whole, void=["2b"]).max == marked(whole).max - 6
    assert marked("1b: 0.5", award=["2 b)"]).score == 6
    assert marked(whole, points={"2b": 10}).max == marked(whole).max + 4
    assert marked("1b: 0.5", marks={"a.txt": {"2b": 3}}).score == 3
    assert marked("1b: 0.5", marks={"a.txt": {"2b": {"2": 1}}}).parts[-1].score == 1
    with pytest.raises(InputError, match='no part "2q"'):
        marked(whole, void=["2q"])
