"""A part as boxes that an LMS marks one by one against lists, whatever the LMS."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, Literal

from exgen.document.text import EMPTY, Text
from exgen.lms.banks import spellings
from exgen.lp.numbers import ONE
from exgen.questions.exercise import Exercise
from exgen.questions.grader import Policy, judge
from exgen.questions.parts import Earlier, Part

NUMBER_WIDTH = 8  # characters


class Unfit(Exception):
    """No boxes can mark the part fairly. The message tells the teacher why."""


@dataclass(frozen=True)
class Gap:
    """A box to type in or a menu to choose from: its answers, each with the share that it earns."""

    answers: tuple[tuple[str, Fraction], ...]
    menu: bool = False
    easy: bool = False  # such as a zero, which can be had without working and so weighs little
    width: int = NUMBER_WIDTH

    @classmethod
    def typed(cls, accepted: tuple[str, ...], easy: bool = False, width: int = NUMBER_WIDTH) -> Gap:
        if not accepted:
            raise Unfit("its answer cannot be typed in a box")
        accepted += (accepted[0] + "\u00a0",)  # a French keyboard slips it in, and no LMS trims it
        return cls(tuple((spelling, ONE) for spelling in accepted), easy=easy, width=width)


Field = tuple[Text | Gap, ...]


@dataclass(frozen=True)
class Form:
    """Rows of fields. A "line" flows like text, a "grid" is ruled, and a "plain" table only aligns."""

    rows: tuple[tuple[Field, ...], ...]
    look: Literal["line", "grid", "plain"] = "line"
    note: Text = EMPTY  # tells the student how to fill it in
    change: str = ""  # tells the teacher how it differs from the part on paper

    def gaps(self) -> Iterator[Gap]:
        return (piece for row in self.rows for field in row for piece in field if isinstance(piece, Gap))


@dataclass(frozen=True)
class Asked:
    """One variant's part, and what its boxes depend on."""

    exercise: Exercise
    part: Part[Any]
    policy: Policy
    menus: bool  # whether the LMS can mix menus with typed boxes
    room: int = 0  # places for the members of a list, the same in every variant
    weighs: bool = True  # whether the LMS lets some boxes count for less

    def is_right(self, value: object, earlier: Earlier | None = None) -> bool:
        return judge(self.part, value, earlier or {}, self.exercise.style).outcome == "right"

    def number(self, value: Fraction | None, easy: bool = False) -> Gap:
        """A box for a number, or for "none"."""
        if value is None:
            return Gap.typed(spellings.of_none(self.exercise.style), easy=True)
        return Gap.typed(spellings.of_number(value, self.policy.rounding != "exact"), easy or not value)
