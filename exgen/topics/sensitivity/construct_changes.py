"""Changes to a solved programme, for sensitivity analysis: to b, by a column and by a row."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil, floor

from exgen.generate.friendly_matrices import coefficients
from exgen.generate.shape import Shape, Unsuitable
from exgen.generate.stream import Stream
from exgen.lp.basis import Basis
from exgen.lp.integer_pivoting import cleared, scaled, to_row
from exgen.lp.linear_algebra import times, transposed
from exgen.lp.numbers import ONE, ZERO, Vector, dot, vector
from exgen.lp.pivot_rules import Rule, Run, run_simplex
from exgen.lp.program import Constraint, LinearProgram
from exgen.lp.tableau import Tableau
from exgen.topics.sensitivity.ranging import rhs_ranging

_TRIES = 24


def _pool(shape: Shape) -> list[int]:
    return [a for a in coefficients(min(shape.max_coefficient, 4)) if a >= 0]


def _is_whole(numbers: Sequence[Fraction]) -> bool:
    return all(number.denominator == 1 for number in numbers)


def shifted(program: LinearProgram, shift: Sequence[Fraction]) -> LinearProgram:
    """The programme with b + shift."""
    rows = (replace(row, b=row.b + change) for row, change in zip(program.rows, shift, strict=True))
    return replace(program, rows=tuple(rows))


def draw_rise(best: Basis, i: int, stream: Stream) -> Fraction:
    """A change of b_i that keeps the basis: whole, and not 1, where there is room."""
    datum = best.program.b[i]
    low, high = (None if end is None else end - datum for end in rhs_ranging(best, i).ends)
    inside = [t for t in range(-6, 7) if (low is None or low <= t) and (high is None or t <= high)]
    rises = [t for t in inside if t > 1] or [t for t in inside if t < -1] or [t for t in inside if t]
    return Fraction(stream.choice(rises)) if rises else high or ONE


def draw_shift(best: Basis, shape: Shape, stream: Stream) -> Vector:
    """A change of several b_i that keeps the basis and moves x, to whole numbers where it can."""
    program, tableau, found = best.program, best.tableau, None
    signs = [1 if row.rel == "<=" else -1 for row in program.rows]
    inverse = transposed([[sign * a for a in tableau.column(program.n + i)] for i, sign in enumerate(signs)])
    for k in range(4 * _TRIES):
        shift = vector(stream.between(-4, 4) for _ in signs)
        if k >= 3 * _TRIES and found is None:  # a teacher's programme may leave little room
            shift = tuple(change / 10 ** (1 + (k - 3 * _TRIES) // 4) for change in shift)
        moves = times(inverse, shift)
        moved = [move for j, move in zip(tableau.basis, moves, strict=True) if j < program.n]
        if all(value + move > 0 for value, move in zip(tableau.rhs, moves, strict=True)) and any(moved):
            found = shift
            if (
                all(moved)
                and shift.count(ZERO) < max(program.m - 1, 1)
                and (shape.answers != "integer" or _is_whole(moved))
            ):
                break
    if found is None:
        raise Unsuitable("a change of b that keeps the basis")
    return found


def draw_column(best: Basis, shape: Shape, stream: Stream, *, improves: bool) -> tuple[Vector, Fraction]:
    """A new variable's column and cost."""
    for _ in range(_TRIES):
        column = vector(stream.choices(_pool(shape), best.program.m))
        price, gap = dot(best.y, column), stream.between(1, 5)
        cost = floor(price) + gap if improves == (best.program.sense == "max") else ceil(price) - gap
        if price and cost * price > 0 and column not in transposed(best.program.A):
            break
    return column, Fraction(cost)


def with_row(program: LinearProgram, row: Constraint) -> LinearProgram:
    return replace(program, rows=(*program.rows, row))


def reoptimised(best: Basis, row: Constraint) -> Run:
    """The dual simplex method from the optimal basis and the slack of a new row."""
    old, side = best.tableau, 1 if row.rel == "<=" else -1
    *rows, objective = ((*line[:-2], 0, *line[-2:]) for line in (*old.rows, old.objective))
    new = to_row((*row.a, *[0] * (old.width - len(row.a)), side, row.b))
    for line, j in zip(rows, old.basis, strict=True):
        new = cleared(new, line, j)
    start = Tableau(old.sense, (*old.basis, old.width), (*rows, scaled(new, old.width)), objective)
    return run_simplex(start, Rule.DANTZIG, dual=True, limit=1)


def draw_cut(best: Basis, shape: Shape, stream: Stream) -> Constraint:
    """A row that the optimum breaks and one dual pivot mends, in friendly numbers where they can be found."""
    program, found = best.program, None
    side, pool = 1 if program.rows[0].rel == "<=" else -1, _pool(shape)
    for k in range(_TRIES):
        a = vector(stream.choices(pool, program.n))
        level, unit = dot(a, best.x), ONE if found or 2 * k < _TRIES else Fraction(1, 10)
        bound = side * unit * (ceil(side * level / unit) - stream.between(1, 4))
        row = Constraint(a, "<=" if side > 0 else ">=", bound)
        if not level or row.b <= 0 or a in program.A:
            continue
        run = reoptimised(best, row)
        last = run.last
        if (
            run.ending == "optimal"
            and not last.is_degenerate()
            and all(last.objective[j] for j in last.nonbasic)
        ):
            found = row
            friendly = all(line[-1] <= shape.max_denominator for line in (*last.rows, last.objective))
            if (
                friendly
                and a.count(ZERO) < program.n - 1
                and (shape.answers != "integer" or _is_whole(last.point[: program.n]))
            ):
                break
    if found is None:
        raise Unsuitable("a new constraint that takes one dual pivot")
    return found
