"""Where the equations of complementary slackness leave one degree of freedom: the search along their line."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from exgen.document import formulas
from exgen.lp.linear_algebra import rank, solve_system, unit_vector
from exgen.lp.numbers import ONE, ZERO, Vector, dot
from exgen.lp.program import LinearProgram, sign_rows

System = Sequence[tuple[Vector, Fraction]]


def line_of(system: System, size: int) -> tuple[int, Vector, Vector] | None:
    """The unknown that serves as t, and the solutions as point + t·direction; None unless they are a line.

    >>> k, point, direction = line_of([((ONE, 2 * ONE), 4 * ONE)], 2)
    >>> print(k, written_line(point, direction))
    1 (4 - 2t,\\ t)
    """
    rows, sides = [a for a, _ in system], [b for _, b in system]
    if rank(rows) != size - 1:
        return None
    lines = []
    for k in range(size):
        point, next_ = (solve_system([*rows, unit_vector(size, k)], [*sides, t], size) for t in (ZERO, ONE))
        if point and next_:
            lines.append((k, point, tuple(b - a for a, b in zip(point, next_, strict=True))))
    return min(
        reversed(lines), key=lambda line: max(v.denominator for v in (*line[1], *line[2])), default=None
    )


def written_line(point: Vector, direction: Vector) -> str:
    return (
        "("
        + r",\ ".join(formulas.linear(pair, ("", "t")) for pair in zip(point, direction, strict=True))
        + ")"
    )


def conditions_on(program: LinearProgram, point: Vector, direction: Vector) -> tuple[str, ...]:
    """What each constraint and sign asks of t, but for those that hold on the whole line."""
    conditions = []
    for row in (*program.rows, *sign_rows(program.signs)):
        at, rate = dot(row.a, point), dot(row.a, direction)
        if rate or not row.holds(point):
            left = formulas.linear((at, rate), ("", "t"))
            conditions.append(f"{left} {formulas.RELATION[row.rel]} {formulas.number(row.b)}")
    return tuple(dict.fromkeys(conditions))
