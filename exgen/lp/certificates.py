"""Proofs that anyone can check by substitution: rays, Farkas multipliers, optimal pairs, slackness."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

from exgen.lp.linear_algebra import rank, solve_system
from exgen.lp.numbers import ZERO, Vector, dot
from exgen.lp.program import Constraint, LinearProgram
from exgen.lp.solver import solve


def recession_cone(program: LinearProgram) -> LinearProgram:
    """The programme with b = 0: its feasible points are the directions that never leave the region.

    >>> from exgen.lp.examples import paint
    >>> print(*recession_cone(paint).b)
    0 0
    """
    return replace(program, rows=tuple(Constraint(row.a, row.rel, ZERO) for row in program.rows))


def is_ray(program: LinearProgram, d: Sequence[Fraction]) -> bool:
    """Whether z improves along d and no constraint ever stops it. With a feasible x, z is unbounded.

    >>> from exgen.lp.examples import paint
    >>> is_ray(paint, [1, 2])
    False
    >>> is_ray(LinearProgram.from_arrays(c=[1, 1], A=[[1, -1]], b=[2]), [1, 2])
    True
    """
    if len(d) != program.n or not recession_cone(program).is_feasible(d):
        return False
    return dot(program.c, d) > 0 if program.sense == "max" else dot(program.c, d) < 0


def is_farkas(program: LinearProgram, y: Sequence[Fraction]) -> bool:
    """Whether the rows, multiplied by y and added, give (something ≥ 0) ≤ (a negative number).

    For min and max alike: y_i ≥ 0 on ≤ rows and ≤ 0 on ≥ rows; yA is ≥ 0 where x_j ≥ 0,
    ≤ 0 where x_j ≤ 0 and 0 where x_j is free; and y·b < 0.

    >>> empty = LinearProgram.from_arrays([1], [[1], [1]], [1, 2], relations=["<=", ">="])
    >>> is_farkas(empty, [1, -1])
    True
    """
    return is_ray((program if program.sense == "max" else replace(program, sense="max")).dual(), y)


def is_optimal_pair(program: LinearProgram, x: Sequence[Fraction], y: Sequence[Fraction]) -> bool:
    """Whether x is feasible, y is dual feasible, and their values meet.

    >>> from exgen.lp.examples import paint
    >>> is_optimal_pair(paint, [3, Fraction(3, 2)], [Fraction(3, 4), Fraction(1, 2)])
    True
    """
    if (len(x), len(y)) != (program.n, program.m):
        return False
    dual = program.dual()
    return program.is_feasible(x) and dual.is_feasible(y) and program.value(x) == dual.value(y)


@dataclass(frozen=True)
class Slackness:
    """What complementary slackness asks of y at a point x. Rows and variables count from 0."""

    tight_rows: tuple[int, ...]  # those that x meets with equality
    zero_duals: tuple[int, ...]  # the other rows: y_i = 0
    tight_dual_rows: tuple[int, ...]  # the j with x_j ≠ 0 or x_j free: dual row j holds with equality
    y: Vector | None  # the only solution of these equations, dual feasible or not; else None
    solvable: bool  # whether the equations have a solution at all
    feasible: bool  # whether x is
    optimal: bool


def slackness_conditions(program: LinearProgram, x: Sequence[object]) -> Slackness:
    """The complementary-slackness conditions of a point, and their verdict on it.

    >>> from exgen.lp.examples import paint
    >>> found = slackness_conditions(paint, [4, 0])
    >>> found.tight_rows, found.zero_duals, [str(price) for price in found.y], found.optimal
    ((0,), (1,), ['5/6', '0'], False)
    """
    point, m = program.point(x), program.m
    slacks = [row.slack(point) for row in program.rows]
    tight = tuple([i for i, slack in enumerate(slacks) if not slack])
    zeros = tuple([i for i, slack in enumerate(slacks) if slack])
    binding = tuple([j for j, sign in enumerate(program.signs) if point[j] or sign == "free"])
    equations = [[program.rows[i].a[j] for i in tight] for j in binding]
    found = solve_system(equations, [program.c[j] for j in binding], len(tight))
    y = None if found is None else tuple([found[tight.index(i)] if i in tight else ZERO for i in range(m)])
    unique, feasible = rank(equations) == len(tight), program.is_feasible(point)
    if not feasible or y is None:
        optimal = False
    else:
        optimal = program.dual().is_feasible(y) if unique else solve(program).value == program.value(point)
    return Slackness(tight, zeros, binding, y if unique else None, y is not None, feasible, optimal)
