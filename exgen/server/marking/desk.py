"""What the marking pages need of a set of papers, wherever those and the decisions are kept."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from markupsafe import Markup

from exgen.document.text import Text


@dataclass(frozen=True)
class Decision:
    """Without a score the automatic mark stays, and the comment is added to its feedback."""

    score: str = ""  # exact, as `str` writes a fraction
    comment: str = ""


@dataclass(frozen=True)
class Pile:
    """Everyone's answers to one part."""

    part: str
    label: str
    prompt: Text
    points: Fraction
    waiting: int  # answers that need a person


@dataclass(frozen=True)
class Answer:
    paper: str  # the desk's own name for it
    statement: Markup
    work: Markup  # as it was typed, or a picture of it; with the automatic mark, if there is one
    key: Markup  # of this paper's variant
    points: Fraction
    decision: Decision
    automatic: Fraction | None = None  # the grader's score, which one key upholds
    text: str | None = None  # where the answer may be typed anew for the grader, by the host's page "retype"


class Overtaken(Exception):
    """The paper was replaced, or someone else has decided, since it was shown. Nothing was saved."""


class Desk(Protocol):
    """As one marker sees it. What is decided is on the disk when `decide` returns."""

    def piles(self) -> Sequence[Pile]: ...

    def take(self, part: str, after: str, *, waiting_only: bool) -> str | None:
        """The next paper without a hand mark, which nobody else gets meanwhile. "" is before the first."""

    def answer(self, part: str, paper: str) -> Answer | None: ...

    def decide(self, part: str, paper: str, decision: Decision, seen: Decision) -> None:
        """Raises Overtaken unless the stored decision is still `seen`."""

    def undo(self) -> tuple[str, str] | None:
        """Take back this marker's last decision, and give its part and paper."""

    def remarks(self, part: str) -> Sequence[Decision]:
        """The decisions with a comment, each once, oldest first so that their keys stay the same."""
