"""The boxes for each kind of answer. Their layout comes from the kind alone, so it gives nothing away."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import combinations

from exgen.answers import Entries, Numbers, Points, ProgrammeOf, TableauOf
from exgen.document import formulas
from exgen.document.notation import latex_of
from exgen.document.text import EMPTY, Text, joined, math
from exgen.lms.banks import spellings
from exgen.lms.banks.choice_forms import choice_form, sets_form
from exgen.lms.banks.gaps import Asked, Field, Form, Gap, Unfit
from exgen.lp.numbers import ONE, ZERO, BigM, Entry, Grid, split_m
from exgen.lp.program import RELATIONS, SENSES, SIGNS, LinearProgram

NUMERIC = frozenset(("number", "vector", "interval", "points", "matrix", "tableau"))
_SEVERAL = "it has several right answers, which boxes marked one by one cannot tell from wrong ones"
_M_ROWS = ("bank.without_m", "bank.times_m")
_TYPED = {
    "max": ("max", "maximise", "maximize", "maximiser"),
    "min": ("min", "minimise", "minimize", "minimiser"),
    "<=": ("<=", "≤", "=<"),
    ">=": (">=", "≥", "=>"),
    "=": ("=",),
    "<=0": ("<=0", "<= 0", "≤0", "≤ 0"),
    ">=0": (">=0", ">= 0", "≥0", "≥ 0"),
    "free": ("free", "libre", "unrestricted", "quelconque"),
}


def form_of(asked: Asked) -> Form:
    """Boxes that accept every right answer which follows their note, and no wrong one; else `Unfit`."""
    part = asked.part
    if part.kind.name in ("choice", "set", "pivot"):
        return choice_form(asked)
    if part.kind.name == "programme":
        return _programme(asked)
    if part.kind.name not in _FORMS:
        raise Unfit("there are no boxes for its kind of answer")
    if not part.is_unique():
        raise Unfit(_SEVERAL)
    form = _FORMS[part.kind.name](asked)
    if not part.kind.optional:
        return form
    none = asked.exercise.style.say("bank.none", count=len(list(form.gaps())))
    return replace(form, note=joined([form.note, none]))


def _number(asked: Asked) -> Form:
    return Form((((asked.part.label, asked.number(asked.part.key)),),))


def _vector(asked: Asked) -> Form:
    kind, key = asked.part.kind, asked.part.key
    assert isinstance(kind, Numbers)
    # A ray or a set of potentials that is wrongly said to be unique must not cost a student marks.
    others = {tuple(2 * x for x in key), tuple(x + 1 for x in key)} - {key} if key else ()
    if any(map(asked.is_right, others)):
        raise Unfit(_SEVERAL)
    values = key or [None] * len(kind.names)
    pairs = zip(latex_of(kind.names), values, strict=False)  # a key may go on with the slacks
    return Form((tuple((math(f"{name} ="), asked.number(value)) for name, value in pairs),))


def _interval(asked: Asked) -> Form:
    say, key = asked.exercise.style.say, asked.part.key
    low, high = (
        Gap.typed(spellings.of_infinity(sign)) if key and end is None else asked.number(end)
        for sign, end in zip((-1, 1), key or (None, None), strict=True)
    )
    fields = ((asked.part.label, say("answer.from"), low), (say("answer.to"), high))
    return Form((fields,), note=say("bank.interval"))


def _points(asked: Asked) -> Form:
    kind = asked.part.kind
    assert isinstance(kind, Points)
    points = sorted(asked.part.key or ())
    points += [(None,) * kind.dimension] * (asked.room - len(points))
    axes = latex_of(kind.names) or [f"{kind.letter}_{{{j + 1}}}" for j in range(kind.dimension)]
    head = tuple((math(axis),) for axis in axes)
    rows = (tuple((asked.number(value),) for value in point) for point in points)
    note = asked.exercise.style.say("bank.points")
    return Form((head, *rows), "grid", note, "its points are given in a stated order")


def _matrix(asked: Asked) -> Form:
    kind, key = asked.part.kind, asked.part.key
    assert isinstance(kind, Entries)
    note, change = EMPTY, ""
    if key is not None and any(map(asked.is_right, _row_swaps(key))):
        note, change = asked.exercise.style.say("bank.matrix"), "its rows must be in the statement's order"
    entries = key or [[None] * kind.columns] * kind.rows
    rows: list[list[Field]] = [[(asked.number(entry),) for entry in row] for row in entries]
    for row, label in zip(rows, kind.row_labels, strict=False):
        row.insert(0, (math(label),))
    if kind.column_labels:
        rows.insert(0, [*[()] * bool(kind.row_labels), *((math(label),) for label in kind.column_labels)])
    return Form(tuple(map(tuple, rows)), "grid", note, change)


def _row_swaps(matrix: Grid) -> Iterator[Grid]:
    for i, k in combinations(range(len(matrix)), 2):
        if matrix[i] != matrix[k]:
            rows = list(matrix)
            rows[i], rows[k] = rows[k], rows[i]
            yield tuple(rows)


def _tableau(asked: Asked) -> Form:
    """Rows go by the order of their basic variables. Naming those would give the pivot away."""
    kind, key, style = asked.part.kind, asked.part.key, asked.exercise.style
    assert isinstance(kind, TableauOf)
    frame, notation = kind.frame, style.notation
    dictionary, width = notation.layout == "dictionary", len(frame.names)
    basis, body = _by_basis(key) if key else ([], [])
    entries: Sequence[Sequence[Entry | None]] = [[None] * (width + 1)] * (kind.rows + 1)
    if key:
        entries = [*(map(_solved, basis, body) if dictionary else body), key[-1]]
    heads = dict(enumerate(map(math, latex_of(frame.names))))
    note = style.say(f"bank.{notation.layout}", z=frame.letter)
    change = "its rows are given in the order of their basic variables"
    if not asked.weighs:  # or the zeros of the unit columns would earn a third of the marks
        others = [j for j in heads if j not in basis][: width - kind.rows]
        heads = {j: style.say("bank.column", k=k) for k, j in enumerate(others, 1)}
        note = joined([note, style.say("bank.non_basic", names=", ".join(latex_of(frame.names)))])
        change += ", and without their columns"
    columns = [width, *heads] if dictionary else [*heads, width]
    heads[width] = style.say("bank.constant") if dictionary else math("b")

    def line(label: Text, row: Sequence[Entry | None], term: int = 0) -> tuple[Field, ...]:
        numbers = [None if entry is None else split_m(entry)[term] for entry in row]
        return ((label,), *((asked.number(numbers[j], easy=j in basis),) for j in columns))

    rows = [line(style.say("bank.row", k=i), row) for i, row in enumerate(entries[:-1], 1)]
    label = _objective_label(kind)
    last = [line(math(label), entries[-1])]
    if any(isinstance(cost, BigM) for cost in frame.c):  # a + bM has too many spellings for one box
        last = [line(style.say(key, z=label), entries[-1], term) for term, key in enumerate(_M_ROWS)]
    first = notation.objective_row == "first" and notation.layout != "cj-zj"
    table = (((), *((heads[j],) for j in columns)), *(last + rows if first else rows + last))
    return Form(table, "grid", note, change)


def _objective_label(kind: TableauOf) -> str:
    notation, z = kind.frame.style.notation, kind.frame.letter
    if notation.layout == "cj-zj":
        return f"c_{{j}} - {z}_{{j}}"
    return z if notation.corner_sign(kind.frame.sense) > 0 else f"-{z}"


def _by_basis(grid: Grid) -> tuple[list[int], list[tuple[Entry, ...]]]:
    """The basic variables in increasing order, and their rows."""
    columns = list(zip(*grid, strict=True))[:-1]
    units = [(j, column.index(ONE)) for j, column in enumerate(columns) if list(filter(None, column)) == [1]]
    units = [(j, i) for j, i in units if i < len(grid) - 1]
    if sorted(i for _, i in units) != list(range(len(grid) - 1)):
        raise Unfit("its columns do not show which variables are basic, so its rows have no fixed order")
    return [j for j, _ in units], [grid[i] for _, i in units]


def _solved(basic: int, row: tuple[Entry, ...]) -> tuple[Entry, ...]:
    """A row as the right-hand side of its basic variable's equation, the constant last."""
    return (*(ZERO if j == basic else -entry for j, entry in enumerate(row[:-1])), row[-1])


