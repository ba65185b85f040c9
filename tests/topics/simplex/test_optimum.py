"""The parts basis, x, z and y: judged by definition, with their mistakes and follow-through."""

import json
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from exgen.lp.program import RELATIONS, SIGNS, LinearProgram
from exgen.questions.grader import Policy
from exgen.topics.simplex.optimum import Optimum
from tests.exams import drawn_exercises, marked, model_answers
from tests.reference import bases_by_force, optimal_bases_by_force
from tests.topics.methods import posed


def on(program):
    return posed(Optimum, program)


def alone(exercise, part, answer, policy=None):
    return marked(exercise, {part: answer}, policy)[part]


def assert_marks_agree_with_brute_force(exercise):
    program, everything = exercise.problem, bases_by_force(exercise.problem)
    optimal = optimal_bases_by_force(program)
    value = program.value(next(iter(optimal.values()))[0])
    for columns in map(frozenset, combinations(range(len(exercise.names)), program.m)):
        mark = alone(exercise, "basis", columns)
        assert (mark.verdict, mark.score) == (("correct", 1) if columns in optimal else ("wrong", 0))
        if columns in everything:
            x, y, primal, dual = everything[columns]
            best = program.value(x) == value
            assert (alone(exercise, "x", x).verdict == "correct") == (primal and best)
            assert (alone(exercise, "y", y).verdict == "correct") == (dual and best)
    (x1, y1), (x2, y2) = min(optimal.values()), max(optimal.values())
    for part, ends in (("x", zip(x1, x2, strict=True)), ("y", zip(y1, y2, strict=True))):
        mark = alone(exercise, part, tuple((a + 2 * b) / 3 for a, b in ends))
        assert (mark.verdict, mark.mistake) == ("correct", None)


@pytest.mark.parametrize("form", ["inequalities", "general"])
@pytest.mark.parametrize("optimum", ["degenerate", "multiple"])
def test_every_basis_of_drawn_programmes(form, optimum):
    for exercise in drawn_exercises("optimum", 4, form=form, optimum=optimum):
        assert len(optimal_bases_by_force(exercise.problem)) > 1
        assert not exercise.parts["basis"].is_unique()
        assert_marks_agree_with_brute_force(exercise)


def triples(values):
    return st.lists(values, min_size=3, max_size=3)


SMALL = st.integers(-1, 2)  # so that most programmes are degenerate


@given(
    triples(SMALL),
    triples(triples(SMALL)),
    triples(st.integers(0, 2)),
    st.sampled_from(["max", "min"]),
    triples(st.sampled_from([*RELATIONS, "<=", "<="])),
    triples(st.sampled_from([*SIGNS, ">=0", ">=0"])),
)
def test_every_basis_of_awkward_programmes(c, A, b, sense, relations, signs):
    program = LinearProgram.from_arrays(c, A, b, sense=sense, relations=relations, signs=signs)
    assume(optimal_bases_by_force(program))
    assert_marks_agree_with_brute_force(on(program))


def made_mistakes(exercise):
    """(part, answer, code) for each way of making a mistake on this programme."""
    best, everything = exercise.best, bases_by_force(exercise.problem)
    yield "y", tuple(-price for price in best.y), "dual-sign"
    yield "z", -best.value, "objective-sign"
    yield "y", best.x, "primal-for-dual"
    yield "y", best.point[3:], "primal-for-dual"
    yield "x", best.x[1:] + best.x[:1], "order"
    yield "y", best.y[1:] + best.y[:1], "order"
    others = frozenset(range(6)) - best.columns
    yield "basis", others, "nonbasic-set"
    if early := exercise.runs[0].tableaux[1]:
        yield "basis", frozenset(early.basis), "stopped-early"
        yield "x", early.point[:3], "stopped-early"
    opposite = optimal_bases_by_force(replace(exercise.problem, sense="min"))
    for x, _ in list(opposite.values())[:1]:
        yield "x", x, "wrong-direction" if any(x) else "stopped-early"
    for columns in set(map(frozenset, combinations(range(6), 3))) - {others}:
        if columns not in everything:
            yield "basis", columns, "singular-basis"
        elif not everything[columns][2]:
            yield "basis", columns, "infeasible-basis"


