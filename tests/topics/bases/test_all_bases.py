from collections import Counter
from dataclasses import replace
from itertools import combinations

import pytest

from exgen.lp.solver import solve
from tests.exams import drawn_exam, marked, model_answers
from tests.lp.programmes import highs_model, highs_optimum
from tests.topics.adopted import assert_audit_notices, refusal, sound, sound_with

SYSTEM = "max 3x1 + x2 + x3 + 2x4\nx1 + x2 + x3 = 4\nx1 + 2x2 + x4 = 6\nx1, x2, x3, x4 >= 0"


def test_the_table_holds_every_set_and_highs_agrees_on_both_extremes():
    exam = drawn_exam(
        {"type": "basis", "form": "equalities", "existence": True, "outcome": "any"}, variants=6
    )
    exercises = sound(exam)
    assert set(Counter(solve(e.problem).status for e in exercises).values()) == {2}
    for exercise in exercises:
        assert exercise.data["sets"] == list(map(list, combinations(range(1, 5), 2)))
        for name, sense in (("z", "max"), ("opposite", "min")):
            key, best = (
                exercise.parts[name].key,
                highs_optimum(highs_model(replace(exercise.problem, sense=sense))),
            )
            assert best == (None if key is None else pytest.approx(float(key)))


def test_the_conclusion_follows_from_a_table_with_a_slip_but_not_from_a_guess():
    (exercise,) = sound(drawn_exam({"type": "basis", "existence": True, "problem": SYSTEM}, variants=1))
    assert exercise.parts["z"].key == 16
    assert (
        marked(exercise, {**model_answers(exercise), "x3": "4; 3", "z": "18"})["z"].verdict
        == "follow-through"
    )
    assert marked(exercise, {"x3": "4; 3", "z": "18"})["z"].verdict == "wrong"
    assert marked(exercise, {**model_answers(exercise), "z": "none"})["z"].verdict == "wrong"
    assert_audit_notices(exercise, z=18, opposite=None)


@pytest.mark.parametrize("form", ["inequalities", "equalities"])
def test_a_degenerate_optimum_is_shown_with_a_basis_that_fails_the_test(form):
    for exercise in sound_with("basis", form=form, optimum="degenerate"):
        points = {study.kind: study.basis.x for study in exercise.studies if study.basis}
        assert points["degenerate"] == points["optimal"]


def test_kinds_repeat_where_there_are_too_few():
    for exercise in sound_with("basis", form="equalities", sets=5):
        assert (exercise.problem.m, exercise.problem.n) == (2, 4)
        assert len({study.columns for study in exercise.studies}) == 5


def test_too_many_sets_are_refused():
    assert "70 sets" in refusal("basis", sets="all", variables=4, constraints=4)
    assert 'cannot be "every"' in refusal("basis", sets="every")
