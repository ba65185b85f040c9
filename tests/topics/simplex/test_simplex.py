"""Pivots and tableaux: any row order, their mistakes, and a slip that costs once."""

from dataclasses import replace

import pytest

from exgen.document.notation import notations
from exgen.lp.pivot_rules import Rule, primal_pivots, run_simplex
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot, Tableau
from exgen.questions.optimal_parts import prices
from exgen.topics.simplex.primal_simplex import Simplex
from tests.exams import drawn_exercises, marked, model_answers
from tests.topics.methods import posed, set_on

COURSE = LinearProgram.from_arrays([-1, -4, -3], [[2, 2, 1], [1, 2, 2]], [4, 6], sense="min")


def on(program, rule="dantzig"):
    return posed(Simplex, program, rule=rule)


def verdicts(exercise, answers):
    return {name: mark.verdict for name, mark in marked(exercise, answers).items()}


def work(exercise, pivots, tableaux):
    """The answers of a student who made these steps and read the result off the last one."""
    grid, last, n = exercise.style.notation.grid, tableaux[-1], exercise.problem.n
    answers = {"basis": frozenset(last.basis), "x": last.point[:n], "z": last.value}
    for k, (pivot, tableau) in enumerate(zip(pivots, tableaux, strict=True), 1):
        answers |= {f"pivot{k}": pivot, f"tableau{k}": grid(tableau)}
    return answers | {"y": prices(exercise.problem, last)}


def test_the_contracts_answer_file():
    answers = {
        "pivot1": "x2 enters, x4 leaves",
        "tableau1": "1 1 1/2 1/2 0 2 | -1 0 1 -1 1 2 | 3 0 -1 2 0 8",
        "pivot2": "x3 enters, s2 leaves",
        "tableau2": "-1 0 1 -1 1 2\n1.5 1 0 1 -0.5 1\n2 0 0 1 1 10",
        "basis": "x2, x3",
        "x": "0; 1; 2",
        "z": "-10",
        "y": "-1; -1",
    }
    assert set(verdicts(on(COURSE), answers).values()) == {"correct"}


@pytest.mark.parametrize("notation", notations())
def test_a_slip_costs_once(notation):
    carried = 0
    for exercise in drawn_exercises("simplex", 12, notation=notation):
        true, first = exercise.run.tableaux[1], exercise.run.pivots[0]
        body = ((*true.body[0][:-1], true.body[0][-1] + 1), *true.body[1:])
        slipped = Tableau.from_entries(true.sense, true.basis, body, true.costs)
        rest = run_simplex(slipped, Rule.DANTZIG)
        if len(rest.pivots) == 1 and rest.ending == "optimal":
            marks = marked(exercise, work(exercise, [first, *rest.pivots], rest.tableaux))
            assert [name for name, mark in marks.items() if mark.score < mark.max] == ["tableau1"]
            assert (marks["tableau1"].verdict, marks["tableau1"].mistake) == ("partial", "one-entry")
            carried += marks["tableau2"].verdict == "follow-through"
    assert carried >= 6


def test_a_legal_pivot_against_the_rule_loses_only_that_part():
    exercise, first = on(COURSE), Pivot(2, 4)
    rest = run_simplex(exercise.run.tableaux[0].pivot(first), Rule.DANTZIG)
    marks = marked(exercise, work(exercise, [first, *rest.pivots], rest.tableaux))
    assert [(name, m.score, m.mistake) for name, m in marks.items() if m.score < m.max] == [
        ("pivot1", 0, None)
    ]


def test_under_the_rule_any_every_legal_path_is_right():
    paths = 0
    for exercise in drawn_exercises("simplex", 12, rule="any"):
        start = exercise.run.tableaux[0]
        for first in primal_pivots(start, Rule.ANY, start.basis):
            middle = start.pivot(first)
            for second in primal_pivots(middle, Rule.ANY, start.basis):
                answers = work(exercise, [first, second], [middle, middle.pivot(second)])
                assert set(verdicts(exercise, answers).values()) == {"correct"}
                paths += 1
    assert paths > 12


def test_a_shorter_legal_path_answers_none():
    exercise = on(LinearProgram.from_arrays([3, 2], [[2, 1]], [4]), "any")
    assert verdicts(exercise, {"pivot1": "x2, x3", "pivot2": "none"})["pivot2"] == "correct"
    assert verdicts(exercise, {"pivot1": "x1, x3", "pivot2": "none"})["pivot2"] == "wrong"


