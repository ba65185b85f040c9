"""The promises that drawn exercises share. Each check raises `Unsuitable`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from itertools import chain, combinations
from math import gcd

from exgen.generate.shape import MAX_NUMERATOR, MAX_SIDE, Shape, require
from exgen.lp.integer_pivoting import to_row
from exgen.lp.numbers import ZERO
from exgen.lp.pivot_rules import Rule, Run, dual_pivots, primal_pivots
from exgen.lp.program import LinearProgram
from exgen.lp.tableau import Pivot, Tableau


def require_well_written(program: LinearProgram, max_coefficient: int) -> None:
    """It looks written by a teacher: small numbers, and no empty, repeated or idle row or column."""
    rows = [to_row(row.a)[:-1] for row in program.rows]
    require_well_written_matrix(rows, max_coefficient)
    sides = [abs(side.numerator) for side in (*program.b, *program.c)]
    require(max(sides) <= MAX_SIDE, "b and c of two digits")
    if program.signs.count(">=0") == program.n:
        for row, line in zip(program.rows, rows, strict=True):
            side = row.b.numerator
            idle = max(line) <= 0 <= side if row.rel == "<=" else min(line) >= 0 >= side
            require(not idle, "no row that plainly holds, or plainly forces zeros")


def require_well_written_matrix(rows: Sequence[Sequence[int]], max_coefficient: int) -> None:
    columns = list(zip(*rows, strict=True))
    require(max(map(abs, chain(*rows))) <= max_coefficient, "small coefficients", "max_coefficient")
    require(max([row.count(0) for row in rows]) <= len(columns) - 2, "two variables in every row")
    require(all(map(any, columns)), "no zero column")
    for lines in (list(map(tuple, rows)), columns):
        distinct = len(set(map(_direction, lines))) == len(lines) or len(lines[0]) == 1
        require(distinct, "no proportional rows or columns", "max_coefficient")


def _direction(line: tuple[int, ...]) -> tuple[int, ...]:
    divisor = gcd(*line) if next(filter(None, line)) > 0 else -gcd(*line)
    return tuple(line if divisor == 1 else [a // divisor for a in line])


def require_friendly(numbers: Iterable[Fraction], max_denominator: int) -> None:
    for number in numbers:
        if number.denominator > max_denominator or abs(number.numerator) > MAX_NUMERATOR:
            small = number.denominator <= max_denominator
            require(small, "small denominators on the whole way", "max_denominator")
            require(False, "numerators of three digits on the whole way")


def require_answers(numbers: Iterable[Fraction], answers: str) -> None:
    """All whole for "integer"; for "fractions", at least one that is not."""
    whole = all(number.denominator == 1 for number in numbers)
    require(
        whole == (answers == "integer"),
        f'answers = "{answers}"',
        "answers" if not whole else "max_denominator",
    )


def require_run(run: Run, pivots: int, *, last_tie: bool = False) -> None:
    """Exactly that many pivots and no tie in any choice, but for the last ratio test if `last_tie`."""
    require(len(run.pivots) == pivots, f"exactly {pivots} pivots", "pivots")
    for k, (tableau, pivot) in enumerate(zip(run.tableaux, run.pivots, strict=False), 1):
        row = tableau.basis.index(pivot.leaving)
        if run.dual:
            rivals, winners = tableau.rhs.count(tableau.rhs[row]), tableau.entering_columns(row)
        else:
            rivals = [tableau.gain(j) for j in tableau.improving()].count(tableau.gain(pivot.entering))
            winners = tableau.leaving_rows(pivot.entering)
        require(rivals == 1 or run.rule in (Rule.BLAND, Rule.ANY), "no tie in a pivot choice")
        require(len(winners) == 1 or (last_tie and k == pivots), "no tie in a ratio test")


def require_any_path(start: Tableau, shape: Shape, *, dual: bool = False) -> None:
    """Whichever legal pivots a student takes, they are as many and as friendly."""

    def legal(tableau: Tableau) -> list[Pivot]:
        return dual_pivots(tableau, Rule.ANY) if dual else primal_pivots(tableau, Rule.ANY, start.basis)

    level, promise = [start], "as many pivots on every legal path"
    for _ in range(shape.pivots):
        steps = [(tableau, legal(tableau)) for tableau in level]
        require(all(pivots and (dual or not t.unbounded_columns()) for t, pivots in steps), promise, "rule")
        reached = (tableau.pivot(pivot) for tableau, pivots in steps for pivot in pivots)
        level = list({frozenset(tableau.basis): tableau for tableau in reached}.values())
        require_friendly((v for tableau in level for v in tableau.numbers()), shape.max_denominator)
    require(not any(map(legal, level)), promise, "rule")


def require_late_ray(run: Run) -> None:
    """No tableau but the last shows that z is unbounded, since a student could rightly stop there."""
    require(not any(t.unbounded_columns() for t in run.tableaux[:-1]), "no earlier proof of unboundedness")


def other_optima(last: Tableau) -> list[Tableau]:
    """The optimal tableaux one pivot from an optimal one."""
    primal = [
        Pivot(j, last.basis[row])
        for j in last.nonbasic
        if last.gain(j) == (0, 0)
        for row in last.leaving_rows(j)
    ]
    dual = [
        Pivot(j, last.basis[row])
        for row, line in enumerate(last.rows)
        if line[-2] == 0
        for j in last.entering_columns(row)
    ]
    return [last.pivot(pivot) for pivot in primal + dual]


def require_optimum(last: Tableau, optimum: str) -> None:
    """The final tableau shows this kind of optimum, and no other kind as well."""
    zeros = sum(line[-2] == 0 for line in last.rows)
    level = sum(last.gain(j) == (0, 0) for j in last.nonbasic)
    wanted = {"unique": (0, 0), "degenerate": (1, 0), "multiple": (0, 1)}[optimum]
    found = (zeros, level) == wanted and (optimum == "unique" or other_optima(last))
    require(found, f'optimum = "{optimum}"', "optimum" if optimum != "unique" else "")


def fraction_share(numbers: Sequence[Fraction]) -> Fraction:
    return Fraction(len([number for number in numbers if number.denominator > 1]), len(numbers) or 1)


def fingerprint(rows: Sequence[Sequence[Fraction]]) -> Hashable:
    """The same for any two matrices that differ only by the order and scale of rows and columns.

    It lists the cross-ratios a_ik·a_jl : a_il·a_jk, which no scaling changes.
    """
    ratios: list[int] = []
    for top, bottom in combinations([to_row(row)[:-1] for row in rows], 2):
        ratios += [_ratio(a * d, b * c) for (a, c), (b, d) in combinations(zip(top, bottom, strict=True), 2)]
    return tuple(sorted(ratios))


def _ratio(one: int, other: int) -> int:
    """A number of its own for each ratio and its inverse, by Cantor's pairing."""
    divisor = gcd(one, other) or 1
    p, q = sorted((abs(one) // divisor, abs(other) // divisor))
    return (p + q) * (p + q + 1) + 2 * p + (one * other < 0)


def program_fingerprint(program: LinearProgram) -> Hashable:
    return fingerprint([*((*row.a, row.b) for row in program.rows), (*program.c, ZERO)])
