"""Khachiyan's ellipsoid method in the plane, for the steps whose square root is rational."""

from __future__ import annotations

from fractions import Fraction
from math import isqrt
from typing import NamedTuple

from exgen.lp.linear_algebra import times
from exgen.lp.numbers import Matrix, Vector, dot


class Ellipse(NamedTuple):
    """The x with (x − centre)ᵀ matrix⁻¹ (x − centre) ≤ 1.

    >>> from exgen.lp.numbers import matrix, vector
    >>> disc = Ellipse(vector([0, 0]), matrix([[9, 0], [0, 9]]))
    >>> after = disc.shrunk(disc.reach(vector([1, 0])))
    >>> print(*after.centre, "|", *after.matrix[0], "|", *after.matrix[1])
    -1 0 | 4 0 | 0 12
    """

    centre: Vector
    matrix: Matrix

    def root(self, a: Vector) -> Fraction | None:
        """√(aᵀDa), if it is positive and rational."""
        square = dot(a, times(self.matrix, a))
        if square <= 0:
            return None
        root = Fraction(isqrt(square.numerator), isqrt(square.denominator))
        return root if root * root == square else None

    def reach(self, a: Vector) -> Vector | None:
        """g = Da / √(aᵀDa), from the centre to the point where a·x is largest; None if it is irrational."""
        root = self.root(a)
        return None if root is None else tuple(entry / root for entry in times(self.matrix, a))

    def cut_matrix(self, a: Vector) -> Matrix | None:
        """The matrix after a cut along a, which needs no square root; None unless aᵀDa > 0."""
        Da = times(self.matrix, a)
        if (square := dot(a, Da)) <= 0:
            return None
        return tuple(
            tuple((12 * entry - 8 * Da[i] * Da[j] / square) / 9 for j, entry in enumerate(row))
            for i, row in enumerate(self.matrix)
        )

    def rounds_to(self, a: Vector, given: Vector) -> bool:
        """Whether the centre after a cut along a is the given one, to two decimal places or more.

        >>> from exgen.lp.numbers import matrix, vector
        >>> disc = Ellipse(vector([0, 0]), matrix([[9, 0], [0, 9]]))
        >>> [disc.rounds_to(vector([1, 1]), vector([c, c])) for c in ("-0.71", "-0.707", "-0.70")]
        [True, True, False]
        """
        Da, half = times(self.matrix, a), Fraction(1, 200)
        if (square := dot(a, Da)) <= 0:
            return False
        # t ↦ t·|t| keeps the order, so the root is never taken.
        steps = (3 * (c - mine) for c, mine in zip(self.centre, given, strict=True))
        return all(
            (low := step - 3 * half) * abs(low)
            <= d * abs(d) / square
            <= (high := step + 3 * half) * abs(high)
            for step, d in zip(steps, Da, strict=True)
        )

    def shrunk(self, g: Vector) -> Ellipse:
        """The least ellipse around the half that lies away from g."""
        centre = tuple(c - step / 3 for c, step in zip(self.centre, g, strict=True))
        rows = tuple(
            tuple((12 * entry - 8 * g[i] * g[j]) / 9 for j, entry in enumerate(row))
            for i, row in enumerate(self.matrix)
        )
        return Ellipse(centre, rows)

    def holds(self, point: Vector) -> bool:
        (a, b), (_, d) = self.matrix
        x, y = (p - c for p, c in zip(point, self.centre, strict=True))
        return d * x * x - 2 * b * x * y + a * y * y <= a * d - b * b
