from dataclasses import replace
from itertools import product

import pytest

from exgen.document.notation import notation
from exgen.errors import InputError
from exgen.exam.dealing import Dealer
from tests.exams import drawn_exam, marked
from tests.grading.classes import graded
from tests.lp.programmes import highs_model, highs_optimum
from tests.topics.adopted import sound

MIXED = "max 3x1 + 2x2\nx1 + x2 = 4\nx1 - 2x2 >= -5\nx1 >= 0, x2 free"
SHAPES = [("=", "non-negative"), *product(("<=", ">="), ("non-negative", "free"))]


def exam_in(table, sense, relation, signs="non-negative"):
    keys = {"canonical_sense": sense, "canonical_relation": relation, "canonical_signs": signs}
    exam = replace(drawn_exam(table, variants=0), notation=notation("tableau").overridden(keys))
    return replace(exam, variants=(Dealer(exam).deal(1),))


@pytest.mark.parametrize("sense", ["min", "same"])
@pytest.mark.parametrize(("relation", "signs"), SHAPES)
def test_every_form_and_its_dual_keep_the_optimum(sense, relation, signs):
    table = {"question": [{"type": "forms"}, {"type": "dual", "rewritten": "canonical"}]}
    (exercise,) = sound(exam_in(table, sense, relation, signs))
    form, dual = exercise.parts["a.canonical"].key, exercise.parts["b.dual"].key
    best = highs_optimum(highs_model(exercise.problem)) * (-1 if sense == "min" else 1)
    assert {row.rel for row in form.rows} == {relation}
    assert [highs_optimum(highs_model(each)) for each in (form, dual)] == pytest.approx([best, best])


@pytest.mark.parametrize(("sign", "verdict"), [("-x1 <= 0", "correct"), ("x1 >= 0", "partial")])
def test_with_free_variables_a_sign_must_become_a_row(sign, verdict):
    (exercise,) = sound(exam_in({"type": "forms", "problem": MIXED}, "min", "<=", "free"))
    typed = f"min -3x1 - 2x2; {sign}; x1 + x2 <= 4; -x1 - x2 <= -4; -x1 + 2x2 <= 5"
    assert marked(exercise, {"canonical": typed})["canonical"].verdict == verdict


def test_either_half_of_an_equality_may_come_first_in_the_dual():
    (exercise,) = sound(exam_in({"type": "dual", "rewritten": "canonical", "problem": MIXED}, "max", "<="))
    typed = "min 4y1 - 4y2 + 5y3; y1 - y2 - y3 >= 3; y1 - y2 + 2y3 = 2; y >= 0"
    swapped = typed.replace("y1", "t").replace("y2", "y1").replace("t ", "y2 ")
    verdicts = [marked(exercise, {"dual": each})["dual"].verdict for each in (typed, swapped, typed[:-8])]
    assert verdicts == ["correct", "correct", "partial"]


def test_the_dual_of_a_form_with_a_slip_follows_through():
    questions = [{"type": "forms", "parts": ["canonical"]}, {"type": "dual", "rewritten": "canonical"}]
    exam = drawn_exam(
        {"problem": "min x1 + 2x2\n3x1 + x2 >= 6\nx1 + 4x2 <= 9\nx1, x2 >= 0", "question": questions},
        variants=1,
    )
    typed = {
        "1.a.canonical": "max -x1 - 2x2; -3x1 - x2 <= -6; x1 + 5x2 <= 9; x >= 0",
        "1.b.dual": "min -6y1 + 9y2; -3y1 + y2 >= -1; -y1 + 5y2 >= -2; y >= 0",
    }
    paper = "\n".join(f"{key}: {text}" for key, text in {"variant": exam.variants[0].id, **typed}.items())
    assert [mark.verdict for mark in graded(exam, {"a": paper})[0].parts] == ["partial", "follow-through"]


def test_slacks_cannot_be_free():
    with pytest.raises(InputError, match="needs slacks"):
        notation("tableau").overridden({"standard_signs": "free"})
