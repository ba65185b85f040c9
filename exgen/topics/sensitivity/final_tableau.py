"""Drawing a programme whose final tableau is worth studying, for `sensitivity` and `recover`."""

from __future__ import annotations

from exgen.generate.equality_form import as_equalities, before_slacks
from exgen.generate.planted_optimum import planted_program
from exgen.generate.promises import require_answers, require_friendly, require_optimum, require_well_written
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Stream
from exgen.lp.basis import Basis
from exgen.lp.program import LinearProgram


def basic_count(shape: Shape) -> int:
    """Of the programme's own variables: where the size allows, one is left out and one row is loose."""
    return max(min(shape.variables, shape.constraints) - 1, 2)


def solved_program(shape: Shape, stream: Stream, most: int = 8) -> LinearProgram:
    """One attempt, with at `most` so many of its own variables in the optimal basis."""
    if shape.form == "equalities" and shape.variables > shape.constraints + 1:
        # With an identity among the columns, the tableau shows the inverse and that is as friendly as it.
        problem = as_equalities(solved_program(before_slacks(shape), stream, most), shape, stream).program
    else:
        problem = planted_program(shape, stream, basic=min(basic_count(shape), most))
    sides = (*problem.b, *problem.c)
    require(shape.form == "equalities" or min(sides) > 0, "positive b and c")
    require_well_written(problem, shape.max_coefficient)
    return problem


def vet_optimum(best: Basis, shape: Shape) -> None:
    require(best.is_optimal(), "an optimal basis")
    require_optimum(best.tableau, shape.optimum)
    require_friendly(best.tableau.numbers(), shape.max_denominator)
    require_answers((*best.x, *best.y), shape.answers)
