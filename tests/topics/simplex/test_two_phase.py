from dataclasses import replace
from itertools import combinations, pairwise

import pytest
from sympy import Matrix

from exgen.errors import InputError
from exgen.lp.pivot_rules import run_simplex
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve
from exgen.lp.tableau import Pivot, Tableau
from tests.exams import drawn_exam, drawn_exercises, marked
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

COURSE = LinearProgram.from_arrays([5, 1, -1], [[-1, 1, 0], [2, 0, -1]], [1, 5], sense="min", relations="=")
EMPTY = LinearProgram.from_arrays([1, 1], [[1, 2], [1, 1]], [8, 3], sense="min", relations=[">=", "<="])


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"auxiliary": "single"},
        {"form": "general", "rule": "bland"},
        {"constraints": 2, "answers": "fractions"},
        {"artificials": 1, "pivots": 2, "optimum": "multiple", "max_denominator": 2},
        {
            "optimum": "degenerate",
            "artificials": 1,
            "pivots": 2,
            "infeasible": "never",
            "rule": "lexicographic",
        },
    ],
    ids=options_id,
)
def test_options_give_what_highs_finds(options):
    exercises = sound({"type": "two-phase", "infeasible": "some", **options})
    assert [key(e, "z") for e in exercises] == [highs_value(e.problem) for e in exercises]
    mixed = "infeasible" not in options and "constraints" not in options
    assert sum(key(e, "z") is None for e in exercises) == mixed


def test_the_course_example(tmp_path):
    exercise = set_on("two-phase", COURSE, tmp_path)
    assert verdicts(exercise, {"x": "5/2; 7/2; 0", "z": "16", "feasible": "x1, x2"}) == ["correct"] * 3


def test_every_feasible_basis_is_right_and_no_other(tmp_path):
    exercise, A = set_on("two-phase", DIET, tmp_path), Matrix(DIET.equality_form().A)
    for columns in combinations(range(7), 2):
        B = A[:, list(columns)] if max(columns) < 5 else None
        feasible = B is not None and B.det() != 0 and min(B.solve(Matrix(DIET.b))) >= 0
        assert (verdicts(exercise, {"feasible": frozenset(columns)}) == ["correct"]) == feasible
    assert marked(exercise, {"feasible": "x4, x5"})["feasible"].mistake == "infeasible-basis"


def test_a_slip_in_the_first_tableau_costs_once(tmp_path):
    exercise = set_on("two-phase", DIET, tmp_path, infeasible="never")
    misread = replace(DIET, rows=(DIET.rows[0], replace(DIET.rows[1], b=DIET.b[1] + 1)))
    theirs = {name: part.key for name, part in set_on("two-phase", misread, tmp_path).parts.items()}
    first, *later = verdicts(exercise, theirs)
    assert first == "partial"
    assert set(later) == {"correct", "follow-through"}


def test_an_unpriced_objective_is_explained(tmp_path):
    typed = "1 2 3 -1 0 1 0 5 | 2 2 1 0 -1 0 1 6 | 0 0 0 0 0 1 1 0"
    mark = marked(set_on("two-phase", DIET, tmp_path), {"tableau0": typed})["tableau0"]
    assert "a1 must be eliminated from w" in str(mark.feedback)


def test_none_and_a_second_phase_are_carried_from_a_slip(tmp_path):
    exercise = set_on("two-phase", DIET, tmp_path)
    answers = {"tableau2": slipped(key(exercise, "tableau2"), 2, 7), "phase2": "none", "x": "none"}
    assert verdicts(exercise, answers)[1:] == ["wrong", "follow-through"]
    empty = set_on("two-phase", EMPTY, tmp_path, artificials=1, pivots=2)
    assert verdicts(empty, {"feasible": "none", "phase2": "aucun", "x": "none"}) == ["correct"] * 3
    assert "x1 + 2x2 = 6 < 8" in str(marked(empty, {"x": "0; 3"})["x"].feedback)
    wrong_row = empty.start.right.pivot(Pivot(1, 4))  # past the ratio test, and so to w = 0
    own = {"pivot1": Pivot(1, 4), "tableau1": empty.style.notation.grid(wrong_row), "feasible": "x2, x4"}
    phase2 = "1/2 1 -1/2 0 4 | 1/2 0 1/2 1 -1 | 1/2 0 1/2 0 -4"
    assert verdicts(empty, {**own, "phase2": phase2})[1:] == ["follow-through"] * 3


