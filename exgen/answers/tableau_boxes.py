"""A tableau or a dictionary as boxes for one number each.

Box "2.3" is row 2 and column 3 of `Notation.grid`, and "2.3M" is its multiple of M. A tableau's basis is
inferred from its numbers. A dictionary cannot do without it, and has ticks: "2.basic3".
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from exgen.answers.box_contents import GAP, Held, one_of, ticks
from exgen.document.answer_boxes import box_cell, number_box, tick_box
from exgen.document.blocks import Block, Cell, Table
from exgen.document.lp_blocks import Frame, cell
from exgen.lp.numbers import BigM, Grid, split_m

_TIMES_M = r"+\,M \times"


@dataclass(frozen=True)
class TableauBoxes:
    frame: Frame
    rows: int

    @property
    def _width(self) -> int:
        return len(self.frame.names) + 1

    @property
    def _last(self) -> int:
        """The number of the objective row."""
        return self.rows + 1

    @property
    def _has_m(self) -> bool:
        return any(isinstance(cost, BigM) for cost in self.frame.c)

    @property
    def _order(self) -> list[int]:
        """The rows as they are printed."""
        notation, body = self.frame.style.notation, range(1, self._last)
        is_first = notation.objective_row == "first" and notation.layout != "cj-zj"
        return [self._last, *body] if is_first else [*body, self._last]

    def blocks(self) -> tuple[Block, ...]:
        notation, blank = self.frame.style.notation, self.frame.blank(self.rows)
        assert isinstance(blank, Table)
        columns, priced = range(1, self._width + 1), notation.layout == "cj-zj"
        names = [[f"{i}.{j}" for j in columns] for i in self._order]
        if priced:  # of the z_j row, only z counts
            names[-1:] = [[""] * (self._width - 1) + names[-1][-1:], names[-1][:-1]]
        rows, rules, waiting = list[tuple[Cell, ...]](), list[int](), iter(names)
        for i, row in enumerate(blank.rows):
            places = [j for j, each in enumerate(row) if each.mark == "blank"]
            own = next(waiting) if places else []
            places = places[-len(own) :] if priced or notation.basis_labels == "left" else places
            named = {j: name for j, name in zip(places, own, strict=False) if name}
            rows.append(tuple(box_cell(number_box(named[j])) if j in named else c for j, c in enumerate(row)))
            if self._has_m and any(name.startswith(f"{self._last}.") for name in own):
                rows.append(_row_of_m(len(row), named))
            rules += [len(rows) - 1] * (i in blank.rules_below)
        return (replace(blank, rows=tuple(rows), rules_below=tuple(rules)),)

    def filled(self, grid: Grid) -> dict[str, str]:
        held: dict[str, str] = {}
        for i, row in enumerate(grid, 1):
            for j, (constant, m) in enumerate(map(split_m, row), 1):
                held |= {f"{i}.{j}": str(constant), f"{i}.{j}M": str(m) if m else ""}
        return held

    def typed(self, held: Held) -> str:
        rows = ([self._entry(held, i, j) or GAP for j in range(1, self._width + 1)] for i in self._order)
        return "\n".join("; ".join(row) for row in rows)

    def _entry(self, held: Held, i: int, j: int) -> str:
        constant, m = held.get(f"{i}.{j}", ""), held.get(f"{i}.{j}M", "")
        return f"{constant or 0}{_term(m, 'M').replace(' ', '', 2)}" if m else constant


@dataclass(frozen=True)
class DictionaryBoxes(TableauBoxes):
    """Every variable has a column, since only some would tell which are basic."""

    def blocks(self) -> tuple[Block, ...]:
        style, names = self.frame.style, [cell(name.latex) for name in self.frame.names]
        size, columns = len(names), [self._width, *range(1, self._width)]
        rows = [(*names, Cell(), Cell(style.say("answer.constant")), *names)]
        for i in self._order:
            left = [box_cell(tick_box(f"{i}.basic{j}")) for j in range(1, self._width)]
            if i == self._last:
                left = [*[Cell()] * (size - 1), cell(self.frame.objective)]
            rows.append((*left, cell("="), *(box_cell(number_box(f"{i}.{j}")) for j in columns)))
            if i == self._last and self._has_m:
                right = (box_cell(number_box(f"{i}.{j}M")) for j in columns)
                rows.append((*[Cell()] * size, cell(_TIMES_M), *right))
        return (Table(tuple(rows)),)

    def filled_at(self, grid: Grid, basis: Sequence[int]) -> dict[str, str]:
        *body, costs = grid
        held = self.filled((*((*(-a for a in row[:-1]), row[-1]) for row in body), costs))
        held |= {f"{i}.{j + 1}": "" for i in self._order for j in basis}
        return held | ticks(f"{i}.basic{j + 1}" for i, j in enumerate(basis, 1))

    def typed(self, held: Held) -> str:
        return "\n".join(self._equation(held, i) for i in self._order)

    def _equation(self, held: Held, i: int) -> str:
        names = list(enumerate((name.typed for name in self.frame.names), 1))
        basic = one_of(name for j, name in names if f"{i}.basic{j}" in held)
        terms = "".join(_term(entry, f" {name}") for j, name in names if (entry := self._entry(held, i, j)))
        right = (self._entry(held, i, self._width) or "0") + terms
        return f"{self.frame.objective if i == self._last else basic} = {right}"


def _term(coefficient: str, symbol: str) -> str:
    """
    >>> _term("-1/2", "M"), _term("-3+(2)M", " x1")
    (' - (1/2)M', ' + (-3+(2)M) x1')
    """
    if coefficient.startswith("-") and not {"+", "-"} & set(coefficient[1:]):
        return f" - ({coefficient[1:]}){symbol}"
    return f" + ({coefficient.removeprefix('+')}){symbol}"


def _row_of_m(length: int, named: dict[int, str]) -> tuple[Cell, ...]:
    row = [box_cell(number_box(f"{named[j]}M")) if j in named else Cell() for j in range(length)]
    row[min(named) - 1] = cell(_TIMES_M)  # at the right, if the labels are
    return tuple(row)
