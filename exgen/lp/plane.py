"""Exact geometry of programmes in two variables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction
from itertools import combinations

from exgen.lp.linear_algebra import unit_vector
from exgen.lp.numbers import ZERO, Vector, dot
from exgen.lp.program import Constraint, LinearProgram


def crossing(first: Constraint, second: Constraint) -> Vector | None:
    """Where the lines of two rows meet; None if they are parallel.

    >>> from exgen.lp.examples import paint
    >>> print(*crossing(*paint.rows))
    3 3/2
    """
    (a, b), (c, d) = first.a, second.a
    determinant = dot((a, -b), (d, c))
    if not determinant:
        return None
    sides = (first.b, -second.b)
    return dot(sides, (d, b)) / determinant, -dot(sides, (c, a)) / determinant


def boundaries(program: LinearProgram) -> list[Constraint]:
    """The rows, then the sign conditions as rows."""
    signs = (
        Constraint(unit_vector(2, j), ">=" if sign == ">=0" else "<=", ZERO)
        for j, sign in enumerate(program.signs)
        if sign != "free"
    )
    return [*program.rows, *signs]


def corners(program: LinearProgram) -> list[Vector]:
    """The vertices, anticlockwise from the lowest of the leftmost.

    >>> from exgen.lp.examples import paint
    >>> [" ".join(map(str, corner)) for corner in corners(paint)]
    ['0 0', '4 0', '3 3/2', '0 3']
    """
    points = (crossing(*pair) for pair in combinations(boundaries(program), 2))
    found = sorted({point for point in points if point and program.is_feasible(point)})
    if len(found) < 3:
        return found
    (x0, y0), (x1, y1) = found[0], found[-1]
    upper = [(x, y) for x, y in found if (x1 - x0) * (y - y0) > (y1 - y0) * (x - x0)]
    return [*(point for point in found if point not in upper), *reversed(upper)]


def clipped(polygon: Sequence[Vector], rows: Iterable[Constraint]) -> list[Vector]:
    """What these rows leave of a convex polygon: a polygon, a segment, a point or nothing."""
    kept = list(polygon)
    for row in rows:
        for way in {"<=": (1,), ">=": (-1,), "=": (1, -1)}[row.rel]:
            kept = _cut(kept, [way * (row.b - dot(row.a, point)) for point in kept])
    return kept


def _cut(polygon: Sequence[Vector], margins: Sequence[Fraction]) -> list[Vector]:
    kept = []
    for k, (point, margin) in enumerate(zip(polygon, margins, strict=True)):
        if margin * margins[k - 1] < 0:
            share = margin / (margin - margins[k - 1])
            kept.append(tuple(p + share * (q - p) for p, q in zip(point, polygon[k - 1], strict=True)))
        if margin >= 0:
            kept.append(point)
    return list(dict.fromkeys(kept))
