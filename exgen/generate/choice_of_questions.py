"""Choosing what to ask about a programme that is already there: kinds, bases and points."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from itertools import combinations
from math import comb
from typing import TypeVar

from exgen.generate.shape import MAX_NUMERATOR
from exgen.generate.stream import Lot, Stream
from exgen.lp.basis import Basis, basis_size
from exgen.lp.numbers import ZERO, Vector
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve

T = TypeVar("T")
MAX_SETS = 500  # a programme with more sets of columns is sampled
_WALKS = 24


def spread_apart(lot: Lot, cases: Sequence[T], count: int) -> list[T]:
    """A case for each of `count` positions: all different while they last, and evenly spread at each.

    >>> sorted(spread_apart(Lot.of("42", 1, variant), "abc", 2)[1] for variant in (1, 2, 3))
    ['a', 'b', 'c']
    """
    size = len(cases)
    ring, turn = lot.order(size, "ring"), lot.spread(range(size), "turn")
    return [cases[ring[(turn + k) % size]] for k in range(count)]


def preferred(items: Iterable[T], *wishes: Callable[[T], object]) -> list[T]:
    """The items that meet each wish in turn. A wish that none meets is dropped.

    >>> preferred([1, 2, 4], lambda k: k > 9, lambda k: k % 2 == 0)
    [2, 4]
    """
    kept = list(items)
    for wish in wishes:
        kept = [item for item in kept if wish(item)] or kept
    return kept


def is_friendly(numbers: Iterable[Fraction], max_denominator: int) -> bool:
    return all(v.denominator <= max_denominator and abs(v.numerator) <= MAX_NUMERATOR for v in numbers)


def column_sets(program: LinearProgram) -> dict[frozenset[int], Basis | None]:
    """Sets of columns, None for a singular one: all of them, or some around the solver's path."""
    width, size = program.equality_form().n, basis_size(program)
    sets: Iterable[Iterable[int]] = combinations(range(width), size)
    if comb(width, size) > MAX_SETS:
        solution = solve(program, steps=True)
        path = [solution.basis, *(step.basis for step in solution.steps or ()), range(width - size, width)]
        path = [basis for basis in path if len(basis) == size]
        swaps = [{*basis, j} - {k} for basis in path for j in range(width) if j not in basis for k in basis]
        sets = [*path, *swaps[:MAX_SETS]]
    return {columns: Basis.of(program, columns) for columns in map(frozenset, sets)}


def feasible_bases(program: LinearProgram) -> list[Basis]:
    return [basis for basis in column_sets(program).values() if basis and basis.is_feasible()]


def moved(basis: Basis, steps: dict[int, Fraction]) -> Vector:
    """The point, feasible or not, where these non-basic variables have left 0 by so much."""
    signs, tableau = basis.program.equality_form().signs, basis.tableau
    point = list(basis.point)
    for j, size in steps.items():
        point[j] = step = -size if signs[j] == "<=0" else size
        for k, entry in zip(tableau.basis, tableau.column(j), strict=True):
            point[k] -= step * entry
    return tuple(point[: basis.program.n])


def point_near(best: Basis, stream: Stream, wish: Callable[[Vector], object]) -> Vector | None:
    """A feasible point a few steps from a feasible basis that meets the wish: whole if one turns up."""
    program, nonbasic, found = best.program, best.tableau.nonbasic, list[Vector]()
    for k in range(4 * _WALKS):
        if k % _WALKS == 0 and found:
            break
        unit = Fraction(1, (1, 2, 4, 64)[k // _WALKS])
        steps = {j: step for j in nonbasic if (step := unit * stream.choice((0, 0, 1, 1, 2, 3))) != ZERO}
        x = moved(best, steps)
        if program.is_feasible(x) and wish(x):
            if is_friendly(x, 1):
                return x
            found.append(x)
    return min(found, key=lambda x: max(value.denominator for value in x), default=None)
