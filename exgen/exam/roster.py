"""The class list, from any table that has a heading for names, ids or addresses."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from exgen.errors import InputError
from exgen.exam.person_names import fold
from exgen.exam.stored import Student
from exgen.files.encodings import read_bytes
from exgen.files.tables import MAX_TABLE_BYTES, Sheet, read_tables

MAX_STUDENTS = 10_000
MAX_CELL = 200
HEADER_ROWS = 30  # how far down the headings may stand

_STUDENT = "(?:student|etudiant|etudiante|etudiant e|etud?|eleve|candidate?)"
_OF = "(?: de l| d| de| du)?"
_NUMBER = "numero|number|no?"
# For each field, its headings from the surest to the least sure. They are matched after `fold`.
_HEADINGS = {
    "id": (
        rf"student ?(?:id|number|no|nr|num)|(?:numero|num|no?|id|code|identifiant){_OF} ?{_STUDENT}"
        r"|id ?number|numero d identification|matricule|matriculation(?: number)?|code permanent|sid|nip",
        r"id|(?:user|university|campus|school) id|ine|(?:(?:code|numero|no?) )?apogee"
        r"|registration number|roll(?: number| no)",
        r"identifiant|identifier|sis user id",
        r"username|user name|nom d utilisateur|login|sis login id|netid",
        _NUMBER,
    ),
    "email": (
        r"(?:student |adresse (?:de )?)?(?:e ?mail|mail|courriel|mel)(?: address)?|adresse electronique",
    ),
    "first": (
        r"first ?names?|given names?|forenames?|prenoms?|prenom s",
        r"prenom (?:usuel|d usage)",
    ),
    "last": (
        r"last ?name|surname|family name|nom de famille|nom d usage",
        r"nom usuel",
        r"nom patronymique|nom de naissance",
    ),
    "name": (
        rf"(?:full|student) ?name|nom complet|nom{_OF} {_STUDENT}|nom (?:et )?prenoms?|prenoms? (?:et )?nom",
        r"names?|noms?",
        rf"{_STUDENT}s?",
    ),
}
_KNOWN = re.compile("|".join(pattern for ranked in _HEADINGS.values() for pattern in ranked))
_NOT_STUDENTS = ("points possible", "points possibles", "student test", "test student", "etudiant test")
_CANVAS_LOGIN = re.compile(r"sis login id|(?:id|identifiant) de connexion sis")
_ADDRESS = re.compile(r"[^\s@]+@[^\s@]+")
_COUNT = re.compile(rf"(?:total|effectif)(?: \d+(?: {_STUDENT}s?)?)?|\d+ {_STUDENT}s")  # under a list


@dataclass(frozen=True)
class Columns:
    """Where each field is in a row, from 0."""

    id: int | None = None
    email: int | None = None
    first: int | None = None
    last: int | None = None
    name: int | None = None

    def __bool__(self) -> bool:
        return self != Columns()

    def student(self, row: Sequence[str]) -> Student:
        def at(column: int | None) -> str:
            return "" if column is None else " ".join(row[column].split())

        name = at(self.name) or " ".join(filter(None, (at(self.first), at(self.last))))
        # Excel users keep leading zeros by writing ="0042" or '0042.
        return Student(re.sub(r"""^="(.*)"$|^'(?=\d)""", r"\1", at(self.id)), name, at(self.email))


def find_columns(header: Sequence[str], rows: Sequence[Sequence[str]] = ()) -> Columns:
    """The columns that say who a student is. With `rows`, columns that are empty in all are passed over."""
    folded = [
        _heading(cell) if not rows or any(row[k] for row in rows) else "" for k, cell in enumerate(header)
    ]
    if {"first", "last"} <= set(folded):  # alone, "First" may head the marks of a first test
        folded = [f"{heading} name" if heading in ("first", "last") else heading for heading in folded]
    found = {field: _column(field, header, folded) for field in _HEADINGS}
    name, last, number = found["name"], found["last"], found["id"]
    if name is not None and folded[name] in ("nom", "noms", "name"):
        if found["first"] is not None:
            found["last"], found["name"] = name if last is None else last, None
        elif last is not None and folded[name] == "name" and _lacks(rows, name, last):
            found["first"], found["name"] = name, None
    if number is not None and re.fullmatch(_NUMBER, folded[number]) and (name, last) != (None, None):
        found["id"] = None if _counts_rows([row[number] for row in rows]) else number
    if found["email"] is None:
        columns = ([row[k] for row in rows if row[k] and row[k] != cell] for k, cell in enumerate(header))
        found["email"] = next((k for k, cells in enumerate(columns) if _addresses(folded[k], cells)), None)
    return Columns(**found)


