"""A quadratic objective over linear constraints."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations

from exgen.lp.linear_algebra import times
from exgen.lp.numbers import ONE, ZERO, Matrix, Vector
from exgen.lp.program import LinearProgram


@dataclass(frozen=True)
class Quadratic:
    """Optimise ½ xᵀHx + c·x, with the sense, c and rows of `linear`.

    >>> from exgen.lp.numbers import matrix, vector
    >>> bowl = Quadratic(matrix([[2, 1], [1, 4]]), LinearProgram.from_arrays([1, 0], [], [], sense="min"))
    >>> print(*bowl.gradient(vector([1, 1])), bowl.is_convex_problem())
    4 5 True
    """

    hessian: Matrix
    linear: LinearProgram

    def gradient(self, x: Vector) -> Vector:
        return tuple(a + c for a, c in zip(times(self.hessian, x), self.linear.c, strict=True))

    def tangent(self, x: Vector) -> LinearProgram:
        """The objective replaced by its gradient: x meets the KKT conditions just when it is optimal here."""
        return replace(self.linear, c=self.gradient(x))

    def minors(self) -> dict[tuple[int, ...], Fraction]:
        """The principal minors of H, or of −H for a max, by their rows."""
        way, n = 1 if self.linear.sense == "min" else -1, self.linear.n
        chosen = (rows for size in range(1, n + 1) for rows in combinations(range(n), size))
        return {
            rows: _determinant([[way * self.hessian[i][j] for j in rows] for i in rows]) for rows in chosen
        }

    def is_convex_problem(self) -> bool:
        """Whether the objective is convex for a min, or concave for a max."""
        return min(self.minors().values()) >= 0


def _determinant(rows: Sequence[Sequence[Fraction]]) -> Fraction:
    """By expansion along the first row: for tiny matrices."""
    if not rows:
        return ONE
    rests = ([[*row[:j], *row[j + 1 :]] for row in rows[1:]] for j in range(len(rows)))
    return sum(((-1) ** j * rows[0][j] * _determinant(rest) for j, rest in enumerate(rests)), ZERO)
