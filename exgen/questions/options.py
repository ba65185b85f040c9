"""The options that an exercise type takes in exam.toml."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from exgen.errors import InputError, suggest

Options = Mapping[str, Any]
MAX_TEXT = 10_000


@dataclass(frozen=True)
class Option:
    """A whole number within `limits`, one of `choices`, true or false, or text: as its default is.

    A number may have words as `choices` too.
    """

    default: int | str | bool
    meaning: str
    choices: tuple[str, ...] = ()
    limits: tuple[int, int] = (0, 99)
    since: int = 1  # the format that brought it: at its default, a later option leaves variants' ids alone
    later: tuple[int | str, ...] = ()  # values that format 1 refused, and so did not pass between exercises
    or_text: bool = False  # besides true and false

    def allowed(self) -> str:
        if isinstance(self.default, bool):
            return "true, false or text" if self.or_text else "true or false"
        if isinstance(self.default, int):
            low, high = self.limits
            numbers = str(low) if low == high else f"{low} to {high}"
            return " or ".join((numbers, *(f'"{word}"' for word in self.choices)))
        return ", ".join(self.choices) or "text"

    def check(self, name: str, value: object) -> None:
        shown = str(value).lower() if isinstance(value, bool) else repr(str(value)[:40]).replace("'", '"')
        if type(self.default) is int and self.choices and isinstance(value, str):
            if value not in self.choices:
                raise InputError(f"{name} cannot be {shown}", f"Write {self.allowed()}")
            return
        if self.or_text and not (isinstance(value, bool) or (isinstance(value, str) and value.strip())):
            raise InputError(f"{name} cannot be {shown}", f"Write true, or text in quotes: {self.meaning}")
        if type(value) is not type(self.default) and not self.or_text:
            quotes = "in quotes" if isinstance(self.default, str) else "without quotes"
            raise InputError(f"{name} cannot be {shown}", f"Write it {quotes}: {self.allowed()}")
        if type(value) is int and not self.limits[0] <= value <= self.limits[1]:
            raise InputError(f"{name} cannot be {value}", f"This type takes {self.allowed()}")
        if isinstance(value, str) and self.choices and value not in self.choices:
            raise InputError(f"{name} cannot be {shown}", suggest(value, self.choices))
        if isinstance(value, str) and len(value) > MAX_TEXT:
            raise InputError(f"{name} is longer than the limit of {MAX_TEXT} characters", "Shorten it")

    def accepts(self, value: object) -> bool:
        try:
            self.check("", value)
        except InputError:
            return False
        return True


GENERATOR = {
    "variables": Option(
        3, "the number of variables, before slacks; with equalities, of all columns", limits=(2, 8)
    ),
    "constraints": Option(3, "the number of constraints", limits=(2, 8)),
    "sense": Option("max", "the sense of the objective", ("max", "min")),
    "form": Option(
        "inequalities",
        "equalities is Ax = b, x >= 0; general mixes all relations, and free and non-positive variables",
        ("inequalities", "general", "equalities"),
    ),
    "pivots": Option(2, "exactly this many, under the sheet's rule", limits=(1, 8)),
    "rule": Option(
        "dantzig",
        "the pivot rule; with any, every legal pivot earns the marks",
        ("dantzig", "bland", "lexicographic", "any"),
    ),
    "max_denominator": Option(4, "of every number on the way; 1 means integers throughout", limits=(1, 1000)),
    "max_coefficient": Option(9, "of the matrix, in absolute value", limits=(1, 99)),
    "answers": Option("integer", "whether the optimal x, y and z are whole", ("integer", "fractions")),
    "optimum": Option(
        "unique",
        "degenerate has several optimal bases and duals; multiple has several optimal vertices",
        ("unique", "degenerate", "multiple"),
    ),
}


def widened(options: Mapping[str, Option], **later: tuple[int | str, ...]) -> dict[str, Option]:
    """These options, with the values that they have taken only since format 2."""
    return {name: replace(option, later=later.get(name, ())) for name, option in options.items()}


def equality_size(takes: Mapping[str, Option], options: Options, stated: Options) -> dict[str, int]:
    """The size of Ax = b where it is not stated: that of the type's usual programme with its slacks.

    >>> equality_size(GENERATOR, {"form": "equalities"}, {"variables": 4})
    {'variables': 4, 'constraints': 2}
    """
    if options.get("form") != "equalities" or not {"variables", "constraints"} <= takes.keys():
        return {}
    n, m = takes["variables"], takes["constraints"]
    rows = stated.get("constraints", m.default)
    columns = stated.get("variables", min(rows + n.default, n.limits[1]))
    return {"variables": columns, "constraints": max(min(rows, columns - 2), m.limits[0])}


def generator_options(*names: str, **changed: int | str | tuple[Any, ...]) -> dict[str, Option]:
    """The generator's options that a type takes: those named as they are, and those changed.

    A change is a new default, or (default, lowest, highest), or the choices with the default first.

    >>> generator_options("sense", variables=(2, 2, 2))["variables"].allowed()
    '2'
    """
    options = {name: GENERATOR[name] for name in names}
    for name, change in changed.items():
        if not isinstance(change, tuple):
            options[name] = replace(GENERATOR[name], default=change)
        elif isinstance(change[0], int):
            options[name] = replace(GENERATOR[name], default=change[0], limits=(change[1], change[2]))
        else:
            options[name] = replace(GENERATOR[name], default=change[0], choices=change)
    return {name: options[name] for name in GENERATOR if name in options}
