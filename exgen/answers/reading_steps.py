"""What the kinds share: limits, cleaning, the answer "none" and the handling of roundings."""

from __future__ import annotations

import re
from abc import abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from typing import ClassVar, TypeVar

from exgen.answers.cleaning import (
    HEDGE,
    MAX_LENGTH,
    cleaned,
    quoted,
    second_thoughts,
    without_dashes,
    without_remarks,
)
from exgen.answers.kind import Kind, Unreadable
from exgen.answers.rounding import Move, Rounded, unroundings
from exgen.document.blocks import Block, Box, Boxes
from exgen.document.style import Style
from exgen.document.text import Text, math
from exgen.lp.numbers import ZERO

V = TypeVar("V")

NONE = re.compile(
    r"(?:[a-z][a-z0-9 ]{0,20}[=:] ?)?\(?(?:none|aucune?s?|neant|rien|nothing|there is none|does not exist"
    r"|doesn't exist|n'existe pas|il n'y en a pas|inexistante?|no solution|pas de solution)\)?[.!]?"
)
# "none" by its reason, or with it. The reason starts with a word, so that "none, 3" stays unreadable.
_NO_SUCH = re.compile(
    rf"(?:{NONE.pattern}|(?:(?:the|le|la) [a-z]+ (?:is|est) )?(?:infeasible|unbounded|singular|impossible"
    r"|(?:no|not an?) (?:optimal |feasible |basic )?(?:basis|optimum|solution|vertex|vertices)"
    r"|(?:non |pas |ir)realisable|non bornee?|singuliere?|pas (?:une base|de base|d'optimum)"
    r"|(?:aucune?|pas de) (?:base|solution|sommet|optimum)(?: optimale?| realisable)?))"
    r"(?:(?: ?[,;:]| -) [a-z]{2}.*| (?:because|since|car) .*|[.!])?"
)
_MONTH = (
    r"(?:jan(?:v|vier|uary)?|feb(?:ruary)?|fevr?(?:ier)?|mar(?:s|ch)?|apr(?:il)?|avr(?:il)?|ma[iy]|june?"
    r"|juin|july?|juil(?:let)?|aug(?:ust)?|aout|oct(?:ober|obre)?|(?:sept?|nov|dec)(?:ember|embre)?)"
)
_DATE = re.compile(
    rf"\b(?:[0-9]{{1,2}}[-/ ]{_MONTH}|{_MONTH}\.?[-/ ][0-9]{{1,4}}"
    r"|[0-9]{4}([-/])[0-9]{1,2}\1[0-9]{1,2}t?"
    r"|[0-9]{1,2}([-/.])[0-9]{1,2}\2(?:[0-9]{2}){1,2})(?:\b|(?<=t))"
)


@dataclass(frozen=True)
class Spelt(Kind[V]):
    """A kind that is read from cleaned text. Subclasses never see the value None."""

    meaningful: ClassVar[re.Pattern[str] | None] = None  # words that count even in brackets

    def read(self, typed: str) -> V | None:
        if len(typed) > MAX_LENGTH:
            raise Unreadable("unreadable.too_long", limit=MAX_LENGTH)
        if (value := self._plain(typed)) is not None:
            return value
        whole = cleaned(typed)
        text = without_remarks(whole, self.meaningful)
        listed = without_dashes(text)
        if listed != text and self._tried(text) is None:
            text = listed
        value = self._meaning(text, typed)
        if text != whole and any(self._tried(rest) not in (None, value) for rest in second_thoughts(whole)):
            raise Unreadable("unreadable.two_answers", typed=quoted(typed))
        return value

    def _tried(self, text: str) -> V | None:
        try:
            return self._read(text)
        except Unreadable:
            return None

    def _meaning(self, text: str, typed: str) -> V | None:
        if not text:
            raise Unreadable("unreadable.empty")
        if self.optional and NONE.fullmatch(text):
            return None
        try:
            return self._read(text)
        except Unreadable:
            if self.optional and _NO_SUCH.fullmatch(text) and not HEDGE.search(text):
                return None
            if date := _DATE.search(text):
                raise Unreadable("unreadable.date", typed=quoted(date[0])) from None
            if HEDGE.search(text):
                raise Unreadable("unreadable.two_answers", typed=quoted(typed)) from None
            raise

    def unrounded(self, value: V | None, key: V | None) -> list[V]:
        if value is None or Rounded not in map(type, self._numbers(value)):
            return []
        return unroundings(value, self._moved, [] if key is None else self._numbers(key))

    def _numbers(self, value: V) -> list[Fraction]:
        numbers: list[Fraction] = []

        def noted(number: Fraction) -> Fraction:
            numbers.append(number)
            return number

        self._moved(value, noted)
        return numbers

    def write(self, value: V | None) -> str:
        return "none" if value is None else self._write(value)

    def show(self, value: V | None, style: Style) -> Text:
        return style.say("answer.none") if value is None else self._show(value, style)

    def overlap(self, value: V, right: V) -> Fraction:
        return ZERO if value is None or right is None else self._overlap(value, right)

    def boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        *first, last = self._boxes(label, style)
        if not self.optional:
            return (*first, last)
        tick = Box(style.say("answer.none"), tick=True)
        if isinstance(last, Boxes) and last.boxes[-1].width:
            return (*first, Boxes((*last.boxes, tick)))
        return (*first, last, Boxes((tick,)))

    def hint(self, style: Style) -> Text:
        hint = self._hint(style)
        return style.say("hint.optional", hint=hint) if self.optional else hint

    @abstractmethod
    def _plain(self, typed: str) -> V | None:
        """A short cut for the spelling that `write` gives, which most answers have; else None."""

    @abstractmethod
    def _read(self, text: str) -> V: ...

    @abstractmethod
    def _write(self, value: V) -> str: ...

    @abstractmethod
    def _show(self, value: V, style: Style) -> Text: ...

    def _moved(self, value: V, move: Move) -> V:
        """The value with `move` applied to each of its numbers."""
        return value

    def _overlap(self, value: V, right: V) -> Fraction:
        return ZERO

    def _boxes(self, label: Text, style: Style) -> tuple[Block, ...]:
        return (Boxes((Box(label),)),)

    def _hint(self, style: Style) -> Text:
        return style.say(f"hint.{self.name}")


def two_readings(text: str, first: str, second: str) -> Unreadable:
    """The refusal to choose between two values, given as LaTeX."""
    return Unreadable("unreadable.two_readings", typed=quoted(text), first=math(first), second=math(second))


def members_overlap(value: frozenset[V], right: frozenset[V]) -> Fraction:
    """Right members less wrong ones, as a share; nothing for a list more than one too long.

    One too many costs a right member as well, so that naming two candidates never beats choosing.

    >>> [str(members_overlap(frozenset(value), frozenset("abc"))) for value in ("ab", "abd", "abcd")]
    ['2/3', '1/3', '1/3']
    """
    surplus = max(len(value) - len(right), 0)
    if not right or surplus > 1:
        return ZERO
    return Fraction(max(len(value & right) - len(value - right) - surplus, 0), len(right))
