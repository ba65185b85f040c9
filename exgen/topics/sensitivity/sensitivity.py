"""Sensitivity analysis: shadow prices, ranges, a change of b, a new column and a new row."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, ClassVar

from exgen.answers import Choice, Number
from exgen.document import formulas
from exgen.document.blocks import Block, Formula, Heading, Paragraph, Together
from exgen.document.lp_blocks import Frame
from exgen.document.notation import latex_of, symbol
from exgen.document.text import Text, joined, math
from exgen.errors import InputError
from exgen.generate.promises import require_answers, require_run
from exgen.generate.shape import MAX_SIDE, Shape, require
from exgen.generate.stream import Lot
from exgen.lp import methods
from exgen.lp.basis import Basis
from exgen.lp.numbers import ZERO, Vector, dot, exact, strings, vector
from exgen.lp.program import Constraint, LinearProgram
from exgen.questions import narration
from exgen.questions.evidence import is_slip
from exgen.questions.needs import SOLUTION, Fact, Needs
from exgen.questions.optimal_parts import Optimal
from exgen.questions.options import Option, Options
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, follows, wrong
from exgen.topics.sensitivity import construct_changes
from exgen.topics.sensitivity.final_tableau import Solved
from exgen.topics.sensitivity.range_parts import DatumRange
from exgen.topics.sensitivity.ranging import cost_ranging, rhs_ranging
from exgen.topics.simplex.infeasibility import audit_optimum
from exgen.topics.simplex.phases_working import worded
from exgen.topics.simplex.pivot_parts import Pivoting

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

_RANGES = {"rhs": 2, "cost": 2, "other": 1}  # the parts, and their weights


class Sensitivity(Solved):
    name = "sensitivity"
    summary = "shadow prices, ranges of b and c, the optimum after a change of b, a new column and a new row"
    takes: ClassVar[Mapping[str, Option]] = {
        **Solved.takes,
        "show_tableau": Option(True, "the sheet prints the final tableau; by default not if it is linked"),
    }
    instructs = False

    @classmethod
    def needs(cls, options: Options) -> Needs:
        return Needs(cls.demand, shared={"show_tableau": False})

    @classmethod
    def prints(cls, options: Options, parts: Collection[str] | None) -> Collection[Fact]:
        return SOLUTION.values() if options["show_tableau"] else ()

    @classmethod
    def questions(cls, best: Basis, options: Options, lot: Lot) -> dict[str, Any]:
        program, stream, shape = best.program, lot.stream, Shape.of(options)
        if best.is_degenerate() or not all(best.reduced_costs[j] for j in best.tableau.nonbasic):
            cause = "the programme has several optimal bases, so its prices and ranges are not well defined"
            raise InputError(cause, 'Change a number, or use type "partition"')
        tight = stream.shuffled(i for i, price in enumerate(best.y) if price)
        basic = stream.choice([j for j in range(program.n) if j in best.columns])
        others = [j for j in range(program.n) if j not in best.columns] or [
            j for j in range(program.n) if j != basic
        ]
        rises = {i: construct_changes.draw_rise(best, i, stream) for i in tight}
        tight.sort(key=lambda i: -1 <= rises[i] <= 1)  # a rise of one would only ask for the price again
        column, cost = construct_changes.draw_column(best, shape, stream, improves=lot.spread((True, False)))
        cut = construct_changes.draw_cut(best, shape, stream)
        return {
            "rise": {"row": tight[0], "by": str(rises[tight[0]])},
            "ranges": {"rhs": tight[-1], "cost": basic, "other": stream.choice(others)},
            "shift": strings(construct_changes.draw_shift(best, shape, stream)),
            "column": {"a": strings(column), "c": str(cost)},
            "row": {"a": strings(cut.a), "rel": cut.rel, "b": str(cut.b)},
        }

    @cached_property
    def rise(self) -> Vector:
        """The change of one b_i, as a change of b."""
        row, by = self.data["rise"]["row"], exact(self.data["rise"]["by"])
        return tuple(by if i == row else ZERO for i in range(self.problem.m))

    @cached_property
    def ranges(self) -> dict[str, DatumRange]:
        chosen, best = self.data["ranges"], self.best
        costs = {
            name: DatumRange("c", chosen[name], cost_ranging(best, chosen[name]), self.frame)
            for name in ("cost", "other")
        }
        return {"rhs": DatumRange("b", chosen["rhs"], rhs_ranging(best, chosen["rhs"]), self.frame), **costs}

    @cached_property
    def shift(self) -> Vector:
        return vector(self.data["shift"])

    @cached_property
    def moved(self) -> Basis:
        """The same basis after the change of b."""
        moved = Basis.of(construct_changes.shifted(self.problem, self.shift), self.best.columns)
        assert moved is not None  # b has no say in what is a basis
        return moved

    @cached_property
    def column(self) -> tuple[Vector, Fraction]:
        return vector(self.data["column"]["a"]), exact(self.data["column"]["c"])

    @cached_property
    def cut(self) -> Constraint:
        row = self.data["row"]
        return Constraint(vector(row["a"]), row["rel"], exact(row["b"]))

    @cached_property
    def pivoting(self) -> Pivoting:
        wider = construct_changes.with_row(self.problem, self.cut)
        return Pivoting(construct_changes.reoptimised(self.best, self.cut), Frame.of(wider, self.style))

    @cached_property
    def after_cut(self) -> Basis:
        return Basis(construct_changes.with_row(self.problem, self.cut), self.pivoting.run.last)

    def _worth(self, y: Vector) -> Fraction:
        return dot(y, self.rise)

    def _reduced(self, y: Vector) -> Fraction:
        return self.column[1] - dot(y, self.column[0])

    def _verdict(self, reduced: Fraction) -> str:
        return "yes" if (reduced > 0) == (self.problem.sense == "max") else "no"

    def vet(self) -> None:
        super().vet()
        given = (*self.rise, *self.shift, self.cut.b, self.column[1])
        require(
            all(v.denominator == 1 and abs(v) <= MAX_SIDE for v in given), "changes in small whole numbers"
        )
        require(abs(sum(self.rise, ZERO)) > 1, "a change of b by more than one")
        require(self.cut.a.count(ZERO) < self.problem.n - 1, "two variables in every row")
        require_run(self.pivoting.run, 1)
        if self.options["answers"] == "integer":
            require_answers((*self.moved.x, *self.after_cut.x), "integer")

    def numbers(self) -> Sequence[Fraction]:
        ends = [end for each in self.ranges.values() for end in each.key if end is not None]
        tableaux = [number for tableau in self.pivoting.run.tableaux for number in tableau.numbers()]
        return [*ends, *self.moved.point, self.moved.value, self._reduced(self.best.y), *tableaux]

    def sequel(self) -> Sequence[Block]:
        return [Paragraph(self.task()), *self.particulars()]

    def task(self) -> Text:
        return joined([super().task(), narration.slack_convention(self.problem, self.style)])

    def particulars(self) -> Sequence[Block]:
        style = self.style
        given: Block = style.paragraph("sensitivity.unsolved")
        if self.options["show_tableau"]:
            given = Together(
                (style.paragraph(worded("sensitivity.given", style)), self.frame.show(self.best.tableau))
            )
        return [
            given,
            Paragraph(joined([self.frame.convention(), narration.dual_convention(style)]), "note"),
        ]

    @cached_property
    def _changes(self) -> dict[str, Text]:
        """Each change, as the sheet puts it."""
        say, cut, row = self.style.say, self.cut, self.data["rise"]["row"]
        left = formulas.linear(cut.a, latex_of(self.names[: self.problem.n]))
        constraint = f"{left} {formulas.RELATION[cut.rel]} {formulas.number(cut.b)}"
        side = self.problem.b[row]
        return {
            "rise": say("sensitivity.rise", i=row + 1, old=side, new=side + self.rise[row]),
            "shift": say("sensitivity.shift", b=self.moved.program.b),
            "column": say("sensitivity.column", column=self.column[0], cost=self.column[1]),
            "row": say("sensitivity.row", row=constraint, slack=self.pivoting.frame.names[-1].latex),
        }

    def ask(self) -> Sequence[Part[Any]]:
        say = self.style.say
        prices = replace(Optimal(self.best, self.style).y_part(), prompt=say("sensitivity.ask_y"))
        prompt, label = (
            joined([self._changes["rise"], say("sensitivity.ask_worth")]),
            self.style.math(r"\Delta z^{*} ="),
        )
        worth = Part("worth", prompt, Number(), self._worth(self.best.y), self._judge_worth, label)
        cut = Optimal(self.after_cut, self.style, self.pivoting.own_last)
        changed: dict[str, list[Part[Any]]] = {
            "shift": self._shift_parts(),
            "column": self._column_parts(),
            "row": [*self.pivoting.parts(), cut.x_part(), cut.z_part()],
        }
        return [
            prices,
            worth,
            *(
                replace(self.ranges[name].part(name, weight), judge=partial(self._judge_range, name))
                for name, weight in _RANGES.items()
            ),
            *(self._under(change, part) for change, parts in changed.items() for part in parts),
        ]

    def _judge_range(self, name: str, given: Any, earlier: Earlier) -> Judgement:
        """Giving the range of the change is a habit, which costs only the first time."""
        judgement = self.ranges[name].judge(given, earlier)
        before = any(earlier.get(other) == each.change != each.key for other, each in self.ranges.items())
        kept_up = before and judgement is not RIGHT and given == self.ranges[name].change
        return follows(self.style.say("sensitivity.as_before")) if kept_up else judgement

    def _shift_parts(self) -> list[Part[Any]]:
        moved = Optimal(self.moved, self.style)
        value = replace(moved.z_part(), id="newz", judge=partial(self._judge_value, moved))
        return [replace(moved.x_part(), id="newx"), value]

    def _column_parts(self) -> list[Part[Any]]:
        say, reduced = self.style.say, self._reduced(self.best.y)
        label, choice = (
            math(f"{symbol(self.style.notation.reduced_cost)} ="),
            Choice.whether(self.style, "improving"),
        )
        return [
            Part("reduced", say("sensitivity.ask_reduced"), Number(), reduced, self._judge_reduced, label, 2),
            Part("enters", say("sensitivity.ask_enters"), choice, self._verdict(reduced), self._judge_enters),
        ]

    def _under(self, change: str, part: Part[Any]) -> Part[Any]:
        """Answer files and question banks show prompts without their lead, so each names its change."""
        prompt = joined([self.style.say(f"sensitivity.tag_{change}"), part.prompt])
        return replace(part, prompt=prompt, lead=(Paragraph(self._changes[change]),))

    def _from_prices(
        self, value: Fraction, earlier: Earlier, formula: Callable[[Vector], Fraction]
    ) -> Judgement | None:
        if value == formula(self.best.y):
            return RIGHT
        y = earlier.get("y")
        carried = y and is_slip(y, self.best.y) and value == formula(y) != formula((ZERO,) * len(y))
        return follows(self.style.say("sensitivity.from_prices")) if carried else None

    def _judge_worth(self, value: Fraction, earlier: Earlier) -> Judgement:
        return self._from_prices(value, earlier, self._worth) or wrong(
            joined([self.style.say("sensitivity.gave", given=value), self._told_worth()])
        )

    def _judge_reduced(self, value: Fraction, earlier: Earlier) -> Judgement:
        return self._from_prices(value, earlier, self._reduced) or wrong(
            joined([self.style.say("sensitivity.gave", given=value), self._told_reduced()])
        )

    def _judge_enters(self, verdict: str, earlier: Earlier) -> Judgement:
        if verdict == self._verdict(self._reduced(self.best.y)):
            return RIGHT
        own = earlier.get("reduced")  # a guessed reduced cost would make either verdict follow
        if own and verdict == self._verdict(own) and self._from_prices(own, earlier, self._reduced):
            return follows(self.style.say("sensitivity.from_reduced"))
        return wrong(joined([self._told_reduced(), self._told_verdict()]))

    def _judge_value(self, moved: Optimal, z: Fraction, earlier: Earlier) -> Judgement:
        carried = self._from_prices(z, earlier, lambda y: self.best.value + dot(y, self.shift))
        return carried or moved.judge_z(z, {"x": earlier.get("newx")})

    def _told_worth(self) -> Text:
        row, y = self.data["rise"]["row"], self.best.y
        return self.style.say(
            "sensitivity.worth",
            i=row + 1,
            price=y[row],
            by=formulas.factor(self.rise[row]),
            worth=self._worth(y),
        )

    def _told_reduced(self) -> Text:
        (column, cost), y = self.column, self.best.y
        return self.style.say(
            "sensitivity.reduced", cost=cost, products=formulas.products(y, column), reduced=self._reduced(y)
        )

    def _told_verdict(self) -> Text:
        return self.style.say(f"sensitivity.enters_{self._verdict(self._reduced(self.best.y))}")

    def solution(self) -> Sequence[Block]:
        return self.solution_of(self.parts)

    def solution_of(self, asked: Collection[str]) -> Sequence[Block]:
        style, best, moved, run = self.style, self.best, self.moved, self.pivoting.run

        def section(key: str, *blocks: Block) -> Block:
            return Together((Heading(style.say(f"sensitivity.on_{key}")), *blocks))

        solved = (
            []
            if self.options["show_tableau"]
            else [style.paragraph(worded("sensitivity.given", style)), self.frame.show(best.tableau)]
        )
        prices = [
            narration.dual_reading(best, style),
            style.say("sensitivity.meaning"),
            self._changes["rise"],
            self._told_worth(),
        ]
        inverse = methods.basis_inverse(self.problem, best.tableau.basis) or ()
        B, order = symbol(style.notation.basis), ", ".join(self.names[j].latex for j in best.tableau.basis)
        values = f"({order}) = {B}^{{-1}} b = {formulas.vector(moved.tableau.rhs)}"
        ranges = [self.ranges[name].working() for name in _RANGES if name in asked]
        broken = style.say("sensitivity.broken", value=run.tableaux[0].rhs[-1])
        blocks = list(solved)
        if not {"y", "worth", "reduced", "enters"}.isdisjoint(asked):
            blocks.append(section("prices", Paragraph(joined(prices))))
        if ranges:
            blocks += [section("ranges", ranges[0]), *ranges[1:]]
        if not {"newx", "newz"}.isdisjoint(asked):
            worked = Formula((f"{B}^{{-1}} = {formulas.matrix(inverse)}", values))
            kept = style.paragraph("sensitivity.kept", x=moved.x, z=moved.value)
            blocks.append(section("shift", Paragraph(self._changes["shift"]), worked, kept))
        if not {"reduced", "enters"}.isdisjoint(asked):
            told = joined([self._changes["column"], self._told_reduced(), self._told_verdict()])
            blocks.append(section("column", Paragraph(told)))
        if any(name in ("x", "z") or name.startswith(("pivot", "tableau")) for name in asked):
            blocks.append(section("row", Paragraph(joined([self._changes["row"], broken]))))
            blocks += [
                *narration.steps(run, self.pivoting.frame),
                narration.optimum(self.after_cut, style)[0],
            ]
        return blocks

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem, basis, y = self.problem, self.data["basis"], keys["y"]
        way = 1 if problem.sense == "max" else -1

        def value(program: LinearProgram) -> Fraction | None:
            """At the stored basis, if that is optimal."""
            T = second.tableau(program, basis)
            optimal = min(T[:-1, -1]) >= 0 and all(way * cost <= 0 for cost in T[-1, :-1])
            return -second.fractions([T[-1, -1]])[0] if optimal else None

        z, risen = value(problem), value(construct_changes.shifted(problem, self.rise))
        second.require(z is not None and risen == z + keys["worth"], "the rise in b is worth that")
        second.optimal(problem, self.best.x, y, z or ZERO)
        for name, asked in self.ranges.items():
            for side, end in zip((-1, 1), keys[name], strict=True):
                inside = Fraction(side * 10**30) if end is None else end
                second.require(
                    value(_with_datum(problem, asked, inside)) is not None,
                    f"the range {name} is not too wide",
                )
                outside = _with_datum(problem, asked, inside + Fraction(side, 10**30))
                second.require(end is None or value(outside) is None, f"the range {name} is not too narrow")
        moved = construct_changes.shifted(problem, self.shift)
        second.require(value(moved) is not None, "the basis is kept after the change of b")
        audit_optimum(moved, value(moved), {"x": keys["newx"], "z": keys["newz"]}, second)
        column, cost = self.column
        reduced = cost - second.fractions(second.column(y).T * second.column(column))[0]
        second.require(
            keys["reduced"] == reduced and (keys["enters"] == "yes") == (way * reduced > 0),
            "the new column is priced by y",
        )
        wider = construct_changes.with_row(problem, self.cut)
        path = second.dual_path(wider, [*basis, problem.n + problem.m], "dantzig")
        second.path_keys(path, keys, problem.sense, self.style.notation)
        audit_optimum(wider, -second.fractions([path[-1][1][-1, -1]])[0], keys, second)


def _with_datum(program: LinearProgram, asked: DatumRange, value: Fraction) -> LinearProgram:
    if asked.letter == "c":
        return replace(program, c=tuple(value if j == asked.index else c for j, c in enumerate(program.c)))
    return construct_changes.shifted(
        program, [value - b if i == asked.index else ZERO for i, b in enumerate(program.b)]
    )
