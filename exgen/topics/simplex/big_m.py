"""The big-M method, with M kept symbolic."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any

from exgen.document import formulas
from exgen.document.blocks import Block
from exgen.document.notation import latex_of
from exgen.errors import InputError
from exgen.generate.promises import require_run
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp.methods import BigMRun, big_m, non_negative
from exgen.lp.numbers import split_m
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Tableau
from exgen.questions.exercise import Instance
from exgen.questions.optimal_parts import optimal_basis
from exgen.questions.options import Options
from exgen.questions.parts import Earlier, Part
from exgen.topics.simplex.artificial_start import WithArtificials, broken_rows, can_be_infeasible
from exgen.topics.simplex.construct_phase_one import Start, artificial_program
from exgen.topics.simplex.infeasibility import (
    FirstTableau,
    audit_optimum,
    check_length,
    draws_infeasible,
    optimum_parts,
    optional,
)
from exgen.topics.simplex.phases_working import big_m_steps
from exgen.topics.simplex.pivot_parts import Pivoting
from exgen.topics.simplex.worked_solution import conclusion

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

# The audit gives M a value: one so large that no two different entries of a sheet's tableaux meet at it.
_HUGE = Fraction(10**1000)


class BigMethod(WithArtificials):
    name = "big-m"
    summary = "the big-M method with M kept symbolic: each tableau, then the optimum or infeasibility"

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        shape, broken = Shape.of(options), broken_rows(options)
        # With as many pivots as rows, one row is pivoted on twice, which whole numbers hardly allow.
        roomy = shape.max_denominator > 1 or shape.pivots < shape.constraints
        infeasible = draws_infeasible(options, lot, roomy and can_be_infeasible(options))
        start = Start(broken, shape.pivots if infeasible else broken, not infeasible)
        return Instance(artificial_program(shape, start, lot.stream))

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        instance = cls.adopted(problem)
        method = big_m(non_negative(problem).program, Rule(options["rule"]))
        check_length(method.run)
        if not method.conclusive:
            cause = "the big-M method stops on this programme without telling why it has no optimum"
            raise InputError(cause, 'Use type "two-phase"')
        return instance

    @cached_property
    def method(self) -> BigMRun:
        return big_m(self.columns.program, self.rule)

    @cached_property
    def start(self) -> FirstTableau:
        return FirstTableau(
            "tableau0", self.method.run.tableaux[0], self.columns.penalised(self.method.auxiliary)
        )

    @cached_property
    def pivoting(self) -> Pivoting:
        return Pivoting(self.method.run, self.start.frame, own_start=self.start.own)

    def vet(self) -> None:
        method, shape = self.method, Shape.of(self.options)
        self.vet_start(method.ending)
        require(method.run.ending == "optimal", "a last tableau that is optimal")
        require_run(method.run, shape.pivots, last_tie=shape.optimum == "degenerate")
        require(
            all(j not in method.auxiliary.artificials for j, _ in method.run.pivots),
            "no artificial coming back",
        )
        if method.ending == "optimal":
            self.vet_last(method.run.last)

    def numbers(self) -> Sequence[Fraction]:
        return self.method.run.numbers()

    def particulars(self) -> Sequence[Block]:
        frame, extra = self.start.frame, len(self.method.auxiliary.artificials)
        penalty = formulas.linear(frame.c[-extra:], latex_of(frame.names[-extra:]))
        method = self.style.say("big-m.method", penalty=penalty)
        return self.posed(self.method.auxiliary, method, frame.convention())

    def _own_last(self, earlier: Earlier) -> Tableau | None:
        return self.columns.restored(self.pivoting.own_last(earlier))

    def ask(self) -> Sequence[Part[Any]]:
        method, best = self.method, None
        if method.ending == "optimal":
            best = self.columns.reached(method.run.last) or optimal_basis(self.problem)
        why = self.style.say("big-m.infeasible" if method.ending == "infeasible" else "outcome.unbounded")
        # After a change of variables, a basis could be named in the old ones or in the new.
        ids = ("basis", "x", "z") if self.columns.program is self.problem else ("x", "z")
        ends = optimum_parts(self.problem, best, self.style, self._own_last, ids, why)
        return [self.start.part("big-m.ask_start", 2), *self.pivoting.parts(), *optional(ends)]

    def solution(self) -> Sequence[Block]:
        steps = big_m_steps(self.method, self.columns, told=True)
        return [*steps, *conclusion(self.columns, self.method.run, self.method.ending, dual=False)]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        def valued(entries: Sequence[Any]) -> tuple[Fraction, ...]:
            return tuple(constant + m * _HUGE for constant, m in map(split_m, entries))

        auxiliary, problem, notation = self.method.auxiliary, self.problem, self.style.notation
        program = replace(
            auxiliary.program, sense=problem.sense, c=valued(self.start.frame.c), constant=problem.constant
        )
        path = second.primal_path(program, self.audited_start(auxiliary, second), self.options["rule"])
        plain = {name: tuple(map(valued, key)) if "tableau" in name else key for name, key in keys.items()}
        first = second.grid(path[0][1], problem.sense, notation)
        second.require(set(plain["tableau0"]) == set(first), "tableau 0 prices the artificials")
        second.path_keys(path, plain, problem.sense, notation)
        (last, T), way = path[-1], 1 if problem.sense == "max" else -1
        stuck = any(T[i, -1] for i, j in enumerate(last) if j in auxiliary.artificials)
        bounded = all(way * cost <= 0 for cost in T[-1, :-1])
        audit_optimum(
            problem, -second.fractions([T[-1, -1]])[0] if bounded and not stuck else None, keys, second
        )
