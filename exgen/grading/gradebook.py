"""grades.csv and grades.xlsx: a row for each student, missing ones included."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple

from exgen.document.messages import decimal_text
from exgen.exam.stored import Exam, Student, Variant
from exgen.files.workbook import Cell, workbook
from exgen.grading.results import Result, is_awaited

_WHO = ("name", "id", "email", "variant", "status", "score", "max")
_FORMULA = re.compile(r"\s*[=+\-@]")


class Row(NamedTuple):
    student: Student
    variant: Variant | None
    result: Result | None  # the one that counts; None where nothing was handed in

    @property
    def status(self) -> str:
        if self.result is None:
            return "missing"
        return "unmarked" if self.result.score is None else "review" if self.result.review else "marked"


def rows(exam: Exam, results: Iterable[Result], absent: Iterable[Student] = ()) -> list[Row]:
    """The roster in its order, then everyone else. `absent` are an LMS's students who handed in nothing."""
    listed: dict[object, Row] = {v.student: Row(v.student, v, None) for v in exam.variants if v.student}
    for number, result in enumerate(results):
        if result.counted and (not result.members or result.student in listed):
            student = result.student or Student(name=result.claimed)
            listed[result.student or number] = Row(student, result.variant, result)
        listed |= {member: Row(member, result.variant, result) for member in result.members}
    for student in absent:
        listed.setdefault(student, Row(student, None, None))
    return list(listed.values())


def gradebook_csv(
    exam: Exam, results: Sequence[Result], scale: Fraction | None = None, absent: Iterable[Student] = ()
) -> bytes:
    """Commas, decimal points, and UTF-8 with the mark that Excel needs."""
    table = _table(exam, rows(exam, results, absent), scale)
    return csv_bytes(map(_shown, row) for row in table)


def gradebook_xlsx(
    exam: Exam, results: Sequence[Result], scale: Fraction | None = None, absent: Iterable[Student] = ()
) -> bytes:
    """The grades, and on a second sheet the review list."""
    say = exam.style.say
    review: list[list[Cell]] = [[_heading(exam, column) for column in ("source", "name", "review")]]
    review += [[result.source, result.who, reason] for result in results for reason in result.review]
    grades = _table(exam, rows(exam, results, absent), scale)
    return workbook({str(say("grades.sheet")): grades, str(say("grades.review")): review})


def csv_bytes(table: Iterable[Iterable[str]]) -> bytes:
    csv.writer(text := io.StringIO()).writerows(table)
    return text.getvalue().encode("utf-8-sig", "replace")


def part_ids(exam: Exam, results: Iterable[Result]) -> list[str]:
    """Those of the exam, then any that only an earlier build has."""
    earlier = (mark.id for result in results if result.exam is not exam for mark in result.parts)
    return list(dict.fromkeys([*(part.id for part in exam.variants[0].parts), *earlier]))


def _heading(exam: Exam, column: str, scale: Fraction | None = None) -> str:
    return str(exam.style.say(f"grades.column.{column}", scale=decimal_text(scale) if scale else ""))


def _table(exam: Exam, listed: Sequence[Row], scale: Fraction | None) -> list[list[Cell]]:
    parts = part_ids(exam, (row.result for row in listed if row.result))
    first = [_heading(exam, column, scale) for column in (*_WHO, *(["scaled"] if scale else []))]
    table: list[list[Cell]] = [[*first, *parts, _heading(exam, "source"), _heading(exam, "review")]]
    for row in listed:
        who, result = row.student, row.result
        status = str(exam.style.say(f"grades.status.{row.status}"))
        cells: list[Cell] = [who.name, who.id, who.email, row.variant.id if row.variant else "", status]
        if result:
            scores = _scores(result)
            cells += [result.score, result.max, *([result.scaled(scale)] if scale else [])]
            cells += [*map(scores.get, parts), result.source, " ".join(result.review)]
        table.append(cells + [None] * (len(table[0]) - len(cells)))
    return table


def _scores(result: Result) -> dict[str, Fraction]:
    return {mark.id: mark.score for mark in result.parts if mark.score or not is_awaited(mark)}


def inert(text: str) -> str:
    """A spreadsheet would run a cell that starts like a formula.

    >>> inert("=1+1"), inert("Ada")
    ("'=1+1", 'Ada')
    """
    return "'" + text if _FORMULA.match(text) else text


def _shown(cell: Cell) -> str:
    return "" if cell is None else inert(cell) if isinstance(cell, str) else decimal_text(cell)
