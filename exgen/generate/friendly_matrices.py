"""Integer matrices built around a sequence of pivots, so that every basis on the way is friendly.

Each denominator in a tableau divides the determinant of its basis. Columns are therefore made one
at a time, each solved for a small determinant; all other columns, b and c are then nice for free.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import mul
from typing import NamedTuple

from exgen.generate.shape import Shape, Unsuitable, require
from exgen.generate.stream import Stream
from exgen.lp.pivot_rules import Rule

Column = list[int]
_TRIES = 12
MAX_DETERMINANT = 12  # however large the denominators that the teacher allows

# How often teachers write each coefficient: mostly small and positive.
_WEIGHTS = {1: 10, 2: 9, 3: 6, 4: 3, 5: 2, 6: 1, 0: 2, -1: 3, -2: 1}
_SIGNED_WEIGHTS = {1: 10, 2: 7, 3: 4, 4: 2, 5: 1, 0: 2, -1: 7, -2: 4, -3: 2}
# Numbers grow with each pivot, so a long route starts from smaller ones.
_LONG_ROUTE = (0, 0, 0, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, -1, -1, -1)


def coefficients(largest: int, signed: bool = False) -> tuple[int, ...]:
    """A pool to choose matrix entries from; with `signed`, about a third are negative."""
    weights = _SIGNED_WEIGHTS if signed else _WEIGHTS
    return tuple(value for value, weight in weights.items() if abs(value) <= largest for _ in range(weight))


def inner(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(mul, left, right))


class Stage(NamedTuple):
    """A basis on the way, with B⁻¹ = adjugate / determinant."""

    basis: tuple[int, ...]
    adjugate: list[list[int]]
    determinant: int

    def after(self, row: int, entering: int, column: Column) -> Stage:
        entries = [inner(line, column) for line in self.adjugate]
        pivot, top, before = entries[row], self.adjugate[row], self.determinant
        adjugate = [
            line if i == row else [(pivot * a - entry * b) // before for a, b in zip(line, top, strict=True)]
            for i, (line, entry) in enumerate(zip(self.adjugate, entries, strict=True))
        ]
        return Stage((*self.basis[:row], entering, *self.basis[row + 1 :]), adjugate, pivot)


class Route(NamedTuple):
    """[A | I] by columns, and positive pivots through it: `entering[k]` leads out of `stages[k]`."""

    columns: list[Column]
    stages: list[Stage]
    entering: list[int]


def draw_route(shape: Shape, stream: Stream, *, signed: bool = False) -> Route:
    """A matrix with `shape.pivots` pivots from the slack basis, every determinant within the limit."""
    n, m = shape.variables, shape.constraints
    pool = coefficients(shape.max_coefficient, signed)
    tame = pool if shape.pivots < 4 else tuple(a for a in _LONG_ROUTE if abs(a) <= shape.max_coefficient)
    identity = [[0] * k + [1] + [0] * (m - k - 1) for k in range(m)]
    columns: dict[int, Column] = dict(enumerate(identity, n))
    stages, entering, last_row = [Stage(tuple(range(n, n + m)), identity, 1)], list[int](), None
    for row, variable in _plan(shape, stream):
        stage = stages[-1]
        # The largest-coefficient rule passes over the next variable only if this entry is below 1.
        outdone = last_row if shape.rule in (Rule.DANTZIG, Rule.LEXICOGRAPHIC) else None
        if variable is None:
            row, variable = _return(stage, columns, outdone, shape, stream)
        else:
            columns[variable] = _pivot_column(stage, row, outdone, tame, shape, stream)
        stages.append(stage.after(row, variable, columns[variable]))
        entering.append(variable)
        last_row = row
    return Route([columns.get(j) or _column(m, pool, stream) for j in range(n + m)], stages, entering)


def _plan(shape: Shape, stream: Stream) -> list[tuple[int, int | None]]:
    """The row and the new variable of each pivot; None where a variable that has left comes back."""
    n, m, pivots = shape.variables, shape.constraints, shape.pivots
    distinct = min(pivots, m)
    if pivots == n == m > 2 and shape.rule is not Rule.ANY and stream.chance(1, 2):
        distinct -= 1  # else every variant would end in the same basis
    rows = stream.sample(range(m), distinct)
    while len(rows) < pivots:
        rows.insert(stream.between(1, len(rows)), stream.choice(rows))
    variables: list[int | None] = [*stream.sample(range(n), min(pivots, n))]
    while len(variables) < pivots:
        variables.insert(stream.between(min(2, len(variables)), len(variables)), None)
    return list(zip(rows, variables, strict=True))


def _column(m: int, pool: Sequence[int], stream: Stream) -> Column:
    while True:
        column = stream.choices(pool, m)
        if m - column.count(0) >= min(2, m):
            return column


def _pivot_column(
    stage: Stage, row: int, outdone: int | None, pool: Sequence[int], shape: Shape, stream: Stream
) -> Column:
    """Two entries are solved for: one keeps the variable behind the last, one sets the determinant."""
    line, largest, before = stage.adjugate[row], shape.max_coefficient, stage.determinant
    free = row if line[row] else next(i for i, entry in enumerate(line) if entry)
    determinants = range(1, min(shape.max_denominator, MAX_DETERMINANT) + 1)
    for _ in range(_TRIES):
        column = stream.choices(pool, len(line))
        if outdone is not None:
            rival, column[outdone] = stage.adjugate[outdone], 0
            room = before - inner(rival, column)
            column[outdone] = stream.choice([a for a in pool if a * rival[outdone] < room] or pool)
        column[free] = 0
        rest = inner(line, column)
        values = [(d - rest) // line[free] for d in determinants if (d - rest) % line[free] == 0]
        column[free] = value = stream.choice(values) if values else largest + 1
        behind = outdone is None or inner(stage.adjugate[outdone], column) < before
        if abs(value) <= largest and behind and len(line) - column.count(0) >= min(2, len(line)):
            return column
    raise Unsuitable("small denominators at every pivot", "max_denominator")


def _return(
    stage: Stage, columns: dict[int, Column], outdone: int | None, shape: Shape, stream: Stream
) -> tuple[int, int]:
    choices = [
        (row, j)
        for j, column in columns.items()
        if j not in stage.basis
        and (outdone is None or inner(stage.adjugate[outdone], column) < stage.determinant)
        for row, line in enumerate(stage.adjugate)
        if 0 < inner(line, column) <= shape.max_denominator
    ]
    require(choices, "that many pivots in a programme of this size", "pivots")
    return stream.choice(choices)