def test_mistakes_get_their_names():
    named = {}
    for exercise in drawn_exercises("optimum", 60):
        for part, answer, code in made_mistakes(exercise):
            mark = alone(exercise, part, answer)
            if mark.verdict != "correct":
                named.setdefault(code, []).append(mark.mistake == code)
    assert len(named) == 9
    assert {code: hits for code, hits in named.items() if sum(hits) < 0.95 * len(hits)} == {}


def test_a_basis_of_the_optimal_vertex_that_does_not_prove_it():
    trap = on(LinearProgram.from_arrays([2, 1], [[1, 1]], [0], sense="min", relations="="))
    assert alone(trap, "basis", "x1").mistake == "degenerate-basis"
    assert alone(trap, "basis", "x2").verdict == "correct"


PAINT = on(LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2], [0, 1]], [24, 6, 2]))
FROM_OWN_BASIS = {"basis": "x1, x2, x3", "x": "2; 2", "z": "18", "y": "0; 5; -6"}


def test_one_ratio_test_earns_nothing_unless_the_teacher_says_so():
    marks = marked(PAINT, {"basis": "x1, x4, x5", "x": "4; 0", "z": "20", "y": "5/6; 0; 0"}).values()
    assert not any(mark.score for mark in marks)
    assert [mark.id for mark in marks if mark.doubt] == ["x", "z", "y"]


def test_x_z_and_y_follow_from_ones_own_basis():
    marks = marked(PAINT, FROM_OWN_BASIS)
    assert [(mark.verdict, mark.score) for mark in marks.values()] == [
        ("wrong", 0),
        *[("follow-through", 1)] * 3,
    ]


@pytest.mark.parametrize(("share", "verdict"), [(Fraction(1, 2), "follow-through"), (Fraction(0), "wrong")])
def test_the_teacher_can_reduce_follow_through(share, verdict):
    mark = marked(PAINT, FROM_OWN_BASIS, Policy(follow_through=share))["z"]
    assert (mark.verdict, mark.score) == (verdict, share)


@pytest.mark.parametrize(
    "lazy",
    [{"basis": "x3, x4", "x": "0; 0", "z": "0", "y": "0; 0"}, {"basis": "1 2 3 4", "x": "1; 0", "z": "5"}],
)
def test_a_trivial_earlier_answer_carries_nothing(lazy):
    assert sum(mark.score for mark in marked(PAINT, lazy).values()) == 0


def test_feedback_is_in_the_students_numbers():
    assert "dual constraint 2: 4y1 + 2y2 + y3 = 10/3 < 4" in str(alone(PAINT, "y", "5/6; 0; 0").feedback)


def test_roundings_and_slacks():
    thirds = on(LinearProgram.from_arrays([1, 1], [[2, 1], [1, 2]], [1, 1]))
    assert alone(thirds, "x", "0.33; 0,333").verdict == "correct"
    assert alone(thirds, "x", "0.3; 0.3").verdict == "wrong"
    assert alone(thirds, "z", "0.67", Policy(rounding="exact")).verdict == "wrong"
    assert alone(thirds, "x", "1/3; 1/3; 0; 0").verdict == "correct"
    assert alone(thirds, "x", "1/3; 1/3; 1; 0").verdict == "partial"
    assert alone(thirds, "x", "1/3").verdict == "unreadable"


def test_partial_credit_is_the_teachers_to_change():
    scores = [
        alone(PAINT, "x", "3; 1", Policy().overridden({"partial": p})).score
        for p in (True, False, {"vector": 1})
    ]
    assert scores == [Fraction(1, 4), 0, Fraction(1, 2)]


def test_a_programme_without_an_optimum_has_the_outcome_that_it_has(tmp_path):
    endless = LinearProgram.from_arrays([1, 1], [[1, -1]], [1])
    (tmp_path / "p.json").write_text(json.dumps(endless.to_dict()), encoding="utf-8")
    (exercise,) = drawn_exercises("optimum", 1, problem="p.json", folder=tmp_path)
    assert model_answers(exercise) == {"outcome": "unbounded", "x": "none", "z": "none", "ray": "1; 1"}
