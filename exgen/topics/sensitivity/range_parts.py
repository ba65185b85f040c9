"""The part that asks over which range of one datum an optimal basis stays optimal."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from exgen.answers import Interval, Range
from exgen.document import formulas
from exgen.document.blocks import Block, Formula, Together
from exgen.document.lp_blocks import Frame
from exgen.document.notation import latex_of, symbol
from exgen.document.text import EMPTY, joined, math
from exgen.questions.parts import RIGHT, Earlier, Judgement, Part, wrong
from exgen.topics.sensitivity.ranging import Ranging


@dataclass(frozen=True)
class DatumRange:
    letter: Literal["b", "c"]
    index: int  # from 0
    ranging: Ranging
    frame: Frame

    @property
    def symbol(self) -> str:
        return f"{self.letter}_{{{self.index + 1}}}"

    @property
    def key(self) -> Interval:
        return Interval(*self.ranging.ends)

    @property
    def change(self) -> Interval:
        """The range of the change, which students often give instead."""
        return Interval(*(None if end is None else end - self.ranging.datum for end in self.key))

    def part(self, name: str, weight: int) -> Part[Interval]:
        key, variable = f"ranges.ask_{self.letter}", self.frame.names[self.index].latex
        prompt = self.frame.style.say(key, i=self.index + 1, name=variable, datum=self.symbol)
        return Part(name, prompt, Range(), self.key, self.judge, math(self.symbol), weight)

    def judge(self, given: Interval, earlier: Earlier) -> Judgement:
        if given == self.key:
            return RIGHT
        say, datum = self.frame.style.say, self.ranging.datum
        hint = say("ranges.change", datum=self.symbol, value=datum) if given == self.change else EMPTY
        way, mine, true = next(
            ends for ends in zip((-1, 1), given, self.key, strict=True) if ends[1] != ends[2]
        )
        beyond = mine if mine is not None else (true or 0 * datum) + way
        if (broken := self.ranging.broken(beyond)) is not None:
            name, found = self.frame.names[broken.variable].latex, broken.at(beyond - datum)
            evidence = say(
                f"ranges.broken_{self.letter}", datum=self.symbol, at=beyond, name=name, found=found
            )
        else:
            evidence = say("ranges.still", datum=self.symbol, at=beyond + way if true is None else true)
        return wrong(joined([evidence, hint]))

    def working(self) -> Block:
        style, relation = self.frame.style, r"\ge" if self.ranging.side > 0 else r"\le"
        names = latex_of(self.frame.names)
        if self.letter == "c":
            names = [f"{symbol(style.notation.reduced_cost)}_{{{name}}}" for name in names]
        conditions = tuple(
            f"{names[j]} = {formulas.linear((value, slope), ('', 't'))} {relation} 0"
            for j, value, slope in self.ranging.conditions
        )
        lead = style.paragraph(f"ranges.work_{self.letter}", datum=self.symbol, value=self.ranging.datum)
        result = style.paragraph("ranges.result", datum=self.symbol, range=Range().show(self.key, style))
        return Together((lead, Formula(conditions), result))
