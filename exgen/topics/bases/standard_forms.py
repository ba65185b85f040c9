"""A programme rewritten with equalities to minimise, and with ≤ rows to maximise."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

from exgen.answers import ProgrammeOf, canonical_rows
from exgen.answers.equivalence import canonical_objective
from exgen.document import formulas
from exgen.document.blocks import Block, Heading, Items, Paragraph, Together
from exgen.document.lp_blocks import programme
from exgen.document.notation import Name, Names, latex_of
from exgen.document.text import Text, joined, math
from exgen.generate.optimum_kinds import drawn_optimum, require_promised_optimum
from exgen.generate.planted_optimum import planted_program
from exgen.generate.shape import Shape, require
from exgen.generate.stream import Lot
from exgen.lp.program import Constraint, LinearProgram, Sense, Sign, sign_row
from exgen.questions.dual_parts import objective_latex, written_row
from exgen.questions.exercise import Instance
from exgen.questions.given_programme import Adoptive
from exgen.questions.options import Options, generator_options
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, follows, wrong
from exgen.topics.bases.tableau_columns import Columns

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

SENSES: dict[str, Sense] = {"standard": "min", "canonical": "max"}
# Other spellings of x⁺, x⁻ and x′. The bare name is one, so that a variable left as it was is marked.
_SPELLINGS = {"+": ("p", "'", ""), "-": ("m", "''"), "'": ("p", "-", "")}


class Forms(Adoptive):
    name = "forms"
    summary = "rewrite a programme in standard form (min, equalities) and canonical form (max, <=)"
    takes = generator_options("variables", "constraints", "sense", "max_coefficient", form="general")
    demand = 5
    instructs = False

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        # Its equality is last, so that the second slack is also the slack of row 2.
        return Instance(planted_program(Shape.of(options), lot.stream))

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        return Instance(problem, {"given": True})

    @cached_property
    def columns(self) -> Columns:
        return Columns(self.problem, self.style)

    @property
    def signed(self) -> LinearProgram:
        """The programme in non-negative variables."""
        return self.columns.program

    @cached_property
    def new_names(self) -> Names:
        return tuple(map(_respelt, self.columns.frame.names))

    @cached_property
    def forms(self) -> dict[str, LinearProgram]:
        rows = tuple(half for row in self.signed.rows for half in _at_most(row))
        shaped = {"standard": self.signed.equality_form(), "canonical": replace(self.signed, rows=rows)}
        return {name: _in_sense(program, SENSES[name]) for name, program in shaped.items()}

    def vet_drawn(self) -> None:
        require(all(self.problem.b) and all(self.problem.c), "no zero in b or c")
        require_promised_optimum(drawn_optimum(self.problem), Shape.of(self.options))

    def numbers(self) -> Sequence[Fraction]:
        return ()

    def particulars(self) -> Sequence[Block]:
        style, new, naming = self.style, latex_of(self.new_names), list[Text]()
        for j, sign in enumerate(self.problem.signs):
            own = [new[k] for k, part in enumerate(self.columns.form.parts) if part[0] == j]
            if sign != ">=0":
                told = {"old": self.names[j].latex, "first": own[0], "last": own[-1]}
                naming.append(style.say("forms.split" if sign == "free" else "forms.negated", **told))
        return [Paragraph(joined(naming))] if naming else []

    def ask(self) -> Sequence[Part[Any]]:
        parts = []
        for name, form in self.forms.items():
            prompt = self.style.say(f"forms.ask_{name}")
            if name == "standard" and self.problem.slack_rows:
                slacks = ", ".join(latex_of(self.new_names[self.signed.n :]))
                prompt = joined([prompt, self.style.say("forms.slacks", names=slacks)])
            kind = ProgrammeOf(self.new_names[: form.n], self._objective(name), self.problem.m + 3)
            parts.append(Part(name, prompt, kind, form, partial(self._judge, name), weight=3, unique=False))
        return parts

    def _objective(self, name: str) -> str:
        return "z" if SENSES[name] == self.problem.sense else "-z"

    def _judge(self, name: str, given: LinearProgram, earlier: Earlier) -> Judgement:
        judgement = self._compared(name, given, self.forms[name])
        own = self._own_canonical(earlier) if name == "canonical" and judgement is not RIGHT else None
        if own and self._compared(name, given, own) is RIGHT:
            return follows(self.style.say("forms.from_standard"))
        return judgement

    def _own_canonical(self, earlier: Earlier) -> LinearProgram | None:
        """The canonical form of the student's standard form, if that has one wrong piece."""
        own, right = earlier.get("standard"), self.forms["standard"]
        share = own and self._compared("standard", own, right).share
        if not own or not share or share < 1 - Fraction(1, right.m + 2):
            return None
        meanings = [self._meaning("standard", row, own) for row in own.rows]
        if None in meanings:
            return None
        rows = tuple(half for row in filter(None, meanings) for half in _at_most(row))
        mine = replace(
            self.signed, sense=own.sense, c=own.c[: self.signed.n], rows=rows, constant=own.constant
        )
        return _in_sense(mine, SENSES["canonical"])

    def _compared(self, name: str, given: LinearProgram, form: LinearProgram) -> Judgement:
        say, names = self.style.say, self.new_names[: given.n]
        signs = [sign_row(j, ">=", form.n) for j in range(form.n)]
        conditions = canonical_rows(given)
        unsigned = [name for name, sign in zip(names, signs, strict=True) if sign not in conditions]
        rows = [row for row in given.rows if _scaled(row) not in signs]
        mine = {row: self._meaning(name, row, given) for row in rows}
        true = {row: self._meaning(name, row, form) for row in form.rows if _scaled(row) not in signs}
        extra = [row for row, meaning in mine.items() if meaning not in true.values()]
        lacking = [row for row, meaning in true.items() if meaning not in mine.values()]
        aim = given.sense == form.sense and canonical_objective(given) == canonical_objective(form)
        if not aim:
            symbols = latex_of(names)
            told = {"given": objective_latex(given, symbols), "right": objective_latex(form, symbols)}
            evidence = say("forms.objective", **told)
        elif extra:
            misshapen = extra[0].rel != form.rows[0].rel
            evidence = say(
                f"forms.not_{name}" if misshapen else "forms.extra",
                row=written_row(extra[0], latex_of(names)),
            )
        elif lacking:
            evidence = Text()
        elif unsigned:
            evidence = say("forms.unsigned", name=unsigned[0].latex)
        else:
            return RIGHT
        if aim and lacking:
            evidence = joined([evidence, say("forms.lacking", row=written_row(lacking[0], latex_of(names)))])
        pieces = aim + len(true) - len(lacking)
        pieces += (pieces > 0 and not unsigned) - max(len(extra) - len(lacking), 0)
        return wrong(evidence, share=Fraction(max(pieces, 0), len(true) + 2))

    def _meaning(self, name: str, row: Constraint, within: LinearProgram) -> Constraint | None:
        """What a row says of the variables, whatever its scale and its slack; None if it is out of form."""
        n = self.signed.n
        if name == "canonical":
            return _scaled(row) if row.rel == "<=" else None
        slacks = [j for j in range(n, within.n) if row.a[j]]
        if row.rel != "=" or len(slacks) > 1:
            return None
        if not slacks:
            return _scaled(replace(row, a=row.a[:n]))
        (j,) = slacks
        if len({_scaled(other) for other in within.rows if other.a[j] and other.rel == "="}) > 1:
            return None
        return _scaled(Constraint(row.a[:n], "<=" if row.a[j] > 0 else ">=", row.b))

    def solution(self) -> Sequence[Block]:
        style, blocks = self.style, self.columns.substitution()
        if blocks:
            blocks.append(programme(self.signed, style, self.new_names, numbered=True))
        for name, form in self.forms.items():
            steps = [style.say("forms.turned")] if form.sense != self.problem.sense else []
            for relation, word in (("<=", "below"), (">=", "above"), ("=", "equal")):
                rows = [math(f"({i})") for i, row in enumerate(self.problem.rows, 1) if row.rel == relation]
                if rows:
                    listed = style.catalogue.listing(rows)
                    steps.append(
                        style.say(f"forms.{name}.{word}", rows=listed, relation=formulas.RELATION[relation])
                    )
            shown = programme(form, style, self.new_names, objective=self._objective(name))
            blocks.append(Together((Heading(style.say(f"forms.{name}.title")), Items(tuple(steps)), shown)))
        return [*blocks, style.note("forms.others")]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        problem, ways = self.problem, {">=0": [1], "<=0": [-1], "free": [1, -1]}
        units = [
            [way * (j == k) for k in range(problem.n)] for j, s in enumerate(problem.signs) for way in ways[s]
        ]
        change, (A, b, c) = second.matrix(units).T, second.equality_form(problem)  # x = change · new
        rows, costs = (A[:, : problem.n] * change).row_join(b), c[:, : problem.n] * change
        sides = {"<=": [1], ">=": [-1], "=": [1, -1]}
        wanted = {
            "standard": rows[:, :-1].row_join(A[:, problem.n :]).row_join(b).tolist(),
            "canonical": [
                list(way * rows[i, :]) for i, row in enumerate(problem.rows) for way in sides[row.rel]
            ],
        }
        for name, relation in (("standard", "="), ("canonical", "<=")):
            key, way = keys[name], 1 if SENSES[name] == problem.sense else -1
            shaped = key.sense == SENSES[name] and {row.rel for row in key.rows} == {relation}
            second.require(shaped and set(key.signs) == {">=0"}, f"the {name} form is of that form")
            found = second.matrix((*row.a, row.b) for row in key.rows).tolist()
            second.require(found == wanted[name], f"the {name} form has the same constraints")
            objective = (*second.fractions(way * costs), *[0] * (key.n - costs.cols), way * problem.constant)
            second.require((*key.c, key.constant) == objective, f"the {name} form has the same objective")


def _respelt(name: Name) -> Name:
    marks = _SPELLINGS.get(name.typed[-1])
    return name._replace(aliases=tuple(name.typed[:-1] + mark for mark in marks)) if marks else name


def _scaled(row: Constraint) -> Constraint:
    free: Sign = "free"
    (scaled,) = canonical_rows(LinearProgram("max", row.a, (row,), (free,) * len(row.a)))
    return scaled


def _at_most(row: Constraint) -> list[Constraint]:
    kept, turned = replace(row, rel="<="), Constraint(tuple(-a for a in row.a), "<=", -row.b)
    return {"<=": [kept], ">=": [turned], "=": [kept, turned]}[row.rel]


def _in_sense(program: LinearProgram, sense: Sense) -> LinearProgram:
    way = 1 if program.sense == sense else -1
    costs = tuple(way * cost for cost in program.c)
    return LinearProgram(sense, costs, program.rows, program.signs, constant=way * program.constant)
