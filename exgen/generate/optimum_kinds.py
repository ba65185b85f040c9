"""Planted programmes with the promised kind of optimum, and small changes that keep it."""

from __future__ import annotations

from exgen.generate.planted_optimum import Planted, planted
from exgen.generate.promises import require_answers
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Stream
from exgen.lp.basis import Basis
from exgen.lp.geometry import has_unique_optimum
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve


def shuffled_program(shape: Shape, stream: Stream) -> Planted:
    """A planted programme with no zero in b or c, and its equality in any row."""
    return planted(shape, stream, shuffled=True, tidy=True)


def planted_optimum(made: Planted) -> Basis:
    best = Basis.of(*made)
    return best if best is not None and best.is_optimal() else drawn_optimum(made.program)


def drawn_optimum(program: LinearProgram) -> Basis:
    solution = solve(program)
    best = Basis.of(program, solution.basis) if solution.status == "optimal" else None
    require(best, "an optimum")
    assert best is not None
    return best


def require_promised_optimum(best: Basis, shape: Shape) -> None:
    """The options `optimum` and `answers`, for any relations and signs."""
    program, tableau = best.program, best.tableau
    zeros = (tableau.rhs.count(0), sum(not tableau.objective[j] for j in tableau.nonbasic))
    kept = zeros == {"unique": (0, 0), "degenerate": (1, 0), "multiple": (0, 1)}[shape.optimum]
    if kept and shape.optimum != "unique":
        kept = not has_unique_optimum(program if shape.optimum == "multiple" else program.dual())
    require(kept, f'optimum = "{shape.optimum}"', "" if shape.optimum == "unique" else "optimum")
    require_answers((*best.x, *best.y), shape.answers)
