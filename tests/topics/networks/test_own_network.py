import random
from itertools import pairwise, permutations

import pytest

from exgen.document.figure import Figure, Label
from exgen.errors import InputError
from exgen.exam.verification import check_exam
from tests.exams import drawn_exam, drawn_exercises, marked
from tests.topics.pictured import highs_value


@pytest.mark.parametrize(("nodes", "more"), [("123", 1), ("0124", 3), ("sABCDt", 6), ("abcdefghi", 10)])
@pytest.mark.parametrize("task", ["flow", "path"])
def test_her_graph_is_solved_as_highs_does_and_every_label_is_drawn(nodes, more, task):
    chance, chain = random.Random(nodes), list(pairwise(nodes))
    arcs = chain + chance.sample([arc for arc in permutations(nodes, 2) if arc not in chain], more)
    table = {"type": "network", "task": task}
    table["arcs"] = "\n".join(f"{tail} -> {head}: {chance.randint(1, 9)}" for tail, head in arcs)
    if task == "flow":
        table["supplies"] = f"{nodes[0]}: 4, {nodes[1]}: 2, {nodes[-1]}: -6"
    exam = drawn_exam(table, variants=1)
    network = exam.exercise(exam.variants[0].exercises[0])
    assert float(network.value) == pytest.approx(highs_value(network.problem))
    assert network.solution() and not check_exam(exam)
    figure = next(block for block in network.shown() if isinstance(block, Figure))
    labels = [shape for shape in figure.shapes if isinstance(shape, Label)]
    assert len(labels) == len(arcs) + len(nodes) * (1 + (task == "flow"))


@pytest.mark.parametrize("nodes", ["sabt", "0123", "2345"])
def test_answers_go_by_her_nodes(nodes):
    s, a, b, t = nodes
    arcs = f"{s}->{a}: 2, {s}->{b}: 4, {a}->{b}: 3, {a}->{t}: 7, {b}->{t}: 3"
    (network,) = drawn_exercises("network", 1, arcs=arcs, task="path")
    marks = marked(network, {"path": f"{s} -> {b} -> {t}", "y": f"y_{s} = 7, y_{a} = 6, y_{b} = 3"})
    assert marks["path"].verdict == marks["y"].verdict == "correct"
    assert marked(network, {"path": f"{s}, {a}, {t}"})["path"].verdict == "wrong"


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"arcs": "Paris to Lyon"}, "cannot be read"),
        ({}, "needs the supplies"),
        ({"supplies": "3 0 -2"}, "add up to 1"),
        ({"supplies": "-3 0 3"}, "no flow meets"),
        ({"supplies": "3 0 -3", "tree": "1->2"}, "not a feasible spanning tree"),
        ({"task": "path", "ends": "1 -> 2"}, "no path leads from 3"),
    ],
)
def test_bad_data_are_refused(options, told):
    with pytest.raises(InputError, match=told):
        drawn_exercises("network", 1, **{"arcs": "1->2: 1, 2->3: 1, 1->3: 3", **options})
