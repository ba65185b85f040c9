"""The methods in equality form, from a given basis, for a few iterations, and without an optimum."""

from dataclasses import replace
from itertools import product

import pytest
from sympy import Matrix

from exgen.errors import InputError
from exgen.exam.dealing import Dealer
from exgen.exam.verification import check_exam
from exgen.lp.pivot_rules import Rule, primal_pivots
from exgen.lp.program import LinearProgram
from exgen.render.terminal import to_text
from tests.exams import drawn_exam, drawn_exercises, marked, model_answers
from tests.topics.methods import (
    DIET,
    PAINT,
    assert_every_key_is_audited,
    highs_value,
    key,
    options_id,
    set_on,
    slipped,
    sound,
    verdicts,
)

MILL = LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2]], [24, 6])
READY = LinearProgram.from_arrays([4, 1, 5, 2], [[1, 1, 2, 0], [2, 0, 1, 1]], [8, 10], relations="=")
MIXED = LinearProgram.from_arrays([1, 3, 2, 1], [[1, 1, 1, 1], [1, 2, 3, -1]], [4, 6], relations="=")
RAMP = LinearProgram.from_arrays([2, 1], [[1, -1], [2, -1]], [1, 4])
EMPTY = LinearProgram.from_arrays([1, 1], [[1, 2], [1, 1]], [8, 3], sense="min", relations=[">=", "<="])
EQUALITIES = {"form": "equalities"}


@pytest.mark.parametrize(
    "table",
    [
        {"type": "simplex", **EQUALITIES, "variables": 4},
        {"type": "simplex", "form": "general", "rule": "bland"},
        {"type": "simplex", "outcome": "any"},
        {"type": "revised", **EQUALITIES, "from_basis": "vertex", "inverse": "eta"},
        {"type": "dual-simplex", **EQUALITIES, "from_basis": True},
        {"type": "dual-simplex", "dual_feasible": False, "outcome": "any"},
        {"type": "two-phase", **EQUALITIES, "outcome": "any"},
        {"type": "big-m", **EQUALITIES, "outcome": "any"},
        {"type": "optimum", "outcome": "any"},
        {"type": "cycling", **EQUALITIES, "case": "klee-minty"},
    ],
    ids=options_id,
)
def test_drawn_programmes_give_what_highs_finds_and_look_alike(table):
    exercises = sound(table)
    assert [key(e, "z") for e in exercises] == [highs_value(e.problem) for e in exercises]
    assert len({tuple((name, str(part.prompt)) for name, part in e.parts.items()) for e in exercises}) == 1
    assert all(number.denominator <= 4 for e in exercises for number in e.numbers())
    if table.get("form") == "equalities":
        assert not any(e.problem.slack_rows for e in exercises)
    if "outcome" in table:
        assert len({key(e, "outcome") for e in exercises}) > 1


@pytest.mark.parametrize("form", ["inequalities", "equalities"])
def test_drawn_programmes_start_from_the_stated_basis(form):
    for exercise in drawn_exercises("simplex", 3, form=form, from_basis="x1 x3 x5"):
        A = Matrix(exercise.problem.equality_form().A)
        values = A[:, [0, 2, 4]].solve(Matrix(exercise.problem.b))
        assert [row[-1] for row in key(exercise, "tableau0")[:-1]] == list(values)
        assert min(values) > 0


def test_an_identity_is_priced_out_first_and_earns_nothing_by_itself(tmp_path):
    exercise = set_on("simplex", READY, tmp_path)
    assert verdicts(exercise, {"tableau0": "1 1 2 0 8; 2 0 1 1 10; 1 0 -1 0 28"}) == ["correct"]
    unpriced = marked(exercise, {"tableau0": "1 1 2 0 8; 2 0 1 1 10; -4 -1 -5 -2 0"})["tableau0"]
    assert "must be eliminated" in str(unpriced.feedback)
    assert "follow-through" not in verdicts(exercise, {"basis": "x2, x4", "x": "0; 8; 0; 10", "z": "28"})


