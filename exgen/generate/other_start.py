"""Programmes whose planned path starts from a basis that is not that of the slacks.

Every tableau of a programme is the first tableau of an equivalent one. So the path is planned from the
slacks, and what is printed is the tableau a few pivots of ±1 away, whose numbers are whole too.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from exgen.generate.equality_form import Started, as_equalities, before_slacks
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Stream
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import Constraint, LinearProgram, Sign
from exgen.lp.tableau import Pivot, Tableau

_TRIES = 6


def planned_shape(shape: Shape) -> Shape:
    """That of the inequalities to plan the path on. In general form, one slack becomes a variable."""
    if shape.form == "general":
        return replace(shape, variables=shape.variables - 1, form="inequalities")
    return before_slacks(shape) if shape.form == "equalities" else shape


def started_elsewhere(
    planned: LinearProgram, shape: Shape, stream: Stream, at: Sequence[int] = ()
) -> Started:
    """An equivalent programme of this shape, in which the planned slacks stand `at` these columns."""
    if shape.form == "equalities":
        return as_equalities(planned, shape, stream, identity=False, at=at)
    n, m, general = shape.variables, shape.constraints, shape.form == "general"
    if is_drawn := not at:
        count = min(2, n - 1, m)
        at = [*stream.sample(range(n), count), *stream.sample(range(n, n + m - general), m - count)]
    count = sum(j < n for j in at)
    found = list(filter(None, (_pivoted(planned, count, stream) for _ in range(_TRIES))))
    require(found, "a first basis in whole numbers", "from_basis")
    shown = min(found, key=_oddness)
    pivoted = [i for i, j in enumerate(shown.basis) if j < planned.n]
    kept = [i for i in range(m) if i not in pivoted]
    rows = [(kept if n + i in at else pivoted).pop() for i in range(m)]
    basic = [j for j in shown.nonbasic if j >= planned.n]
    others = [j for j in shown.nonbasic if j < planned.n] + [shown.basis[rows[-1]]] * general
    others = sorted(others) if shape.rule is Rule.BLAND else stream.shuffled(others)
    columns = [(basic if j in at else others).pop(0) for j in range(n)]
    lines = [[shown.body[i][j] for j in (*columns, -1)] for i in rows]
    c = [shown.reduced_costs[j] for j in columns]
    if general:  # multiples of the equality hide that one of its variables was a slack
        *lines, last = lines
        lines = [*(_plus(line, stream.choice((1, 1, -1)), last) for line in lines), last]
        c = _plus(c, stream.choice((1, 2, -1)), last)
    require(all(c) and all(line[-1] for line in lines), "no zero in b or c")
    require(max(c) > 0 or not is_drawn, "a positive cost")
    written = tuple(_row(line, general and i == m - 1) for i, line in enumerate(lines))
    signs: tuple[Sign, ...] = tuple(">=0" for _ in c)
    return Started(LinearProgram(planned.sense, tuple(c), written, signs), tuple(sorted(at)))


def with_other_signs(program: LinearProgram, unbound: Sequence[int], stream: Stream) -> LinearProgram:
    """One variable is negated, and one of those whose sign never binds, if there is any, is made free."""
    signs = list(program.signs)
    if unbound:
        signs[stream.choice(unbound)] = "free"
    negated = stream.choice([j for j, sign in enumerate(signs) if sign != "free"])
    signs[negated] = "<=0"

    def turned(a: Sequence[Fraction]) -> tuple[Fraction, ...]:
        return tuple(-entry if j == negated else entry for j, entry in enumerate(a))

    rows = tuple(replace(row, a=turned(row.a)) for row in program.rows)
    return replace(program, c=turned(program.c), rows=rows, signs=tuple(signs))


def _pivoted(planned: LinearProgram, count: int, stream: Stream) -> Tableau | None:
    """After that many pivots of ±1, each of which takes a slack out for a variable."""
    tableau = Tableau.initial(planned)
    for _ in range(count):
        units = [
            Pivot(j, basic)
            for basic, row in zip(tableau.basis, tableau.rows, strict=True)
            for j in range(planned.n)
            if basic >= planned.n and abs(row[j]) == 1
        ]
        if not units:
            return None
        tableau = tableau.pivot(stream.choice(units))
    return tableau


def _oddness(tableau: Tableau) -> int:
    """Large and negative entries make a programme look unlike a teacher's."""
    return sum(abs(a) + 3 * (a * row[-2] < 0) for row in tableau.rows for a in row[:-2])


def _plus(line: Sequence[Fraction], times: int, other: Sequence[Fraction]) -> list[Fraction]:
    return [a + times * b for a, b in zip(line, other, strict=False)]


def _row(line: Sequence[Fraction], equality: bool) -> Constraint:
    *a, b = line if line[-1] > 0 else [-entry for entry in line]
    return Constraint(tuple(a), "=" if equality else "<=" if line[-1] > 0 else ">=", b)
