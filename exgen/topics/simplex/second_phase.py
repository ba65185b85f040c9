"""Phase 2, after any first phase that looks for a feasible basis: its first tableau, then its pivots."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

from exgen.answers import Exchange, TableauOf
from exgen.document.blocks import Heading
from exgen.document.style import Style
from exgen.document.text import Text
from exgen.lp.numbers import dot
from exgen.lp.pivot_rules import Rule, Run, run_simplex
from exgen.lp.tableau import Tableau
from exgen.questions.parts import Earlier, Judgement, Part, follows, wrong
from exgen.topics.bases.tableau_columns import Columns
from exgen.topics.simplex.infeasibility import FirstTableau, optional
from exgen.topics.simplex.phases_working import worded
from exgen.topics.simplex.pivot_parts import Pivoting, one_run

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


def in_phases(first: Sequence[Part[Any]], second: Sequence[Part[Any]], style: Style) -> list[Part[Any]]:
    return [
        replace(part, lead=(Heading(style.say(heading)),))
        for heading, parts in (("phases.first", first), ("phases.second", second))
        for part in parts
    ]


@dataclass(frozen=True)
class SecondPhase:
    """`run` is None in an infeasible programme, which has the boxes of `spare` pivots all the same."""

    columns: Columns
    first: Pivoting
    run: Run | None
    spare: int
    why_none: Text

    @property
    def style(self) -> Style:
        return self.columns.style

    @property
    def rule(self) -> Rule:
        return self.first.run.rule

    def parts(self) -> list[Part[Any]]:
        return optional(self._parts(self.run) if self.run else self._absent_parts())

    def own_first(self, earlier: Earlier) -> Tableau | None:
        """The first tableau of phase 2 that follows from the student's own last one of phase 1."""
        own, form = self.first.own_last(earlier), self.columns.program.equality_form()
        if own is None or max(own.basis) >= form.n or (self.first.run.dual and not own.is_feasible()):
            return None
        body = tuple((*row[: form.n], row[-1]) for row in own.body)
        basic = [form.c[j] for j in own.basis]
        priced = zip((*form.c, -form.constant), zip(*body, strict=True), strict=True)
        return Tableau.from_entries(form.sense, own.basis, body, [c - dot(basic, a) for c, a in priced])

    def own_last(self, earlier: Earlier) -> Tableau | None:
        """The student's last tableau: that of phase 1, if it leads to no phase 2."""
        if run := self._own_run(earlier):
            start, pivoting = self._pivoting(run)
            if own := pivoting.own_last(earlier) if run.pivots else start.own(earlier):
                return own
        return None if self.own_first(earlier) else self.first.own_last(earlier)

    def _feasible_at(self, columns: frozenset[int] | None) -> Tableau | None:
        """The tableau of a feasible basis, unless it is the one on which the key's phase 1 ends."""
        if not columns or not self.run or max(columns) >= self.run.last.width:
            return None
        tableau = Tableau.at(self.columns.program, sorted(columns))
        is_other = columns != set(self.run.tableaux[0].basis)
        return tableau if tableau and tableau.is_feasible() and is_other else None

    def _own_start(self, earlier: Earlier) -> Tableau | None:
        own, named = self.own_first(earlier), earlier.get("feasible")
        return own if own and named == set(own.basis) else self._feasible_at(named) or own

    def _legal_starts(self, earlier: Earlier) -> list[Tableau]:
        """Where any pivot is allowed, phase 1 may rightly end on another basis."""
        if self.rule is not Rule.ANY:
            return []
        ends = (earlier.get("feasible"), frozenset(self.first.sound_last(earlier).basis))
        return list(filter(None, map(self._feasible_at, ends)))

    def _judge_over(self, made: int, earlier: Earlier) -> Judgement:
        """From another feasible basis, phase 2 may be over after this many pivots."""
        start = self._feasible_at(earlier.get("feasible"))
        written = self.run and earlier.get("phase2") and self._pivoting(self.run)[0].own(earlier)
        if start and written and len(run_simplex(start, self.rule, limit=made + 1).pivots) <= made:
            return follows(self.style.say("two-phase.over"))
        return wrong(self.style.say("feedback.exists"))

    def _pivoting(self, run: Run) -> tuple[FirstTableau, Pivoting]:
        start = FirstTableau(
            "phase2", run.tableaux[0], self.columns.frame, self._own_start, self._legal_starts
        )
        return start, Pivoting(run, start.frame, len(self.first.run.pivots) + 1, start.own, start.sound)

    def _parts(self, run: Run) -> list[Part[Any]]:
        start, pivoting = self._pivoting(run)
        stoppable = (  # a pivot, then its tableau
            replace(part, judge_none=part.judge_none or partial(self._judge_over, k // 2))
            for k, part in enumerate(pivoting.parts())
        )
        first = replace(start.part("two-phase.ask_second", 1), unique=self.rule is not Rule.ANY)
        return [first, *stoppable]

    def _own_run(self, earlier: Earlier) -> Run | None:
        """Phase 2; in an infeasible programme, the one that a slip in phase 1 has led the student to."""
        own = None if self.run else self.own_first(earlier)
        return run_simplex(own, self.rule, limit=len(self.first.run.pivots) + self.spare) if own else self.run

    def _absent_parts(self) -> list[Part[Any]]:
        frame, style, first = self.columns.frame, self.style, len(self.first.run.pivots)

        def absent(name: str, prompt: Text, kind: Any, weight: int = 1) -> Part[Any]:
            return Part(name, prompt, kind, None, partial(self._judge_absent, name), weight=weight)

        grid, steps = TableauOf(frame, self.columns.program.m), []
        for k in range(first + 1, first + 1 + self.spare):
            steps.append(absent(f"pivot{k}", style.say("pivoting.ask_pivot", k=k), Exchange(frame.names)))
            steps.append(
                absent(f"tableau{k}", style.say(worded("pivoting.ask_tableau", style), k=k), grid, 2)
            )
        return [
            absent("phase2", style.say(worded("two-phase.ask_second", style)), grid),
            *one_run(steps, style),
        ]

    def _judge_absent(self, name: str, value: Any, earlier: Earlier) -> Judgement:
        run = self._own_run(earlier)
        for part in self._parts(run) if run else ():
            if part.id == name and part.judge(value, earlier).outcome != "wrong":
                return follows(self.style.say("pivoting.from_own"))
        return wrong(self.why_none)

    def audit(self, basis: Sequence[int] | None, keys: Mapping[str, Any], second: SecondOpinion) -> Any:
        """From the basis on which the second opinion's phase 1 ends, if feasible. Gives its last tableau."""
        program, notation = self.columns.program, self.style.notation
        if basis is None:
            second.require(all(keys[part.id] is None for part in self.parts()), "there is no phase 2")
            return None
        path = second.primal_path(program, sorted(basis), self.rule.value)
        second.require(min(path[0][1][:-1, -1], default=0) >= 0, "the basis is feasible")
        same = set(keys["phase2"]) == set(second.grid(path[0][1], program.sense, notation))
        second.require(same, "phase 2 starts from that basis")
        second.path_keys(path, keys, program.sense, notation, len(self.first.run.pivots) + 1)
        return path[-1][1]
