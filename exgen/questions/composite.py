"""Several questions on one programme, as one exercise to the grader."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial
from typing import TYPE_CHECKING, Any, TypeVar

from exgen.document.text import EMPTY, Text
from exgen.questions.exercise import Exercise
from exgen.questions.parts import Part, renamed, worked_from

if TYPE_CHECKING:
    from exgen.document.blocks import Block
    from exgen.questions.second_opinion import SecondOpinion

V = TypeVar("V")


def within(prefix: str, by_part: Mapping[str, V]) -> dict[str, V]:
    """The entries of one question, under its own names for its parts.

    >>> within("b.", {"a.x": 1, "b.x": 2})
    {'x': 2}
    """
    return {name.removeprefix(prefix): value for name, value in by_part.items() if name.startswith(prefix)}


@dataclass(frozen=True)
class Composite(Exercise):
    """Part `x` of the second question is `b.x`. The wording is put together in `exgen.exam.outline`."""

    questions: Mapping[str, Exercise]  # by the prefix of their parts

    name = "questions"

    @property
    def members(self) -> Mapping[str, Exercise]:
        return self.questions

    @property
    def title(self) -> Text:
        return EMPTY

    @property
    def varies(self) -> bool:
        return any(question.varies for question in self.questions.values())

    def numbers(self) -> Sequence[Fraction]:
        return [number for question in self.questions.values() for number in question.numbers()]

    def ask(self) -> Sequence[Part[Any]]:
        return [part for prefix, each in self.questions.items() for part in _prefixed(prefix, each)]

    def solution(self) -> Sequence[Block]:
        return [block for question in self.questions.values() for block in question.solution()]

    def audit(self, keys: Mapping[str, Any], second: SecondOpinion) -> None:
        for prefix, question in self.questions.items():
            question.audit(within(prefix, keys), second)


def _prefixed(prefix: str, question: Exercise) -> Iterator[Part[Any]]:
    """A part that declares no origin is worked from those before it in its own question."""
    for k, part in enumerate(question.parts.values()):
        whole = part if part.origin else replace(part, origin=worked_from(*list(question.parts)[:k]))
        yield renamed(whole, prefix.__add__, partial(within, prefix))
