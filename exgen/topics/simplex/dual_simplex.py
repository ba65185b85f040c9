"""The dual simplex method from a dual-feasible slack basis, to the optimum or to infeasibility."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar

from exgen.document.blocks import Block, Heading, Paragraph, Together
from exgen.document.lp_blocks import Frame, programme
from exgen.document.notation import latex_of, numbered
from exgen.document.text import EMPTY, joined, math
from exgen.errors import InputError
from exgen.generate.promises import require_answers, require_friendly, require_run
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp.basis import Basis
from exgen.lp.methods import dual_simplex
from exgen.lp.pivot_rules import Rule, Run, dual_pivots
from exgen.lp.program import Constraint, LinearProgram, Sign
from exgen.lp.tableau import Pivot, Tableau
from exgen.questions import narration
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.needs import SOLUTION, Fact
from exgen.questions.options import Option, Options, generator_options
from exgen.questions.parts import Part
from exgen.questions.slack_start import check_simplex_options
from exgen.topics.bases.tableau_columns import Columns
from exgen.topics.simplex.construct_dual_start import dual_start_program
from exgen.topics.simplex.infeasibility import (
    INFEASIBLE,
    audit_optimum,
    check_infeasible,
    check_length,
    draws_infeasible,
    optimum_parts,
    optional,
    vet_ending,
    vet_optimum,
)
from exgen.topics.simplex.pivot_parts import Pivoting
from exgen.topics.simplex.worked_solution import conclusion

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


def _has_budget(options: Options) -> bool:
    """Whether a ≤ row that takes no pivot fits in. Feasible variants have it too, so as to look alike."""
    return bool(options["infeasible"] != "never" and options["constraints"] > max(options["pivots"], 2))


class DualSimplex(Exercise):
    name = "dual-simplex"
    summary = "the dual simplex method: each pivot and tableau, then the optimum or infeasibility"
    takes: ClassVar[dict[str, Option]] = {
        **generator_options(
            *(
                "variables",
                "constraints",
                "pivots",
                "rule",
                "max_denominator",
                "max_coefficient",
                "answers",
                "optimum",
            ),
            sense="min",
            form=("inequalities",),
        ),
        "infeasible": INFEASIBLE,
        "mirror": Option(False, "the solution shows the primal simplex method on the dual beside each step"),
    }
    demand = 70

    @classmethod
    def asks(cls, options: Options) -> Mapping[str, Fact]:
        return SOLUTION

    @classmethod
    def check_options(cls, options: Options) -> None:
        check_simplex_options(Shape.of(options))
        check_infeasible(options, _has_budget(options), "pivots")

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        budget = _has_budget(options)
        feasible = not draws_infeasible(options, lot, budget)
        return Instance(dual_start_program(Shape.of(options), lot.stream, budget=budget, feasible=feasible))

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        try:
            run = dual_simplex(problem, Rule(options["rule"]))
        except InputError as error:
            raise InputError(error.cause, 'Use type "two-phase" or "big-m"') from None
        if run.tableaux[0].is_feasible():
            raise InputError(
                "x = 0 is optimal, so the dual simplex method has nothing to do", "Check the relations"
            )
        check_length(run)
        return Instance(problem)

    @cached_property
    def run(self) -> Run:
        return dual_simplex(self.problem, Rule(self.options["rule"]))

    @cached_property
    def pivoting(self) -> Pivoting:
        return Pivoting(self.run, Frame.of(self.problem, self.style))

    def vet(self) -> None:
        super().vet()
        run, shape, n = self.run, Shape.of(self.options), self.problem.n
        vet_ending(run.ending, self.options)
        require(all(self.problem.c) and all(self.problem.b), "no zero in b or c")
        require_run(run, shape.pivots, last_tie=shape.optimum == "multiple")
        for tableau in run.tableaux[:-1]:
            require(
                all(map(tableau.dual_ratios, tableau.infeasible_rows())), "no earlier proof of infeasibility"
            )
        if run.ending == "optimal":
            vet_optimum(run.last, n, shape)
            if shape.answers == "integer":
                require_answers(run.last.reduced_costs[n:], shape.answers)
        if shape.rule is Rule.ANY:
            self._vet_every_path(shape)

    def _vet_every_path(self, shape: Shape) -> None:
        level, promise = [self.run.tableaux[0]], "as many pivots on every legal path"
        for _ in range(shape.pivots):
            steps = [(tableau, dual_pivots(tableau, Rule.ANY)) for tableau in level]
            require(all(pivots for _, pivots in steps), promise, "rule")
            reached = (tableau.pivot(pivot) for tableau, pivots in steps for pivot in pivots)
            level = list({frozenset(tableau.basis): tableau for tableau in reached}.values())
            require_friendly((v for tableau in level for v in tableau.numbers()), shape.max_denominator)
        require(not any(dual_pivots(tableau, Rule.ANY) for tableau in level), promise, "rule")

    def numbers(self) -> Sequence[Fraction]:
        return self.run.numbers()

    def particulars(self) -> Sequence[Block]:
        style, pivoting = self.style, self.pivoting
        start = [narration.slack_convention(self.problem, style), style.say("dual-simplex.start")]
        none = style.say("outcome.none")
        return [
            Paragraph(joined([*start, pivoting.rule_text(), none])),
            Paragraph(joined([pivoting.frame.convention(), narration.dual_convention(style)]), "note"),
            pivoting.blank_start(),
        ]

    def ask(self) -> Sequence[Part[Any]]:
        last, best, why = self.run.last, None, EMPTY
        if self.run.ending == "optimal":
            best = Basis(self.problem, last)
        else:
            row = next(i for i in last.infeasible_rows() if not last.dual_ratios(i))
            why = self.style.say(
                "dual-simplex.infeasible", name=self.names[last.basis[row]].latex, value=last.rhs[row]
            )
        ends = optimum_parts(
            self.problem, best, self.style, self.pivoting.own_last, ("basis", "x", "z", "y"), why
        )
        return [*self.pivoting.parts(), *optional(ends)]

    def solution(self) -> Sequence[Block]:
        steps = self._mirrored() if self.options["mirror"] else narration.steps(self.run, self.pivoting.frame)
        ending = conclusion(Columns(self.problem, self.style), self.run, self.run.ending)
        return [self.style.paragraph("dual-simplex.why"), *steps, *ending]

    @cached_property
    def mirror(self) -> LinearProgram:
        """The dual with ≤ rows and non-negative variables, which are the shadow prices but for sign."""
        problem = self.problem
        way, sides = (
            1 if problem.sense == "min" else -1,
            [1 if row.rel == ">=" else -1 for row in problem.rows],
        )
        rows = tuple(
            Constraint(
                tuple(side * a for side, a in zip(sides, problem.column(j), strict=True)), "<=", way * cost
            )
            for j, cost in enumerate(problem.c)
        )
        costs = tuple(way * side * b for side, b in zip(sides, problem.b, strict=True))
        signs: tuple[Sign, ...] = tuple(">=0" for _ in sides)
        return replace(problem.dual(), c=costs, rows=rows, signs=signs)

    def _mirrored(self) -> list[Block]:
        """Each step beside its twin: the variable paired with the one that leaves enters, and so on."""
        style, run, own, (n, m) = self.style, self.run, self.pivoting.frame, (self.problem.n, self.problem.m)
        duals = [
            name if sign == ">=0" else name._replace(latex=name.latex + "'")
            for name, sign in zip(style.notation.duals(m), self.problem.dual().signs, strict=True)
        ]
        names = (*duals, *numbered(style.notation.dual_slack, n))
        twin = Frame(style, names, self.mirror.sense, self.mirror.equality_form().c, "w")
        partner = [*range(m, m + n), *range(m)]
        couples = zip(latex_of(own.names), partner, strict=True)
        pairs = joined((math(f"({a}, {names[k].latex})") for a, k in couples), ", ")
        negated = style.say("dual-simplex.negated") if "<=0" in self.problem.dual().signs else EMPTY
        dual = programme(self.mirror.equality_form(), style, names, objective="w")
        blocks: list[Block] = [
            Together((style.paragraph("dual-simplex.mirror"), dual)),
            Paragraph(joined([negated, style.say("dual-simplex.pairs", pairs=pairs)])),
        ]
        other = Tableau.initial(self.mirror)
        for k, (tableau, pivot) in enumerate(zip(run.tableaux, run.pivots, strict=False), 1):
            step = Pivot(partner[pivot.leaving], partner[pivot.entering])
            shown = (own.show(tableau, pivot, ratios=True, dual=True), twin.show(other, step, ratios=True))
            told = style.say("dual-simplex.twin", entering=names[step[0]].latex, leaving=names[step[1]].latex)
            why = Paragraph(joined([narration.dual_reason(tableau, pivot, run.rule, own), told]))
            blocks.append(
                Together((Heading(style.say("narration.pivot", k=k)), Together(shown, beside=True), why))
            )
            other = other.pivot(step)
        verdict = joined(
            [narration.ending(run, own), style.say(f"dual-simplex.twin_{run.ending}", value=other.value)]
        )
        last = Together((own.show(run.last), twin.show(other)), beside=True)
        return [*blocks, Together((Heading(style.say("dual-simplex.end")), last, Paragraph(verdict)))]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem = self.problem
        path = second.dual_path(problem, range(problem.n, problem.n + problem.m), self.options["rule"])
        second.path_keys(path, keys, problem.sense, self.style.notation)
        basis, T = path[-1]
        if any(T[i, -1] < 0 <= min(T[i, :-1]) for i in range(problem.m)):
            audit_optimum(problem, None, keys, second)
        else:
            second.require(keys["basis"] == set(basis), "the basis is the last on the path")
            second.optimum_keys(problem, keys)
