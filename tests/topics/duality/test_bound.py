from fractions import Fraction
from itertools import product

import pytest

from exgen.lp.numbers import vector
from tests.exams import marked
from tests.lp import programmes
from tests.lp.programmes import COURSE, bounds_from_above, cases, highs_model, highs_optimum
from tests.topics.adopted import (
    assert_audit_notices,
    class_of,
    negated,
    refusal,
    set_on,
    sound_on_awkward,
    sound_with,
)


def test_just_the_multipliers_that_prove_the_bound_are_right():
    rights = 0
    for exercise in class_of("bound")[:8]:
        problem, key = exercise.problem, exercise.parts["y"].key
        assert 0 <= exercise.target - highs_optimum(highs_model(problem)) + 1e-9 < 3.1
        for step in product((Fraction(-1, 2), 0, Fraction(1, 32), 1), repeat=3):
            y = tuple(price + change for price, change in zip(key, step, strict=True))
            proves = (
                bounds_from_above(problem, y, problem.c)
                and programmes.product(y, problem.b) <= exercise.target
            )
            assert (marked(exercise, {"y": y})["y"].verdict == "correct") == proves
            rights += proves
    assert rights > 16


def test_the_sheets_own_multipliers_earn_nothing():
    for exercise in class_of("bound"):
        found = marked(exercise, {"y": exercise.prices})["y"]
        assert found.score == 0
        assert "prove only" in str(found.feedback)


def test_mistakes_and_follow_through():
    for exercise in class_of("bound"):
        answers = {"y": negated(exercise.best), "proved": exercise.proved + 1, "gap": exercise.gap + 1}
        found = marked(exercise, answers)
        assert (found["y"].mistake, found["gap"].verdict) == ("dual-sign", "follow-through")
        value = exercise.problem.value(exercise.x)
        assert marked(exercise, {"proved": value, "gap": "0"})["gap"].score == 0


@cases(COURSE, "bounds")
def test_the_course_bounds(case):
    for multipliers, bound in case["bounds"].items():
        exercise = set_on("bound", case, bound=bound, multipliers=multipliers)
        found = marked(exercise, {"y": multipliers, "proved": bound})
        assert (found["y"].verdict, found["proved"].verdict) == ("correct", "correct")
        assert_audit_notices(exercise, y=vector([0] * exercise.problem.m), proved=0, gap=-1)


@pytest.mark.parametrize(
    "options",
    [{"sense": "min"}, {"form": "general"}, {"answers": "fractions"}, {"optimum": "degenerate"}],
    ids=str,
)
def test_options(options):
    assert all(exercise.gap > 0 for exercise in sound_with("bound", **options))


def test_any_programme_and_refusals():
    sound_on_awkward("bound")
    assert "the optimum is 21" in refusal("bound", COURSE["paint"], bound="20")
    assert "prove no bound" in refusal("bound", COURSE["paint"], multipliers="0; 1; 0; 0")
    assert "unbounded" in refusal("bound", COURSE["general-dual-2"])
