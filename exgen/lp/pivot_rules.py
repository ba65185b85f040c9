"""Pivot rules, and the run of the simplex method that each gives. Ties go by variable index."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum
from fractions import Fraction
from typing import Literal

from exgen.lp.tableau import Pivot, Tableau

Ending = Literal["optimal", "unbounded", "infeasible", "cycling", "unfinished"]


class Rule(str, Enum):
    DANTZIG = "dantzig"
    BLAND = "bland"
    LEXICOGRAPHIC = "lexicographic"
    ANY = "any"


def entering_choices(tableau: Tableau, rule: Rule) -> list[int]:
    """The variables that the rule lets enter, its first choice first; none at an optimum.

    >>> from exgen.lp.examples import paint
    >>> [entering_choices(Tableau.initial(paint), rule) for rule in (Rule.DANTZIG, Rule.ANY)]
    [[0], [0, 1]]
    """
    improving = tableau.improving()
    if rule is Rule.BLAND:
        return improving[:1]
    steepest_first = sorted(improving, key=tableau.gain, reverse=True)
    return steepest_first if rule is Rule.ANY else steepest_first[:1]


def leaving_choices(tableau: Tableau, entering: int, rule: Rule, start: Sequence[int]) -> list[int]:
    """The variables that the rule lets leave. The lexicographic rule reads the columns of `start`.

    >>> from exgen.lp.examples import paint
    >>> leaving_choices(Tableau.initial(paint), 1, Rule.BLAND, start=(2, 3))
    [3]
    """
    rows = tableau.leaving_rows(entering)
    if rule is Rule.LEXICOGRAPHIC and len(rows) > 1:
        lines = tableau.rows
        rows = [min(rows, key=lambda i: [Fraction(lines[i][j], lines[i][entering]) for j in sorted(start)])]
    leaving = sorted(tableau.basis[i] for i in rows)
    return leaving if rule is Rule.ANY else leaving[:1]


def primal_pivots(tableau: Tableau, rule: Rule, start: Sequence[int]) -> list[Pivot]:
    """The pivots that the rule allows: one at most, or every legal one under `Rule.ANY`.

    >>> from exgen.lp.examples import paint
    >>> primal_pivots(Tableau.initial(paint), Rule.ANY, start=(2, 3))
    [Pivot(entering=0, leaving=2), Pivot(entering=1, leaving=3)]
    """
    return [
        Pivot(entering, leaving)
        for entering in entering_choices(tableau, rule)
        for leaving in leaving_choices(tableau, entering, rule, start)
    ]


def dual_leaving_rows(tableau: Tableau, rule: Rule) -> list[int]:
    """The rows that the rule lets leave in the dual method: by Bland's index, else most negative.

    >>> from exgen.lp.examples import paint
    >>> dual_leaving_rows(Tableau.at(paint, [1, 3]), Rule.DANTZIG)
    [1]
    """
    rows, rhs = sorted(tableau.infeasible_rows(), key=tableau.basis.__getitem__), tableau.rhs
    if rule is not Rule.BLAND:
        rows.sort(key=rhs.__getitem__)
    return rows if rule is Rule.ANY else rows[:1]


def dual_pivots(tableau: Tableau, rule: Rule) -> list[Pivot]:
    """The pivots that the rule allows in the dual simplex method.

    >>> from exgen.lp.examples import paint
    >>> dual_pivots(Tableau.at(paint, [1, 3]), Rule.DANTZIG)
    [Pivot(entering=0, leaving=3)]
    """
    pivots = [
        Pivot(entering, tableau.basis[row])
        for row in dual_leaving_rows(tableau, rule)
        for entering in tableau.entering_columns(row)
    ]
    return pivots if rule is Rule.ANY else pivots[:1]


@dataclass(frozen=True)
class Run:
    """A run of the method: `pivots[k]` leads from `tableaux[k]` to `tableaux[k + 1]`."""

    tableaux: tuple[Tableau, ...]
    pivots: tuple[Pivot, ...]
    ending: Ending
    rule: Rule
    dual: bool = False

    @property
    def last(self) -> Tableau:
        return self.tableaux[-1]

    def until(self, count: int) -> Run:
        """Its first pivots."""
        if count >= len(self.pivots):
            return self
        return Run(self.tableaux[: count + 1], self.pivots[:count], "unfinished", self.rule, self.dual)

    def numbers(self) -> list[Fraction]:
        """Every number that a student computes: those of all tableaux but the first."""
        return [number for tableau in self.tableaux[1:] for number in tableau.numbers()]


def run_simplex(start: Tableau, rule: Rule, *, dual: bool = False, limit: int = 10_000) -> Run:
    """Pivot by the rule until the method stops, a basis comes back, or `limit` pivots are made.

    >>> from exgen.lp.examples import paint
    >>> run = run_simplex(Tableau.initial(paint), Rule.DANTZIG)
    >>> run.ending, len(run.pivots), str(run.last.value)
    ('optimal', 2, '21')
    """
    tableaux, pivots, seen = [start], list[Pivot](), {frozenset(start.basis)}
    while True:
        step = _dual_step(tableaux[-1], rule) if dual else _primal_step(tableaux[-1], rule, start.basis)
        if isinstance(step, Pivot) and len(pivots) >= limit:
            step = "unfinished"
        if isinstance(step, Pivot):
            pivots.append(step)
            tableaux.append(tableaux[-1].pivot(step))
            if (basis := frozenset(tableaux[-1].basis)) not in seen:
                seen.add(basis)
                continue
            step = "cycling"
        return Run(tuple(tableaux), tuple(pivots), step, rule, dual)


def _primal_step(tableau: Tableau, rule: Rule, start: Sequence[int]) -> Pivot | Ending:
    entering = entering_choices(tableau, rule)
    if not entering:
        return "optimal"
    leaving = leaving_choices(tableau, entering[0], rule, start)
    return Pivot(entering[0], leaving[0]) if leaving else "unbounded"


def _dual_step(tableau: Tableau, rule: Rule) -> Pivot | Ending:
    rows = dual_leaving_rows(tableau, rule)
    if not rows:
        return "optimal"
    entering = tableau.entering_columns(rows[0])
    return Pivot(entering[0], tableau.basis[rows[0]]) if entering else "infeasible"
