import json
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from functools import cache

import pytest

from exgen.errors import InputError
from exgen.exam.verification import check_exam
from exgen.lp.certificates import slackness_conditions
from exgen.lp.geometry import vertices
from exgen.lp.program import opposite
from exgen.topics.geometry.graphical import OUTCOMES
from tests.exams import drawn_exam, drawn_exercises, marked, model_answers
from tests.topics.pictured import assert_every_key_is_audited, highs_value


@cache
def class_of(count=8, **options):
    return drawn_exercises("graphical", count, **options)


def own(tmp_path, sense, c, rows, signs=None, **options):
    """The exercise on a teacher's own programme, after `exgen check`. A row is (a, relation, b)."""
    data = {"sense": sense, "c": c, "rows": [{"a": a, "rel": rel, "b": b} for a, rel, b in rows]}
    (tmp_path / "own.json").write_text(
        json.dumps(data | ({"signs": signs} if signs else {})), encoding="utf-8"
    )
    exam = drawn_exam({"type": "graphical", "problem": "own.json", **options}, variants=1, folder=tmp_path)
    assert check_exam(exam) == []
    exercise = exam.exercise(exam.variants[0].exercises[0])
    assert exercise.statement() and exercise.solution()
    return exercise


def test_the_outcomes_are_spread_and_highs_agrees():
    exercises = class_of(24)
    assert Counter(e.parts["outcome"].key for e in exercises) == dict(
        zip(OUTCOMES, (9, 9, 3, 3), strict=True)
    )
    for exercise in exercises:
        z, outcome = exercise.parts["z"].key, exercise.parts["outcome"].key
        assert highs_value(exercise.problem) == (outcome if z is None else pytest.approx(float(z)))
        assert sorted(exercise.parts["vertices"].key or ()) == vertices(exercise.problem)
        assert len(exercise.parts["x"].key or ()) == {"point": 1, "edge": 2}.get(outcome, 0)


def test_the_grid_is_the_same_for_all():
    assert len({exercise.statement()[-1] for exercise in class_of(24)}) == 1


def test_an_objective_parallel_to_a_row_is_no_clue():
    def parallel(program):
        return any(a[0] * program.c[1] == a[1] * program.c[0] for a in program.A)

    assert len({e.parts["outcome"].key for e in class_of(24) if parallel(e.problem)}) >= 3


def test_every_key_is_audited():
    assert_every_key_is_audited([*class_of(24)[:4], *class_of(through_dual=True)[:2]])


def test_a_stray_or_missing_vertex_is_named():
    for exercise in class_of(outcome="point"):
        right = exercise.parts["vertices"].key
        stray = marked(exercise, {"vertices": right | {(Fraction(-7), Fraction(1))}})["vertices"]
        assert stray.verdict != "correct"
        assert "(-7, 1)" in str(stray.feedback)
        assert "left out" in str(marked(exercise, {"vertices": right - {min(right)}})["vertices"].feedback)


def test_one_end_of_an_edge_is_not_all():
    for exercise in class_of(outcome="edge"):
        assert marked(exercise, {"x": frozenset([min(exercise.parts["x"].key)])})["x"].verdict == "partial"


def test_mistakes_are_named():
    for exercise in class_of(outcome="point"):
        z, problem = exercise.parts["z"].key, exercise.problem
        if z:
            assert marked(exercise, {"z": -z})["z"].mistake == "objective-sign"
        worst = highs_value(replace(problem, sense=opposite(problem.sense)))
        for point in vertices(problem):
            mistake = marked(exercise, {"x": frozenset([point])})["x"].mistake
            assert (mistake == "wrong-direction") == (worst == pytest.approx(float(problem.value(point))))


def test_a_missed_vertex_costs_once_but_a_lone_one_carries_nothing():
    exercises = [e for e in class_of(outcome="point") if len(e.parts["vertices"].key) > 2]
    assert exercises
    for exercise in exercises:
        rest = exercise.parts["vertices"].key - exercise.parts["x"].key
        z = max(map(exercise.problem.value, rest))
        best = frozenset(point for point in rest if exercise.problem.value(point) == z)
        marks = marked(exercise, {"vertices": rest, "x": best, "z": z})
        assert marks["x"].verdict == "follow-through"
        assert marks["z"].verdict == ("follow-through" if z else "wrong")
        lone = frozenset([min(best)])
        assert marked(exercise, {"vertices": lone, "x": lone})["x"].verdict == "wrong"