def test_the_single_variable_enters_first_and_leaves_on_a_tie(tmp_path):
    tied = LinearProgram.from_arrays([1, 3], [[2, 1], [1, -1]], [4, 2], sense="min", relations=">=")
    exercise = set_on("two-phase", tied, tmp_path, "dictionary", auxiliary="single")
    answers = {"pivot1": "x0 enters, x3 leaves", "pivot2": "x1 enters, x0 leaves"}
    assert verdicts(exercise, answers) == ["correct"] * 2
    assert "most negative" in str(marked(exercise, {"pivot1": "x0 enters, x4 leaves"})["pivot1"].feedback)


def test_a_neighbours_first_tableau_carries_nothing():
    exercises = sound({"type": "two-phase", "auxiliary": "single"}, variants=8)
    for mine, theirs in pairwise(exercises):
        answers = {name: key(theirs, name) for name in ("tableau0", "pivot1", "tableau1")}
        assert verdicts(mine, answers)[2] != "follow-through"


@pytest.mark.parametrize(
    "program",
    [
        LinearProgram.from_arrays([1, 2], [[1, 1], [2, 2]], [3, 6], relations="="),
        LinearProgram.from_arrays([1, 2], [[1, 1]], [3], relations=">="),
        LinearProgram.from_arrays([1, 2, 1], [[1, 1, 1], [-1, -1, 0]], [3, 0], relations="="),
        LinearProgram.from_arrays(
            [1, 2], [[1, 1], [1, -1]], [-3, 1], relations=["=", "<="], signs=["free", "<=0"]
        ),
    ],
    ids=["redundant", "unbounded", "artificial left at zero", "signs"],
)
@pytest.mark.parametrize("name", ["two-phase", "big-m"])
def test_awkward_programmes(name, program, tmp_path):
    assert key(set_on(name, program, tmp_path), "z") == highs_value(program)


def test_a_linked_programme_is_feasible():
    assert all(
        key(e, "z")
        for e in sound("two-phase", {"type": "dual", "same_as": 1}, {"type": "big-m", "same_as": 1})
    )


def test_the_audit_notices_any_wrong_key():
    assert_every_key_is_audited(sound({"type": "two-phase", "infeasible": "never"}, variants=1)[0])


def test_refusals(tmp_path):
    with pytest.raises(InputError, match="slacks give no feasible basis"):
        set_on("two-phase", PAINT, tmp_path)
    with pytest.raises(InputError, match="no equalities"):
        set_on("two-phase", COURSE, tmp_path, auxiliary="single")


def test_two_rows_that_both_need_an_artificial_can_be_infeasible():
    exam = drawn_exam({"type": "two-phase", "constraints": 2, "artificials": 2, "infeasible": "always"})
    assert {solve(variant.exercises[0].instance.problem).status for variant in exam.variants} == {
        "infeasible"
    }


@pytest.mark.parametrize("kind", ["two-phase", "big-m"])
def test_the_first_tableau_may_have_its_objective_row_anywhere_like_the_others(kind):
    (exercise,) = drawn_exercises(kind, variants=1)
    moved = {name: key(exercise, name)[::-1] for name in ("tableau0", "tableau1")}
    marks = marked(exercise, moved)
    assert [marks[name].verdict for name in moved] == ["correct", "correct"]


def test_phase_two_may_start_from_any_feasible_basis():
    others = 0
    for exercise in drawn_exercises("two-phase", 8):
        program, grid, k = exercise.problem, exercise.style.notation.grid, len(exercise.first.run.pivots) + 1
        for columns in combinations(range(len(exercise.names)), program.m):
            start = Tableau.at(program, columns)
            if start is None or not start.is_feasible():
                continue
            run = run_simplex(start, exercise.rule, limit=1)
            answers = {"feasible": frozenset(columns), "phase2": grid(start)}
            steps = (run.pivots[0], grid(run.last)) if run.pivots else ("none", "none")
            answers |= dict(zip((f"pivot{k}", f"tableau{k}"), steps, strict=True))
            marks = marked(exercise, answers)
            assert all(marks[name].score == marks[name].max for name in answers)
            if run.pivots:
                assert marked(exercise, answers | {f"pivot{k}": "none"})[f"pivot{k}"].verdict == "wrong"
            else:
                lazy = answers | {"phase2": tuple(tuple(0 * entry for entry in row) for row in grid(start))}
                assert marked(exercise, lazy)[f"pivot{k}"].verdict == "wrong"
            others += marks["phase2"].verdict == "follow-through"
    assert others >= 8
