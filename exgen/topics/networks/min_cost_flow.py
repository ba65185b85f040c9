"""A minimum-cost flow problem without capacities, and its programme in incidence form."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exgen.lp.numbers import ZERO, Vector
from exgen.lp.program import LinearProgram

Arc = tuple[int, int]  # tail and head, from 0


@dataclass(frozen=True)
class Graph:
    """Each node sends out its supply more than it takes in. Arcs are known by their positions.

    >>> graph = Graph.of(flow_program([(0, 1), (1, 2), (0, 2)], [1, 1, 3], [1, 0, -1]))
    >>> [int(y) for y in graph.potentials([0, 1])], graph.shortest_path(0, 2)
    ([2, 1, 0], [0, 1])
    """

    arcs: tuple[Arc, ...]
    costs: Vector
    supplies: Vector

    @classmethod
    def of(cls, program: LinearProgram) -> Graph:
        arcs = ((column.index(1), column.index(-1)) for column in map(program.column, range(program.n)))
        return cls(tuple(arcs), program.c, program.b)

    def potentials(self, tree: Iterable[int]) -> Vector | None:
        """y with y_i − y_j = c_ij on a spanning tree, and 0 at the last node; None for any other arcs."""
        chosen, known = list(tree), {len(self.supplies) - 1: ZERO}
        for j in chosen * len(chosen):
            tail, head = self.arcs[j]
            if head in known:
                known.setdefault(tail, known[head] + self.costs[j])
            elif tail in known:
                known[head] = known[tail] - self.costs[j]
        spans = len(known) == len(self.supplies) == len(chosen) + 1
        return tuple(known[node] for node in sorted(known)) if spans else None

    def reduced_cost(self, j: int, y: Sequence[Fraction]) -> Fraction:
        tail, head = self.arcs[j]
        return self.costs[j] - y[tail] + y[head]

    def settled(self, goal: int) -> dict[int, tuple[Fraction, int | None]]:
        """Dijkstra's method backwards: the distance and first arc to the goal, nearest node first."""
        done: dict[int, tuple[Fraction, int | None]] = {goal: (ZERO, None)}
        while offers := [
            (self.costs[j] + done[head][0], tail, j)
            for j, (tail, head) in enumerate(self.arcs)
            if head in done and tail not in done
        ]:
            distance, node, arc = min(offers)
            done[node] = distance, arc
        return done

    def shortest_path(self, start: int, goal: int) -> list[int]:
        """Its arcs in order. The goal must be within reach."""
        done, path = self.settled(goal), []
        while (arc := done[start][1]) is not None:
            path.append(arc)
            start = self.arcs[arc][1]
        return path

    def paths(self, start: int, goal: int, seen: frozenset[int] = frozenset()) -> list[list[int]]:
        """Every path that visits no node twice, as its arcs in order: for small graphs."""
        if start == goal:
            return [[]]
        onward = [(j, head) for j, (tail, head) in enumerate(self.arcs) if tail == start and head not in seen]
        return [[j, *rest] for j, head in onward for rest in self.paths(head, goal, seen | {start})]

    def length(self, path: Iterable[int]) -> Fraction:
        return sum((self.costs[j] for j in path), ZERO)

    def nodes(self, path: Sequence[int]) -> list[int]:
        return [self.arcs[path[0]][0], *(self.arcs[j][1] for j in path)]


def flow_program(
    arcs: Sequence[Arc], costs: Sequence[int | Fraction], supplies: Sequence[int | Fraction]
) -> LinearProgram:
    """min c·x with Ax = b and x ≥ 0, where a column of A has +1 at its arc's tail and −1 at its head."""
    A = [[(node == tail) - (node == head) for tail, head in arcs] for node in range(len(supplies))]
    return LinearProgram.from_arrays(costs, A, supplies, sense="min", relations="=")
