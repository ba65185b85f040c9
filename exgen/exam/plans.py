"""From the [[exercise]] tables of exam.toml to checked plans."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

from exgen.errors import InputError, Warn, suggest
from exgen.exam.stored import Plan
from exgen.files.programmes.dialects import read_program
from exgen.lp.numbers import exact
from exgen.lp.program import LinearProgram
from exgen.questions.exercise import Exercise
from exgen.questions.options import GENERATOR, Option
from exgen.topics.registry import TYPES, exercise_type

MAX_EXERCISES = 50
MAX_POINTS = 1000
MAX_OWN_SIZE = 12  # variables, and rows, of a teacher's own programme: more does not fit on a sheet
COMMON_KEYS = ("type", "title", "points", "parts", "problem", "same_as", "restate")
# What linked exercises must agree on. The others, such as pivots, are each exercise's own.
_SHARED = (
    "variables",
    "constraints",
    "sense",
    "form",
    "max_denominator",
    "max_coefficient",
    "answers",
    "optimum",
)


def read_plans(tables: object, folder: Path, warn: Warn) -> tuple[Plan, ...]:
    """`folder` is where the paths of the teacher's own programmes start."""
    if not isinstance(tables, list) or not tables or not all(isinstance(t, Mapping) for t in tables):
        raise InputError("there is no exercise", 'Add one: a line [[exercise]], then a line type = "simplex"')
    if len(tables) > MAX_EXERCISES:
        raise InputError(f"there are more than {MAX_EXERCISES} exercises", "Split the exam in two")
    plans = []
    for number in range(1, len(tables) + 1):
        try:
            plans.append(_plan(number, tables, folder, warn))
        except InputError as error:
            raise error.within(place=f"exercise {number}") from None
    return tuple(plans)


def _plan(number: int, tables: Sequence[Mapping[str, Any]], folder: Path, warn: Warn) -> Plan:
    table = tables[number - 1]
    kind = _type(table)
    known = [*COMMON_KEYS, *kind.takes]
    for key, value in table.items():
        if key in GENERATOR and key not in known:
            GENERATOR[key].check(key, value)
            if not _links(number, tables):
                warn(f'exercise {number}: {key} has no effect on type "{kind.name}"')
        elif key not in known:
            raise InputError(f'type "{kind.name}" has no key "{key}"', _misplaced(key) or suggest(key, known))
    same_as = _same_as(table, number)
    if same_as and "problem" in table:
        raise InputError("it has both problem and same_as", "Keep one of them")
    for key, option in kind.takes.items():
        if key in table:
            option.check(key, table[key])
    options = {key: option.default for key, option in kind.takes.items()}
    options |= _inherited(kind, _links(number, tables)) | {k: v for k, v in table.items() if k in kind.takes}
    kind.check_options(options)
    problem = _problem(table["problem"], folder) if "problem" in table else None
    restate = table.get("restate", False)
    Option(False, "").check("restate", restate)
    parts, points = _parts(table, number), _points(table, number)
    if _links(number, tables) and (shown := kind.reveals(options, parts)):
        warn(f"exercise {number} prints {shown}, which may give away the answers to an exercise linked to it")
    return Plan(kind.name, options, _title(table), problem, same_as, parts, points, restate)


def _type(table: Mapping[str, Any]) -> type[Exercise]:
    if "type" not in table:
        raise InputError(
            "it has no type", 'Add a line such as type = "simplex". The types are: ' + ", ".join(TYPES)
        )
    return exercise_type(str(table["type"]))


def _misplaced(key: str) -> str:
    whole = (
        "language",
        "notation",
        "course",
        "date",
        "duration",
        "instructions",
        "paper",
        "logo",
        "variants",
    )
    return "It belongs to the whole exam: move it above the first [[exercise]]" if key in whole else ""


def _same_as(table: Mapping[str, Any], number: int) -> int | None:
    if "same_as" not in table:
        return None
    given = str(table["same_as"])
    if given not in map(str, range(1, number)):
        raise InputError(f"same_as cannot be {given[:20]}", "Give the number of an earlier exercise")
    return int(given)


def _links(number: int, tables: Sequence[Mapping[str, Any]]) -> list[Mapping[str, Any]]:
    """The tables of the other exercises on the same programme."""
    roots: dict[str, str] = {}
    for k, table in enumerate(tables, 1):
        roots[str(k)] = roots.get(str(table.get("same_as")), str(k))
    return [t for k, t in enumerate(tables, 1) if k != number and roots[str(k)] == roots[str(number)]]


def _inherited(kind: type[Exercise], links: Sequence[Mapping[str, Any]]) -> dict[str, Any]:
    """What is said of the shared programme anywhere in the chain holds for all who can take it."""
    inherited: dict[str, Any] = dict(kind.when_linked) if links else {}
    links = [
        {**_type(table).imposes(table), **table} if table.get("type") in list(TYPES) else table
        for table in links
    ]
    for key in _SHARED:
        for value in (table[key] for table in links if key in table and key in kind.takes):
            if kind.takes[key].accepts(value):
                inherited.setdefault(key, value)
    return inherited


def _title(table: Mapping[str, Any]) -> str:
    title = table.get("title", "")
    if not isinstance(title, str) or len(title) > 200:
        raise InputError("title is not text of at most 200 characters", 'Write it in "quotes"')
    return title


def _problem(name: object, folder: Path) -> LinearProgram:
    if not isinstance(name, str):
        raise InputError("problem is not a file name", 'Write it as problem = "paint.lp"')
    path = folder / name.replace("\\", "/")
    program = read_program(path)
    if not 0 < program.n <= MAX_OWN_SIZE or not 0 < program.m <= MAX_OWN_SIZE:
        cause = f"it has {program.n} variables and {program.m} rows; a sheet takes 1 to {MAX_OWN_SIZE}"
        raise InputError(cause, "Set a programme of that size; `exgen solve` takes any", path)
    return program


def _parts(table: Mapping[str, Any], number: int) -> tuple[str, ...] | None:
    if "parts" not in table:
        return None
    parts = table["parts"]
    if not isinstance(parts, list) or not parts or not all(isinstance(part, str) for part in parts):
        raise InputError("parts is not a list of part names", 'Write it as parts = ["basis", "y"]')
    return tuple(dict.fromkeys(part.removeprefix(f"{number}.") for part in parts))


def _points(table: Mapping[str, Any], number: int) -> Fraction | dict[str, Fraction] | None:
    given = table.get("points")
    if isinstance(given, Mapping):
        return {part.removeprefix(f"{number}."): _worth(worth) for part, worth in given.items()}
    return None if given is None else _worth(given)


def _worth(given: object) -> Fraction:
    try:
        worth = exact(given)
    except InputError:
        worth = Fraction(-1)
    if not 0 <= worth <= MAX_POINTS:
        remedy = f"Give a number from 0 to {MAX_POINTS}, or a table such as {{ x = 2, y = 1.5 }}"
        raise InputError(f'points cannot be "{str(given)[:30]}"', remedy)
    return worth
