"""The words and tables that tell a programme as a story. Each setting is a table of messages."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

from exgen.document.blocks import Block, Paragraph
from exgen.document.lp_blocks import table
from exgen.document.messages import Argument
from exgen.document.notation import latex_of
from exgen.document.style import Style
from exgen.document.text import EMPTY, Text, joined, math
from exgen.lp.numbers import Vector
from exgen.lp.program import LinearProgram

SETTINGS = {
    "production": ("bakery", "paint", "bicycles"),
    "diet": ("feed", "fertiliser", "ration"),
    "transport": ("flour", "gravel", "milk"),
}
SCALED = ("paint", "bicycles", "ration", "gravel")  # their money is not counted in plain euros
Line = Sequence[Text | str | Fraction]  # of a table

MAX_ITEMS, MAX_RESOURCES = 5, 4  # how many of each a setting has words for
MAX_SOURCES, MAX_DESTINATIONS = 3, 4


@dataclass(frozen=True)
class Story:
    """A production plan or a diet: a variable for each item, and a row for each resource or nutrient."""

    program: LinearProgram
    kind: str
    setting: str
    style: Style

    def say(self, key: str, /, **arguments: Argument) -> Text:
        return self.style.say(f"story.{self.setting}.{key}", **arguments)

    @property
    def money(self) -> Text:
        return self.say("money")

    @property
    def symbols(self) -> list[str]:
        return latex_of(self.style.notation.variables(self.program)[: self.program.n])

    def subject(self, i: int) -> Text:
        """What row i is about, with its unit."""
        return self.say(f"row.{i + 1}")

    def amount(self, i: int, amount: Fraction) -> Text:
        return self.say(f"amount.{i + 1}", amount=_quantity(amount))

    def _amounts(self, amounts: Sequence[Fraction]) -> Text:
        return self.style.catalogue.listing(self.amount(i, amount) for i, amount in enumerate(amounts))

    def told(self) -> list[Block]:
        """The table has a line for each item, so that it is not the programme's own matrix."""
        program = self.program
        head = [EMPTY, *map(self.subject, range(program.m)), self.say("cost")]
        lines: list[Line] = [
            (self.say(f"item.{j + 1}"), *program.column(j), program.c[j]) for j in range(program.n)
        ]
        variables = self.say("variables", names=", ".join(self.symbols))
        return [
            Paragraph(self.say("intro")),
            table([head, *lines], "l"),
            Paragraph(joined([self.say("limits", amounts=self._amounts(program.b)), variables])),
        ]

    def changed(self, i: int, side: Fraction) -> Text:
        """Row i with another right-hand side."""
        new, old = self.amount(i, side), _quantity(self.program.b[i])
        return self.style.say(f"model.{self.kind}.changed", new=new, old=old)

    def offered(self, column: Vector) -> Text:
        """The question of what a new column is worth."""
        return self.say("offer", amounts=self._amounts(column))


@dataclass(frozen=True)
class Transport(Story):
    """A variable for each route, and a row for each source and then for each destination."""

    @property
    def sources(self) -> int:
        return sum(row.rel == "<=" for row in self.program.rows)

    def subject(self, i: int) -> Text:
        return self.say(f"source.{i + 1}" if i < self.sources else f"destination.{i - self.sources + 1}")

    def amount(self, i: int, amount: Fraction) -> Text:
        return self.say("amount", amount=_quantity(amount))

    def told(self) -> list[Block]:
        program, sources, say = self.program, self.sources, self.style.say
        width = program.m - sources
        places = [self.subject(k) for k in range(sources, program.m)]
        routes = [slice(i * width, (i + 1) * width) for i in range(sources)]
        costs: list[Line] = [
            (self.subject(i), *program.c[some], program.b[i]) for i, some in enumerate(routes)
        ]
        names: list[Line] = [(self.subject(i), *self.symbols[some]) for i, some in enumerate(routes)]
        needs: Line = (say("model.transport.demand"), *program.b[sources:], EMPTY)
        return [
            Paragraph(self.say("intro")),
            table([(EMPTY, *places, say("model.transport.supply")), *costs, needs], "l"),
            Paragraph(joined([say("model.transport.limits"), self.say("variables")])),
            table([(EMPTY, *places), *names], "l"),
        ]

    def changed(self, i: int, side: Fraction) -> Text:
        key = "model.transport.supply_changed" if i < self.sources else "model.transport.demand_changed"
        old = _quantity(self.program.b[i])
        return self.style.say(key, place=self.subject(i), new=self.amount(i, side), old=old)

    def offered(self, column: Vector) -> Text:
        source, destination = (self.subject(i) for i, entry in enumerate(column) if entry)
        return self.style.say("model.transport.offer", source=source, destination=destination)


def _quantity(amount: Fraction) -> Argument:
    return int(amount) if amount.denominator == 1 else math(str(amount))
