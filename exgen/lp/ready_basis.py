"""The basis that a programme offers at sight: its slacks, or an identity among its columns."""

from __future__ import annotations

from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Tableau


def identity_columns(program: LinearProgram) -> tuple[int, ...] | None:
    """A ready basic variable for each row: its slack, else one with ±1 there and 0 elsewhere.

    Of several, one whose value is not negative is taken, and then the last.

    >>> identity_columns(LinearProgram.from_arrays([1, 1, 1], [[0, 2, 1], [1, 3, 0]], [4, 5], relations="="))
    (2, 0)
    """
    if len(program.slack_rows) == program.m:
        return tuple(range(program.n, program.n + program.m))
    alone = [j for j in range(program.n) if sum(map(bool, program.column(j))) == 1]
    columns = []
    for i, row in enumerate(program.rows):
        if row.rel != "=":
            columns.append(program.n + program.slack_rows.index(i))
        elif units := [(row.a[j] * row.b >= 0, row.a[j], j) for j in alone if abs(row.a[j]) == 1]:
            columns.append(max(units)[2])
        else:
            return None
    return tuple(columns)


def ready_tableau(program: LinearProgram) -> Tableau | None:
    """The tableau of those columns, priced out; feasible or not."""
    if len(program.slack_rows) == program.m:
        return Tableau.initial(program)
    columns = identity_columns(program)
    return None if columns is None else Tableau.at(program, columns)
