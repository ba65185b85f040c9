"""What is particular to each change: of b, of c, of the matrix, a new variable and a new constraint."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from itertools import chain, count
from typing import TYPE_CHECKING, Any

from exgen.answers import Number, Numbers, ProgrammeOf, same_programme
from exgen.document import formulas
from exgen.document.blocks import Block, Formula, Paragraph
from exgen.document.lp_blocks import Frame
from exgen.document.notation import Name, Names, indexed, latex_of, symbol
from exgen.document.own_letters import family
from exgen.document.text import EMPTY, Text, joined, math
from exgen.lp import methods
from exgen.lp.basis import Basis
from exgen.lp.numbers import Vector, dot
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Tableau
from exgen.questions.common_parts import programme_fault, rows_lacking, yes_no_part
from exgen.questions.evidence import first_difference, is_slip
from exgen.questions.optimal_parts import Optimal
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, wrong
from exgen.topics.sensitivity.change_list import wishes
from exgen.topics.sensitivity.changed_programme import Edits, read_edits
from exgen.topics.sensitivity.reoptimisation import Reoptimisation
from exgen.topics.sensitivity.study import certified

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


class _Tested(Reoptimisation):
    """A change after which the same columns are still a basis."""

    @property
    def start(self) -> Tableau:
        assert self.after.start is not None
        return self.after.start

    @property
    def way(self) -> int:
        return 1 if self.program.sense == "max" else -1

    @property
    def verdict(self) -> Text:
        start, names, say = self.after.start, latex_of(self.new_frame.names), self.style.say
        if start is None:
            return say("sensitivity.singular")
        if rows := start.infeasible_rows():
            return say("sensitivity.negative", name=names[start.basis[rows[0]]], value=start.rhs[rows[0]])
        if columns := start.improving():
            return say("sensitivity.improves", name=names[columns[0]], cost=start.reduced_costs[columns[0]])
        return say("sensitivity.stays")

    def kept_part(self, own: Callable[[Earlier], bool | None], ask: str = "ask_kept") -> Part[str]:
        prompt = self.style.say(f"sensitivity.{ask}")
        return yes_no_part("kept", prompt, self.after.keeps_basis, self.verdict, own, self.style, "optimal")

    def audit_kept(self, keys: Mapping[str, Any], T: Any, second: SecondOpinion) -> None:
        kept = T is not None and min(T[:-1, -1]) >= 0 and all(self.way * cost <= 0 for cost in T[-1, :-1])
        second.require(keys.get("kept", "yes") == ("yes" if kept else "no"), "the test of the basis ends so")

    def inverse(self) -> str:
        rows = methods.basis_inverse(self.after.form, self.start.basis) or ()
        return f"{symbol(self.style.notation.basis)}^{{-1}} = {formulas.matrix(rows)}"


class NewSides(_Tested):
    tag, optimum_ids = "shift", ("newx", "newz")

    @property
    def asks_optimum(self) -> bool:
        return True

    @property
    def lead(self) -> Text:
        return self.style.say("sensitivity.shift", b=self.after.program.b)

    @property
    def _basic(self) -> Names:
        return tuple(self.frame.names[j] for j in self.start.basis)

    def _own_values(self, earlier: Earlier) -> Vector | None:
        own: Vector | None = earlier.get("values")
        return own if own and own != self.stated.best.tableau.rhs and is_slip(own, self.start.rhs) else None

    def _own_verdict(self, earlier: Earlier) -> bool | None:
        own = self._own_values(earlier)
        return None if own is None else min(own) >= 0

    def own_last(self, earlier: Earlier) -> Tableau | None:
        own, start = self._own_values(earlier), self.start
        if own is None or min(own) < 0:
            return super().own_last(earlier)
        body = tuple((*row[:-1], value) for row, value in zip(start.body, own, strict=True))
        z = dot([self.after.form.equality_form().c[j] for j in start.basis], own) + self.program.constant
        return Tableau.from_entries(start.sense, start.basis, body, (*start.reduced_costs, -z))

    def tests(self) -> list[Part[Any]]:
        if not self.is_hers:
            return []
        right, style = self.start.rhs, self.style

        def judge(given: Vector, earlier: Earlier) -> Judgement:
            return RIGHT if given == right else wrong(first_difference(given, right, self._basic, style))

        values = Part(
            "values",
            style.say("sensitivity.ask_values"),
            Numbers(self._basic),
            right,
            judge,
            weight=2,
            room=2,
        )
        return [values, self.kept_part(self._own_verdict)]

    def judge_z(self, optimal: Optimal, z: Fraction, earlier: Earlier) -> Judgement:
        judgement = super().judge_z(optimal, z, earlier)
        if judgement.outcome != "wrong" or not self.after.keeps_basis:
            return judgement
        old, new = self.program.b, self.after.program.b
        by_change = self.from_prices(z, earlier, lambda y: self.stated.best.value + dot(y, new) - dot(y, old))
        return (
            by_change
            or self.from_prices(z, earlier, lambda y: dot(y, new) + self.program.constant)
            or judgement
        )

    def tested(self) -> list[Block]:
        B, order = symbol(self.style.notation.basis), ", ".join(latex_of(self._basic))
        values = f"({order}) = {B}^{{-1}} b = {formulas.vector(self.start.rhs)}"
        return [
            Formula((self.inverse(), values)),
            Paragraph(joined([self.style.say("sensitivity.same_costs"), self.verdict])),
        ]

    def audit_tests(self, keys: Mapping[str, Any], T: Any, second: SecondOpinion) -> None:
        values = second.fractions(T[:-1, -1])
        second.require(keys.get("values", values) == values, "the basic values are B⁻¹b")
        self.audit_kept(keys, T, second)


class NewCosts(_Tested):
    tag = "costs"

    @property
    def lead(self) -> Text:
        return self.style.say("sensitivity.costs", c=self.after.program.c)

    @cached_property
    def _names(self) -> Names:
        names = self.style.notation.reduced_costs(self.frame.names)
        return tuple(names[j] for j in self.start.nonbasic)

    def _costs(self, y: Vector) -> Vector:
        """If no basic column changes, those that do are priced by y; the others are read off the tableau."""
        start, old, new = (
            self.start,
            self.stated.best.program.equality_form(),
            self.after.form.equality_form(),
        )
        changed = {j for j in range(new.n) if (old.c[j], old.column(j)) != (new.c[j], new.column(j))}
        priced = changed if changed.isdisjoint(start.basis) else set()
        return tuple(
            new.c[j] - dot(y, new.column(j)) if j in priced else start.reduced_costs[j]
            for j in start.nonbasic
        )

    def _judge_costs(self, given: Vector, earlier: Earlier) -> Judgement:
        right = self._costs(self.y)
        return self.from_prices(given, earlier, self._costs) or wrong(
            first_difference(given, right, self._names, self.style)
        )

    def _own_verdict(self, earlier: Earlier) -> bool | None:
        own, old = earlier.get("costs"), self.stated.best.tableau
        if (
            not own
            or own == tuple(old.reduced_costs[j] for j in old.nonbasic)
            or not is_slip(own, self._costs(self.y))
        ):
            return None
        return self.start.is_feasible() and all(self.way * cost <= 0 for cost in own)

    def tests(self) -> list[Part[Any]]:
        if self.after.start is None or not self._names:
            return [self.kept_part(lambda earlier: None)]
        prompt, kind = self.style.say("sensitivity.ask_costs"), Numbers(self._names)
        costs = Part("costs", prompt, kind, self._costs(self.y), self._judge_costs, weight=2, room=2)
        return [costs, self.kept_part(self._own_verdict)]

    def tested(self) -> list[Block]:
        if self.after.start is None:
            return [Paragraph(self.verdict)]
        form, y = self.after.form.equality_form(), Basis(self.after.form, self.start).y
        costs = tuple(
            f"{name.latex} = {formulas.number(form.c[j])} - ({formulas.products(y, form.column(j))})"
            f" = {formulas.number(self.start.reduced_costs[j])}"
            for name, j in zip(self._names, self.start.nonbasic, strict=True)
        )
        priced = self.style.paragraph("sensitivity.priced", prices=y)
        return [priced, *([Formula(costs)] if costs else []), Paragraph(self.verdict)]

    def audit_tests(self, keys: Mapping[str, Any], T: Any, second: SecondOpinion) -> None:
        if "costs" in keys:
            costs = second.fractions([T[-1, j] for j in self.start.nonbasic])
            second.require(keys["costs"] == costs, "the new reduced costs are c − c_B B⁻¹A")
        self.audit_kept(keys, T, second)


class NewEntries(NewCosts):
    """Of the matrix, and perhaps of b and c as well. The basis may not survive."""

    tag = "entry"

    @cached_property
    def edits(self) -> Edits:
        return read_edits(self.change["edits"])

    @property
    def lead(self) -> Text:
        names, say = latex_of(self.new_names), self.style.say
        return joined(
            say(
                f"sensitivity.edit_{d.letter}",
                i=(d.row or 0) + 1,
                name=names[d.column or 0],
                old=d.of(self.program),
                new=new,
            )
            for d, new in self.edits.items()
        )

    def _is_optimal(self, y: Vector) -> bool:
        dual = self.after.program.dual()
        return self.optimal is not None and dual.is_feasible(y) and dual.value(y) == self.optimal.best.value

    @property
    def _told_dual(self) -> Text:
        dual, y = self.after.program.dual(), self.stated.best.y
        case = "optimal" if self._is_optimal(y) else "beaten" if dual.is_feasible(y) else "infeasible"
        return self.style.say(f"sensitivity.dual_{case}", prices=y, value=dual.value(y))

    def tests(self) -> list[Part[Any]]:
        if not self.is_hers:
            return super().tests()

        def own(earlier: Earlier) -> bool | None:
            y = earlier.get("y")
            return self._is_optimal(y) if y and is_slip(y, self.y) else None

        prompt, truth = self.style.say("sensitivity.ask_dual"), self._is_optimal(self.y)
        return [
            *super().tests(),
            yes_no_part("dual", prompt, truth, self._told_dual, own, self.style, "optimal"),
        ]

    def tested(self) -> list[Block]:
        return [
            *super().tested(),
            *([Paragraph(self._told_dual)] if self.is_hers and not self.pivots else []),
        ]

    def audit_tests(self, keys: Mapping[str, Any], T: Any, second: SecondOpinion) -> None:
        super().audit_tests(keys, T, second)
        if "dual" in keys:
            program, y = self.after.program, self.stated.best.y
            holds = second.is_dual_feasible(program, y) and dot(y, program.b) + program.constant == certified(
                program, second
            )
            second.require((keys["dual"] == "yes") == holds, "the old prices are optimal, or not")


class NewColumn(_Tested):
    tag = "column"

    @property
    def column(self) -> tuple[Vector, Fraction]:
        return self.after.program.column(-1), self.after.program.c[-1]

    @cached_property
    def _name(self) -> Name:
        wider, taken = self.style.notation.variables(self.after.program), latex_of(self.frame.names)
        n, subject = self.program.n, self.style.notation.subject
        usual = wider[n:] if not subject.names or family(subject.names) else ()
        spare = (indexed("x", k) for k in count(n + 1))
        return next(name for name in chain(usual, spare) if name.latex not in taken)._replace(aliases=())

    @cached_property
    def new_frame(self) -> Frame:
        return replace(self.frame, names=(*self.frame.names, self._name), c=(*self.frame.c, self.column[1]))

    @cached_property
    def new_names(self) -> Names:
        names, n = self.style.notation.variables(self.program), self.program.n
        return (*names[:n], self._name, *names[n:])

    @property
    def lead(self) -> Text:
        said = self.style.say("sensitivity.column", column=self.column[0], cost=self.column[1])
        return joined(
            [said, self.style.say("sensitivity.named", name=self._name.latex) if self.asks_optimum else EMPTY]
        )

    def _reduced(self, y: Vector) -> Fraction:
        return self.column[1] - dot(y, self.column[0])

    @cached_property
    def _improves(self) -> bool:
        """At a degenerate vertex, a variable may enter and change nothing."""
        if self.way * self._reduced(self.y) <= 0 or not self.start.is_degenerate():
            return self.way * self._reduced(self.y) > 0
        return self.optimal is None or self.optimal.best.value != self.stated.best.value

    @property
    def _told_reduced(self) -> Text:
        (column, cost), y = self.column, self.y
        return self.style.say(
            "sensitivity.reduced", cost=cost, products=formulas.products(y, column), reduced=self._reduced(y)
        )

    @property
    def verdict(self) -> Text:
        case = "yes" if self._improves else "no" if self.after.keeps_basis else "stalls"
        return joined([self._told_reduced, self.style.say(f"sensitivity.enters_{case}")])

    def _own_verdict(self, earlier: Earlier) -> bool | None:
        """A guessed reduced cost would make either verdict follow, so prices that are asked must vouch."""
        own, right, y = earlier.get("reduced"), self._reduced(self.y), earlier.get("y")
        unasked = all(wish.kind != "prices" for wish in wishes(self.options))
        worked = unasked or own == -right or (y and is_slip(y, self.y))
        return self.way * own > 0 if own and own != right and worked else None

    def tests(self) -> list[Part[Any]]:
        say, label = self.style.say, math(f"{symbol(self.style.notation.reduced_cost)} =")
        judge = self.by_prices(self._reduced, self._told_reduced)
        return [
            Part("reduced", say("sensitivity.ask_reduced"), Number(), self._reduced(self.y), judge, label, 2),
            yes_no_part(
                "enters",
                say("sensitivity.ask_enters"),
                self._improves,
                self.verdict,
                self._own_verdict,
                self.style,
                "improving",
            ),
        ]

    def tested(self) -> list[Block]:
        if (self.after.keeps_basis and not self.pivots) or not self.asks_optimum:
            return [Paragraph(self.verdict)]
        B, entries = symbol(self.style.notation.basis), self.start.column(self.start.width - 1)
        column = f"{B}^{{-1}} a = {formulas.vector(entries)}"
        return [Paragraph(self.verdict), Formula((self.inverse(), column))]

    def audit_tests(self, keys: Mapping[str, Any], T: Any, second: SecondOpinion) -> None:
        improves = certified(self.after.program, second) != self.kept_value(self.program, second)
        second.require((keys["reduced"],) == second.fractions([T[-1, -2]]), "the new column is priced by y")
        second.require((keys["enters"] == "yes") == improves, "the new variable improves z, or not")


class NewRow(_Tested):
    tag = "row"

    @property
    def lead(self) -> Text:
        if "told" in self.change:
            return self.style.say("sensitivity.told", slack=self.new_frame.names[-1].latex)
        return self._added

    @property
    def _added(self) -> Text:
        row = self.after.program.rows[-1]
        left = formulas.linear(row.a, latex_of(self.new_names[: self.program.n]))
        constraint = f"{left} {formulas.RELATION[row.rel]} {formulas.number(row.b)}"
        return self.style.say("sensitivity.added", row=constraint, slack=self.new_frame.names[-1].latex)

    def ask(self) -> Sequence[Part[Any]]:
        parts = super().ask()
        if "told" not in self.change:
            return parts
        right, names = self.after.program, self.new_names[: self.program.n]

        def judge(given: LinearProgram, earlier: Earlier) -> Judgement:
            return (
                RIGHT
                if same_programme(given, right)
                else wrong(programme_fault(given, right, names, self.style))
            )

        written = Part(
            "programme",
            self.style.say("sensitivity.ask_programme"),
            ProgrammeOf(names),
            right,
            judge,
            weight=2,
        )
        return [replace(self.under(self.tag, self.lead, [written])[0], lead=parts[0].lead), *parts]

    def tests(self) -> list[Part[Any]]:
        say, right, name = self.style.say, self.start.rhs[-1], self.new_frame.names[-1].latex

        def judge(value: Fraction, earlier: Earlier) -> Judgement:
            if value == right:
                return RIGHT
            own_rows = rows_lacking(earlier["programme"], self.program) if earlier.get("programme") else []
            if value and [value] == [row.slack(self.stated.x) for row in own_rows]:
                return follows(say("tableau.from_own"))
            return wrong(
                joined([say("sensitivity.gave", given=value), say("sensitivity.slack", value=right)])
            )

        def own(earlier: Earlier) -> bool | None:
            return earlier["slack"] > 0 if earlier.get("slack") else None

        slack = Part("slack", say("sensitivity.ask_slack"), Number(), right, judge, math(f"{name} ="))
        return [slack, self.kept_part(own, "ask_holds")]

    def tested(self) -> list[Block]:
        value = self.start.rhs[-1]
        found = self.style.say("sensitivity.broken" if value < 0 else "sensitivity.met", value=value)
        return [Paragraph(joined([self._added if "told" in self.change else EMPTY, found]))]

    def audit_tests(self, keys: Mapping[str, Any], T: Any, second: SecondOpinion) -> None:
        second.require((keys["slack"],) == second.fractions([T[-2, -1]]), "the new slack has that value")
        self.audit_kept(keys, T, second)
