"""Ellipses and cuts for which every square root of Khachiyan's method is rational.

With conjugate semi-diameters 3h and k√s, the matrix is D = 9hhᵀ + s·kkᵀ. A cut a ⟂ k has
aᵀDa = (3a·h)², moves the centre by h, and leaves 4hhᵀ + (4s/3)kkᵀ. A second cut is searched for.
"""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil, isqrt

from exgen.generate.shape import Shape, Unsuitable
from exgen.generate.stream import Stream
from exgen.lp.numbers import ZERO, Vector, dot, exact, matrix, vector
from exgen.lp.plane import corners
from exgen.lp.program import Constraint, LinearProgram
from exgen.topics.geometry.construct_regions import Pair, normals, turn
from exgen.topics.nonlinear.khachiyan import Ellipse

_TRIES = 40
_LEAST_WIDTH = 3  # of the polygon along each axis, so that it shows in the figure
_LARGEST_ENTRY = 110  # of the first matrix, for each step


def ellipsoid_system(shape: Shape, steps: int, found: bool, stream: Stream) -> tuple[LinearProgram, Ellipse]:
    """One attempt at a polygon within a first ellipse. Each centre but the last breaks exactly one row.

    The last centre is feasible if `found`, and otherwise breaks one row too.
    """
    pool = normals(min(shape.max_coefficient, 4))
    ellipses, cuts = _cuts(steps, pool, shape.max_denominator, stream)
    centres = [ellipse.centre for ellipse in ellipses]
    for _ in range(_TRIES):
        sides = [*cuts, *stream.sample([a for a in pool if a not in cuts], shape.constraints - steps)]
        broken = [k if k < steps + (not found) else None for k in range(len(sides))]
        if not _encloses(sides):
            continue
        rows = [
            row for a, k in zip(sides, broken, strict=True) if (row := _row(vector(a), centres, k, stream))
        ]
        if len(rows) < len(sides):
            continue
        system = LinearProgram("max", (ZERO, ZERO), tuple(stream.shuffled(rows)), ("free", "free"))
        polygon = corners(system)
        visible = all(max(side) - min(side) >= _LEAST_WIDTH for side in zip(*polygon, strict=True))
        if len(polygon) == len(rows) and visible and all(map(ellipses[0].holds, polygon)):
            return system, ellipses[0]
    raise Unsuitable("a region inside the first ellipse", "constraints")


def _cuts(
    steps: int, pool: Sequence[Pair], max_denominator: int, stream: Stream
) -> tuple[list[Ellipse], list[Pair]]:
    for _ in range(20 * _TRIES):
        a, h = stream.choice(pool), (stream.between(-4, 4), stream.between(-4, 4))
        if steps > 1 and max_denominator < 9:  # the second step divides by 3 once more
            h = (3 * stream.between(-1, 1), 3 * stream.between(-1, 1))
        k, s = (-a[1], a[0]), stream.between(1, 36 * steps * steps)
        D = [[9 * h[i] * h[j] + s * k[i] * k[j] for j in range(2)] for i in range(2)]
        round_enough = 12 * (D[0][0] * D[1][1] - D[0][1] ** 2) >= (D[0][0] + D[1][1]) ** 2
        if turn(h, k) <= 0 or not round_enough or not 30 <= max(D[0][0], D[1][1]) <= steps * _LARGEST_ENTRY:
            continue
        cuts = [a]
        if steps > 1:
            # Three times b·D₁b, for the b that the move by −h takes uphill.
            thrice = {
                b: 12 * turn(b, (h[1], -h[0])) ** 2 + 4 * s * turn(b, a) ** 2
                for b in pool
                if turn(b, a) and b[0] * h[0] + b[1] * h[1] < 0
            }
            if not (rational := [b for b, square in thrice.items() if isqrt(3 * square) ** 2 == 3 * square]):
                continue
            cuts.append(stream.choice(rational))
        ellipses = [Ellipse(vector(stream.between(-5, 5) for _ in range(2)), matrix(D))]
        for cut in cuts:
            g = ellipses[-1].reach(vector(cut))
            assert g is not None  # by the choice of the cuts
            ellipses.append(ellipses[-1].shrunk(g))
        if all(
            v.denominator <= max_denominator for e in ellipses for row in (e.centre, *e.matrix) for v in row
        ):
            return ellipses, cuts
    raise Unsuitable("rational square roots with small denominators", "max_denominator")


def _encloses(sides: Sequence[Pair]) -> bool:
    """Whether rows with these normals bound a polygon: each has another less than a half turn to its left."""
    return all(any(turn(a, b) > 0 for b in sides) for a in sides)


def _row(a: Vector, centres: Sequence[Vector], broken: int | None, stream: Stream) -> Constraint | None:
    """a·x ≤ b, which only the centre `broken` fails; None if there is no such whole b."""
    heights = [dot(a, centre) for centre in centres]
    low = ceil(max(height for k, height in enumerate(heights) if k != broken))
    high = low + 8 if broken is None else ceil(heights[broken]) - 1
    return Constraint(a, "<=", exact(stream.between(min(low + 1, high), high))) if low <= high else None
