"""Comparing a typed tableau with the right one: matching its rows, and naming its mistake."""

from __future__ import annotations

from collections.abc import Sequence

from exgen.document.lp_blocks import Frame
from exgen.lp.numbers import Grid
from exgen.lp.tableau import Tableau
from exgen.questions.parts import Judgement, wrong


def same_rows(typed: Grid, right: Grid) -> bool:
    """In any order."""
    return typed == right or (
        len(typed) == len(right) and all(typed.count(row) == right.count(row) for row in right)
    )


def aligned(typed: Grid, right: Grid) -> Grid:
    """The typed rows in the order of the right ones: the best matches first, then as they stand."""
    given, wanted = ([set(enumerate(row)) for row in grid] for grid in (typed, right))
    pairs = sorted(
        [(-len(mine & true), i != k, k, i) for i, mine in enumerate(given) for k, true in enumerate(wanted)]
    )
    places: dict[int, int] = {}
    for _, _, k, i in pairs:
        if k not in places and i not in places.values():
            places[k] = i
    return tuple(typed[places[k]] for k in range(len(right)))


def is_honest(rows: Grid, right: Grid, basis: Sequence[int]) -> bool:
    """Whether half of the entries that take work are right. Zeros and unit columns take none."""
    worked = [
        mine == true
        for row, line in zip(rows, right, strict=True)
        for j, (mine, true) in enumerate(zip(row, line, strict=True))
        if j not in basis and (mine or true)
    ]
    return 2 * sum(worked) >= len(worked)


def diagnosis(typed: Grid, steps: Sequence[tuple[Tableau | None, Tableau]], frame: Frame) -> Judgement:
    """Why the typed tableau is none of these; each is (the tableau before the pivot, the one after)."""
    grid = frame.style.notation.grid
    tries = [(_differences(typed, grid(after)), before, after) for before, after in dict.fromkeys(steps)]
    (rows, places), before, after = min(tries, key=lambda attempt: len(attempt[0][1]))
    i, j = places[0]
    right, names = grid(after), [name.latex for name in frame.names]
    flip = frame.style.notation.layout == "dictionary" and i < len(after.basis) and j < after.width
    evidence = frame.style.say(
        "pivoting.entries" if j < after.width else "pivoting.right_side",
        count=len(places),
        row=names[after.basis[i]] if i < len(after.basis) else frame.objective,
        column=names[min(j, after.width - 1)],
        given=-rows[i][j] if flip else rows[i][j],
        right=-right[i][j] if flip else right[i][j],
    )
    mistake = "one-entry" if len(places) == 1 else None
    if before is not None and len(places) > 1:
        mistake = _row_mistake(typed, before, after, frame)
    return wrong(evidence, mistake, near=(right,))


def _differences(typed: Grid, right: Grid) -> tuple[Grid, list[tuple[int, int]]]:
    rows = aligned(typed, right)
    return rows, [(i, j) for i, row in enumerate(rows) for j, entry in enumerate(row) if entry != right[i][j]]


def _row_mistake(typed: Grid, before: Tableau, after: Tableau, frame: Frame) -> str | None:
    """A tableau whose only wrong rows were copied from the one before."""
    old, new = frame.style.notation.grid(before), frame.style.notation.grid(after)
    missing = [i for i, row in enumerate(new) if row not in typed]
    if len(missing) == len(new) or not all(old[i] in typed for i in missing):
        return None
    pivot_row = next(i for i, j in enumerate(after.basis) if j != before.basis[i])
    if pivot_row not in missing:
        return "row-not-updated"
    return "pivot-row-not-scaled" if len(missing) == 1 else None
