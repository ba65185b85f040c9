import json
import re
from fractions import Fraction

import pytest

from exgen.errors import InputError
from exgen.grading.corrections import NO_CORRECTIONS, TEMPLATE, Corrections, offer_template, read_corrections
from exgen.grading.marker import mark_variant
from tests.exams import drawn_exam
from tests.grading.classes import ADA, LINA, answers, class_exam, graded, open_exam, paper

EXAM = class_exam()
ADAS, LINAS, *_ = EXAM.variants


def one(text, **corrections):
    return graded(EXAM, {"a.txt": text}, **corrections)[0]


def test_the_template_says_nothing_until_it_is_uncommented(tmp_path):
    offer_template(path := tmp_path / "marks.toml")
    assert read_corrections(path) == NO_CORRECTIONS
    path.write_text(re.sub(r"(?m)^# (?=\[|\S+ = )", "", TEMPLATE), encoding="utf-8")
    offer_template(path)
    corrections = read_corrections(path)
    assert corrections.scale == 20 and corrections.marks["Ada Byron"]["1c"].comment == "Appeal upheld."
    assert Corrections.from_dict(json.loads(json.dumps(corrections.to_dict()))) == corrections


@pytest.mark.parametrize(
    ("corrections", "score", "most"),
    [
        ({"void": ["2.y"]}, 3, 13),
        ({"void": [1]}, 4, 4),
        ({"award": ["1"]}, 14, 14),
        ({"points": {"2.y": "2,5"}}, Fraction(11, 2), Fraction(31, 2)),
        ({"points": {"2": 8, "2.y": 5}}, 8, 18),
        ({"points": {"2": 8}, "void": "2.z"}, 6, 16),
        ({"marks": {"42": {"1": {"z": "1/2"}}}}, Fraction(9, 2), 14),
        ({"marks": {ADAS.id: {"2.z": 0}}}, 3, 14),
        ({"marks": {"a.txt": {"total": 12}}}, 12, 14),
        ({"marks": {"Lina Roux": {"1.z": 1}}}, 4, 14),
    ],
)
def test_corrections_change_the_marks(corrections, score, most):
    result = one(paper(ADAS, "2"), **corrections)
    assert (result.score, result.max) == (score, most)


def test_the_marking_table_overrides_the_exams():
    *right, last = next(part.answer for part in ADAS.parts if part.id == "2.x").split("; ")
    text = f"variant: {ADAS.id}\n2.x: {'; '.join(right)}; {int(last) + 50}"
    assert one(text).score > one(text, marking={"partial": False}).score == 0


def test_an_open_question_waits_for_its_hand_mark():
    exam = drawn_exam({"type": "open", "question": "Prove it.", "points": 3}, students=[ADA])
    variant = exam.variants[0]
    part = variant.parts[0].id
    files = {"a.txt": f"variant: {variant.id}\n{part}: By duality."}
    assert graded(exam, files)[0].review == ("To be marked by hand: 1a.",)
    marks = {ADA.email: {part: {"score": 2, "comment": "Nearly."}}}
    (result,) = graded(exam, files, marks=marks)
    assert (result.score, result.review, str(result.parts[0].feedback)) == (2, (), "Nearly.")
    assert mark_variant(exam, variant, {}, Corrections.from_dict({"marks": marks}))[0].score == 2


def test_a_hand_mark_is_never_lost_in_silence():
    warnings = []
    marks = {"Lina Roux": {"total": 9}, "Lena Roux": {"total": 1}}
    _, lina = graded(EXAM, {"a.txt": paper(ADAS)}, warnings, marks=marks, files={"b.txt": {"counts": True}})
    assert (lina.student, lina.score, lina.review) == (LINA, 9, ())
    assert len(warnings) == 2 and "b.txt" in warnings[0] and "Lena Roux" in warnings[1]


def test_hand_marks_find_a_student_without_a_roster():
    exam = open_exam()
    files = {"a": f"name: Léa Roux\n{paper(exam.variants[0], '2')}", "b": paper(exam.variants[0], "2")}
    assert [r.score for r in graded(exam, files, marks={"roux lea": {"1.z": 1}})] == [5, 4]


@pytest.mark.parametrize("ruling", [{"student": "S2209"}, {"variant": LINAS.id}])
def test_the_teacher_says_whose_a_file_is(ruling):
    result = one(answers(LINAS), files={"a.txt": ruling})
    assert (result.student, result.score, result.review) == (LINA, 14, ())


@pytest.mark.parametrize("files", [{"short": {"counts": True}}, {"full": {"counts": False}}])
def test_the_teacher_says_which_file_counts(files):
    results = graded(EXAM, {"short": paper(ADAS, "2"), "full": paper(ADAS)}, files=files)
    assert [(r.counted, r.review) for r in results] == [(True, ()), (False, ())]


def test_a_reviewed_file_leaves_the_list():
    assert one(paper(ADAS) + "9.q: 1", files={"a.txt": {"reviewed": True}}).review == ()


@pytest.mark.parametrize(
    ("corrections", "told"),
    [
        ({"viod": []}, 'Did you mean "void"'),
        ({"void": ["2.yy"]}, 'Did you mean "2.y"'),
        ({"scale": 0}, "scale cannot be 0"),
        ({"points": {"1.z": -1}}, "cannot be -1"),
        ({"points": {"2": 1, "2.y": 3}}, "add up to 3"),
        ({"points": {"scale": 20}}, "top of the file"),
        ({"marks": [{}]}, "not a table"),
        ({"marks": {"42": {"1.z": 7}}}, "7 out of 1"),
        ({"marks": {"42": {"total": 15}}}, "15 out of 14"),
        ({"marks": {"42": {"1.z": True}}}, "not a number"),
        ({"marking": {"partial": 2}}, "share from 0 to 1"),
        ({"files": {"a.txt": {"variant": "009-AAA"}}}, "no variant"),
        ({"files": {"a.txt": {"student": "Nobody"}}}, "not on the roster"),
        ({"files": {"a.txt": {"counts": "no"}}}, "true or false"),
        ({"files": {"b.txt": {"counts": True}}}, "names 2 files"),
    ],
)
def test_a_slip_in_the_file_is_refused(corrections, told):
    with pytest.raises(InputError, match=f"^marks.toml.*{told}"):
        graded(EXAM, dict.fromkeys(["a.txt", "x/b.txt", "y/b.txt"], paper(ADAS)), **corrections)
