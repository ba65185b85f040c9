"""The dual of a programme with any relations and signs."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exgen.document.blocks import Block
from exgen.generate.choice_of_questions import point_near
from exgen.generate.optimum_kinds import drawn_optimum, require_promised_optimum, shuffled_program
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot, Stream
from exgen.lp.numbers import Vector, strings, vector
from exgen.lp.program import LinearProgram
from exgen.questions.dual_parts import dual_part, dual_steps
from exgen.questions.exercise import Instance
from exgen.questions.given_programme import Adoptive
from exgen.questions.needs import Fact
from exgen.questions.optimal_parts import optimal_basis
from exgen.questions.options import Option, Options, generator_options
from exgen.questions.parts import Part
from exgen.topics.duality.existence import Existence

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


class Dual(Adoptive):
    name = "dual"
    summary = "write the dual of a programme with mixed relations and signs"
    takes = {  # noqa: RUF012
        **generator_options("variables", "constraints", "sense", "max_coefficient", form="general"),
        "existence": Option(False, "also ask for a feasible point of each, and the bounds that they prove"),
    }
    instructs = False

    @classmethod
    def asks(cls, options: Options) -> Mapping[str, Fact]:
        return {"dual": Fact.DUAL}

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        problem = shuffled_program(Shape.of(options), lot.stream).program
        return Instance(problem, _points(problem, options, lot.stream))

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        return Instance(problem, {"given": True, **_points(problem, options, lot.stream)})

    @cached_property
    def existence(self) -> Existence | None:
        if not self.options["existence"]:
            return None
        return Existence(self.problem, self.style, vector(self.data["x"]), vector(self.data["y"]))

    def vet_drawn(self) -> None:
        problem, columns = self.problem, self.problem.dual().A
        require(all(problem.m - column.count(0) >= 2 for column in columns), "two rows for every variable")
        require(set(columns).isdisjoint(problem.A), "no column that is also a row")
        require_promised_optimum(drawn_optimum(problem), Shape.of(self.options))

    def numbers(self) -> Sequence[Fraction]:
        return self.problem.c

    def ask(self) -> Sequence[Part[Any]]:
        part = dual_part(self.problem, self.style, weight=5)
        return [part, *(self.existence.parts() if self.existence else ())]

    def solution(self) -> Sequence[Block]:
        return [*dual_steps(self.problem, self.style), *(self.existence.steps() if self.existence else ())]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem, dual = self.problem, keys["dual"]
        second.require(dual.sense != problem.sense, "the dual has the opposite sense")
        second.require(second.matrix(dual.A) == second.matrix(problem.A).T, "the dual's matrix is Aᵀ")
        sides = (dual.c, dual.b, dual.constant) == (problem.b, problem.c, problem.constant)
        second.require(sides, "b and c change places")
        # Weak duality needs every term y_i(b_i − A_i x) and (yA_j − c_j)x_j to have the sign of `way`.
        way, side = (1 if problem.sense == "max" else -1), {"<=": -1, ">=": 1, "=": 0, "fr": 0}
        for row, sign in zip(problem.rows, dual.signs, strict=True):
            second.require(side[sign[:2]] == -way * side[row.rel], "each dual variable has the right sign")
        for row, sign in zip(dual.rows, problem.signs, strict=True):
            second.require(side[row.rel] == way * side[sign[:2]], "each dual row has the right relation")
        if self.options["existence"]:
            second.require(second.is_feasible(problem, keys["x"]), "x is feasible")
            second.require(second.is_dual_feasible(problem, keys["y"]), "y is dual feasible")
            values = sorted((second.value(problem, keys["x"]), second.value(dual, keys["y"])))
            second.require([keys["lower"], keys["upper"]] == values, "the bounds are the values of x and y")


def _points(problem: LinearProgram, options: Options, stream: Stream) -> dict[str, Any]:
    if not options["existence"]:
        return {}
    return {"x": strings(_plain_point(problem, stream)), "y": strings(_plain_point(problem.dual(), stream))}


def _plain_point(program: LinearProgram, stream: Stream) -> Vector:
    """A feasible point that could be found by trial: not the optimum, which later exercises may ask for."""
    best = optimal_basis(program)
    return point_near(best, stream, lambda x: program.value(x) != best.value) or best.x
