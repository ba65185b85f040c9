"""What one student handed in, whatever the route. Nothing here knows the exam."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from exgen.answers.sheet import Entry, parse_answers
from exgen.document.style import Style
from exgen.exam.stored import Student
from exgen.files.documents.extracted import MAX_CHARACTERS

_ANSWER_LIKE = re.compile(
    r"\W*(?:[0-9]{1,3}\W{0,2}[a-z]\w*|[xyzb]\w?\*?)\s*[:=)]\s*\S"
    r"|[-(\[ ]*[0-9][-0-9/., ]*[;|]|.{0,80}?(?:\b[xy][0-9]\b|[<>]=|[≤≥])",  # one that has lost its label
    re.IGNORECASE,
)


class Problem(NamedTuple):
    """A reason for review: the message "review.<key>", whose placeholder is <detail>."""

    key: str
    detail: str = ""

    def told(self, style: Style) -> str:
        return str(style.say(f"review.{self.key}", detail=self.detail))


@dataclass(frozen=True)
class Submission:
    source: str  # the file, or the file and row
    answers: tuple[tuple[str, str], ...] = ()  # (part id, typed), repeats and blanks kept
    variants: tuple[str, ...] = ()  # the ids that it names
    identity: tuple[str, ...] = ()  # the names, ids and addresses that it claims
    sender: Student | None = None  # who really handed it in, where an LMS says so
    problems: tuple[Problem, ...] = ()
    attempt: int = 0  # higher for a file that the LMS says was handed in again
    nearly: tuple[Entry, ...] = ()  # lines that seem to answer a part, but were not read so
    # Of a scanned paper:
    paper: str = ""  # its key
    awaited: tuple[tuple[str, str], ...] = ()  # (part id, "doubt", "written" or "missing")
    empty: tuple[str, ...] = ()  # the parts whose boxes were seen to be empty
    # What the teacher decided on review:
    student: str = ""
    retyped: tuple[tuple[str, str], ...] = ()
    given: tuple[tuple[str, Fraction | None, str], ...] = ()  # (part id, score, comment)

    @property
    def key(self) -> str:
        """What the teacher's decisions know it by."""
        return self.paper or self.source

    def as_retyped(self) -> Submission:
        if not (retyped := dict(self.retyped)):
            return self
        kept = (answer for answer in self.answers if answer[0].lower() not in retyped)
        return replace(self, answers=(*kept, *retyped.items()))

    @cached_property
    def answered(self) -> frozenset[str]:
        """The parts that are not left blank."""
        return frozenset(part for part, typed in self.answers if typed.strip())


def from_text(source: str, text: str) -> Submission:
    r"""
    >>> found = from_text("a.txt", "variant: 007-K4F\n1.z: 21")
    >>> found.variants, found.answers
    (('007-K4F',), (('1.z', '21'),))
    """
    if len(text) > MAX_CHARACTERS:
        return unread(source, "too_long", str(MAX_CHARACTERS))
    found = parse_answers(text)
    answered = any(entry.typed for entry in found.entries)
    # A greeting or a date above the answers is harmless; a line that looks like an answer is not.
    stray = [line for line in found.stray if not answered or _ANSWER_LIKE.match(line)]
    return Submission(
        source,
        tuple((entry.part, entry.typed) for entry in found.entries),
        found.variants,
        found.student,
        problems=(Problem("stray", shortened(stray[0])),) if stray else (),
        nearly=found.nearly,
    )


def unread(source: str, key: str, detail: str = "") -> Submission:
    """A file that holds nothing that can be marked, and why."""
    return Submission(source, problems=(Problem(key, detail),))


def shortened(text: str, limit: int = 60) -> str:
    """Users' text on one line, short enough to quote."""
    line = " ".join("".join(c if c.isprintable() else " " for c in text[: 4 * limit]).split())
    return line if len(line) <= limit else line[: limit - 1] + "…"