@pytest.mark.parametrize("start", ["x1 s2", "{1, 4}", "(4, 0)", "x = (4; 0; 0; 2)"])
def test_one_iteration_from_a_basis_or_its_vertex(start, tmp_path):
    exercise = set_on("simplex", MILL, tmp_path, from_basis=start, iterations=1)
    answers = {"pivot1": "x2 enters, x4 leaves", "point": "3; 3/2", "value": "21", "optimal": "yes"}
    assert verdicts(exercise, answers) == ["correct"] * 4
    assert ("vertex" in to_text(exercise.statement())) == ("(" in start)


@pytest.mark.parametrize(
    ("kind", "program", "options"),
    [
        ("simplex", MIXED, {"from_basis": True, "iterations": 1}),
        ("revised", MIXED, {"from_basis": "x1 x2", "inverse": "eta"}),
        ("revised", MILL, {"from_basis": "x1 x4", "iterations": 1}),
    ],
)
def test_every_key_is_audited(kind, program, options, tmp_path):
    assert_every_key_is_audited(set_on(kind, program, tmp_path, **options))


def test_a_slip_in_the_tableau_of_the_given_basis_costs_once(tmp_path):
    exercise = set_on("simplex", MILL, tmp_path, from_basis="x1 x4")
    misread = replace(MILL, rows=(MILL.rows[0], replace(MILL.rows[1], b=MILL.b[1] + 1)))
    answers = model_answers(set_on("simplex", misread, tmp_path, from_basis="x1 x4"))
    assert answers["tableau0"] == exercise.parts["tableau0"].kind.write(
        slipped(key(exercise, "tableau0"), 1, 4)
    )
    first, *later = verdicts(exercise, answers)
    assert first == "partial"
    assert set(later) == {"correct", "follow-through"}


def test_varied_equalities_keep_their_identity():
    like = "max 4 x1 + x2 + 5 x3 + 2 x4\nx1 + x2 + 2 x3 = 8\n2 x1 + x3 + x4 = 10\nx1, x2, x3, x4 >= 0"
    exercises = drawn_exercises("simplex", 3, like=like)
    assert len({exercise.problem for exercise in exercises}) == 3
    assert {exercise.start.basis for exercise in exercises} == {(1, 3)}


def test_varied_programmes_start_from_the_columns_of_her_vertex():
    like = "max 5 x1 + 4 x2\n6 x1 + 4 x2 <= 24\nx1 + 2 x2 <= 6\nx1, x2 >= 0"
    exercises = drawn_exercises("simplex", 3, like=like, from_basis="(4, 0)")
    assert len({exercise.problem for exercise in exercises}) == 3
    assert {exercise.start.basis for exercise in exercises} == {(0, 3)}


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        ("x1", "names 1 variable"),
        ("x2 x4", "not feasible"),
        ("(1, 1)", "not a vertex"),
        ("(9, 9)", "not a feasible point"),
        ("x1 x9", "cannot be read"),
        (3, "Write true, or text"),
    ],
)
def test_a_start_that_is_none_is_refused(start, cause, tmp_path):
    with pytest.raises(InputError, match=cause):
        set_on("simplex", MILL, tmp_path, from_basis=start)


def test_every_ray_is_right_and_no_other_direction(tmp_path):
    exercise = set_on("simplex", RAMP, tmp_path)
    for d in product(range(-1, 4), repeat=2):
        is_ray = d[0] >= 0 and d[1] >= 2 * d[0] and any(d)
        assert (verdicts(exercise, {"ray": "{}; {}".format(*d)}) == ["correct"]) == is_ray
    assert marked(exercise, {"ray": "-1; -2"})["ray"].mistake == "wrong-direction"
    assert verdicts(exercise, {"outcome": "infeasible", "x": "3; 2", "z": "none"}) == [
        "wrong",
        "wrong",
        "correct",
    ]


