"""The exact solution of any programme, with a certificate of each outcome.

Phase 0 makes one pivot for each equality and each free variable, which then never leaves the basis.
Phase 1 takes the negative basic variables in turn and maximises each until it reaches 0, keeping
those that are ≥ 0 so; one whose maximum is negative proves infeasibility. Phase 2 maximises z.

Why it terminates. Phase 1 is at most m maximisations, since a variable that is ≥ 0 stays so, and
phase 2 is one more. Within a maximisation, a pivot that moves the point raises the variable being
maximised, so no earlier basis comes back after it, and there are finitely many bases. It remains
that pivots which do not move the point cannot go on for ever. During them the set of feasible rows
is fixed, so they are ordinary simplex pivots on one programme; they follow the largest coefficient
until a basis comes back, and from then on Bland's rule, under which none does.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal

from exgen.lp.condensed_tableau import Condensed
from exgen.lp.display import Displayed
from exgen.lp.numbers import Vector, dot, strings
from exgen.lp.program import LinearProgram

Status = Literal["optimal", "infeasible", "unbounded"]

MAX_WORK = 50_000_000  # tableau entries computed, a long number counting as several


@dataclass(frozen=True)
class Step:
    """One pivot of the solver and where it leads. Variables are columns of the equality form.

    `Tableau.at(program, step.basis)` is its tableau, once every equality has a basic variable.

    >>> from exgen.lp.examples import paint
    >>> [(step.entering, step.leaving, str(step.value)) for step in solve(paint, steps=True).steps]
    [(0, 2, '20'), (1, 3, '21')]
    """

    phase: int
    entering: int
    leaving: int | None  # None where an equality row gets its first basic variable
    basis: tuple[int, ...]
    x: Vector
    value: Fraction


@dataclass(frozen=True)
class Solution(Displayed):
    """What `solve` found. Where the status has no such thing, `value` is None and a vector is empty.

    >>> from exgen.lp.examples import paint
    >>> best = solve(paint)
    >>> print(best.status, best.value, best.basis)
    optimal 21 (0, 1)
    """

    program: LinearProgram = field(repr=False)
    status: Status
    value: Fraction | None = None
    x: Vector = ()  # optimal, or feasible when unbounded; without slacks
    y: Vector = ()  # shadow prices
    basis: tuple[int, ...] = ()  # columns of the equality form, increasing; feasible when unbounded
    ray: Vector = ()  # see certificates.is_ray
    farkas: Vector = ()  # see certificates.is_farkas
    steps: tuple[Step, ...] | None = field(default=None, repr=False)  # None unless asked for

    @cached_property
    def reduced_costs(self) -> Vector:
        """c − yA for every column of the equality form.

        >>> from exgen.lp.examples import paint
        >>> print(*solve(paint).reduced_costs)
        0 0 -3/4 -1/2
        """
        if self.status != "optimal":
            return ()
        form = self.program.equality_form()
        return tuple(cost - dot(self.y, form.column(j)) for j, cost in enumerate(form.c))

    def to_dict(self) -> dict[str, Any]:
        """What `exgen solve --json` prints, every number an exact string.

        >>> from exgen.lp.examples import paint
        >>> solve(paint).to_dict()
        {'status': 'optimal', 'value': '21', 'x': ['3', '3/2'], 'y': ['3/4', '1/2']}
        """
        if self.status == "infeasible":
            return {"status": self.status, "farkas": strings(self.farkas)}
        if self.status == "unbounded":
            return {"status": self.status, "x": strings(self.x), "ray": strings(self.ray)}
        return {"status": self.status, "value": str(self.value), "x": strings(self.x), "y": strings(self.y)}


def solve(program: LinearProgram, *, steps: bool = False, max_work: int | None = None) -> Solution:
    """Solve exactly. Infeasible and unbounded are results, not errors.

    There is no limit on size unless `max_work` is given, such as `MAX_WORK`; past it, InputError.

    >>> from exgen.lp.examples import paint
    >>> print(*solve(paint).x)
    3 3/2
    >>> open_ended = solve(LinearProgram.from_arrays(c=[1, 1], A=[[1, -1]], b=[2]))
    >>> open_ended.status, strings(open_ended.ray)
    ('unbounded', ['1', '1'])
    """
    state, phase, made = Condensed(program, max_work), 0, list[Step]()

    def record(entering: int, leaving: int) -> None:
        column = state.column_of(entering)
        assert column is not None  # the slack of an equality never enters
        made.append(Step(phase, column, state.column_of(leaving), state.basis(), state.x(), state.value()))

    state.on_pivot = record if steps else None
    contradiction = state.settle_equalities()
    if contradiction is None:
        loose = state.settle_free_variables()
        phase = 1
        contradiction = state.reach_feasibility()
    if contradiction is not None:
        farkas = state.farkas(contradiction)
        return Solution(program, "infeasible", farkas=farkas, steps=tuple(made) if steps else None)
    phase = 2
    endless = next((k for k in loose if state.rows[-1][k]), None) if loose else None
    if endless is None:
        endless = state.climb(program.m)
    path = tuple(made) if steps else None
    if endless is not None:
        ray = state.ray(endless, 1 if state.rows[-1][endless] < 0 else -1)
        return Solution(program, "unbounded", x=state.x(), basis=state.basis(), ray=ray, steps=path)
    return Solution(program, "optimal", state.value(), state.x(), state.y(), state.basis(), steps=path)
