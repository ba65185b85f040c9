"""Programmes made around one basis, so that its tableau has just the signs that a question wants."""

from __future__ import annotations

from dataclasses import replace

from exgen.generate.planted_optimum import planted
from exgen.generate.promises import require_friendly, require_well_written
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Stream
from exgen.lp.basis import Basis
from exgen.lp.numbers import dot, vector
from exgen.lp.solver import solve
from exgen.topics.sensitivity.final_tableau import basic_count

_SIZES = (1, 1, 2, 2, 3, 3, 4, 5, 6)


def drawn_basis(shape: Shape, stream: Stream, *, improving: int, degenerate: bool = False) -> Basis:
    """A feasible basis at which so many variables improve z, in a programme that has an optimum."""
    program, columns = planted(shape, stream, basic=basic_count(shape))
    form, way = program.equality_form(), 1 if shape.sense == "max" else -1
    others = [j for j in range(form.n) if j not in columns]
    gaining = stream.sample(others, min(improving, len(others)))
    costs = {
        j: (way if j in gaining else -way) * stream.choice(_SIZES[: 4 if j in gaining else None])
        for j in others
    }
    values = {j: stream.choice(_SIZES) for j in columns} | ({stream.choice(columns): 0} if degenerate else {})
    point = vector(values.get(j, 0) for j in range(form.n))
    slacks = dict(zip(program.slack_rows, range(program.n, form.n), strict=True))
    y = vector(
        -form.A[i][slacks[i]] * costs.get(slacks[i], 0)
        if i in slacks
        else stream.choice((1, 1, 2, 3, -1, -2))
        for i in range(form.m)
    )
    c = tuple(dot(y, program.column(j)) + costs.get(j, 0) for j in range(program.n))
    rows = [replace(row, b=dot(line, point)) for row, line in zip(program.rows, form.A, strict=True)]
    require(all(c) and all(row.b > 0 for row in rows), "positive b, and no zero in c")
    require(shape.form == "equalities" or 2 * sum(cost > 0 for cost in c) > len(c), "mostly positive costs")
    program = replace(program, c=c, rows=tuple(rows))
    require_well_written(program, shape.max_coefficient)
    basis = Basis.of(program, columns)
    assert basis is not None  # b and c have no say in what is a basis
    require_friendly(basis.tableau.numbers(), shape.max_denominator)
    require(not improving or solve(program).status == "optimal", "an optimum")
    return basis


def dullness(basis: Basis, max_denominator: int) -> tuple[bool, ...]:
    """Ranks the bases of a given programme: the origin is worst, then awkward numbers, then little work."""
    own, size = sum(j < basis.program.n for j in basis.columns), len(basis.columns)
    awkward = any(number.denominator > max_denominator for number in basis.tableau.numbers())
    return not any(basis.x), awkward, own < min(2, size)
