"""The students whom a teacher types or pastes on the page, one to a line."""

from __future__ import annotations

import re

from exgen.exam.roster_headings import find_columns
from exgen.exam.stored import Student
from exgen.server.people import tidy

ID_DIGITS = 3  # from which a word beside a name is an id: "Student 2" is a name


def students_in(text: str) -> list[Student]:
    r"""A name, an id and an email, in any order; or columns under a roster's headings.

    >>> students_in("New Kid,2001,new@example.org")
    [Student(id='2001', name='New Kid', email='new@example.org', lms_id='')]
    >>> students_in("Nom;Prénom;Groupe\nRoux;Zoé;B")
    [Student(id='', name='Zoé Roux', email='', lms_id='')]
    """
    lines = [line for line in text.splitlines() if any(_cells(line))]
    if lines and not re.search(r"[@\d]", lines[0]) and (columns := find_columns(header := _cells(lines[0]))):
        rows = (_cells(line) for line in lines[1:])
        pairs = zip(rows, lines[1:], strict=True)
        return [columns.student(row) if len(row) == len(header) else _student(line) for row, line in pairs]
    return list(map(_student, lines))


def _cells(line: str) -> list[str]:
    return [tidy(cell).strip('" ') for cell in re.split("[,;\t]", line)]


def _student(line: str) -> Student:
    email = next((word for word in re.split(r'[\s,;<>()"]+', line) if "@" in word), "")
    names, ids = list[str](), list[str]()
    for cell in _cells(re.sub(r"[<>()]", ",", line.replace(email, ",") if email else line)):
        words = cell.split()
        for word in words:
            is_id = _digits(word) >= (ID_DIGITS if len(words) > 1 else 1)
            (ids if is_id else names).append(word)
    return Student(max(ids, key=_digits, default=""), tidy(" ".join(names)), tidy(email))


def _digits(word: str) -> int:
    return sum(map(str.isdigit, word))
