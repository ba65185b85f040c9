"""Programmes that x = 0 does not satisfy, whose way through phase 1 is planned before their numbers are.

The route and b fix the ratio tests of phase 1. The entries off the route are drawn until the rule
follows it; phase 2 is then a walk over friendly pivots, and c is derived from where that ends.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from math import floor
from typing import NamedTuple

from exgen.generate.equality_form import require_spare_columns
from exgen.generate.friendly_matrices import coefficients, draw_route, inner
from exgen.generate.planned_path import route_sides
from exgen.generate.shape import MAX_SIDE, Shape, Unsuitable, require
from exgen.generate.stream import Stream
from exgen.lp.integer_pivoting import Row
from exgen.lp.numbers import ZERO, exact, vector
from exgen.lp.pivot_rules import Rule, Run, run_simplex
from exgen.lp.program import Constraint, LinearProgram, Relation, Sign
from exgen.lp.tableau import Pivot, Tableau

_TRIES = 24
_UNIMODULAR = (-1, -1, -1, 0, 0, 0, 1, 1, 1, 2)
_LOSSES = (1, 1, 2, 2, 3, 3, 4, 5)


class Start(NamedTuple):
    """How phase 1 is to go."""

    broken: int  # rows that x = 0 breaks
    pivots: int
    feasible: bool
    single: bool = False  # one x₀ for all rows
    unbounded: bool = False
    signed: bool = False  # entries and costs of both signs, as an unbounded programme must have


class _Region(NamedTuple):
    A: list[list[int]]
    relations: list[Relation]
    b: list[int]


def artificial_program(shape: Shape, start: Start, stream: Stream) -> LinearProgram:
    """One attempt, with `shape.pivots` pivots in all if it is feasible. An equality comes last."""
    if shape.form == "equalities":
        require_spare_columns(shape)
    if shape.rule is Rule.ANY:  # the key takes the largest coefficient
        shape = replace(shape, rule=Rule.DANTZIG)
    objection, pivots = Unsuitable("that many pivots in phase 1", "artificials"), shape.pivots - start.pivots
    for region, first in _regions(shape, start, stream):
        if not start.feasible:
            return _written(region, _any_costs(shape, start, stream), first, shape, stream)
        try:
            last = _walk(first, shape, pivots, start.unbounded, stream)
            return _written(region, _costs(first, last, shape, start, stream), last, shape, stream)
        except Unsuitable as later:  # the route is good, so other entries off it are worth a try
            objection = later
    raise objection


def _written(region: _Region, c: list[int], last: Tableau, shape: Shape, stream: Stream) -> LinearProgram:
    """The programme; in general form, with a free and a non-positive variable."""
    n = shape.variables
    flips = [1] * n
    signs: list[Sign] = [">=0"] * n
    if shape.form == "general":
        free = stream.choice([j for j in last.basis if j < n] or [0])  # its sign condition did not bind
        j = stream.choice([j for j in range(n) if j != free])
        flips[j], signs[j], signs[free] = -1, "<=0", "free"
    rows = tuple(
        Constraint(vector(flip * entry for flip, entry in zip(flips, a, strict=True)), rel, exact(side))
        for a, rel, side in zip(*region, strict=True)
    )
    costs = vector(flip * cost for flip, cost in zip(flips, c, strict=True))
    return LinearProgram(shape.sense, costs, rows, tuple(signs))


def _regions(shape: Shape, start: Start, stream: Stream) -> Iterator[tuple[_Region, Tableau]]:
    """Rows around one route on which phase 1 goes as wanted, each with its last tableau."""
    n, m = shape.variables, shape.constraints
    routed = m - (not start.feasible)  # an infeasible programme has a further row, which is never met
    planned = replace(shape, constraints=routed, pivots=start.pivots, optimum="unique")
    pool = coefficients(shape.max_coefficient, start.signed)
    if shape.max_denominator == 1:
        # Pivots of 1 need small entries, and the routes that phase 1 can take have zeros in them.
        pool, planned = _UNIMODULAR, replace(planned, max_coefficient=min(shape.max_coefficient, 2))
    route = draw_route(planned, stream, signed=start.signed)
    sides = route_sides(route, planned, stream)
    used = [i for i, j in enumerate(route.stages[-1].basis) if j != n + i]
    needy = start.broken - (not start.feasible)
    require(len(used) >= needy, "a pivot in every row that x = 0 breaks", "pivots")
    for _ in range(_TRIES):
        columns = [
            route.columns[j] if j in route.entering else stream.choices(pool, routed) for j in range(n)
        ]
        A, b, broken = [list(a) for a in zip(*columns, strict=True)], list(sides), stream.sample(used, needy)
        if not start.feasible:
            A.append(stream.choices(pool, n))
            reached = [
                sum(A[-1][j] * inner(line, sides) for j, line in zip(basis, adjugate, strict=True) if j < n)
                // det
                for basis, adjugate, det in route.stages
            ]
            b.append(max(reached) + stream.between(1, 5))
            broken.append(routed)
        if any(n - a.count(0) < 2 for a in A):
            continue
        region = _arranged(A, b, broken, shape, stream)
        run = _phase_one(region, start, shape.rule)
        if _goes_as_wanted(run, start, shape):
            yield region, run.last


def _arranged(A: list[list[int]], b: list[int], broken: list[int], shape: Shape, stream: Stream) -> _Region:
    """The rows in any order, but for an equality, so that x_{n+i} stays the slack of row i."""
    last = [stream.choice(broken)] if shape.form == "general" else []
    if shape.form == "equalities":
        last = stream.shuffled(broken)
    order = stream.shuffled(i for i in range(len(b)) if i not in last) + last
    relations: list[Relation] = ["=" if i in last else ">=" if i in broken else "<=" for i in order]
    return _Region([A[i] for i in order], relations, [b[i] for i in order])


def _phase_one(region: _Region, start: Start, rule: Rule) -> Run:
    """In integer rows, which is ten times faster than through a programme.

    The artificials have no columns, since none may come back. The single x₀ has none either: once it
    has entered, it is the artificial of the row with the largest b, from which the others are taken.
    """
    A, relations, b = region
    n, slacks = len(A[0]), [i for i, rel in enumerate(relations) if rel != "="]
    width, units = n + len(slacks), [1 if rel == "<=" else -1 for rel in relations]
    rows = [[*a, *((i == k) * units[i] for k in slacks), b[i]] for i, a in enumerate(A)]
    artificial = [i for i, unit in enumerate(units) if unit < 0]
    if start.single:
        top = max(artificial, key=b.__getitem__)
        artificial = [top]
        rows = [
            row if i == top else [units[i] * own + other for own, other in zip(row, rows[top], strict=True)]
            for i, row in enumerate(rows)
        ]
    basis = tuple(width + i if i in artificial else n + i for i in range(len(b)))
    costs = (*(-sum(rows[i][j] for i in artificial) for j in range(width + 1)), 1)
    first = Tableau("min", basis, tuple((*row, 1) for row in rows), costs)
    return run_simplex(first, _untied(rule), limit=start.pivots - start.single)


def _untied(rule: Rule) -> Rule:
    """Drawn runs have no ties, so the lexicographic rule has nothing to add."""
    return Rule.DANTZIG if rule is Rule.LEXICOGRAPHIC else rule


def _goes_as_wanted(run: Run, start: Start, shape: Shape) -> bool:
    last = run.last
    if run.ending != "optimal" or len(run.pivots) != start.pivots - start.single:
        return False
    if start.feasible != (max(last.basis) < last.width) or any(t.is_degenerate() for t in run.tableaux):
        return False
    return _is_plain(run) and all(_is_friendly(t.rows, shape) for t in run.tableaux)


def _is_plain(run: Run) -> bool:
    """Whether no entering variable ties with another."""
    steps = zip(run.tableaux, run.pivots, strict=False)
    return run.rule is Rule.BLAND or all(t.objective[:-2].count(t.objective[j]) == 1 for t, (j, _) in steps)


def _is_friendly(rows: Sequence[Row], shape: Shape) -> bool:
    return all(row[-1] <= shape.max_denominator for row in rows)


def _endless(tableau: Tableau) -> list[int]:
    """The variables that no row limits."""
    return [j for j in tableau.nonbasic if not tableau.leaving_rows(j)]


def _walk(tableau: Tableau, shape: Shape, pivots: int, unbounded: bool, stream: Stream) -> Tableau:
    """Where friendly pivots lead, none of which undoes the one before."""
    left, n = None, shape.variables
    for k in range(1, pivots + 1):
        steps = [Pivot(j, tableau.basis[i]) for j in tableau.nonbasic for i in tableau.leaving_rows(j)[:1]]
        reached = [(step.leaving, tableau.pivot(step)) for step in steps if step.entering != left]
        tie = k == pivots and shape.optimum == "degenerate" and not unbounded
        nice = [(j, t) for j, t in reached if _is_friendly(t.rows, shape) and t.is_degenerate() == tie]
        if k == pivots and unbounded:
            nice = [(j, t) for j, t in nice if _endless(t)]
        elif k == pivots:
            whole = shape.answers == "integer"
            nice = [(j, t) for j, t in nice if all(x.denominator == 1 for x in t.point[:n]) == whole]
            nice = [(j, t) for j, t in nice if sum(map(bool, t.point[:n])) > 1 - tie]
        require(nice, "a friendly second phase", "optimum" if tie else "max_denominator")
        left, tableau = stream.choice(nice)
    require(not unbounded or _endless(tableau), "an endless edge after that many pivots", "pivots")
    return tableau


def _cost(stream: Stream) -> int:
    return stream.between(1, 9) if stream.chance(7, 8) else -stream.between(1, 4)


def _any_costs(shape: Shape, start: Start, stream: Stream) -> list[int]:
    c = [_cost(stream) for _ in range(shape.variables)]
    if start.signed and min(c) > 0:
        c[stream.below(len(c))] = -stream.between(1, 6)
    return c


def _costs(feasible: Tableau, last: Tableau, shape: Shape, start: Start, stream: Stream) -> list[int]:
    """c such that the rule takes the pivots that are left; without a negative entry if possible.

    A `signed` one has both signs, since a minimum of positive costs could not be unbounded.
    """
    n, way, found = shape.variables, 1 if shape.sense == "max" else -1, None
    slacks, pivots = [ZERO] * (feasible.width - n), shape.pivots - start.pivots
    for _ in range(_TRIES):
        c = [_cost(stream) if j in last.basis else 0 for j in range(n)]
        if start.signed:
            c = [-cost if stream.chance(1, 3) else cost for cost in c]
        edge = stream.choice(_endless(last)) if start.unbounded else None
        reduced = last.with_objective(shape.sense, [*vector(c), *slacks]).reduced_costs
        idle = [j for j in last.nonbasic if j < n]
        level = stream.choice(idle) if idle and shape.optimum == "multiple" else None
        if any((way * reduced[j] > 0) != (j == edge) for j in last.nonbasic if j >= n):
            continue
        for j in idle:
            loss = -stream.between(2, 3) if j == edge else 0 if j == level else stream.choice(_LOSSES)
            c[j] = -way * (floor(way * reduced[j]) + loss)
        first = feasible.with_objective(shape.sense, [*vector(c), *slacks])
        run = run_simplex(first, _untied(shape.rule), limit=pivots)
        ended = run.ending == ("unbounded" if start.unbounded else "optimal")
        followed = ended and len(run.pivots) == pivots and _is_plain(run)
        if followed and all(0 < abs(cost) <= MAX_SIDE for cost in c) and max(c) > 0:
            if (min(c) > 0) != start.signed:
                return c
            found = None if start.signed else c
    if found is None:
        raise Unsuitable("that many pivots in phase 2", "pivots")
    return found
