"""Comparing a typed tableau with the right one: matching its rows, and naming its mistake."""

from __future__ import annotations

from collections.abc import Sequence

from exgen.document.lp_blocks import Frame
from exgen.document.text import Text, joined
from exgen.lp.numbers import ZERO, Grid, split_m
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


def _pivot_row(before: Tableau, after: Tableau) -> int | None:
    changed = [i for i, pair in enumerate(zip(before.basis, after.basis, strict=True)) if len(set(pair)) > 1]
    return changed[0] if len(changed) == 1 else None


def keeps_to_its_pivot_row(own: Tableau, before: Tableau) -> bool:
    """Whether every other row is rightly worked from the pivot row as it stands, which a slip may spoil."""
    r = _pivot_row(before, own)
    if r is None or list(map(bool, own.body[r])) != list(map(bool, before.body[r])):
        return False
    old, new = ([*each.body, (*each.reduced_costs, -each.value)] for each in (before, own))
    return all(
        new[i] == tuple(a - row[own.basis[r]] * b for a, b in zip(row, own.body[r], strict=True))
        for i, row in enumerate(old)
        if i != r
    )


def diagnosis(typed: Grid, steps: Sequence[tuple[Tableau | None, Tableau]], frame: Frame) -> Judgement:
    """Why the typed tableau is none of these; each is (the tableau before the pivot, the one after)."""
    grid = frame.style.notation.grid
    tries = [(_differences(typed, grid(after)), before, after) for before, after in dict.fromkeys(steps)]
    (rows, places), before, after = min(tries, key=lambda attempt: len(attempt[0][1]))
    pivot_row = _pivot_row(before, after) if before else None
    i, j = min(places, key=lambda place: place[0] != pivot_row)  # the other rows are worked from that one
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
    if before is not None and pivot_row is not None:
        evidence = joined([evidence, _row_operation(before, after, i, pivot_row, frame)])
    return wrong(evidence, mistake, near=(right,), slip=is_honest(rows, right, after.basis) or None)


def _row_operation(before: Tableau, after: Tableau, i: int, pivot_row: int, frame: Frame) -> Text:
    """The one that gives row i, with the numbers as the sheet's notation prints them."""
    style, entering = frame.style, after.basis[pivot_row]
    names = {
        "entering": frame.names[entering].latex,
        "leaving": frame.names[before.basis[pivot_row]].latex,
        "row": frame.names[after.basis[i]].latex if i < len(after.basis) else frame.objective,
    }
    if style.notation.layout == "dictionary":
        return style.say("pivoting.solved" if i == pivot_row else "pivoting.substituted", **names)
    entry = style.notation.grid(before)[i][entering]
    if i == pivot_row:
        return style.say("pivoting.divided", **names, pivot=entry)
    if not entry:
        return style.say("pivoting.unchanged", **names)
    is_negative = split_m(entry)[::-1] < (ZERO, ZERO)
    key = "pivoting.added" if is_negative else "pivoting.subtracted"
    return style.say(key, **names, times=-entry if is_negative else entry)


def _differences(typed: Grid, right: Grid) -> tuple[Grid, list[tuple[int, int]]]:
    rows = aligned(typed, right)
    return rows, [(i, j) for i, row in enumerate(rows) for j, entry in enumerate(row) if entry != right[i][j]]


def _row_mistake(typed: Grid, before: Tableau, after: Tableau, frame: Frame) -> str | None:
    """A tableau whose only wrong rows were copied from the one before."""
    old, new = frame.style.notation.grid(before), frame.style.notation.grid(after)
    missing = [i for i, row in enumerate(new) if row not in typed]
    if len(missing) == len(new) or not all(old[i] in typed for i in missing):
        return None
    if _pivot_row(before, after) not in missing:
        return "row-not-updated"
    return "pivot-row-not-scaled" if len(missing) == 1 else None
