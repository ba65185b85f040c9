"""Places on a grid for the nodes of any small graph: few crossings, short arcs, and mostly left to right."""

from __future__ import annotations

from functools import lru_cache
from itertools import combinations, product
from math import dist

from exgen.generate.stream import Stream
from exgen.topics.networks.min_cost_flow import Arc

Spot = tuple[int, int]

_GRID = tuple(product(range(5), range(3)))
_STARTS = 6


def _side(a: Spot, b: Spot, c: Spot) -> int:
    return (b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])


def _clutter(arcs: tuple[Arc, ...], spots: list[Spot]) -> float:
    lines = [(spots[tail], spots[head]) for tail, head in arcs]
    cost = sum(dist(a, b) ** 2 / 4 + (b[0] < a[0]) for a, b in lines)
    for (a, b), spot in product(lines, spots):
        between = (spot[0] - a[0]) * (spot[0] - b[0]) + (spot[1] - a[1]) * (spot[1] - b[1]) < 0
        cost += 1000 * (between and abs(_side(a, b, spot)) < 0.3 * dist(a, b))  # the arc would run over it
    for (a, b), (c, d) in combinations(lines, 2):
        cost += 12 * (_side(a, b, c) * _side(a, b, d) < 0 and _side(c, d, a) * _side(c, d, b) < 0)
    return cost


def _improved(arcs: tuple[Arc, ...], spots: list[Spot]) -> tuple[float, list[Spot]]:
    """Move or exchange one node at a time, for as long as that helps."""
    best, before = _clutter(arcs, spots), float("inf")
    while best < before:
        before = best
        for node, spot in product(range(len(spots)), _GRID):
            moved = [
                spot if k == node else spots[node] if own == spot else own for k, own in enumerate(spots)
            ]
            if (cost := _clutter(arcs, moved)) < best - 1e-6:
                best, spots = cost, moved
    return round(best, 5), spots


@lru_cache(maxsize=16)  # every variant of her network has the same figure
def laid_out(arcs: tuple[Arc, ...], count: int) -> tuple[Spot, ...]:
    """
    >>> len(set(laid_out(((0, 1), (1, 2), (0, 2)), 3)))
    3
    """
    stream = Stream("layout")
    _, spots = min(_improved(arcs, list(stream.shuffled(_GRID))[:count]) for _ in range(_STARTS))
    left, low = map(min, zip(*spots, strict=True))
    return tuple((x - left, y - low) for x, y in spots)
