"""The teacher's own question, marked by hand."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, ClassVar

from exgen.answers import FreeText
from exgen.document.blocks import Block, Heading, Paragraph
from exgen.document.text import EMPTY, Text, words
from exgen.generate.stream import Lot
from exgen.lp.program import LinearProgram
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.options import Option, Options
from exgen.questions.parts import Judgement, Part

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion

MAX_LINES = 24  # what a page holds under the question


class Open(Exercise):
    name = "open"
    summary = "your own question (a proof, say), with space to answer; marked by hand"
    takes: ClassVar[Mapping[str, Option]] = {
        "question": Option("", "the question, as plain text; each line is a paragraph"),
        "lines": Option(10, "the height of the answer box, in lines of handwriting", limits=(1, MAX_LINES)),
        "answer": Option("", "a model answer for the worked solution, as plain text"),
    }
    demand = 0

    @classmethod
    def draw(cls, options: Options, lot: Lot) -> Instance:
        return Instance(None)

    @classmethod
    def adopt(cls, problem: LinearProgram, options: Options, lot: Lot) -> Instance:
        return Instance(problem)

    def vet(self) -> None:
        """Nothing is promised of the teacher's own words."""

    def numbers(self) -> Sequence[Fraction]:
        return ()

    @property
    def varies(self) -> bool:
        return False

    def task(self) -> Text:
        return EMPTY if self.options["question"].strip() else self.style.say("open.no_question")

    def shown(self) -> Sequence[Block]:
        return super().shown() if self.instance.problem else ()

    def particulars(self) -> Sequence[Block]:
        return _paragraphs(self.options["question"])

    def statement(self) -> Sequence[Block]:
        return [*(self.particulars() or [Paragraph(self.task())]), *self.shown()]

    def ask(self) -> Sequence[Part[Any]]:
        kind, key = FreeText(self.options["lines"]), self.options["answer"]
        prompt = self.style.say("open.ask")
        return [Part("answer", prompt, kind, key, lambda *_: Judgement("manual"), weight=4, unique=False)]

    def solution(self) -> Sequence[Block]:
        answer = _paragraphs(self.options["answer"])
        heading = [Heading(self.style.say("open.model_answer"))] if answer else []
        return [*heading, *answer, self.style.note("open.by_hand")]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        """There is nothing to compute."""


def _paragraphs(text: str) -> list[Block]:
    return [Paragraph(words(line.strip())) for line in text.splitlines() if line.strip()]