def made_mistakes(exercise):
    start, after = exercise.run.tableaux[:2]
    (entering, leaving), grid = exercise.run.pivots[0], exercise.style.notation.grid
    row, old, new = start.basis.index(leaving), grid(start), grid(after)
    for i in range(len(new)):
        code = "pivot-row-not-scaled" if i == row else "row-not-updated"
        yield "tableau1", (*new[:i], old[i], *new[i + 1 :]), code
        yield "tableau1", (*new[:i], (*new[i][:-1], new[i][-1] + 1), *new[i + 1 :]), "one-entry"
    for other in set(start.basis) - {leaving}:
        yield "pivot1", Pivot(entering, other), "ratio-test"
    yield "pivot2", Pivot(min(after.nonbasic, key=after.gain), entering), "wrong-direction"


def test_mistakes_get_their_names():
    named = {}
    for exercise in drawn_exercises("simplex", 40):
        for part, answer, code in made_mistakes(exercise):
            mark = marked(exercise, {part: answer})[part]
            if mark.verdict != "correct":
                named.setdefault(code, []).append(mark.mistake == code)
    assert len(named) == 5
    assert {code: hits for code, hits in named.items() if sum(hits) < 0.95 * len(hits)} == {}


def test_rows_may_come_in_any_order():
    for exercise in drawn_exercises("simplex", 4):
        key = exercise.parts["tableau2"].key
        assert verdicts(exercise, {"tableau2": key[::-1]})["tableau2"] == "correct"


def test_lazy_tableaux_carry_nothing():
    for exercise in drawn_exercises("simplex", 10):
        start, grid = exercise.run.tableaux[0], exercise.style.notation.grid
        zeros = tuple((0,) * len(row) for row in grid(start))
        copied = {
            "tableau1": grid(start),
            "pivot2": exercise.run.pivots[0],
            "tableau2": grid(exercise.run.tableaux[1]),
        }
        invented = replace(start, objective=(0, 0, 0, -1, -1, -1, -7, 1))
        for lazy in (
            {"tableau1": zeros, "tableau2": zeros},
            copied,
            work(exercise, [Pivot(0, 0)] * 2, [invented] * 2),
        ):
            assert "follow-through" not in verdicts(exercise, lazy).values()


def test_a_wrong_pivot_with_the_right_tableau_loses_only_the_pivot():
    exercise = on(COURSE)
    marks = verdicts(exercise, {**model_answers(exercise), "pivot1": "x1 enters, x5 leaves"})
    assert [name for name, verdict in marks.items() if verdict != "correct"] == ["pivot1"]


def test_a_slip_that_leaves_the_rule_no_pivot_is_told_as_such(tmp_path):
    program = LinearProgram.from_arrays([5, 4, 3], [[2, 3, 1], [4, 1, 2], [3, 4, 2]], [5, 11, 8])
    slips = "1 3/2 1/2 -1/2 0 0 5/2 | 0 -5 0 -2 1 0 1 | 0 -1/2 1/2 -3/2 0 1 1/2 | 0 -1 -1/2 -5/2 0 0 25/2"
    answers = {"tableau1": slips, "pivot2": "x2 enters, x1 leaves"}
    mark = marked(set_on("simplex", program, tmp_path), answers)["pivot2"]
    assert mark.verdict == "wrong" and "earlier slip" in str(mark.feedback)


def test_the_sign_of_the_corner_costs_once():
    for exercise in drawn_exercises("simplex", 6):
        answers = work(exercise, exercise.run.pivots, exercise.run.tableaux[1:])
        for name in ("tableau1", "tableau2"):
            *body, costs = answers[name]
            answers[name] = (*body, (*costs[:-1], -costs[-1]))
        assert [name for name, m in marked(exercise, answers).items() if m.score < m.max] == ["tableau1"]
        del answers["tableau1"]
        assert verdicts(exercise, answers)["tableau2"] == "partial"


def test_a_slip_that_spoils_the_last_tableau_still_costs_once():
    spoilt = 0
    for exercise in drawn_exercises("simplex", 12):
        true, first = exercise.run.tableaux[1], exercise.run.pivots[0]
        for j in true.nonbasic:
            costs = (*true.costs[:j], -true.costs[j], *true.costs[j + 1 :])
            rest = run_simplex(
                Tableau.from_entries("max", true.basis, true.body, costs), Rule.DANTZIG, limit=1
            )
            if rest.pivots and any(rest.last.point[:3]):
                marks = marked(exercise, work(exercise, [first, *rest.pivots], rest.tableaux))
                assert [name for name, mark in marks.items() if mark.score < mark.max] == ["tableau1"]
                spoilt += not rest.last.is_optimal()
    assert spoilt


def test_a_point_on_an_axis_carries_only_with_its_tableau():
    paint = on(LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2]], [24, 6]))
    stopped = {"basis": "x1, x4", "z": "20"}
    assert verdicts(paint, {"tableau1": paint.parts["tableau1"].key, **stopped})["z"] == "follow-through"
    assert verdicts(paint, stopped)["z"] == "wrong"
    assert verdicts(paint, {"basis": "x1, x3", "z": "30"})["z"] == "wrong"
