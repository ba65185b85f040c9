"""How far one right-hand side or one cost can move before an optimal basis stops being optimal."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from exgen.lp.basis import Basis
from exgen.lp.numbers import ONE, ZERO


class Condition(NamedTuple):
    """The value or reduced cost of a variable, which becomes value + slope·t when the datum moves by t."""

    variable: int
    value: Fraction
    slope: Fraction

    def at(self, t: Fraction) -> Fraction:
        return self.value + self.slope * t


@dataclass(frozen=True)
class Ranging:
    """The basis stays optimal while every condition has the sign of `side`, or is zero."""

    datum: Fraction
    conditions: tuple[Condition, ...]
    side: int

    @property
    def ends(self) -> tuple[Fraction | None, Fraction | None]:
        """Of the datum itself; None where there is no limit."""
        zeros = [(self.side * slope > 0, self.datum - value / slope) for _, value, slope in self.conditions]
        low = max((zero for rises, zero in zeros if rises), default=None)
        return low, min((zero for rises, zero in zeros if not rises), default=None)

    def broken(self, datum: Fraction) -> Condition | None:
        """A condition that fails at this value of the datum."""
        return next((each for each in self.conditions if self.side * each.at(datum - self.datum) < 0), None)


def rhs_ranging(best: Basis, i: int) -> Ranging:
    """Every row must be an inequality, and every variable non-negative.

    >>> from exgen.lp.program import LinearProgram
    >>> paint = LinearProgram.from_arrays(c=[5, 4], A=[[6, 4], [1, 2]], b=[24, 6])
    >>> print(*rhs_ranging(Basis.of(paint, [0, 1]), 0).ends)
    12 36
    """
    row, tableau = best.program.rows[i], best.tableau
    slopes = (entry if row.rel == "<=" else -entry for entry in tableau.column(best.program.n + i))
    conditions = map(Condition, tableau.basis, tableau.rhs, slopes)
    return Ranging(row.b, tuple(each for each in conditions if each.slope), 1)


def cost_ranging(best: Basis, j: int) -> Ranging:
    """
    >>> from exgen.lp.program import LinearProgram
    >>> paint = LinearProgram.from_arrays(c=[5, 4], A=[[6, 4], [1, 2]], b=[24, 6])
    >>> print(*cost_ranging(Basis.of(paint, [0, 1]), 0).ends)
    2 6
    """
    tableau, costs = best.tableau, best.reduced_costs
    row = tableau.body[tableau.basis.index(j)] if j in tableau.basis else [ZERO] * tableau.width
    conditions = (Condition(k, costs[k], ONE if k == j else -row[k]) for k in tableau.nonbasic)
    side = -1 if tableau.sense == "max" else 1
    return Ranging(best.program.c[j], tuple(each for each in conditions if each.slope), side)
