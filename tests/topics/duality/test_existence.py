from collections import Counter

import pytest

from exgen.lp.solver import solve
from tests.exams import drawn_exam, marked
from tests.topics.adopted import DIET, assert_audit_notices, set_on, sound, sound_on_awkward


def on(problem, **options):
    return sound(drawn_exam({"type": "dual", "existence": True, "problem": problem, **options}, variants=1))[
        0
    ]


def test_neither_wording_nor_boxes_tell_the_outcome():
    looks = set()
    for outcome in ("optimal", "unbounded", "infeasible"):
        (exercise,) = sound(drawn_exam({"type": "dual", "existence": True, "outcome": outcome}, variants=1))
        assert exercise.parts["exists"].key == solve(exercise.problem).status == outcome
        parts = exercise.parts.values()
        looks.add(
            repr([(p.id, p.prompt, p.lead, p.room, p.kind.boxes(p.label, exercise.style)) for p in parts])
        )
    assert len(looks) == 1


def test_any_spreads_the_outcomes():
    exam = drawn_exam({"type": "dual", "existence": True, "outcome": "any", "form": "equalities"}, variants=3)
    assert len(Counter(exercise.parts["exists"].key for exercise in sound(exam))) == 3


def test_any_programme_can_be_asked_about():
    assert len(sound_on_awkward("dual", 20, existence=True, whether=True, boundary=True)) == 20


@pytest.mark.parametrize(
    ("answers", "verdicts"),
    [
        (("5; 1", "none", "unbounded"), ["correct"] * 3),
        (("none", "none", "infeasible"), ["wrong", "correct", "wrong"]),
        (("5; 1", "9; 9", "an optimum exists"), ["correct", "wrong", "follow-through"]),
    ],
)
def test_the_conclusion_follows_only_from_a_point_that_is_right(answers, verdicts):
    exercise = on("min 2x1 + 3x2\nx1 + x2 >= 4\nx1 + 3x2 >= 6\nx1, x2 >= 0", flipped=True)
    marks = marked(exercise, dict(zip(("x", "y", "exists"), answers, strict=True)))
    assert [marks[name].verdict for name in ("x", "y", "exists")] == verdicts
    assert_audit_notices(exercise, exists="optimal", x=(0, 0))


def test_with_boundary_a_trivial_point_earns_nothing_and_any_tight_one_is_right():
    exercise = set_on("dual", DIET, existence=True, boundary=True)
    trivial = marked(exercise, {"x": "99; 99; 99", "y": "0; 0", "lower": "0"})
    assert not any(mark.score for mark in trivial.values())
    tight = marked(exercise, {"x": "8; 0; 0", "y": "0; 3", "lower": "21", "upper": "48"})
    assert all(mark.verdict == "correct" for name, mark in tight.items() if name != "dual")


@pytest.mark.parametrize(
    "rows", ["y1 + y2 >= 3; y1 - y2 >= 2; y1 - y2 <= 2", "y1 + y2 >= 3; y1 - y2 = 2; 2y1 >= 1"]
)
def test_a_dual_with_a_zero_cost_may_split_an_equality_or_add_a_redundant_row(rows):
    exercise = on("max 3x1 + 2x2\nx1 + x2 <= 4\nx1 - x2 <= 0\nx1 >= 0, x2 free")
    assert marked(exercise, {"dual": f"min 4y1; {rows}; y >= 0"})["dual"].verdict == "correct"
