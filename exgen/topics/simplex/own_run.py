"""Where the method leads from a tableau that holds a student's slip, and what she may conclude there."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace

from exgen.lp.pivot_rules import Rule, dual_pivots, primal_pivots
from exgen.lp.tableau import Pivot, Tableau

MAX_FOLLOWED = 60  # tableaux beyond those that she wrote

Allowed = Callable[[Tableau], list[Pivot]]


def fair_pivots(tableau: Tableau, allowed: Allowed, rule: Rule, dual: bool) -> list[Pivot]:
    """The rule's pivots, and those that make sense where a slip has broken what the rule takes for granted.

    She may pass over negative ratios, or mend the tableau by the other method once her own has stopped.
    """
    pivots = allowed(tableau)
    if not pivots:
        if dual:
            return primal_pivots(tableau, rule, tableau.basis) if tableau.is_feasible() else []
        return dual_pivots(tableau, rule) if tableau.is_dual_feasible() else []
    if dual:
        return list(dict.fromkeys(pivots + allowed(_without_improving(tableau))))
    return list(dict.fromkeys(pivots + allowed(_without_negative(tableau))))


def _without_negative(tableau: Tableau) -> Tableau:
    """Its rows with a negative right-hand side set no limit."""
    rows = tuple((*[0] * tableau.width, *row[-2:]) if row[-2] < 0 else row for row in tableau.rows)
    return replace(tableau, rows=rows)


def _without_improving(tableau: Tableau) -> Tableau:
    """Its columns whose reduced cost has the wrong sign cannot enter."""
    improving = tableau.improving()
    rows = tuple(tuple(0 if j in improving else a for j, a in enumerate(row)) for row in tableau.rows)
    return replace(tableau, rows=rows)


def final_tableaux(start: Tableau, pivots: Allowed, is_over: Callable[[Tableau], bool]) -> Iterator[Tableau]:
    """All at which she may stop, nearest first. She may also have noticed a basic variable's cost."""
    priced = start.with_objective(start.sense, start.costs[:-1], -start.costs[-1])  # type: ignore[arg-type]
    found = list(dict.fromkeys([start, priced]))
    for tableau in found:
        if is_over(tableau):
            yield tableau
        if len(found) < MAX_FOLLOWED:
            found += (after for after in map(tableau.pivot, pivots(tableau)) if after not in found)


def shown_endings(tableau: Tableau, width: int, dual: bool) -> set[str]:
    """What a last tableau seems to prove. Its columns from `width` on are artificial."""
    endings = set()
    if not all(map(tableau.dual_ratios, tableau.infeasible_rows())):
        endings.add("infeasible")
    if is_unbounded(tableau) and (tableau.is_feasible() or not dual):
        endings.add("unbounded")
    if any(tableau.point[width:]):
        return endings | ({"infeasible"} if endings or not tableau.improving() else set())
    return endings | ({"optimal"} if looks_optimal(tableau, dual) else set())


def is_unbounded(tableau: Tableau) -> bool:
    return bool(_without_negative(tableau).unbounded_columns())


def looks_optimal(tableau: Tableau, dual: bool) -> bool:
    """By the method's own test, which does not look at the signs that it keeps right."""
    return tableau.is_feasible() if dual else tableau.is_dual_feasible()
