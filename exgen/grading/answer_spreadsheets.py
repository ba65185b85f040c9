"""Answers in a spreadsheet: a row for each student and a column for each part."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from exgen.answers.sheet import LABEL, Entry, as_label, parse_answers
from exgen.errors import InputError
from exgen.exam.person_names import fold
from exgen.exam.roster_headings import HEADER_ROWS, find_columns
from exgen.files.tables import Sheet
from exgen.grading.answer_documents import table_row
from exgen.grading.submission import Submission, from_text, unread

_PART = re.compile(
    r"(?:(?:question|part|partie|q) ?)?([0-9]{1,3}) ?\. ?((?:[a-z]\.)?[a-z][a-z0-9_-]{0,40})\*?"
    r"(?: *[:=].*| +[(\[–—-].*)?",
    re.IGNORECASE | re.DOTALL,
)
_LABELLED = re.compile(
    rf"(?:(?:question|part|partie|q) ?)?({LABEL})(?:\).*| *[:=].*| +[(\[–—-].*)?", re.IGNORECASE | re.DOTALL
)
_VARIANT = re.compile(r"(?:(?:n|no|numero|code) (?:d[eu] )?)?(?:variante?|sujet)(?: id| code)?")
_GRADEBOOK = ({"status", "score", "max"}, {"etat", "note", "maximum"})


def submissions_in(source: str, sheets: Sequence[Sheet]) -> list[Submission]:
    """Rows without any answer are not submissions."""
    tables = [(sheet, start) for sheet in sheets if (start := _header_row(sheet)) is not None]
    others = [sheet for sheet in sheets if _header_row(sheet) is None]
    # One student's own sheet has the part ids down its first column.
    lines = (table_row(list(filter(None, row))) for sheet in others for row in sheet.rows)
    alone = from_text(source, "".join(lines))
    if not tables:
        return [alone if alone.answers else unread(source, "no_columns")]
    found = [alone] if alone.answered else []
    found += [unread(f"{source}, {s.name}", "no_columns") for s in others if not found and _lists_variants(s)]
    for sheet, start in tables:
        name = f"{source}, {sheet.name}" if len(tables) > 1 else source
        try:
            found += _rows(name, sheet, start)
        except InputError as error:
            found.append(unusable(name, error))
    return found


def _lists_variants(sheet: Sheet) -> bool:
    return any(re.fullmatch("[0-9]{3}-[A-Z][0-9A-Z]{2}", cell) for row in sheet.rows for cell in row)


def has_headings(sheets: Sequence[Sheet]) -> bool:
    return any(_header_row(sheet) is not None for sheet in sheets)


def unusable(source: str, error: InputError) -> Submission:
    return unread(source, "table", str(InputError(error.cause, error.remedy, place=error.place)))


def _part(heading: str) -> str:
    """
    >>> _part("Q1.Y (2 points)"), _part("Q2 b) (1 point)"), _part("1.5")
    ('1.y', '2b', '')
    """
    found = _PART.fullmatch(heading)
    return f"{int(found[1])}.{found[2].lower()}" if found else _label(heading)


def _label(heading: str) -> str:
    found = _LABELLED.fullmatch(heading)
    return as_label(found[1]) if found else ""


def _header_row(sheet: Sheet) -> int | None:
    """The row with most part ids. In a student's own sheet they are down a column, with one in a row."""
    counts = [sum(map(bool, map(_part, row))) for row in sheet.rows[:HEADER_ROWS]]
    if not any(counts):
        return None
    start = counts.index(max(counts))
    beside = any(_VARIANT.fullmatch(fold(cell)) or find_columns([cell]) for cell in sheet.rows[start])
    return start if beside or counts[start] > 1 else None


def _rows(source: str, sheet: Sheet, start: int) -> Iterator[Submission]:
    header, rows = sheet.rows[start], sheet.rows[start + 1 :]
    headings = list(map(fold, header))
    if any(columns <= set(headings) for columns in _GRADEBOOK):
        raise InputError("it is a gradebook that exgen wrote: it holds marks, not answers")
    parts = [(k, part) for k, part in enumerate(map(_part, header)) if part]
    variants = [k for k, heading in enumerate(headings) if _VARIANT.fullmatch(heading)]
    who = find_columns(header, rows)
    shifted = sheet.shifted(start, wary=True)
    # Headings such as "1-dual" or "Answer to 1.z".
    almost = [
        (k, near[0].part)
        for k, h in enumerate(header)
        if not _part(h) and (near := parse_answers(f"{h}: 0").nearly)
    ]
    for at, row in enumerate(rows, start + 1):
        nearly = tuple(Entry(part, f"{header[k]}: {row[k]}", at + 1) for k, part in almost if row[k])
        if row != header and (nearly or at in shifted or any(row[k] for k, _ in parts)):
            name, student = f"{source}, row {at + 1}", who.student(row)
            # An apostrophe in front is how a spreadsheet is told that -1/2 is text.
            answers = tuple((part, row[k].removeprefix("'")) for k, part in parts)
            yield Submission(
                name,
                () if at in shifted else answers,
                tuple(filter(None, (row[k] for k in variants))),
                tuple(filter(None, (student.name, student.id, student.email))),
                problems=unusable(name, shifted[at]).problems if at in shifted else (),
                nearly=nearly,
            )