def _programme(asked: Asked) -> Form:
    """The coefficients are printed, which fixes order, scale and sign; the rest is chosen."""
    kind, key, style = asked.part.kind, asked.part.key, asked.exercise.style
    assert isinstance(kind, ProgrammeOf)
    judged = [asked.part.judge(other, {}) for other in _neighbours(key)] if key else []
    # Only where such slips have names are they the point of the question.
    if kind.optional or any(j.outcome != "wrong" for j in judged) or not any(j.mistake for j in judged):
        raise Unfit("a programme can be written in too many right ways")
    assert key is not None
    labels: dict[str, str] = {
        **{sense: str(style.say(f"programme.{sense}")) for sense in SENSES},
        **{"<=": "≤", ">=": "≥", "=": "=", "<=0": "≤ 0", ">=0": "≥ 0", "free": str(style.say("bank.free"))},
    }

    def choose(right: str, options: Sequence[str]) -> Field:
        menu = Gap(tuple((labels[option], ONE if option == right else ZERO) for option in options), menu=True)
        typed = (labels[right], *_TYPED[right]) if right == "free" else (*_TYPED[right], labels[right])
        return (menu if asked.menus else Gap.typed(tuple(dict.fromkeys(typed))),)

    names = latex_of(kind.names)
    z = style.notation.spelt(kind.objective)
    objective = math(f"{z} = {formulas.linear((*key.c, key.constant), (*names, ''))}")
    rows: list[tuple[Field, ...]] = [(choose(key.sense, SENSES), (objective,), (), ())]
    for i, row in enumerate(key.rows):
        lead = EMPTY if i else style.say("programme.subject_to")
        left, right = math(formulas.linear(row.a, names)), math(formulas.number(row.b))
        rows.append(((lead,), (left,), choose(row.rel, RELATIONS), (right,)))
    rows += [
        ((), (math(name),), choose(sign, SIGNS), ()) for name, sign in zip(names, key.signs, strict=True)
    ]
    note = style.say("bank.programme" if asked.menus else "bank.programme_typed")
    change = "its coefficients are given, and its sense, relations and signs are asked, which is easier"
    return Form(tuple(rows), "plain", note, change)


def _neighbours(key: LinearProgram) -> Iterator[LinearProgram]:
    """The programme with its sense, one relation or one sign changed."""
    yield from (replace(key, sense=sense) for sense in SENSES if sense != key.sense)
    for i, row in enumerate(key.rows):
        others = (replace(row, rel=relation) for relation in RELATIONS if relation != row.rel)
        yield from (replace(key, rows=(*key.rows[:i], other, *key.rows[i + 1 :])) for other in others)
    for j, own in enumerate(key.signs):
        signs = ((*key.signs[:j], sign, *key.signs[j + 1 :]) for sign in SIGNS if sign != own)
        yield from (replace(key, signs=changed) for changed in signs)


_FORMS: dict[str, Callable[[Asked], Form]] = {
    "number": _number,
    "vector": _vector,
    "interval": _interval,
    "points": _points,
    "sets": sets_form,
    "matrix": _matrix,
    "tableau": _tableau,
}
