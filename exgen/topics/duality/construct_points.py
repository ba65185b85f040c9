"""Feasible points that could be found by trial, and round bounds, on a programme of any magnitude."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from fractions import Fraction
from math import floor

from exgen.generate.choice_of_questions import feasible_bases, is_friendly, moved, point_near
from exgen.generate.stream import Stream
from exgen.lp.basis import Basis
from exgen.lp.numbers import ONE, Vector

SMALL = 99  # up to this size, a step of 1 is a real step
_TRIES = 16  # for each unit
_CORNERS = 12
_UNITS = 6


def plain_point(
    start: Basis, stream: Stream, wish: Callable[[Vector], object], *, apart: bool = False
) -> Vector | None:
    """A feasible point that meets the wish: a few steps from this basis, unless it must be `apart`."""
    small = max(map(abs, start.x)) <= SMALL
    near = point_near(start, stream, wish) if small and not apart else None
    if near and is_friendly(near, 4):
        return near
    program, size = start.program, max(map(abs, start.x)) or ONE
    bases = [start, *feasible_bases(program)[:_CORNERS]]
    far = (moved(basis, {j: size}) for basis in bases for j in basis.tableau.nonbasic)
    corners = [*(basis.x for basis in bases), *filter(program.is_feasible, far)]
    for unit in round_units(size / 2):
        for _ in range(_TRIES):
            share, (first, second) = Fraction(stream.between(1, 4), 4), stream.choices(corners, 2)
            between = (a + share * (b - a) for a, b in zip(first, second, strict=True))
            x = tuple(unit * floor(value / unit + Fraction(stream.below(4), 4)) for value in between)
            if program.is_feasible(x) and wish(x):
                return x
    # Rounding hardly ever keeps an equality.
    left = [x for x in (*corners, near or point_near(start, stream, wish)) if x and wish(x)]
    return min(left, key=lambda x: max(value.denominator for value in x), default=None)


def round_units(size: Fraction) -> Iterator[Fraction]:
    """A few of …, 50, 10, 5, 1, 1/2, 1/10, …, from the first that is within this size.

    >>> [str(unit) for unit in round_units(Fraction(70))]
    ['50', '10', '5', '1', '1/2', '1/10']
    """
    power = Fraction(10) ** len(str(floor(size)))
    while power > 10 * size:
        power /= 10
    units = [power / (10**k * half) for k in range(_UNITS) for half in (1, 2)]
    return iter([unit for unit in units if unit <= size][:_UNITS])


def round_between(one: Fraction, other: Fraction) -> Fraction:
    """A round number strictly between two different ones, and not close to either.

    >>> print(round_between(Fraction(12_345), Fraction(13_900)))
    13000
    """
    middle, unit = (one + other) / 2, next(round_units(abs(one - other) / 2))
    return unit * round(middle / unit)
