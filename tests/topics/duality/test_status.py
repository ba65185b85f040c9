from collections import Counter
from dataclasses import replace
from itertools import product

import pytest

from exgen.lp.numbers import vector
from exgen.topics.duality.four_cases import CASES
from tests.exams import drawn_exercises, marked
from tests.lp import programmes
from tests.lp.programmes import COURSE, bounds_from_above, highs_model, highs_optimum, satisfies
from tests.topics.adopted import (
    assert_audit_notices,
    class_of,
    negated,
    set_on,
    sound_on_awkward,
    sound_with,
)


def assert_highs_agrees(exercise):
    sides = (exercise.problem, exercise.problem.dual())
    found = tuple(highs_optimum(highs_model(replace(p, c=(0,) * p.n))) is not None for p in sides)
    assert found == CASES[exercise.parts["case"].key]


def test_the_four_cases_are_spread_evenly():
    exercises = class_of("status")[:28]
    assert Counter(exercise.parts["case"].key for exercise in exercises) == dict.fromkeys(CASES, 7)
    for exercise in exercises:
        assert_highs_agrees(exercise)
        assert_audit_notices(exercise, primal=vector([0, 0, 0]), dual=vector([0, 0, 0]))


def test_just_the_valid_certificates_are_right():
    rights = Counter()
    for exercise in class_of("status")[:8]:
        p = exercise.problem
        for v in map(vector, product((0, 1, 3, 5), repeat=3)):
            farkas = bounds_from_above(p, v, [0] * 3) and programmes.product(v, p.b) < 0
            ray = satisfies(p, v, scale=0) and programmes.product(v, p.c) > 0
            valid = {"primal": satisfies(p, v) or farkas, "dual": bounds_from_above(p, v, p.c) or ray}
            found = marked(exercise, {"primal": v, "dual": v})
            assert {name: found[name].score > 0 for name in valid} == valid
            rights.update(name for name in valid if valid[name])
    assert min(rights["primal"], rights["dual"]) > 4


def test_changed_signs():
    for exercise in class_of("status"):
        feasible, dual_feasible = CASES[exercise.parts["case"].key]
        found = marked(exercise, {name: negated(exercise.parts[name].key) for name in ("primal", "dual")})
        assert found["primal"].verdict == ("wrong" if feasible else "correct")
        assert found["dual"].mistake == ("dual-sign" if dual_feasible else "wrong-direction")


def test_either_length_and_either_letter_is_read():
    for exercise in drawn_exercises("status", variables=4, notation="lambda"):
        for name, side in exercise.sides.items():
            letter = "λ" if len(side.key) == 3 else "x" if name == "primal" else "d"
            named = ", ".join(f"{letter}{k} = {value}" for k, value in enumerate(side.key, 1))
            for typed in (named, f"{letter} = ({', '.join(map(str, side.key))})"):
                assert marked(exercise, {name: typed})[name].verdict == "correct", typed
            assert marked(exercise, {name: "; ".join("1" * (7 - len(side.key)))})[name].verdict == "wrong"


@pytest.mark.parametrize(
    ("name", "typed"),
    [
        ("paint", "both have an optimum"),
        ("general-dual-2", "Primal non borné, dual non réalisable"),
        ("both-infeasible", "both are infeasible"),
    ],
)
def test_the_course_cases(name, typed):
    exercise = set_on("status", COURSE[name])
    assert marked(exercise, {"case": typed})["case"].verdict == "correct"
    assert marked(exercise, {"case": "primal infeasible, dual unbounded"})["case"].verdict == "wrong"


@pytest.mark.parametrize(
    "options",
    [{"sense": "min"}, {"form": "general"}, {"form": "general", "sense": "min", "constraints": 4}],
    ids=str,
)
def test_options(options):
    for exercise in sound_with("status", **options):
        assert_highs_agrees(exercise)


def test_any_programme():
    assert len({exercise.parts["case"].key for exercise in sound_on_awkward("status")}) >= 3
