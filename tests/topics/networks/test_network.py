from functools import cache
from itertools import pairwise, permutations

import pytest

from exgen.errors import InputError
from exgen.exam.verification import check_exam
from tests.exams import drawn_exam, drawn_exercises, marked
from tests.support import all_bases
from tests.topics.pictured import assert_every_key_is_audited, highs_value

tasks = pytest.mark.parametrize("task", ["flow", "path"])


@cache
def class_of(**options):
    return drawn_exercises("network", 6, **options)


@tasks
def test_highs_agrees(task):
    for exercise in class_of(task=task):
        assert highs_value(exercise.problem) == pytest.approx(float(exercise.parts["z"].key))


@pytest.mark.parametrize("optimum", ["unique", "multiple", "degenerate"])
def test_every_tree_is_judged_by_its_cost_and_its_potentials(optimum):
    for exercise in class_of(optimum=optimum)[:3]:
        problem, best, flows, potentials = exercise.problem, exercise.parts["z"].key, set(), set()
        for basis in all_bases(problem):
            marks = marked(exercise, {"x": basis.x, "y": basis.y})
            assert (marks["x"].verdict == "correct") == (basis.is_feasible() and basis.value == best)
            assert (marks["y"].verdict == "correct") == (basis.is_dual_feasible() and basis.value == best)
            if basis.is_optimal():
                flows.add(basis.x)
                potentials.add(tuple(y - basis.y[0] for y in basis.y))
        assert (len(flows) > 1, len(potentials) > 1) == (optimum == "multiple", optimum == "degenerate")
        assert exercise.parts["x"].is_unique() == (len(flows) == 1)


@pytest.mark.parametrize("optimum", ["unique", "multiple"])
def test_every_path_is_judged_by_its_length(optimum):
    for exercise in class_of(task="path", optimum=optimum):
        graph, (start, goal) = exercise.case.graph, exercise.case.ends
        costs, inner = dict(zip(graph.arcs, graph.costs, strict=True)), {*range(5)} - {start, goal}
        walks = [(start, *stops, goal) for size in range(4) for stops in permutations(inner, size)]
        lengths = {w: sum(costs.get(arc, 1000) for arc in pairwise(w)) for w in walks}
        shortest = [{*walk} for walk in walks if lengths[walk] == min(lengths.values())]
        assert len(shortest) == (2 if optimum == "multiple" else 1)
        for walk, arrow in zip(walks, ["-", " -> ", " → ", ", "] * len(walks), strict=False):
            mark = marked(exercise, {"path": arrow.join(str(node + 1) for node in walk)})["path"]
            assert mark.verdict == ("correct" if {*walk} in shortest else "wrong")


@tasks
def test_potentials_are_right_up_to_a_constant_but_not_up_to_sign(task):
    for exercise in class_of(task=task):
        y = exercise.parts["y"].key
        assert marked(exercise, {"y": tuple(value - 17 for value in y)})["y"].verdict == "correct"
        assert marked(exercise, {"y": tuple(3 - value for value in y)})["y"].mistake == "dual-sign"
        assert marked(exercise, {"y": "0; 0; 0; 0; 0"})["y"].score == 0


def test_stopping_early_is_carried_but_not_starting_is_not():
    for exercise in class_of(task="flow"):
        for tableau, verdict in zip(exercise.case.run.tableaux, ("wrong", "follow-through"), strict=False):
            y = exercise.case.graph.potentials(tableau.basis)
            marks = marked(exercise, {"x": tableau.point, "z": tableau.value, "y": y})
            assert marks["x"].mistake == "stopped-early"
            assert marks["z"].verdict == verdict
            assert (marks["y"].verdict == "follow-through") == (verdict == "follow-through")


def test_the_incidence_matrix_keeps_its_rows_and_its_signs():
    for exercise in class_of(task="flow"):
        A = exercise.problem.A
        flipped = marked(exercise, {"incidence": tuple(tuple(-a for a in row) for row in A)})["incidence"]
        assert flipped.verdict == "partial"
        assert "flipped" in str(flipped.feedback)
        assert marked(exercise, {"incidence": A[1:] + A[:1]})["incidence"].verdict == "wrong"


def test_an_unbalanced_flow_is_told_its_node():
    exercise = class_of(task="flow")[0]
    first, *others = exercise.parts["x"].key
    node = min(exercise.case.graph.arcs[0]) + 1
    assert f"node {node}" in str(marked(exercise, {"x": (first + 1, *others)})["x"].feedback)


@tasks
def test_every_key_is_audited(task):
    assert_every_key_is_audited(class_of(task=task)[:2])


@pytest.mark.parametrize(
    "options", [{"nodes": 4, "pivots": 1}, {"nodes": 7, "pivots": 3}, {"task": "path", "nodes": 8}]
)
def test_options(options):
    exam = drawn_exam({"type": "network", **options})
    assert check_exam(exam) == []
    assert exam.variants[0].exercises[0].instance.problem.m == options["nodes"]


@pytest.mark.parametrize(
    "options",
    [{"nodes": 4, "pivots": 3}, {"task": "path", "pivots": 3}, {"task": "path", "optimum": "degenerate"}],
)
def test_contradictory_options_are_refused(options):
    with pytest.raises(InputError):
        drawn_exam({"type": "network", **options})