def test_an_own_programme_does_not_give_its_outcome_away(tmp_path):
    endless, finite = (
        set_on("optimum", RAMP, tmp_path),
        set_on("optimum", MILL, tmp_path, outcome="unbounded"),
    )
    assert [key(endless, "outcome"), key(finite, "outcome")] == ["unbounded", "optimal"]
    assert [(p.prompt, p.kind) for p in endless.parts.values()] == [
        (p.prompt, p.kind) for p in finite.parts.values()
    ]


def test_other_questions_on_the_programme_leave_the_outcome_open_too():
    exercises = sound({"type": "simplex", "outcome": "any"}, {"type": "optimum", "same_as": 1}, variants=2)
    assert {key(exercise, "outcome") for exercise in exercises} == {"optimal", "unbounded"}


def test_phase_one_alone_proves_two_rows_infeasible():
    for exercise in sound({"type": "two-phase", "constraints": 2, "outcome": "infeasible", "phases": 1}):
        assert highs_value(exercise.problem) is None
        assert list(model_answers(exercise).items())[-1] == ("feasible", "none")


def test_phase_one_may_maximise_minus_x0():
    table = {"type": "two-phase", "auxiliary": "single", "sense": "max", "outcome": "any"}
    exam = drawn_exam(table, variants=0, notation="dictionary")
    exam = replace(exam, notation=exam.notation.overridden({"phase_one": "max"}))
    exam = replace(exam, variants=tuple(Dealer(exam).deal(k) for k in (1, 2, 3)))
    exercise = exam.exercise(exam.variants[0].exercises[0])
    assert check_exam(exam) == []
    assert "maximises w = -x0" in to_text(exercise.statement())
    assert key(exercise, "tableau0")[-1][-2] == -1 > key(exercise, "tableau1")[-1][-1]


def test_any_legal_way_through_both_phases_is_right(tmp_path):
    exercise, others = set_on("two-phase", DIET, tmp_path, rule="any"), 0
    grid, count = exercise.style.notation.grid, len(exercise.first.run.pivots)
    ways = [(exercise.start.right, {})]
    for k in range(1, count + 1):
        ways = [
            (tableau.pivot(pivot), {**answers, f"pivot{k}": pivot, f"tableau{k}": grid(tableau.pivot(pivot))})
            for tableau, answers in ways
            for pivot in primal_pivots(tableau, Rule.ANY, ())
        ]
    for last, answers in (way for way in ways if way[0].is_optimal()):
        start = type(last).at(DIET, last.basis)
        others += set(start.basis) != key(exercise, "feasible")
        answers = {**answers, "feasible": frozenset(start.basis), "phase2": grid(start)}
        assert set(verdicts(exercise, answers)) == {"correct"}
    assert others


def test_optimum_follows_the_method_that_its_programme_was_made_for():
    first = {"type": "two-phase", "sense": "max", "auxiliary": "single", "pivots": 4}
    for exercise in sound(first, {"type": "optimum", "same_as": 1}, variants=2):
        assert key(exercise, "z") == highs_value(exercise.problem)
        assert all(number.denominator <= 4 for number in exercise.numbers())


@pytest.mark.parametrize(
    ("kind", "program"),
    [("simplex", DIET), ("simplex", MIXED), ("revised", EMPTY), ("dual-simplex", PAINT), ("big-m", RAMP)],
)
def test_the_advice_of_a_refusal_works(kind, program, tmp_path):
    with pytest.raises(InputError) as refusal:
        set_on(kind, program, tmp_path)
    advised = refusal.value.remedy.split('"')[1::2]
    assert advised
    assert all(set_on(other, program, tmp_path).parts for other in advised)
    if "from_basis = true" in refusal.value.remedy:
        assert "tableau0" in set_on(kind, program, tmp_path, from_basis=True).parts


@pytest.mark.parametrize(
    ("notation", "told"),
    [
        ("tableau", "R1 ← (1/6)R1, R2 ← R2 - R1, Rz ← Rz + 5R1"),
        ("dictionary", "x1 = 4 - (2/3)x2 - (1/6)x3"),
    ],
)
def test_the_solution_tells_its_row_operations(notation, told, tmp_path):
    assert told in " ".join(to_text(set_on("simplex", MILL, tmp_path, notation).solution()).split())
