"""The line of the exam file that a message is about, where it only says "exercise 2, question b"."""

from __future__ import annotations

import re
from typing import Any

from exgen.errors import ExgenError
from exgen.server.editor.statements import Address, Statement, line_at, statements


def _table_named(words: str) -> Address:
    found = re.search(r"\bexercise (\d{1,4})(?:, question ([a-z])\b)?", words)
    if found is None:
        return ()
    question = ("question", ord(found[2]) - ord("a") + 1) if found[2] else ()
    return ("exercise", int(found[1]), *question)


def _mention(statement: Statement, text: str, cause: str) -> tuple[int, int] | None:
    """How plainly, then how early, the cause names its key or its value. Less is better."""
    names = [re.escape(str(name)[:100]) for name in (statement.key or statement.table[-1:]) if name]
    value = text[statement.value : statement.end][:300]
    words = [re.escape(word) for word in (value.strip("\"'"), *re.findall(r"[\w.-]+", value)) if word]
    key, said = ("|".join(each) or "(?!)" for each in (names, words))
    if statement.key == ("type",):  # most causes begin with it, and are about something else
        ways = ["(?!)"] * 3 + [rf'\btype\b|"(?:{said})"']
    else:
        ways = [rf'"(?:{key})"', rf"(?<![\w-])(?:{key})(?![\w-])", f'"(?:{said})"']
    found = ((rank, re.search(way, cause)) for rank, way in enumerate(ways))
    return next(((rank, hit.start()) for rank, hit in found if hit), None)


def _culprit(text: str, every: list[Statement], place: str, cause: str) -> Statement | None:
    table = _table_named(place) or _table_named(cause)
    inside = [each for each in every if each.table[: len(table)] == table]
    # A question has the options of its exercise too.
    near = [each for each in (*inside, *every) if each.key and table and each.table in (table, table[:2])]
    if not table:
        near = [each for each in every if each.table[:1] != ("exercise",)]
    for candidates in (near, [each for each in inside if each.key]):
        ranked = [(rank, k) for k, each in enumerate(candidates) if (rank := _mention(each, text, cause))]
        if ranked:
            return candidates[min(ranked)[1]]
    if table:  # or the line that holds every exercise, where they are written inline
        return next(iter(inside), None) or next((each for each in every if each.key == table[:1]), None)
    return None


def located(text: str, fault: ExgenError | str) -> dict[str, Any]:
    r"""An error or a warning as its message, its line or 0, and the form's name for the key there.

    >>> fault = ExgenError("pivots cannot be 99", place="exercise 1")
    >>> located('[[exercise]]\ntype = "simplex"\npivots = 99', fault)
    {'message': 'exercise 1: pivots cannot be 99.', 'line': 3, 'field': 'exercise.1.pivots'}
    """
    error = ExgenError(fault) if isinstance(fault, str) else fault
    every, line = statements(text), 0
    if said := re.search(r"\bline (\d+)", error.place):
        line = int(said[1])
        lines = text.split("\n")[:line]
        limit = len("\n".join(lines))
        culprit = next((each for each in reversed(every) if each.start <= limit), None)
    else:
        is_unclosed = every and "end of document" in error.place
        culprit = every[-1] if is_unclosed else _culprit(text, every, error.place, error.cause)
        line = line_at(text, culprit.start) if culprit else 0
    place = ", ".join(each for each in error.place.split(", ") if not re.fullmatch(r"line \d+", each))
    return {
        "message": str(ExgenError(error.cause, error.remedy, place=place)),
        "line": line,
        "field": ".".join(map(str, culprit.address)) if culprit else "",
    }
