"""What the types that start from a final tableau share: `sensitivity` and `recover`."""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Mapping
from functools import cached_property
from typing import Any, ClassVar

from exgen.document.lp_blocks import Frame
from exgen.errors import InputError
from exgen.generate.planted_optimum import planted_program
from exgen.generate.promises import require_answers, require_friendly, require_optimum, require_well_written
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp.basis import Basis
from exgen.lp.program import LinearProgram
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.optimal_parts import optimal_basis
from exgen.questions.options import Option, Options, generator_options
from exgen.questions.slack_start import check_simplex_options


class Solved(Exercise):
    """A programme in inequalities with an optimal basis, which its data stores as `basis`."""

    takes: ClassVar[Mapping[str, Option]] = generator_options(
        *("variables", "constraints", "sense", "max_denominator", "max_coefficient", "answers"),
        form=("inequalities",),
        optimum=("unique",),
    )
    demand = 50

    @classmethod
    def check_options(cls, options: Options) -> None:
        check_simplex_options(Shape.of(options))

    @classmethod
    @abstractmethod
    def questions(cls, best: Basis, options: Options, lot: Lot) -> dict[str, Any]:
        """The rest of the data."""

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        shape = Shape.of(options)
        basic = max(min(shape.variables, shape.constraints) - 1, 2)
        problem = planted_program(shape, lot.stream, basic=basic)
        require(min(*problem.b, *problem.c) > 0, "positive b and c")
        require_well_written(problem, shape.max_coefficient)
        best = optimal_basis(problem)
        _vet_optimum(best, shape)  # before the questions, which cost more
        return cls._posed(best, options, lot)

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        if len(problem.slack_rows) < problem.m or set(problem.signs) != {">=0"}:
            cause = f'type "{cls.name}" needs inequalities only, and x >= 0'
            raise InputError(
                cause, "Rewrite the programme so: its tableau must show the inverse of the basis"
            )
        best = optimal_basis(problem)
        if problem.n < 2 or min(best.columns) >= problem.n:
            cause = f'type "{cls.name}" needs two variables or more, and an optimum other than x = 0'
            raise InputError(cause, "Give another programme")
        return cls._posed(best, options, lot)

    @classmethod
    def _posed(cls, best: Basis, options: Options, lot: Lot) -> Instance:
        return Instance(best.program, {"basis": sorted(best.columns), **cls.questions(best, options, lot)})

    @cached_property
    def best(self) -> Basis:
        best = Basis.of(self.problem, self.data["basis"])
        assert best is not None, "the stored basis is one"
        return best

    @cached_property
    def frame(self) -> Frame:
        return Frame.of(self.problem, self.style)

    def vet(self) -> None:
        super().vet()
        _vet_optimum(self.best, Shape.of(self.options))


def _vet_optimum(best: Basis, shape: Shape) -> None:
    require(best.is_optimal(), "an optimal basis")
    require_optimum(best.tableau, "unique")
    require_friendly(best.tableau.numbers(), shape.max_denominator)
    require_answers((*best.x, *best.y), shape.answers)
