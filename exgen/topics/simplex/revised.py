"""The revised simplex method: B⁻¹, multipliers, reduced costs, direction, step and new basis."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from exgen.answers import Entries, IndexSet, Number, Numbers
from exgen.document import formulas
from exgen.document.blocks import Block, Heading, Paragraph
from exgen.document.notation import Names, numbered, symbol
from exgen.document.text import EMPTY, joined, math
from exgen.lp import methods
from exgen.lp.linear_algebra import unit_vector
from exgen.lp.numbers import Matrix, Vector, dot
from exgen.lp.pivot_rules import Rule
from exgen.lp.tableau import Pivot, Tableau
from exgen.questions import narration
from exgen.questions.evidence import first_difference, is_reordering
from exgen.questions.optimal_parts import Optimal
from exgen.questions.options import generator_options
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, follows, grouped, wrong
from exgen.topics.bases.tableau_columns import Columns
from exgen.topics.simplex.primal_simplex import Simplex
from exgen.topics.simplex.revised_follow_through import Trail
from exgen.topics.simplex.revised_working import revised_steps
from exgen.topics.simplex.tableau_comparison import aligned
from exgen.topics.simplex.worked_solution import conclusion

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

_PRICING, _MOVE = ("inverse", "multipliers", "costs"), ("direction", "step", "basis")


class Revised(Simplex):
    name = "revised"
    summary = (
        "the revised simplex method: the inverse, multipliers, reduced costs, direction, step and new basis"
    )
    takes = {**Simplex.takes, **generator_options(rule=("dantzig", "bland", "lexicographic"))}  # noqa: RUF012

    @cached_property
    def method(self) -> methods.Revised:
        return methods.revised(self.problem, Rule(self.options["rule"]))

    def particulars(self) -> Sequence[Block]:
        style = self.style
        start = [narration.slack_convention(self.problem, style), style.say("revised.start")]
        return [
            Paragraph(joined([*start, self.pivoting.rule_text()])),
        ]

    def ask(self) -> Sequence[Part[Any]]:
        parts = []
        for k, iteration in enumerate(self.method.iterations, 1):
            lead = (Heading(self.style.say("iterations.heading", k=k)),)
            parts += [replace(part, lead=lead) for part in self._parts(k, iteration)]
        optimal = Optimal(self.best, self.style, self._own_last)
        return [*grouped(self.style.say("revised.ask_run"), parts), optimal.x_part(), optimal.z_part()]

    def _parts(self, k: int, iteration: methods.Iteration) -> Iterator[Part[Any]]:
        """The first iteration's inverse is the identity, so its pricing is not asked."""
        notation, m = self.style.notation, self.problem.m
        B = symbol(notation.basis)
        asked: dict[str, tuple[Any, Any, str]] = {
            "inverse": (Entries(m, m), iteration.inverse, f"{B}^{{-1}}"),
            "multipliers": (Numbers(notation.duals(m)), iteration.multipliers, symbol(notation.dual)),
            "costs": (Numbers(self._cost_names), iteration.reduced_costs, symbol(notation.reduced_cost)),
            "direction": (Numbers(numbered("d", m)), iteration.direction, "d"),
            "step": (Number(), iteration.step, r"\theta"),
            "basis": (IndexSet(self.names, notation.bases == "indices"), frozenset(iteration.new_basis), B),
        }
        for what in _PRICING * (k > 1) + _MOVE * (iteration.entering is not None):
            kind, key, label = asked[what]
            prompt, judge = self.style.say(f"revised.ask_{what}", k=k), partial(self._judge, what, k)
            weight, credit = 1 + (what == "inverse"), "basis" * (what == "basis")
            yield Part(f"{what}{k}", prompt, kind, key, judge, math(f"{label} ="), weight, credit=credit)

    @cached_property
    def _cost_names(self) -> Names:
        return self.style.notation.reduced_costs(self.names)

    def _own_last(self, earlier: Earlier) -> Tableau | None:
        return Trail(self.problem, self.method, earlier).last if earlier else None

    def _judge(self, what: str, k: int, value: Any, earlier: Earlier) -> Judgement:
        def is_same(other: Any) -> bool:
            """The rows of an inverse may come in any order: that only reorders the basis."""
            return bool(sorted(value) == sorted(other) if what == "inverse" else value == other)

        if is_same(self.parts[f"{what}{k}"].key):
            return RIGHT
        iteration, own = self.method.iterations[k - 1], earlier.get(f"inverse{k}") or ()
        reordered = what == "direction" and sorted(own) == sorted(iteration.inverse)
        if reordered and value == tuple(iteration.direction[iteration.inverse.index(row)] for row in own):
            return RIGHT  # in the order of the rows of their own inverse
        expected = Trail(self.problem, self.method, earlier).expected.get(f"{what}{k}")
        if (expected is not None and is_same(expected)) or self._keeps_sign(what, k, value, earlier):
            return follows(self.style.say("pivoting.from_own"))
        fault: Judgement = getattr(self, f"_{what}_fault")(k, value)
        return fault

    def _keeps_sign(self, what: str, k: int, value: Any, earlier: Earlier) -> bool:
        """Prices with the other sign are a habit, which costs only the first time."""
        if what not in ("multipliers", "costs") or f"{what}{k - 1}" not in earlier:
            return False
        keys = (self.parts[f"{what}{j}"].key or () for j in (k - 1, k))
        return [earlier[f"{what}{k - 1}"], value] == [tuple(-entry for entry in key) for key in keys]

    def _inverse_fault(self, k: int, typed: Matrix) -> Judgement:
        iteration, form = self.method.iterations[k - 1], self.problem.equality_form()
        rows = aligned(typed, iteration.inverse)
        i = next(i for i, row in enumerate(rows) if row != iteration.inverse[i])
        row = typed[typed.index(rows[i])]
        found = tuple(dot(row, form.column(j)) for j in iteration.basis)
        order = ", ".join(self.names[j].latex for j in iteration.basis)
        evidence = self.style.say(
            "revised.product", row=row, order=order, found=found, unit=unit_vector(len(row), i)
        )
        slips = sum(
            a != b
            for mine, true in zip(rows, iteration.inverse, strict=True)
            for a, b in zip(mine, true, strict=True)
        )
        return wrong(evidence, "one-entry" if slips == 1 else None)

    def _multipliers_fault(self, k: int, y: Vector) -> Judgement:
        iteration, form = self.method.iterations[k - 1], self.problem.equality_form()
        j = next(j for j in iteration.basis if dot(y, form.column(j)) != form.c[j])
        evidence = self.style.say(
            "revised.unpriced", name=self.names[j].latex, found=dot(y, form.column(j)), cost=form.c[j]
        )
        if y == tuple(-price for price in iteration.multipliers):
            return wrong(evidence, "dual-sign")
        if is_reordering(y, iteration.multipliers):
            return wrong(evidence, "order")
        return wrong(evidence, "primal-for-dual" if y == iteration.values else None)

    def _costs_fault(self, k: int, costs: Vector) -> Judgement:
        right = self.method.iterations[k - 1].reduced_costs
        flipped = self.style.say("revised.flipped") if costs == tuple(-cost for cost in right) else EMPTY
        return wrong(joined([first_difference(costs, right, self._cost_names, self.style), flipped]))

    def _direction_fault(self, k: int, d: Vector) -> Judgement:
        iteration, form = self.method.iterations[k - 1], self.problem.equality_form()
        assert iteration.entering is not None
        found = tuple(dot([row[j] for j in iteration.basis], d) for row in form.A)
        order, name = (
            ", ".join(self.names[j].latex for j in iteration.basis),
            self.names[iteration.entering].latex,
        )
        evidence = self.style.say(
            "revised.column", order=order, found=found, name=name, column=form.column(iteration.entering)
        )
        return wrong(evidence)

    def _step_fault(self, k: int, step: Fraction) -> Judgement:
        iteration = self.method.iterations[k - 1]
        listed = ", ".join(formulas.number(ratio) for ratio in iteration.ratios if ratio is not None)
        evidence = self.style.say("revised.ratios", given=step, ratios=listed, step=iteration.step or 0)
        pairs = zip(iteration.values, iteration.direction, strict=True)
        return wrong(
            evidence,
            "ratio-test" if step in (abs(x / d) * way for x, d in pairs if d for way in (1, -1)) else None,
        )

    def _basis_fault(self, k: int, columns: frozenset[int]) -> Judgement:
        tableau, say = self.run.tableaux[k - 1], self.style.say
        new, old = columns - set(tableau.basis), set(tableau.basis) - columns
        if len(new) == len(old) == 1:
            return replace(self.pivoting.pivot_fault(tableau, Pivot(min(new), min(old))), near=())
        entering, leaving = (self.names[j].latex for j in self.run.pivots[k - 1])
        before = self.style.columns(tableau.basis, self.names)
        others = columns == set(self.run.tableaux[k].nonbasic) and k == len(self.run.pivots)
        return wrong(
            say("revised.exchange", set=before, entering=entering, leaving=leaving),
            "nonbasic-set" if others else None,
        )

    def solution(self) -> Sequence[Block]:
        columns = Columns(self.problem, self.style)
        steps = revised_steps(self.method, self.problem, columns.frame)
        return [*columns.equalities(), *steps, *conclusion(columns, self.run, "optimal", tableaux=False)]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem = self.problem
        A, _, c = second.equality_form(problem)
        path = second.primal_path(problem, range(problem.n, problem.n + problem.m), self.options["rule"])
        for k, (basis, T) in enumerate(path, 1):
            inverse, found = A[:, basis].inv(), dict[str, Any]()
            y = second.fractions(c[:, basis] * inverse)
            if k > 1:
                rows = tuple(second.fractions(inverse[i, :]) for i in range(problem.m))
                found |= {"inverse": rows, "multipliers": y, "costs": second.fractions(T[-1, :-1])}
            if k < len(path):
                after, following = path[k]
                (entering,) = set(after) - set(basis)
                step = second.fractions([following[after.index(entering), -1]])[0]
                found |= {
                    "direction": second.fractions(inverse * A[:, entering]),
                    "step": step,
                    "basis": set(after),
                }
            for what, value in found.items():
                second.require(
                    keys[f"{what}{k}"] == value, f"the {what} of iteration {k} follows from its basis"
                )
        second.optimal(problem, keys["x"], y, keys["z"])
