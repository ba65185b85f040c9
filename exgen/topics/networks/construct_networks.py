"""Networks on a ladder of triangles, which can be drawn without a crossing."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from exgen.generate.shape import Shape, require
from exgen.generate.stream import Stream
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot, Tableau
from exgen.topics.networks.min_cost_flow import Arc, flow_program

MAX_COST = 15


class Drawn(NamedTuple):
    program: LinearProgram
    order: list[int]  # the node at each place of the ladder
    start: tuple[int, ...] = ()  # the arcs of a feasible spanning tree


def _ladder(count: int, stream: Stream) -> list[Arc]:
    """Place 0, then pairs one above the other. Each square has one of its diagonals."""
    edges = [(k, k + 2) for k in range(count - 2)]
    for k in range(count - 1):
        flipped = k % 2 == 0 and 0 < k < count - 2 and stream.chance(1, 2)
        edges.append((k - 1, k + 2) if flipped else (k, k + 1))
    return edges


def _program(costs: Mapping[Arc, int], supplies: Sequence[int]) -> LinearProgram:
    arcs = sorted(costs)
    return flow_program(arcs, [costs[arc] for arc in arcs], supplies)


def path_network(count: int, stream: Stream) -> Drawn:
    """One unit from the first place to the last. The rails lead forwards, and the rungs either way."""
    order, costs = stream.shuffled(range(count)), {}
    for left, right in _ladder(count, stream):
        rung = left % 2 == 1 and right == left + 1 < count - 1
        tail, head = (right, left) if rung and stream.chance(1, 2) else (left, right)
        costs[order[tail], order[head]] = stream.between(1, 4 if rung else 9)
    return Drawn(_program(costs, [(node == order[0]) - (node == order[-1]) for node in range(count)]), order)


def flow_network(count: int, shape: Shape, stream: Stream) -> Drawn:
    """An optimal tree with its flows and potentials first; then `shape.pivots` pivots away from it."""
    order = stream.shuffled(range(count))
    edges = stream.shuffled((order[i], order[k]) for i, k in _ladder(count, stream))
    y, costs, supplies = {order[0]: 0}, dict[Arc, int](), [0] * count
    while len(y) < count:
        old, new = next(
            pair for edge in edges for pair in (edge, edge[::-1]) if pair[0] in y and pair[1] not in y
        )
        tail, head = arc = (old, new) if stream.chance(1, 2) else (new, old)
        costs[arc] = stream.between(1, 6)
        y[new] = y[old] + (costs[arc] if new == tail else -costs[arc])
        flow = 0 if shape.optimum == "degenerate" and len(y) == count - 1 else stream.between(1, 9)
        supplies[tail] += flow
        supplies[head] -= flow
    tree = list(costs)
    for k, edge in enumerate(edge for edge in edges if edge not in tree and edge[::-1] not in tree):
        low, high = sorted(edge, key=y.__getitem__)
        loss = 0 if shape.optimum == "multiple" and not k else stream.between(1, 4)
        costs[high, low] = y[high] - y[low] + loss  # downhill, or it would plainly be of no use
    require(all(0 < cost <= MAX_COST for cost in costs.values()), "small positive costs")
    program = _program(costs, supplies)
    tableau = Tableau.at(program, [sorted(costs).index(arc) for arc in tree])
    assert tableau is not None  # a spanning tree is a basis
    for _ in range(shape.pivots):
        worse = [j for j in tableau.nonbasic if tableau.gain(j) < (0, 0) and tableau.leaving_rows(j)]
        require(worse, "that many pivots", "pivots")
        entering = stream.choice(worse)
        tableau = tableau.pivot(Pivot(entering, tableau.basis[tableau.leaving_rows(entering)[0]]))
    return Drawn(program, order, tuple(sorted(tableau.basis)))
