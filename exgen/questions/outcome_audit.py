"""The second opinion on a programme without an optimum: the solver's proof, checked by substitution."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from exgen.lp.numbers import ZERO
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve

if TYPE_CHECKING:
    from exgen.questions.second_opinion import SecondOpinion


def audit_no_optimum(problem: LinearProgram, infeasible: bool, second: SecondOpinion) -> None:
    solution = solve(problem)
    second.require(solution.farkas if infeasible else solution.ray, "a proof of the outcome exists")
    if infeasible:
        aimless = replace(problem, sense="max", c=(ZERO,) * problem.n)
        bound = second.column(problem.b).dot(second.column(solution.farkas))
        second.require(second.is_dual_feasible(aimless, solution.farkas) and bound < 0, "the region is empty")
    else:
        cone = replace(problem, rows=tuple(replace(row, b=ZERO) for row in problem.rows), constant=ZERO)
        gain = second.value(cone, solution.ray) * (1 if problem.sense == "max" else -1)
        endless = second.is_feasible(problem, solution.x) and second.is_feasible(cone, solution.ray)
        second.require(endless and gain > 0, "the programme is unbounded")