def test_none_is_an_answer():
    for exercise in class_of(24):
        marks = marked(exercise, {"vertices": "aucun", "x": "none", "z": "none"})
        right = [marks[name].verdict == "correct" for name in ("vertices", "x", "z")]
        outcome = exercise.parts["outcome"].key
        assert right == [outcome == "empty", *[outcome in ("empty", "unbounded")] * 2]


@pytest.mark.parametrize("sense", ["max", "min"])
def test_through_the_dual(sense):
    for exercise in class_of(through_dual=True, sense=sense):
        problem, keys = exercise.problem, {name: part.key for name, part in exercise.parts.items()}
        assert (problem.n, problem.m, problem.sense) == (3, 2, sense)
        assert highs_value(problem) == pytest.approx(float(keys["z"]))
        assert sorted(keys["vertices"]) == vertices(problem.dual())
        y = next(point for point in keys["vertices"] - {keys["y"]} if all(point))
        x = slackness_conditions(problem.dual(), y).y
        marks = marked(exercise, {"y": y, "z": problem.dual().value(y), "x": x})
        assert [marks[name].verdict for name in "zx"] == ["follow-through"] * 2
        assert marked(exercise, {"y": "0; 0", "z": "0", "x": "0; 0; 0"})["x"].score == 0


@pytest.mark.parametrize(
    "options",
    [
        {"constraints": 2, "sense": "min"},
        {"constraints": 5},
        {"answers": "fractions", "outcome": "point"},
        {"max_denominator": 1, "max_coefficient": 2},
        {"through_dual": True, "variables": 4, "constraints": 2},
        {"through_dual": True, "answers": "fractions"},
    ],
)
def test_options(options):
    assert check_exam(drawn_exam({"type": "graphical", **options})) == []


@pytest.mark.parametrize(
    "options",
    [{"variables": 3}, {"through_dual": True, "constraints": 4}, {"through_dual": True, "outcome": "empty"}],
)
def test_contradictory_options_are_refused(options):
    with pytest.raises(InputError):
        drawn_exam({"type": "graphical", **options})


def test_it_goes_on_from_a_story():
    diet = {"type": "model", "story": "diet", "variables": 4, "constraints": 2}
    assert check_exam(drawn_exam(diet, {"type": "graphical", "same_as": 1, "through_dual": True})) == []
    assert (
        check_exam(drawn_exam({"type": "model", "variables": 2}, {"type": "graphical", "same_as": 1})) == []
    )


COURSE = [([1, 3], "<=", 18), ([1, 1], "<=", 8), ([2, 1], "<=", 14)]


@pytest.mark.parametrize(
    ("sense", "c", "rows", "signs", "expected"),
    [
        ("max", [3, 8], COURSE, None, ("point", "(3; 5)", "49")),
        ("max", [3, 3], COURSE, None, ("edge", "(3; 5), (6; 2)", "24")),
        (
            "min",
            [20, 25],
            [([1, 5], ">=", 5), ([1, 2], ">=", 4), ([3, 3], ">=", 6)],
            None,
            ("point", "(0; 2)", "50"),
        ),
        ("max", [3, 2], [([1, 1], "<=", 4000), ([1, 0], "<=", 30)], None, ("point", "(30; 3970)", "8030")),
        ("max", [1, 1], [([1, 2], "=", 6), ([0, 0], "<=", 1)], None, ("point", "(6; 0)", "6")),
        ("max", [1, -1], [([1, -1], "<=", 2)], None, ("edge", "(2; 0)", "2")),
        ("max", [1, 1], [([1, 1], "<=", 2)], ["free", "free"], ("edge", "none", "2")),
        ("min", [1, 2], [([1, 1], "<=", -20)], ["<=0", "free"], ("unbounded", "none", "none")),
        ("max", [1, 1], [([1, 1], "<=", 50), ([1, 1], ">=", 60)], None, ("empty", "none", "none")),
        ("max", [1, 1], [([1, 1], "<=", 0)], None, ("point", "(0; 0)", "0")),
    ],
)
def test_the_teachers_own_programme(tmp_path, sense, c, rows, signs, expected):
    answers = model_answers(own(tmp_path, sense, c, rows, signs))
    assert (answers["outcome"], answers["x"], answers["z"]) == expected


def test_the_teachers_own_programme_through_its_dual(tmp_path):
    rows = [([1, 2, 1], "<=", 10), ([2, -1, 3], "=", 8)]
    assert model_answers(own(tmp_path, "max", [5, 12, 4], rows, through_dual=True))["y"] == "29/5; -2/5"
    with pytest.raises(InputError, match="through_dual"):
        own(tmp_path, "max", [5, 12, 4], rows)
