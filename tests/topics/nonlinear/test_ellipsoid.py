from collections import Counter
from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from exgen.exam.verification import check_exam
from exgen.lp.plane import corners
from tests.exams import drawn_exam, drawn_exercises, marked, model_answers
from tests.topics.pictured import assert_every_key_is_audited

both = pytest.mark.parametrize("steps", [1, 2])


@cache
def class_of(steps):
    return drawn_exercises("ellipsoid", 6, steps=steps)


@both
def test_each_ellipse_holds_the_kept_half_and_the_region_and_shrinks_by_the_known_ratio(steps):
    angles = np.linspace(0, 2 * np.pi, 200)
    for exercise in class_of(steps):
        for cut in exercise.cuts:
            c, D, new_c, new_D = (np.array(value, dtype=float) for value in (*cut.before, *cut.after))
            rim = (np.linalg.cholesky(D) @ [np.cos(angles), np.sin(angles)]).T
            kept = c + rim[rim @ np.array(exercise.problem.A[cut.row], dtype=float) <= 0]
            offsets = np.vstack([kept, np.array(corners(exercise.problem), dtype=float)]) - new_c
            assert (offsets @ np.linalg.inv(new_D) * offsets).sum(axis=1).max() <= 1 + 1e-9
            assert np.linalg.det(new_D) / np.linalg.det(D) == pytest.approx(16 / 27)


@both
def test_yes_and_no_are_spread_evenly(steps):
    assert Counter(e.parts["feasible"].key for e in class_of(steps)) == {"yes": 3, "no": 3}


def test_a_forgotten_third_costs_once():
    for exercise in class_of(1):
        before, _, g, _ = exercise.cuts[0]
        own = before.shrunk(tuple(3 * entry for entry in g))
        feasible = "yes" if exercise.problem.is_feasible(own.centre) else "no"
        marks = marked(exercise, {"centre1": own.centre, "matrix1": own.matrix, "feasible": feasible})
        assert marks["centre1"].verdict in ("wrong", "partial")
        assert marks["matrix1"].verdict == "follow-through"
        assert marks["feasible"].score == marks["feasible"].max


def test_a_slip_in_the_first_centre_is_carried_through_the_second_step():
    for exercise in class_of(2):
        first, second = exercise.cuts
        x, y = first.after.centre
        slipped = (x + 1, y) if first.g[1] else (x, y + 1)
        centre = tuple(c - g / 3 for c, g in zip(slipped, second.g, strict=True))
        marks = marked(exercise, model_answers(exercise) | {"centre1": slipped, "centre2": centre})
        assert (marks["centre2"].verdict, marks["matrix2"].verdict) == ("follow-through", "correct")


def test_standing_still_carries_nothing():
    for exercise in class_of(1):
        centre, D = exercise.cuts[0].before
        grown = tuple(tuple(entry * Fraction(4, 3) for entry in row) for row in D)
        marks = marked(exercise, {"centre1": centre, "matrix1": grown, "feasible": "no"})
        assert "follow-through" not in {mark.verdict for mark in marks.values()}


def test_a_step_uphill_is_explained_and_all_rows_earn_nothing():
    for exercise in class_of(1):
        before, _, g, _ = exercise.cuts[0]
        uphill = tuple(c + entry / 3 for c, entry in zip(before.centre, g, strict=True))
        marks = marked(exercise, {"row1": "1, 2, 3", "centre1": uphill})
        assert marks["row1"].score == 0
        assert "subtract" in str(marks["centre1"].feedback)


@both
def test_every_key_is_audited(steps):
    assert_every_key_is_audited(class_of(steps)[:2])


@pytest.mark.parametrize(
    "options", [{"constraints": 4, "steps": 2}, {"max_denominator": 1}, {"max_coefficient": 2}]
)
def test_options(options):
    assert check_exam(drawn_exam({"type": "ellipsoid", **options})) == []
