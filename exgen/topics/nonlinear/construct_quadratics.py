"""Quadratic programmes derived from a point and its multipliers."""

from __future__ import annotations

from itertools import combinations

from exgen.generate.friendly_matrices import coefficients, inner
from exgen.generate.shape import Shape, Unsuitable, require
from exgen.generate.stream import Stream
from exgen.lp.numbers import Vector, matrix, vector
from exgen.lp.program import LinearProgram
from exgen.topics.nonlinear.quadratic_programme import Quadratic

ACTIVE = 2  # constraints at the point
_TRIES = 20


def kkt_problem(shape: Shape, convex: bool, satisfied: bool, stream: Stream) -> tuple[Quadratic, Vector]:
    """A programme and a feasible point. One multiplier has the wrong sign unless `satisfied`."""
    n, m, way = shape.variables, shape.constraints, 1 if shape.sense == "min" else -1
    usual = ">=" if shape.sense == "min" else "<="
    relations, active = [usual] * m, stream.sample(range(m), ACTIVE)
    if shape.form == "general":
        relations = [*stream.shuffled(["<=", ">=", *stream.choices(("<=", ">="), m)][: m - 1]), "="]
        active = [stream.below(m - 1), m - 1]
    x = [stream.choice((-3, -2, -1, 1, 1, 2, 2, 3, 3, 4)) for _ in range(n)]
    A = [stream.choices(coefficients(shape.max_coefficient, signed=True), n) for _ in range(m)]
    b, y = [inner(a, x) for a in A], [0] * m
    for i, relation in enumerate(relations):
        if i not in active:
            b[i] += stream.between(1, 5) * (1 if relation == "<=" else -1)
        else:
            sign = stream.choice((1, -1)) if relation == "=" else 1 if relation == usual else -1
            y[i] = stream.between(1, 6) * (sign if satisfied or i != active[0] else -sign)
    H = [[way * entry for entry in row] for row in _hessian(n, convex, stream)]
    c = [inner([a[j] for a in A], y) - inner(H[j], x) for j in range(n)]
    require(all(c), "a linear term in each variable")
    linear = LinearProgram.from_arrays(c, A, b, sense=shape.sense, relations=relations, signs="free")
    return Quadratic(matrix(H), linear), vector(x)


def _hessian(n: int, convex: bool, stream: Stream) -> list[list[int]]:
    """Its diagonal is positive in either case, so that convexity takes a determinant."""
    bare = LinearProgram.from_arrays([0] * n, [], [], sense="min")
    for _ in range(_TRIES):
        H = [[2 * stream.between(1, 4) * (i == j) for j in range(n)] for i in range(n)]
        for i, j in combinations(range(n), 2):
            H[i][j] = H[j][i] = stream.between(1, 10 - 2 * n) * stream.choice((1, -1))
        if Quadratic(matrix(H), bare).is_convex_problem() == convex:
            return H
    raise Unsuitable("an objective of that curvature")
