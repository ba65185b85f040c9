"""Programmes Ax = b, x ≥ 0, made of a programme Ax ≤ b by writing its slacks out and disguising them.

Adding multiples of the rows to c, or to each other, changes no tableau but for the value of z. So the
path that was planned from the slacks is still the path from their columns, with the same denominators.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from exgen.errors import InputError
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Stream
from exgen.lp.numbers import vector
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import Constraint, LinearProgram

_COSTS = (1, 1, 1, 2, 2, 3, -1, -1, -2)
_MULTIPLES = (1, 1, 1, -1, -1, 2)


class Started(NamedTuple):
    program: LinearProgram
    start: tuple[int, ...]  # the basis that the planned path starts from


def require_spare_columns(shape: Shape) -> None:
    """Refuse a size at which Ax = b leaves nothing to choose."""
    if shape.variables <= shape.constraints:
        cause = 'with form = "equalities", variables counts every column and must exceed constraints'
        raise InputError(cause, "Write a size such as constraints = 2 and variables = 4")


def before_slacks(shape: Shape) -> Shape:
    """The shape of the inequalities that have this many columns once their slacks are written out."""
    require_spare_columns(shape)
    return replace(shape, variables=shape.variables - shape.constraints, form="inequalities")


def as_equalities(
    program: LinearProgram, shape: Shape, stream: Stream, *, identity: bool = True, at: Sequence[int] = ()
) -> Started:
    """The slacks become variables among the others, with costs; without `identity`, rows are mixed too.

    They stand `at` these columns, or else anywhere.

    >>> from exgen.lp.examples import paint
    >>> from exgen.lp.tableau import Tableau
    >>> made = as_equalities(paint, Shape(), Stream("42"), identity=False)
    >>> made.program.n, made.program.slack_rows, [str(value) for value in Tableau.at(*made).rhs]
    (4, (), ['24', '6'])
    """
    form, n = program.equality_form(), program.n
    rows, c = [[*row.a, row.b] for row in form.rows], list(form.c)
    rows = [row if row[n + i] > 0 else [-a for a in row] for i, row in enumerate(rows)]
    for k, row in enumerate(stream.shuffled(rows)):
        times = stream.choice(_COSTS) if k == 0 or stream.chance(1, 2) else 0
        c = [cost + times * a for cost, a in zip(c, row, strict=False)]
    if not identity:
        ring = stream.shuffled(range(form.m))
        for i, other in zip(ring, (*ring[1:], ring[0]), strict=True):
            times = stream.choice(_MULTIPLES)
            rows[i] = [a + times * b for a, b in zip(rows[i], rows[other], strict=True)]
        require(all(row[-1] for row in rows), "no zero in b")
        rows = [row if row[-1] >= 0 else [-a for a in row] for row in rows]
    start = sorted(at or stream.sample(range(form.n), form.m))
    others = list(range(n)) if shape.rule is Rule.BLAND else stream.shuffled(range(n))
    order = [n + start.index(j) if j in start else others.pop(0) for j in range(form.n)]
    equations = tuple(Constraint(vector([row[j] for j in order]), "=", row[-1]) for row in rows)
    return Started(replace(form, c=vector([c[j] for j in order]), rows=equations), tuple(start))
