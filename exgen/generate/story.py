"""What solving a programme is like: its outcome, the shape of its optimum and region, and the work on the
way. Each part is worked out when first asked for, so that a poor candidate is dropped cheaply."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from math import gcd

from exgen.generate.free_numbers import counts_only
from exgen.lp.geometry import has_unique_optimum, vertices
from exgen.lp.integer_pivoting import Row, reduced, to_row
from exgen.lp.methods import NonNegative, default_method, non_negative, two_phase
from exgen.lp.numbers import Vector
from exgen.lp.pivot_rules import Rule, Run, run_simplex
from exgen.lp.program import LinearProgram, sign_rows
from exgen.lp.ready_basis import ready_tableau
from exgen.lp.solver import Solution, solve

MAX_SURVEYED = 48  # entries of A; past this, and out of space, nobody can tell which rows are redundant


def sign(number: Fraction | int) -> int:
    return (number.numerator > 0) - (number.numerator < 0)


def largest_denominator(numbers: Iterable[Fraction]) -> int:
    return max((number.denominator for number in numbers), default=1)


def hardest(rows: Iterable[Row]) -> tuple[int, int]:
    """The largest denominator and the largest numerator, each entry in its lowest terms."""
    below = above = 1
    for *entries, common in rows:
        if common > below or max(entries) > above or min(entries) < -above:
            for entry in filter(None, entries):
                divisor = gcd(entry, common)
                below, above = max(below, common // divisor), max(above, abs(entry) // divisor)
    return below, above


@dataclass(frozen=True)
class Method:
    """A method from its usual start: one run, or those of the two phases and of the step between."""

    runs: tuple[Run, ...]
    artificial_rows: tuple[int, ...] = ()

    @property
    def length(self) -> list[tuple[int, str]]:
        return [(len(run.pivots), run.ending) for run in self.runs]

    @cached_property
    def hardest(self) -> tuple[int, int]:
        return hardest(row for run in self.runs for at in run.tableaux for row in (*at.rows, at.objective))

    @cached_property
    def ties(self) -> set[tuple[int, str]]:
        """The kinds of tie that each run meets."""
        return {(k, kind) for k, run in enumerate(self.runs) for kind in _ties(run)}


def _ties(run: Run) -> Iterator[str]:
    for tableau, pivot in zip(run.tableaux, run.pivots, strict=False):
        row = tableau.basis.index(pivot.leaving)
        if run.dual:
            rivals, winners = tableau.rhs.count(tableau.rhs[row]), tableau.entering_columns(row)
        else:
            rivals = tableau.objective[:-2].count(tableau.objective[pivot.entering])
            winners = tableau.leaving_rows(pivot.entering)
        if rivals > 1 and run.rule is not Rule.BLAND:
            yield "choice"
        if len(winners) > 1:
            yield "ratio"


@dataclass(frozen=True)
class Story:
    """
    >>> paint = LinearProgram.from_arrays(c=[5, 4], A=[[6, 4], [1, 2], [0, 1]], b=[24, 6, 5])
    >>> story = Story(paint, Rule.DANTZIG)
    >>> story.primal.length, story.redundancy[:3]
    ([(2, 'optimal')], [1, 1, -1])
    """

    program: LinearProgram
    rule: Rule

    @cached_property
    def solution(self) -> Solution:
        return solve(self.program)

    @cached_property
    def outcome(self) -> tuple[str, str]:
        """Its own and its dual's."""
        status = self.solution.status
        if status == "infeasible":
            return status, solve(self.program.dual()).status
        return status, "optimal" if status == "optimal" else "infeasible"

    @cached_property
    def optimum(self) -> tuple[object, ...]:
        """Whether it is degenerate; which variables and slacks are 0 in x* and in y*, if each is unique."""
        program, solution = self.program, self.solution
        if solution.value is None:
            return ()
        point, signs = program.with_slacks(solution.x), program.equality_form().signs
        degenerate = any(not point[j] and signs[j] != "free" for j in solution.basis)
        plain = not degenerate and len(solution.basis) == program.m  # then y* is unique
        return (
            degenerate,
            sign(solution.value),
            _zeros(program, solution.x) if has_unique_optimum(program) else None,
            _zeros(program.dual(), solution.y) if plain or has_unique_optimum(program.dual()) else None,
        )

    @cached_property
    def standard(self) -> NonNegative:
        return non_negative(self.program)

    @property
    def starts_from_slacks(self) -> bool:
        return default_method(self.program) == "primal"

    @cached_property
    def primal(self) -> Method:
        """The simplex method from the slacks or an identity, or else in two phases."""
        program = self.standard.program
        if self.starts_from_slacks and (start := ready_tableau(program)):
            return Method((run_simplex(start, self.rule),))
        both = two_phase(program, self.rule)
        runs = filter(None, (both.phase1, both.drive_out, both.phase2))
        return Method(tuple(runs), both.auxiliary.artificial_rows)

    @cached_property
    def dual(self) -> Method:
        """The dual simplex method from the slacks; no run where it does not apply."""
        program = self.standard.program
        if (start := ready_tableau(program)) and start.is_dual_feasible():
            return Method((run_simplex(start, self.rule, dual=True),))
        return Method(())

    @cached_property
    def stops(self) -> list[Vector]:
        """The points that the simplex method reaches from the slacks."""
        tableaux = self.primal.runs[0].tableaux[1:] if self.starts_from_slacks else ()
        return [self.standard.back(tableau.point) for tableau in tableaux]

    @property
    def degenerate_on_the_way(self) -> bool:
        return self.starts_from_slacks and any(at.is_degenerate() for at in self.primal.runs[0].tableaux)

    @cached_property
    def corners(self) -> list[Vector]:
        """The vertices of a region that can be drawn."""
        return vertices(self.program) if self.program.n == 2 else []

    @cached_property
    def redundancy(self) -> list[int]:
        """For each inequality: 1 if it cuts the region, 0 if it only touches it, −1 if it misses it.

        In the plane the axes count too. Without a region: 1 for each row whose removal gives one.
        """
        program = self.program
        if program.n > 3 and program.n * program.m > MAX_SURVEYED:
            return []
        if program.n == 2:
            program = replace(program, rows=program.rows + sign_rows(program.signs), signs=("free", "free"))
        return [_cut(program, i) for i in program.slack_rows]

    @cached_property
    def balance(self) -> int | None:
        """The sign of supply less demand, where the rows that add up variables have just one such total."""
        totals = [row for row in self.program.rows if counts_only(row.a) and sum(map(bool, row.a)) > 1]
        rows, placed = reduced([to_row((*row.a, row.b)) for row in totals], range(self.program.n))
        left = [row[-2] for i, row in enumerate(rows) if i not in placed.values()]
        return sign(left[0]) if len(left) == 1 else None


def _zeros(program: LinearProgram, x: Vector) -> list[bool]:
    """Which variables and slacks are 0; of a free variable, whether it is negative."""
    signs = (*program.signs, *[">=0"] * len(program.slack_rows))
    pairs = zip(program.with_slacks(x), signs, strict=True)
    return [value < 0 if kind == "free" else not value for value, kind in pairs]


def _cut(program: LinearProgram, i: int) -> int:
    row, others = program.rows[i], program.rows[:i] + program.rows[i + 1 :]
    furthest = solve(LinearProgram("max" if row.rel == "<=" else "min", row.a, others, program.signs))
    if furthest.value is None:
        return 1 if furthest.status == "unbounded" else -1
    return -sign(row.slack(furthest.x))
