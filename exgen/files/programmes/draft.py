"""A programme while it is being read: sparse rows over named variables, with bounds."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from fractions import Fraction

from exgen.errors import InputError
from exgen.lp.as_written import AsWritten
from exgen.lp.numbers import ONE, ZERO, Vector
from exgen.lp.program import Constraint, LinearProgram, Relation, Sense, Sign

MAX_VARIABLES = 500
MAX_ROWS = 500  # those made from bounds and ranges included
# Solvers' files write "no limit" as a huge number: from 1e30 in a row, and from 1e20 in a bound.
INFINITY, INFINITE_BOUND = Fraction(10**30), Fraction(10**20)

Terms = Mapping[str, Fraction]


@contextmanager
def at_line(line: int) -> Iterator[None]:
    """Give the errors raised inside this line number, unless they have their own."""
    try:
        yield
    except InputError as error:
        raise (error if error.place else error.within(place=f"line {line}")) from None


def check_size(variables: int, rows: int) -> None:
    if variables > MAX_VARIABLES or rows > MAX_ROWS:
        limit = f"{MAX_VARIABLES} variables" if variables > MAX_VARIABLES else f"{MAX_ROWS} rows and bounds"
        raise InputError(f"it is past the limit of {limit}", "Use a floating-point solver such as HiGHS")


def not_continuous(what: str) -> InputError:
    cause = f"it declares {what} variables, and exgen solves only continuous linear programmes"
    return InputError(cause, "Remove the declaration to solve the relaxation")


def no_sense(line: int) -> InputError:
    cause = "the objective does not say whether to maximise or minimise"
    return InputError(cause, 'Begin it with "max" or "min", as in "max: 3x + 2y"', place=f"line {line}")


@dataclass
class Draft:
    """A variable is ≥ 0 unless `lower` says otherwise."""

    sense: Sense = "min"
    names: dict[str, int] = field(default_factory=dict)  # each with the line where it first appears
    objective: Terms = field(default_factory=dict)
    constant: Fraction = ZERO
    rows: list[tuple[Terms, Relation, Fraction]] = field(default_factory=list)
    labels: dict[int, str] = field(default_factory=dict)  # by row
    lower: dict[str, Fraction] = field(default_factory=dict)
    upper: dict[str, Fraction] = field(default_factory=dict)

    def mention(self, name: str, line: int) -> None:
        self.names.setdefault(name, line)
        check_size(len(self.names), 0)

    def add_row(self, terms: Terms, rel: Relation, b: Fraction) -> None:
        self.rows.append((terms, rel, b))
        check_size(0, len(self.rows))

    def add_limit(self, terms: Terms, rel: Relation, b: Fraction, label: str = "") -> None:
        """A row, unless its side is infinite."""
        if not _vacuous(rel, b):
            self.labels[len(self.rows)] = label
            self.add_row(terms, rel, b)

    def bound(self, name: str, rel: Relation, value: Fraction) -> None:
        if abs(value) >= INFINITE_BOUND:
            value = INFINITY if value > 0 else -INFINITY
            _vacuous(rel, value)
        if rel != "<=":
            self.lower[name] = value
        if rel != ">=":
            self.upper[name] = value

    def free(self, name: str) -> None:
        self.lower[name], self.upper[name] = -INFINITY, INFINITY

    def program(self) -> LinearProgram:
        """Bounds other than signs become rows, after all the others."""
        names = _ordered(list(self.names))
        signs = tuple(self._sign(name) for name in names)

        def dense(terms: Terms) -> Vector:
            return tuple(terms.get(name, ZERO) for name in names)

        rows = tuple(Constraint(dense(terms), rel, b) for terms, rel, b in self.rows)
        labels = tuple(self.labels.get(i, "") for i in range(len(rows)))
        written = AsWritten(rows=labels if any(labels) else ())
        return LinearProgram(
            self.sense, dense(self.objective), rows, signs, tuple(names), self.constant, written
        )

    def _sign(self, name: str) -> Sign:
        """The sign that the bounds imply. What they say beyond it is added to the rows."""
        low, high = self.lower.get(name, ZERO), self.upper.get(name, INFINITY)
        sign: Sign = ">=0" if low >= 0 else "<=0" if high <= 0 else "free"
        if low == high:
            self.add_row({name: ONE}, "=", low)
        else:
            if low:
                self.add_limit({name: ONE}, ">=", low)
            if high or sign != "<=0":
                self.add_limit({name: ONE}, "<=", high)
        return sign


def _vacuous(rel: Relation, side: Fraction) -> bool:
    if abs(side) >= INFINITY and rel != ("<=" if side > 0 else ">="):
        cause = f"nothing is {rel} {'' if side > 0 else '-'}infinity, which so large a number stands for"
        raise InputError(cause, "Correct the bound, or rescale the programme")
    return abs(side) >= INFINITY


def _ordered(names: list[str]) -> list[str]:
    """In order of appearance, but x1, x2, … take their places in order of number."""
    families: dict[str, list[tuple[int, int]]] = {}
    for place, name in enumerate(names):
        if found := re.fullmatch(r"([^\W\d])_?([0-9]{1,9})", name):
            families.setdefault(found[1], []).append((int(found[2]), place))
    ordered = list(names)
    for members in families.values():
        for (_, place), (_, source) in zip(members, sorted(members), strict=True):
            ordered[place] = names[source]
    return ordered
