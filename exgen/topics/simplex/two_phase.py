"""The two-phase method: the auxiliary problem, phase 1, a feasible basis or none, and phase 2."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar

from exgen.answers import Exchange, IndexSet, TableauOf
from exgen.document.blocks import Block, Heading
from exgen.document.notation import symbol
from exgen.document.text import EMPTY, Text, joined, math
from exgen.errors import InputError
from exgen.generate.promises import require_run
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp import methods
from exgen.lp.numbers import ZERO, dot
from exgen.lp.pivot_rules import Rule, Run, run_simplex
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot, Tableau
from exgen.questions.exercise import Instance
from exgen.questions.optimal_parts import optimal_basis
from exgen.questions.options import Option, Options
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, follows, wrong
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
from exgen.topics.simplex.phases_working import two_phase_steps, worded
from exgen.topics.simplex.pivot_parts import Pivoting, one_run
from exgen.topics.simplex.worked_solution import conclusion

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


class SinglePivoting(Pivoting):
    """Phase 1 with one x₀: it enters first, for the most negative slack, and leaves as soon as it can."""

    def _allowed(self, tableau: Tableau, rule: Rule | None = None) -> list[Pivot]:
        x0 = tableau.width - 1
        if x0 not in tableau.basis and tableau.basis == self.run.tableaux[0].basis:
            return [Pivot(x0, min(zip(tableau.rhs, tableau.basis, strict=True))[1])]
        pivots = super()._allowed(tableau, rule)
        if rule is Rule.ANY or x0 not in tableau.basis:
            return pivots
        row = tableau.basis.index(x0)
        return [Pivot(j, x0 if row in tableau.leaving_rows(j) else leaving) for j, leaving in pivots]

    def pivot_fault(self, tableau: Tableau, pivot: Pivot) -> Judgement:
        if tableau.basis != self.run.tableaux[0].basis:
            return super().pivot_fault(tableau, pivot)
        name = self.frame.names[self._allowed(tableau)[0].leaving].latex
        return wrong(self.frame.style.say("phases.forced", name=name), share=ZERO)


def _first_pivots(options: Options) -> int:
    """Those of phase 1: one for each artificial, and for the single x₀ at least one in and one out."""
    return max(broken_rows(options), 2 if options["auxiliary"] == "single" else 1)


class TwoPhase(WithArtificials):
    name = "two-phase"
    summary = "the auxiliary problem, phase 1, a feasible basis or infeasibility, then phase 2"
    takes: ClassVar[dict[str, Option]] = {
        **WithArtificials.takes,
        "auxiliary": Option(
            "artificial", "an artificial in each row that needs one, or a single x0", ("artificial", "single")
        ),
    }

    @classmethod
    def check_options(cls, options: Options) -> None:
        super().check_options(options)
        if options["auxiliary"] == "single" and options["form"] == "general":
            raise InputError('auxiliary = "single" takes no equalities', 'Set form = "inequalities"')
        if options["pivots"] < _first_pivots(options):
            raise InputError("the single x0 takes one pivot to enter and one to leave", "Raise pivots to 2")

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        feasible = not draws_infeasible(options, lot, can_be_infeasible(options))
        start = Start(
            broken_rows(options), _first_pivots(options), feasible, options["auxiliary"] == "single"
        )
        return Instance(artificial_program(Shape.of(options), start, lot.stream))

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        instance = cls.adopted(problem)
        if options["auxiliary"] == "single" and len(problem.slack_rows) < problem.m:
            raise InputError('auxiliary = "single" takes no equalities', 'Set auxiliary = "artificial"')
        both = methods.two_phase(
            methods.non_negative(problem).program, Rule(options["rule"]), options["auxiliary"]
        )
        check_length(both.phase1, both.phase2)
        return instance

    @cached_property
    def both(self) -> methods.TwoPhase:
        return methods.two_phase(self.columns.program, self.rule, self.options["auxiliary"])

    @cached_property
    def start(self) -> FirstTableau:
        auxiliary = self.both.auxiliary
        return FirstTableau("tableau0", auxiliary.start, self.columns.first_phase(auxiliary))

    @cached_property
    def first(self) -> Pivoting:
        run, forced = self.both.phase1, self.both.forced
        if forced is None:
            return Pivoting(run, self.start.frame, own_start=self.start.own)
        run = replace(run, tableaux=(self.start.right, *run.tableaux), pivots=(forced, *run.pivots))
        return SinglePivoting(run, self.start.frame, own_start=self.start.own)

    def vet(self) -> None:
        both, shape, first = self.both, Shape.of(self.options), len(self.first.run.pivots)
        self.vet_start(both.ending)
        wanted = _first_pivots({**self.options, "constraints": self.problem.m})
        require(first == wanted, f"{wanted} pivots in phase 1", "artificials")
        require_run(both.phase1, len(both.phase1.pivots))
        require(not any(t.is_degenerate() for t in both.phase1.tableaux), "no tie in phase 1")
        require(
            all(j not in both.auxiliary.artificials for j, _ in both.phase1.pivots),
            "no artificial coming back",
        )
        if both.phase2:
            require_run(both.phase2, shape.pivots - first, last_tie=shape.optimum == "degenerate")
            self.vet_last(both.phase2.last)

    def numbers(self) -> Sequence[Fraction]:
        second = self.both.phase2.tableaux if self.both.phase2 else ()
        return [*self.first.run.numbers(), *(number for tableau in second for number in tableau.numbers())]

    def particulars(self) -> Sequence[Block]:
        style, both = self.style, self.both
        names = self.start.frame.names
        w = " + ".join(names[j].latex for j in both.auxiliary.artificials)
        stays = both.drive_out is not None and (both.drive_out.pivots or both.redundant)
        method = [
            style.say("two-phase.method", w=w),
            style.say("two-phase.single") if both.forced else EMPTY,
            style.say("two-phase.stays") if stays else EMPTY,
        ]
        first, second = self.start.frame, self.columns.frame
        layout = joined([second.convention(), style.say("two-phase.alike")])
        if replace(first, objective="z").convention() != second.convention():
            layout = style.say("two-phase.layouts", first=first.convention(), second=second.convention())
        return self.posed(both.auxiliary, joined(method), layout)

    def ask(self) -> Sequence[Part[Any]]:
        both, say = self.both, self.style.say
        best = None
        if both.phase2 and both.ending == "optimal":
            best = self.columns.reached(both.phase2.last) or optimal_basis(self.problem)
        ends = optimum_parts(self.problem, best, self.style, self._own_last, ("x", "z"), self._why_none)
        first = [
            self.start.part("two-phase.ask_start", 2),
            *self.first.parts(),
            *optional([self._basis_part()]),
        ]
        second = optional(
            [*(self._second_parts(both.phase2) if both.phase2 else self._absent_parts()), *ends]
        )
        return [
            *(replace(part, lead=(Heading(say("phases.first")),)) for part in first),
            *(replace(part, lead=(Heading(say("phases.second")),)) for part in second),
        ]

    @property
    def _why_none(self) -> Text:
        if self.both.phase2:
            return self.style.say("outcome.unbounded")
        return self.style.say("two-phase.infeasible", w=self.both.phase1.last.value)

    def _basis_part(self) -> Part[frozenset[int]]:
        notation, second = self.style.notation, self.both.phase2
        kind = IndexSet(self.start.frame.names, notation.bases == "indices")
        key = frozenset(second.tableaux[0].basis) if second else None
        prompt, label = self.style.say("two-phase.ask_basis"), math(f"{symbol(notation.basis)} =")
        return Part(
            "feasible", prompt, kind, key, self._judge_basis, label, unique=key is None, credit="basis"
        )

    def _judge_basis(self, columns: frozenset[int], earlier: Earlier) -> Judgement:
        say, names, width = self.style.say, self.start.frame.names, len(self.columns.frame.names)
        if max(columns, default=0) >= width:
            return wrong(say("two-phase.artificial", name=names[max(columns)].latex))
        tableau, shown = Tableau.at(self.columns.program, sorted(columns)), self.style.columns(columns, names)
        if tableau is not None and tableau.is_feasible():
            return RIGHT
        own = self._own_phase_one(earlier)
        if own is not None and columns == set(own.basis):
            return follows(say("optimal.from_tableau"))
        size = self.problem.m - len(self.both.redundant)
        if len(columns) != size:
            return wrong(say("optimal.size", size=size, found=len(columns)))
        if tableau is None:
            return wrong(say("optimal.singular", set=shown), "singular-basis")
        value, j = min(zip(tableau.rhs, tableau.basis, strict=True))
        return wrong(
            say("optimal.infeasible", set=shown, name=names[j].latex, value=value), "infeasible-basis"
        )

    def _own_phase_one(self, earlier: Earlier) -> Tableau | None:
        """The first tableau of phase 2 that follows from the student's own last one of phase 1."""
        own, form = self.first.own_last(earlier), self.columns.program.equality_form()
        if own is None or max(own.basis) >= form.n:
            return None
        body = tuple((*row[: form.n], row[-1]) for row in own.body)
        basic = [form.c[j] for j in own.basis]
        priced = zip((*form.c, -form.constant), zip(*body, strict=True), strict=True)
        return Tableau.from_entries(form.sense, own.basis, body, [c - dot(basic, a) for c, a in priced])

    def _other_start(self, earlier: Earlier) -> Tableau | None:
        """The tableau of the student's feasible basis, if that is right and phase 1 does not end on it."""
        columns, second = earlier.get("feasible"), self.both.phase2
        if not columns or not second or max(columns) >= second.last.width:
            return None
        tableau = Tableau.at(self.columns.program, sorted(columns))
        return (
            tableau
            if tableau and tableau.is_feasible() and columns != set(second.tableaux[0].basis)
            else None
        )

    def _own_start(self, earlier: Earlier) -> Tableau | None:
        own = self._own_phase_one(earlier)
        return own if own and earlier.get("feasible") == set(own.basis) else self._other_start(earlier) or own

    def _judge_over(self, made: int, earlier: Earlier) -> Judgement:
        """From another feasible basis, phase 2 may be over after this many pivots."""
        start, run = self._other_start(earlier), self.both.phase2
        written = run and earlier.get("phase2") and self._second(run)[0].own(earlier)
        if start and written and len(run_simplex(start, self.rule, limit=made + 1).pivots) <= made:
            return follows(self.style.say("two-phase.over"))
        return wrong(self.style.say("feedback.exists"))

    def _second(self, run: Run) -> tuple[FirstTableau, Pivoting]:
        start = FirstTableau("phase2", run.tableaux[0], self.columns.frame, self._own_start)
        return start, Pivoting(run, start.frame, len(self.first.run.pivots) + 1, start.own)

    def _second_parts(self, run: Run) -> list[Part[Any]]:
        start, pivoting = self._second(run)
        steps = enumerate(pivoting.parts())  # a pivot, then its tableau
        stoppable = (replace(part, judge_none=partial(self._judge_over, k // 2)) for k, part in steps)
        return [start.part("two-phase.ask_second", 1), *stoppable]

    def _own_run(self, earlier: Earlier) -> Run | None:
        """Phase 2; in an infeasible programme, the one that a slip in phase 1 has led the student to."""
        own = None if self.both.phase2 else self._own_phase_one(earlier)
        return run_simplex(own, self.rule, limit=self.options["pivots"]) if own else self.both.phase2

    def _own_last(self, earlier: Earlier) -> Tableau | None:
        if (run := self._own_run(earlier)) is None:
            return None
        start, pivoting = self._second(run)
        return self.columns.restored(pivoting.own_last(earlier) if run.pivots else start.own(earlier))

    def _absent_parts(self) -> list[Part[Any]]:
        """An infeasible programme has the boxes of phase 2 too."""
        frame, style, first = self.columns.frame, self.style, len(self.first.run.pivots)

        def absent(name: str, prompt: Text, kind: Any, weight: int = 1) -> Part[Any]:
            return Part(name, prompt, kind, None, partial(self._judge_absent, name), weight=weight)

        grid = TableauOf(frame, self.problem.m)
        parts = [absent("phase2", style.say(worded("two-phase.ask_second", style)), grid)]
        for k in range(first + 1, first + 1 + self.options["pivots"] - _first_pivots(self.options)):
            parts.append(absent(f"pivot{k}", style.say("pivoting.ask_pivot", k=k), Exchange(frame.names)))
            parts.append(
                absent(f"tableau{k}", style.say(worded("pivoting.ask_tableau", style), k=k), grid, 2)
            )
        return [parts[0], *one_run(parts[1:], style)]

    def _judge_absent(self, name: str, value: Any, earlier: Earlier) -> Judgement:
        run = self._own_run(earlier)
        for part in self._second_parts(run) if run else ():
            if part.id == name and part.judge(value, earlier).outcome != "wrong":
                return follows(self.style.say("pivoting.from_own"))
        return wrong(self._why_none)

    def solution(self) -> Sequence[Block]:
        both = self.both
        steps = two_phase_steps(both, self.columns, told=True)
        return [*steps, *conclusion(self.columns, both.phase2 or both.phase1, both.ending, dual=False)]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        program, notation, auxiliary = self.columns.program, self.style.notation, self.both.auxiliary
        path = self._audited_phase_one(second)
        second.require(
            set(keys["tableau0"]) == set(second.grid(path[0][1], "min", notation)), "tableau 0 prices w"
        )
        second.path_keys(path, keys, "min", notation)
        last, T = path[-1]
        second.require(min(T[-1, :-1]) >= 0, "phase 1 ends at the minimum of w")
        if T[-1, -1]:
            later = [
                name for name in keys if name not in ("tableau0", *(part.id for part in self.first.parts()))
            ]
            second.require(
                all(keys[name] is None for name in later), "there is no phase 2, since w stays above 0"
            )
            return
        basis = sorted(keys["feasible"])
        second.require(set(last) - set(auxiliary.artificials) <= set(basis), "the basis is that of phase 1")
        rest = second.primal_path(program, basis, self.options["rule"])
        second.require(min(rest[0][1][:-1, -1], default=0) >= 0, "the basis is feasible")
        same = set(keys["phase2"]) == set(second.grid(rest[0][1], program.sense, notation))
        second.require(same, "phase 2 starts from that basis")
        second.path_keys(rest, keys, program.sense, notation, len(path))
        way = 1 if program.sense == "max" else -1
        bounded = all(way * cost <= 0 for cost in rest[-1][1][-1, :-1])
        audit_optimum(
            self.problem, -second.fractions([rest[-1][1][-1, -1]])[0] if bounded else None, keys, second
        )

    def _audited_phase_one(self, second: SecondOpinion) -> list[tuple[list[int], Any]]:
        auxiliary, rule = self.both.auxiliary, self.options["rule"]
        basis = self.audited_start(auxiliary, second)
        if self.both.forced is None:
            return second.primal_path(auxiliary.program, basis, rule)
        (x0,), start = auxiliary.artificials, second.tableau(auxiliary.program, basis)
        row = min(range(len(basis)), key=lambda i: start[i, -1])
        path = second.primal_path(auxiliary.program, [*basis[:row], x0, *basis[row + 1 :]], rule)
        for k, (after, T) in enumerate(path):
            if x0 in after and T[-1, -1] == 0:  # x₀ tied in the ratio test, and so is the one that leaves
                before = path[k - 1][0]
                (entering,) = set(after) - set(before)
                out = [entering if j == x0 else j for j in before]
                return [(basis, start), *path[:k], (out, second.tableau(auxiliary.program, out))]
        return [(basis, start), *path]
