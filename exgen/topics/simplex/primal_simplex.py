"""The simplex method from the slack basis, pivot by pivot."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exgen.document.blocks import Block, Paragraph
from exgen.document.lp_blocks import Frame
from exgen.document.text import joined
from exgen.errors import InputError
from exgen.generate.planned_path import simplex_program
from exgen.generate.shape import Shape
from exgen.generate.stream import Lot
from exgen.lp.basis import Basis
from exgen.lp.pivot_rules import Run
from exgen.lp.program import LinearProgram
from exgen.questions import narration
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.needs import SOLUTION, Fact
from exgen.questions.optimal_parts import Optimal
from exgen.questions.options import Options, generator_options
from exgen.questions.parts import Part
from exgen.questions.slack_start import check_simplex_options, slack_run, starts_feasible, vet_slack_run
from exgen.topics.geometry.graphical_method import path_picture
from exgen.topics.simplex.pivot_parts import Pivoting

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

MAX_PIVOTS = 12


class Simplex(Exercise):
    name = "simplex"
    summary = "the simplex method from the slack basis: each pivot and tableau, then the optimum and its dual"
    takes = generator_options(
        *("variables", "constraints", "sense", "pivots", "rule"),
        *("max_denominator", "max_coefficient", "answers", "optimum"),
        form=("inequalities",),
    )
    demand = 70

    @classmethod
    def asks(cls, options: Options) -> Mapping[str, Fact]:
        return SOLUTION

    @classmethod
    def check_options(cls, options: Options) -> None:
        check_simplex_options(Shape.of(options))

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        return Instance(simplex_program(Shape.of(options), lot.stream))

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        if not starts_feasible(problem):
            remedy = 'Rewrite it so, or use type "two-phase", "dual-simplex" or "optimum"'
            raise InputError(f'type "{cls.name}" needs Ax <= b with b >= 0 and x >= 0', remedy)
        run = slack_run(problem, options["rule"], MAX_PIVOTS)
        if run.ending != "optimal":
            cause, remedy = {
                "unbounded": ("the programme is unbounded", 'Correct it, or use type "status"'),
                "cycling": ("this rule cycles on the programme", 'Set rule = "bland", or use type "cycling"'),
            }.get(run.ending, (f"it takes more than {MAX_PIVOTS} pivots", 'Use type "optimum"'))
            raise InputError(cause, remedy)
        return Instance(problem)

    @cached_property
    def run(self) -> Run:
        return slack_run(self.problem, self.options["rule"])

    @cached_property
    def best(self) -> Basis:
        return Basis(self.problem, self.run.last)

    @cached_property
    def pivoting(self) -> Pivoting:
        return Pivoting(self.run, Frame.of(self.problem, self.style))

    def vet(self) -> None:
        super().vet()
        vet_slack_run(self.problem, self.run, Shape.of(self.options))

    def numbers(self) -> Sequence[Fraction]:
        return self.run.numbers()

    def particulars(self) -> Sequence[Block]:
        style, pivoting = self.style, self.pivoting
        start = [narration.slack_convention(self.problem, style), style.say("simplex.start")]
        conventions = [pivoting.frame.convention(), narration.dual_convention(style)]
        return [
            Paragraph(joined([*start, pivoting.rule_text()])),
            Paragraph(joined(conventions), "note"),
            *([pivoting.blank_start()] if self.run.pivots else []),
        ]

    def ask(self) -> Sequence[Part[Any]]:
        return [*self.pivoting.parts(), *Optimal(self.best, self.style, self.pivoting.own_last).parts()]

    def solution(self) -> Sequence[Block]:
        steps = narration.steps(self.run, self.pivoting.frame)
        picture = path_picture(self.problem, [self.run], self.style)
        return [*steps, *picture, *narration.optimum(self.best, self.style)]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem = self.problem
        path = second.primal_path(problem, range(problem.n, problem.n + problem.m), self.options["rule"])
        second.path_keys(path, keys, problem.sense, self.style.notation)
        second.require(keys["basis"] == set(path[-1][0]), "the basis is the last on the path")
        second.optimum_keys(problem, keys)
