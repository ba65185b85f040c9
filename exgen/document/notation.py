"""A course's conventions: how a tableau is laid out and signed, and what things are called."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, NamedTuple

from exgen.errors import InputError, suggest
from exgen.files.encodings import read_settings
from exgen.lp.numbers import Entry, Grid
from exgen.lp.program import LinearProgram, Sense
from exgen.lp.tableau import Tableau
from exgen.resources import shipped

GREEK = {"lambda": "λ", "mu": "μ", "pi": "π", "alpha": "α", "beta": "β", "delta": "δ", "sigma": "σ"}
_CHOICES = {
    "layout": ("tableau", "dictionary", "cj-zj"),
    "objective_row": ("last", "first"),
    "basis_labels": ("left", "right"),
    "min_costs": ("c", "-c"),
    "max_costs": ("c", "-c"),
    "min_corner": ("z", "-z"),
    "max_corner": ("z", "-z"),
    "bases": ("variables", "indices"),
}


class Name(NamedTuple):
    """A variable as it is printed, as it is typed, and the other spellings that mean it."""

    latex: str
    typed: str
    aliases: tuple[str, ...] = ()


Names = tuple[Name, ...]


def symbol(letter: str) -> str:
    """A notation's letter as LaTeX: "lambda" is Greek, and "c-bar" has a bar."""
    if letter.endswith("-bar"):
        return rf"\bar{{{symbol(letter[:-4])}}}"
    return "\\" + letter if letter in GREEK else letter


def indexed(letter: str, index: int, *aliases: str) -> Name:
    r"""
    >>> indexed("lambda", 2)
    Name(latex='\\lambda_{2}', typed='lambda2', aliases=('λ2',))
    """
    typed = letter.removesuffix("-bar")
    greek = (f"{GREEK[typed]}{index}",) if typed in GREEK else ()
    others = tuple(dict.fromkeys(a for a in greek + aliases if a != f"{typed}{index}"))
    return Name(f"{symbol(letter)}_{{{index}}}", f"{typed}{index}", others)


def numbered(letter: str, count: int, *also: str) -> Names:
    """From 1. They may `also` be typed with these letters."""
    return tuple(indexed(letter, i, *(f"{other}{i}" for other in also)) for i in range(1, count + 1))


def latex_of(names: Sequence[Name]) -> list[str]:
    return [name.latex for name in names]


@dataclass(frozen=True)
class Notation:
    """The defaults are the `tableau` notation; templates/notations/tableau.toml explains each key."""

    name: str = "tableau"
    layout: str = "tableau"
    objective_row: str = "last"
    z_column: bool = False
    basis_labels: str = "left"
    min_costs: str = "c"
    max_costs: str = "-c"
    min_corner: str = "-z"
    max_corner: str = "z"
    bases: str = "variables"
    slack: str = "x"
    dual: str = "y"
    dual_slack: str = "v"
    artificial: str = "a"
    reduced_cost: str = "c-bar"
    basis: str = "B"
    nonbasis: str = "N"
    subject_to_fr: str = ""
    subject_to_en: str = ""

    def overridden(self, table: Mapping[str, Any]) -> Notation:
        """With these keys changed, each checked."""
        known = [field.name for field in fields(self)]
        for key, value in table.items():
            if key not in known:
                raise InputError(f'a notation has no key "{key}"', suggest(key, known))
            _check(key, value)
        changed = replace(self, **table)
        # Duals and artificials may share a letter, as in some courses: they never meet in one tableau.
        if {"x", "s", changed.slack} & {changed.dual, changed.artificial}:
            cause = "dual or artificial variables would share a letter with the variables or slacks"
            raise InputError(cause, "Give them another; x and s are always taken")
        if changed.layout != "tableau":  # these layouts say what their rows are, so their signs are fixed
            changed = replace(changed, min_costs="c", max_costs="c", min_corner="z", max_corner="z")
        return changed

    def to_dict(self) -> dict[str, Any]:
        return {field.name: getattr(self, field.name) for field in fields(self)}

    def variables(self, program: LinearProgram) -> Names:
        """The names of the variables, then of the slacks. `s2` always means the slack of row 2."""
        return _variables(program.names or ("",) * program.n, program.slack_rows, self.slack)

    def duals(self, count: int) -> Names:
        return numbered(self.dual, count, "y")

    def cost_sign(self, sense: Sense) -> int:
        """1 where the objective row shows c̄, −1 where it shows −c̄."""
        return 1 if (self.max_costs if sense == "max" else self.min_costs) == "c" else -1

    def corner_sign(self, sense: Sense) -> int:
        """1 where the corner shows z, −1 where it shows −z."""
        return 1 if (self.max_corner if sense == "max" else self.min_corner) == "z" else -1

    def reduced_costs(self, variables: Names) -> Names:
        """By number. A slack that has a letter of its own is printed by that, as in c̄_{s₁}."""
        names = []
        for j, variable in enumerate(variables, 1):
            cost = indexed(self.reduced_cost, j, f"c{j}", f"r{j}", f"x{j}", variable.typed)
            own = f"{symbol(self.reduced_cost)}_{{{variable.latex}}}"
            names.append(cost if variable.latex.endswith(f"_{{{j}}}") else cost._replace(latex=own))
        return tuple(names)

    def signed(self, costs: Sequence[Entry], sense: Sense) -> tuple[Entry, ...]:
        """[c̄ | −z] as the objective row is printed. It is its own inverse."""
        reduced = costs[:-1] if self.cost_sign(sense) > 0 else [-cost for cost in costs[:-1]]
        return (*reduced, -costs[-1] if self.corner_sign(sense) > 0 else costs[-1])

    def grid(self, tableau: Tableau) -> Grid:
        """The numbers that a student writes: the rows, and last the objective row with its signs."""
        return (*tableau.body, self.signed(tableau.costs, tableau.sense))


def _variables(own: tuple[str, ...], slack_rows: tuple[int, ...], slack: str) -> Names:
    # A file's x and y are printed as x1 and x2, since x and y name whole vectors, but may be typed.
    names = [indexed("x", j, *re.findall(r"\A[a-y]\Z", name)) for j, name in enumerate(own, 1)]
    for column, row in enumerate(slack_rows, len(own) + 1):
        names.append(indexed(slack, column if slack == "x" else row + 1, f"x{column}", f"s{row + 1}"))
    return tuple(names)


def _check(key: str, value: object) -> None:
    if key == "z_column":
        if not isinstance(value, bool):
            raise InputError("z_column is neither true nor false", "Write one of them, without quotes")
    elif not isinstance(value, str):
        raise InputError(f"{key} is not text", 'Write its value in "quotes"')
    elif key in _CHOICES:
        if value not in _CHOICES[key]:
            raise InputError(f'{key} cannot be "{value}"', suggest(value, _CHOICES[key]))
    elif key != "name" and not key.startswith("subject_to"):
        letter = value.removesuffix("-bar")
        if letter not in GREEK and not re.fullmatch("[A-Za-z]", letter):
            raise InputError(f'{key} cannot be "{value}"', "Give one letter, or one of " + ", ".join(GREEK))


def notations() -> list[str]:
    return sorted(path.stem for path in shipped("templates", "notations").glob("*.toml"))


def notation(name: str) -> Notation:
    """A shipped notation."""
    if name not in notations():
        raise InputError(f'there is no notation "{name}"', suggest(name, notations()))
    return Notation(name).overridden(read_settings(shipped("templates", "notations", f"{name}.toml")))
