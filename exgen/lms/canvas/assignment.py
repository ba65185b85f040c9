"""A Canvas assignment: the names in its zip of submissions, and the course's gradebook CSV."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from exgen.document.messages import decimal_text
from exgen.errors import InputError
from exgen.exam.person_names import name_key
from exgen.exam.stored import Student
from exgen.grading.gradebook import csv_bytes
from exgen.grading.results import Result
from exgen.lms.participants import Participant, column, number_in

_ENTRY = re.compile(
    r"(?:^|/)(?P<entry>(?P<name>[^/_\sA-Z]*)_(?:(?:LATE|late)_)?(?P<number>[0-9]{1,18})_"
    r"(?:(?P<attachment>[0-9]{1,18})_(?P<file>[^/]+)|(?:text|link)\.html))"
)
_ASSIGNMENT = re.compile(r"(.*) \(([0-9]+)\)", re.DOTALL)
_TEST_STUDENTS = ("student test", "etudiant test")


class Download(NamedTuple):
    """What the name of a downloaded file says."""

    author: Participant
    entry: str  # the name itself, which a re-upload must keep
    attachment: int  # 0 for a text entry or a link
    original: str  # the student's name for the file, without the number that a resubmission gets


def download(source: str) -> Download | None:
    """
    >>> found = download("rouxlina_LATE_4417_88120_answers-1.txt")
    >>> found.author.number, found.attachment, found.original
    ('4417', 88120, 'answers.txt')
    """
    found = _ENTRY.search(source)
    if found is None:
        return None
    author = Participant(found["number"], Student(found["number"], found["name"]))
    original = re.sub(r"-[0-9]{1,2}(?=\.\w+$)", "", found["file"] or "")
    return Download(author, found["entry"], int(found["attachment"] or 0), original)


@dataclass(frozen=True)
class Gradebook:
    source: str
    header: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...]
    identity: int  # how many columns say who a student is

    @classmethod
    def recognised(
        cls, source: str, header: tuple[str, ...], rows: Sequence[tuple[str, ...]]
    ) -> Gradebook | None:
        section = column(header[:9], "Section")
        named = column(header[:1], "Student", "LastName", "Étudiant", "Élève") == 0
        answers = any(re.fullmatch(r"[0-9]+\.[a-z]\w*", heading) for heading in header)
        if section is None or not named or answers or column(header[:3], "ID") is None:
            return None
        return cls(source, header, tuple(rows), section + 1)

    @cached_property
    def _students(self) -> dict[str, tuple[str, ...]]:
        at = column(self.header, "ID") or 0
        return {row[at]: row for row in self.rows if row[at].isdecimal()}

    @cached_property
    def participants(self) -> list[Participant]:
        at, found = column(self.header, "ID"), []
        for number, row in self._students.items():
            name, others = ", ".join(row[:at]), row[(at or 0) + 1 : self.identity - 1]
            email = next((cell for cell in others if "@" in cell), "")
            sis = column(self.header, "SIS User ID")
            student = Student((row[sis] if sis else "") or number, name, email)
            if name_key(name) not in _TEST_STUDENTS:
                found.append(Participant(number, student, (*filter(None, others), number)))
        return found

    def _column(self, wanted: str | None, title: str) -> int | None:
        """The assignment that is asked for, or bears the exam's title, or is the only one still unmarked."""
        named = {
            k: m for k, h in enumerate(self.header) if k >= self.identity and (m := _ASSIGNMENT.fullmatch(h))
        }
        key = name_key(wanted or title)
        found = [k for k, m in named.items() if key in (name_key(m[0]), name_key(m[1]), m[2])]
        if wanted and len(found) != 1:
            remedy = "Give the number in brackets of one of: " + "; ".join(m[0] for m in named.values())
            raise InputError(f'{len(found)} assignments are called "{wanted}"', remedy, self.source)
        if not found:
            found = [k for k in named if not any(number_in(row[k]) for row in self._students.values())]
        return found[0] if len(found) == 1 else None

    def filled(
        self,
        results: Mapping[str, Result],
        wanted: str | None,
        title: str,
        out_of: Fraction,
        warn: Callable[[str], object],
    ) -> bytes:
        """The students and one assignment, so that importing it can change no other grade."""
        at = self._column(wanted, title)
        settings = [row for row in self.rows if row[0].casefold().startswith("points")]
        if at is None:
            # Canvas drops a column whose heading looks like one of its totals.
            heading = re.sub(r"(?i)\b(final|current) (?=score|grade|points)|^[=+@-]+", "", title)
            warn(
                f'Canvas will offer to create the assignment "{heading}"; --assignment fills one that exists.'
            )
        else:
            heading = self.header[at]
            warn(f'The Canvas grades are for "{heading}".')
        top = (number_in(settings[0][at]) if settings and at else None) or out_of
        label = "    " + (settings[0][0] if settings else "Points Possible")
        table = [
            [*self.header[: self.identity], heading],
            [label, *[""] * (self.identity - 1), decimal_text(top)],
        ]
        for number, row in self._students.items():
            before, result = row[at] if at else "", results.get(number)
            score = result.scaled(top) if result and before.upper() != "EX" else None
            if result and before.upper() == "EX":
                warn(f"{row[0]} is excused in Canvas, and stays so.")
            # An emptied cell would remove a grade that is there already.
            score = number_in(before) if score is None else score
            table.append([*row[: self.identity], before if score is None else decimal_text(score)])
        return csv_bytes(table)
