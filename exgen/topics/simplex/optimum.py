"""An optimal basis, point, value and dual of any programme, by any method."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exgen.document.blocks import Block, Paragraph
from exgen.document.text import joined
from exgen.generate.planned_path import simplex_program
from exgen.generate.planted_optimum import planted_program
from exgen.generate.promises import require_answers, require_friendly, require_run
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp.basis import Basis
from exgen.lp.geometry import optimal_bases
from exgen.lp.methods import non_negative, two_phase
from exgen.lp.pivot_rules import Rule, Run
from exgen.lp.program import LinearProgram
from exgen.questions import narration
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.needs import SOLUTION, Fact
from exgen.questions.optimal_parts import Optimal, optimal_basis
from exgen.questions.options import GENERATOR, Options
from exgen.questions.parts import Part
from exgen.questions.slack_start import check_simplex_options, slack_run, starts_feasible, vet_slack_run
from exgen.topics.geometry.graphical_method import path_picture
from exgen.topics.simplex.worked_solution import method_steps

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


class Optimum(Exercise):
    name = "optimum"
    summary = "any programme by any method: an optimal basis, x, z and the dual y"
    takes = GENERATOR
    demand = 60

    @classmethod
    def asks(cls, options: Options) -> Mapping[str, Fact]:
        return SOLUTION

    @classmethod
    def check_options(cls, options: Options) -> None:
        check_simplex_options(Shape.of(options))

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        shape = Shape.of(options)
        if shape.form == "inequalities":
            return Instance(simplex_program(shape, lot.stream))
        basic = shape.pivots - (shape.pivots > 2 and lot.stream.chance(1, 2))
        return Instance(planted_program(shape, lot.stream, basic=basic))

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        optimal_basis(problem)
        return Instance(problem)

    @cached_property
    def runs(self) -> tuple[Run, ...]:
        """The way that the solution takes: from the slacks if they are feasible, else in two phases."""
        if starts_feasible(self.problem):
            return (slack_run(self.problem, self.options["rule"]),)
        both = two_phase(non_negative(self.problem).program, Rule(self.options["rule"]))
        return tuple(run for run in (both.phase1, both.drive_out, both.phase2) if run is not None)

    @cached_property
    def best(self) -> Basis:
        """Where the worked solution ends, so that the key is the optimum that it finds."""
        problem, last = self.problem, self.runs[-1].last
        columns = [*(j for j, _ in non_negative(problem).parts), *range(problem.n, len(self.names))]
        if max(last.basis, default=0) < len(columns):
            reached = Basis.of(problem, (columns[j] for j in last.basis))
            if reached is not None and reached.is_optimal():
                return reached
        return optimal_basis(problem)

    def vet(self) -> None:
        super().vet()
        shape = Shape.of(self.options)
        if starts_feasible(self.problem):
            vet_slack_run(self.problem, self.runs[0], shape)
            return
        made = sum(len(run.pivots) for run in self.runs)
        require(made == shape.pivots, f"exactly {shape.pivots} pivots", "pivots")
        require(len(self.runs) == 3 and not self.runs[1].pivots, "a first phase that ends cleanly")
        require(self.runs[-1].ending == "optimal" and all(self.problem.c), "an optimum")
        require_friendly(self.numbers(), shape.max_denominator)
        for run in self.runs:
            require_run(run, len(run.pivots), last_tie=shape.optimum == "degenerate")
        self._vet_optima(shape)

    def _vet_optima(self, shape: Shape) -> None:
        bases = list(optimal_bases(self.problem))
        several = (len({basis.x for basis in bases}) > 1, len({basis.y for basis in bases}) > 1)
        wanted = (shape.optimum == "multiple", shape.optimum == "degenerate")
        tableau = self.best.tableau
        strict = not self.best.is_degenerate() and all(tableau.objective[j] for j in tableau.nonbasic)
        require(
            several == wanted and strict == (shape.optimum == "unique"), "that kind of optimum", "optimum"
        )
        for basis in bases if shape.answers == "integer" else [self.best]:
            require_answers((*basis.x, *basis.y), shape.answers)

    def numbers(self) -> Sequence[Fraction]:
        return [number for run in self.runs for number in run.numbers()]

    def particulars(self) -> Sequence[Block]:
        style = self.style
        conventions = [narration.slack_convention(self.problem, style), narration.dual_convention(style)]
        return [
            Paragraph(joined(conventions)),
        ]

    def ask(self) -> Sequence[Part[Any]]:
        first, *others = Optimal(self.best, self.style).parts()
        return [replace(first, room=min(4 * (self.problem.m + 1), 20)), *others]

    def solution(self) -> Sequence[Block]:
        rule = Rule.BLAND if any(run.ending == "cycling" for run in self.runs) else Rule(self.options["rule"])
        steps = method_steps(self.problem, self.style, rule=rule)
        picture = path_picture(self.problem, self.runs, self.style)
        return [*steps, *picture, *narration.optimum(self.best, self.style)]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        second.optimum_keys(self.problem, keys)
