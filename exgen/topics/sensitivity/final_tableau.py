"""Drawing a programme whose final tableau is worth studying, for `sensitivity` and `recover`."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction

from exgen.generate.equality_form import as_equalities, before_slacks
from exgen.generate.planted_optimum import planted, planted_program
from exgen.generate.promises import require_answers, require_friendly, require_optimum, require_well_written
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Stream
from exgen.lp.basis import Basis
from exgen.lp.numbers import ONE, ZERO
from exgen.lp.program import LinearProgram

_SMALL, _LARGE = 3, 6


def basic_count(shape: Shape) -> int:
    """Of the programme's own variables: where the size allows, one is left out and one row is loose."""
    return max(min(shape.variables, shape.constraints) - 1, 2)


def solved_program(shape: Shape, stream: Stream) -> LinearProgram:
    return _well_written(planted_program(shape, stream, basic=basic_count(shape)), shape)


def changeable_program(shape: Shape, stream: Stream) -> LinearProgram:
    """One attempt at a programme that is likely to stay friendly after each of several changes."""
    if shape.form == "equalities" and shape.variables > shape.constraints + 1:
        # With an identity among the columns, the tableau shows the inverse and that is as friendly as it.
        problem = as_equalities(changeable_program(before_slacks(shape), stream), shape, stream).program
        return _well_written(problem, shape)
    if shape.form == "equalities" or max(shape.variables, shape.constraints) <= _SMALL:
        return solved_program(shape, stream)
    tame = shape
    if min(shape.variables, shape.constraints) > _LARGE:  # so many ratios stay friendly only on small pivots
        tame = replace(shape, max_denominator=min(shape.max_denominator, 1 + (shape.answers == "fractions")))
        tame = replace(tame, max_coefficient=min(shape.max_coefficient, 2))
    problem, columns = planted(tame, stream, basic=min(basic_count(shape), 3))
    return _well_written(_with_room(problem, columns, stream), shape)


def _with_room(program: LinearProgram, columns: Sequence[int], stream: Stream) -> LinearProgram:
    """Loose rows get looser and idle variables worse, so that few of them limit a change."""
    basis = Basis.of(program, columns)
    assert basis is not None
    rises = program.sense == "max"

    def further(value: Fraction, gap: Fraction, up: bool) -> Fraction:
        if not gap:
            return value
        return max(value, ZERO) + stream.between(8, 20) if up else min(value, max(ONE, value // 2 + ZERO))

    slacks = zip(program.rows, basis.point[program.n :], strict=True)
    rows = tuple(replace(row, b=further(row.b, slack, rises)) for row, slack in slacks)
    c = (further(cost, loss, not rises) for cost, loss in zip(program.c, basis.reduced_costs, strict=False))
    return replace(program, c=tuple(c), rows=rows)


def _well_written(problem: LinearProgram, shape: Shape) -> LinearProgram:
    require(shape.form == "equalities" or min(*problem.b, *problem.c) > 0, "positive b and c")
    require_well_written(problem, shape.max_coefficient)
    return problem


def vet_optimum(best: Basis, shape: Shape) -> None:
    require(best.is_optimal(), "an optimal basis")
    require_optimum(best.tableau, shape.optimum)
    require_friendly(best.tableau.numbers(), shape.max_denominator)
    require_answers((*best.x, *best.y), shape.answers)
