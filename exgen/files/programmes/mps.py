"""The MPS format, free or in fixed columns."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from exgen.errors import InputError, suggest
from exgen.files.programmes.draft import INFINITY, Draft, at_line, check_size, not_continuous
from exgen.files.programmes.expression_parser import SENSE, sense_of
from exgen.lp.numbers import ZERO, exact
from exgen.lp.program import LinearProgram, Relation

_RELATIONS: dict[str, Relation] = {"L": "<=", "G": ">=", "E": "="}
_BOUNDS: dict[str, Relation] = {"UP": "<=", "LO": ">=", "FX": "="}
_DISCRETE = {"BV": "binary", "LI": "integer", "UI": "integer", "SC": "semi-continuous", "SI": "integer"}
_PREAMBLE = ("NAME", "OBJSENSE", "OBJSENCE", "OBJNAME")
_DATA = ("ROWS", "COLUMNS", "RHS", "RANGES", "BOUNDS", "ENDATA")
_NOT_LINEAR = ("QUADOBJ", "QMATRIX", "QSECTION", "QCMATRIX", "CSECTION", "SOS", "INDICATORS")
_FIXED = re.compile(r" (..) (.{8})  (.{8})  (.{12})   (.{8})  (.{12})")


def has_sections(text: str) -> bool:
    return re.search(r"(?im)^[^\S\n]*(?:ROWS|COLUMNS|ENDATA)[^\S\n]*$", text) is not None


def parse_mps(text: str) -> LinearProgram:
    """Fields are told apart by spaces, or failing that by their columns, where names hold spaces."""
    try:
        return _Reader().read(text, str.split)
    except InputError:
        with suppress(InputError):
            return _Reader().read(text, _fixed_fields)
        raise


def _fixed_fields(line: str) -> list[str]:
    found = _FIXED.fullmatch(line.rstrip().ljust(61))
    if found is None:
        raise InputError("it is not in fixed columns")
    return [field.strip() for field in found.groups() if field.strip()]


def _number(text: str) -> Fraction:
    if re.fullmatch(r"(?i)[-+]?inf(?:inity)?", text):
        return -INFINITY if text[0] == "-" else INFINITY
    return exact(re.sub(r"(?<=[0-9.])[dD](?=[-+]?[0-9]+$)", "e", text))  # Fortran's exponent


class _Reader:
    def __init__(self) -> None:
        self.draft, self.line, self.section = Draft(), 0, ""
        self.objective = self.column = ""
        self.kinds: dict[str, str] = {}
        self.entries: dict[str, dict[str, Fraction]] = {}
        self.sides: dict[str, dict[str, Fraction]] = {"RHS": {}, "RANGES": {}}
        self.sets: dict[str, str] = {}

    def read(self, text: str, fields_of: Callable[[str], list[str]]) -> LinearProgram:
        for self.line, line in enumerate(text.rstrip().split("\n"), 1):
            with at_line(self.line):
                if found := re.match(rf"(?i)\*SENSE: *({SENSE})", line):  # all that PuLP says of it
                    self.draft.sense = sense_of(found[1])
                elif line.strip() and not line.lstrip().startswith("*"):
                    self._take(line, fields_of)
            if self.section == "ENDATA":
                return self._program()
        cause = "it stops before ENDATA, so it may be cut short"
        raise InputError(cause, "Add ENDATA if nothing is missing", place=f"line {self.line}")

    def _take(self, line: str, fields_of: Callable[[str], list[str]]) -> None:
        first, *rest = line.split()
        word = first.upper()
        if word in _NOT_LINEAR and len(rest) < 2:
            raise InputError(f"a {word} section is not part of a linear programme", "Remove it")
        if word in _DATA and not rest:
            self.section = word
        elif self.section not in _DATA:
            if word in _PREAMBLE:
                self.section = word
            self._preamble(" ".join(rest) if word in _PREAMBLE else line.strip(), word in _PREAMBLE)
        else:
            fields = fields_of(re.sub(r"(?<=\s)\$\s.*", "", line))
            readers = {"ROWS": self._row, "COLUMNS": self._column, "BOUNDS": self._bound}
            if len(fields) < 2:
                raise InputError(f'"{first[:30]}" is not a section or a full entry', suggest(first, _DATA))
            readers.get(self.section, self._side)(fields)

    def _preamble(self, value: str, heading: bool) -> None:
        if heading and (not value or self.section == "NAME"):
            return
        if self.section == "OBJNAME":
            self.objective = value
        elif self.section.startswith("OBJSEN") and re.fullmatch(SENSE, value.lower()):
            self.draft.sense = sense_of(value)
        else:
            remedy = "Before ROWS, write only NAME, and OBJSENSE with MAX or MIN"
            raise InputError(f'"{value[:30]}" is not expected here', remedy)

    def _row(self, fields: list[str]) -> None:
        kind, name = fields[0].upper(), fields[1]
        if len(fields) != 2 or kind not in ("N", *_RELATIONS):
            raise InputError("this is not a row", "Write N, L, G or E, then the row's name")
        if name in self.kinds:
            raise InputError(f'row "{name[:30]}" is declared twice', "Rename one")
        self.kinds[name], self.entries[name] = kind, {}
        check_size(0, len(self.kinds) - 1)
        if kind == "N" and not self.objective:
            self.objective = name

    def _pairs(self, fields: list[str]) -> Iterator[tuple[str, Fraction]]:
        """The (row, number) pairs that end a line. The name before them may be left blank."""
        start = len(fields) % 2
        for row, number in zip(fields[start::2], fields[start + 1 :: 2], strict=True):
            if row not in self.kinds:
                raise InputError(f'there is no row "{row[:30]}"', "Declare it under ROWS")
            yield row, _number(number)

    def _column(self, fields: list[str]) -> None:
        if "'MARKER'" in (field.upper() for field in fields):
            raise not_continuous("integer")
        self.column = fields[0] if len(fields) % 2 else self.column
        if not self.column:
            raise InputError("the column has no name", "Write its name, a row and a number")
        self.draft.mention(self.column, self.line)
        for row, value in self._pairs(fields):
            _put(self.entries[row], self.column, value)

    def _side(self, fields: list[str]) -> None:
        for row, value in self._pairs(fields):
            if len(fields) % 2:
                self._in_set(fields[0])
            _put(self.sides[self.section], row, value)

    def _in_set(self, name: str) -> None:
        if self.sets.setdefault(self.section, name) != name:
            raise InputError(f'"{name[:30]}" starts a second set of {self.section}', "Keep one set")

    def _bound(self, fields: list[str]) -> None:
        kind, names = fields[0].upper(), fields[1:]
        if kind in _DISCRETE:
            raise not_continuous(_DISCRETE[kind])
        if kind not in (*_BOUNDS, "FR", "MI", "PL") or not (kind in _BOUNDS) < len(names) <= 3:
            raise InputError(
                "this is not a bound", "Write UP, LO, FX, FR, MI or PL, a set, a column, a number"
            )
        value = _number(names.pop()) if kind in _BOUNDS or len(names) == 3 else ZERO
        name, draft = names[-1], self.draft
        if name not in draft.names:
            raise InputError(f'there is no column "{name[:30]}"', "Declare it under COLUMNS")
        if len(names) == 2:
            self._in_set(names[0])
        if kind in _BOUNDS:
            draft.bound(name, _BOUNDS[kind], value)
        if kind in ("FR", "MI") or (kind == "UP" and value < 0 and name not in draft.lower):
            draft.lower[name] = -INFINITY
        if kind in ("FR", "PL"):
            draft.upper[name] = INFINITY

    def _program(self) -> LinearProgram:
        draft, rhs = self.draft, self.sides["RHS"]
        if self.kinds.get(self.objective) != "N":
            raise InputError("it has no objective row", "Declare one under ROWS, of type N")
        draft.objective, draft.constant = self.entries[self.objective], -rhs.get(self.objective, ZERO)
        others: list[tuple[str, Relation, Fraction]] = []
        for name, kind in self.kinds.items():
            if kind == "N":
                continue
            rel, b, span = _RELATIONS[kind], rhs.get(name, ZERO), self.sides["RANGES"].get(name)
            if span:
                upwards = kind == "G" or (kind == "E" and span > 0)
                rel = ">=" if upwards else "<="
                if abs(span) < INFINITY:
                    others.append((name, "<=", b + abs(span)) if upwards else (name, ">=", b - abs(span)))
            draft.add_limit(self.entries[name], "=" if span == 0 else rel, b, name)
        for name, rel, b in others:
            draft.add_limit(self.entries[name], rel, b, name)
        return draft.program()


def _put(table: dict[str, Fraction], key: str, value: Fraction) -> None:
    if key in table:
        raise InputError(f'an entry of "{key[:30]}" is given twice', "Keep one")
    table[key] = value