def _heading(cell: str) -> str:
    """Of a heading in two languages, "Last name / Nom", the first counts."""
    whole = fold(re.sub(r"(?<=\w) ?#", " no", cell))
    return _heading(cell.partition("/")[0]) if "/" in cell and not _KNOWN.fullmatch(whole) else whole


def _lacks(rows: Sequence[Sequence[str]], name: int, last: int) -> bool:
    """Whether most of the names are without the surname that stands beside them."""
    named = [row for row in rows if row[last]]
    return 2 * sum(fold(row[last]) not in fold(row[name]) for row in named) > len(named)


def _counts_rows(cells: Sequence[str]) -> bool:
    """1, 2, 3, … is no id: it moves when a student is added."""
    numbers = [cell.rstrip(".") for cell in cells if cell[:1].isdigit()]
    return bool(numbers) and numbers == [str(k) for k in range(1, len(numbers) + 1)]


def _addresses(heading: str, cells: Sequence[str]) -> bool:
    """Whether a column holds the students' own addresses. A tutor's would come back in several rows."""
    if _CANVAS_LOGIN.fullmatch(heading):
        return any("@" in cell for cell in cells)
    return bool(cells) and all(map(_ADDRESS.fullmatch, cells)) and len(set(cells)) == len(cells)


def _column(field: str, header: Sequence[str], folded: Sequence[str]) -> int | None:
    for pattern in _HEADINGS[field]:
        matches = [k for k, heading in enumerate(folded) if re.fullmatch(pattern, heading)]
        if len(matches) > 1:
            both = " and ".join(f'"{header[k]}" (column {k + 1})' for k in matches)
            what = {"first": "first name", "last": "last name"}.get(field, field)
            raise InputError(f"{both} could each be the {what}", "Rename or delete all but one")
        if matches:
            return matches[0]
    return None


def read_roster(path: Path) -> tuple[Student, ...]:
    """The students of the first sheet that has headings, in its order."""
    try:
        for sheet in read_tables(str(path), read_bytes(path, MAX_TABLE_BYTES)):
            if (start := _header_row(sheet)) is not None:
                return _checked(list(_students(sheet, start)))
    except InputError as error:
        raise error.within(path) from None
    remedy = (
        'Put a row such as "name, id, email" (or "nom, prénom, numéro étudiant, courriel") above the students'
    )
    raise InputError("no row has a heading for names, ids or email addresses", remedy, path)


def _header_row(sheet: Sheet) -> int | None:
    """The row with the most known headings, so that a title such as "Students" is passed over."""
    counts = [sum(bool(_KNOWN.fullmatch(_heading(cell))) for cell in row) for row in sheet.rows[:HEADER_ROWS]]
    return counts.index(max(counts)) if any(counts) else None


def _students(sheet: Sheet, start: int) -> Iterator[tuple[int, Student]]:
    header, rows = sheet.rows[start], sheet.rows[start + 1 :]
    try:
        columns = find_columns(header, rows)
    except InputError as error:
        raise error.within(place=f"row {start + 1}") from None
    marks = [fold(cell) for row in (header, *rows[:3]) for cell in row]
    canvas = "section" in marks and any(_CANVAS_LOGIN.fullmatch(m) or m in _NOT_STUDENTS[:2] for m in marks)
    for number, row in enumerate(rows, start + 2):
        student = columns.student(row)
        if (
            row == header
            or not (known := fold(" ".join(astuple(student))))
            or _COUNT.fullmatch(known)
            or fold(student.name) in _NOT_STUDENTS[: 5 if canvas else 2]
        ):
            continue
        if not (canvas and not student.id):  # Canvas has rows of settings under its headings
            yield number, student


def _checked(rows: Sequence[tuple[int, Student]]) -> tuple[Student, ...]:
    if not 0 < len(rows) <= MAX_STUDENTS:
        raise InputError(
            f"it lists {len(rows)} students", f"List from 1 to {MAX_STUDENTS} under the headings"
        )
    first: dict[tuple[str, str], int] = {}
    for number, student in rows:
        place = f"row {number}"
        if max(len(student.id), len(student.name), len(student.email)) > MAX_CELL:
            raise InputError(
                f"a cell has more than {MAX_CELL} characters", "Look for an unclosed quote", place=place
            )
        if re.fullmatch(r"\d[.,]\d+E\+\d+", student.id, re.IGNORECASE):
            cause = f'the id "{student.id}" was rounded by a spreadsheet'
            raise InputError(cause, "Format that column as text and export it again", place=place)
        keys = (
            {"id": student.id, "email": student.email}
            if student.id or student.email
            else {"name": student.name}
        )
        for field, value in keys.items():
            if value and first.setdefault((field, value.casefold()), number) != number:
                cause = f'the {field} "{value}" is also in row {first[field, value.casefold()]}'
                raise InputError(cause, "Delete one row, or give each student their own id", place=place)
    return tuple(student for _, student in rows)
