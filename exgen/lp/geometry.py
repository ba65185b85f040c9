"""Vertices, the bases that describe them, and the set of optimal points. For small programmes."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from itertools import combinations
from math import comb

from exgen.errors import InputError
from exgen.lp.basis import Basis, basis_size
from exgen.lp.linear_algebra import rank, unit_vector
from exgen.lp.numbers import ONE, ZERO, Matrix, Vector
from exgen.lp.program import Constraint, LinearProgram, Sign
from exgen.lp.solver import solve
from exgen.lp.tableau import Pivot, Tableau

# Listing is refused at once when more sets of columns than this could be bases.
MAX_COLUMN_SETS = 50_000


def active_constraints(program: LinearProgram, x: Sequence[object]) -> tuple[int, ...]:
    """Those that x meets with equality: row i is i, and the sign condition of variable j is m + j.

    >>> from exgen.lp.examples import paint
    >>> active_constraints(paint, [4, 0])
    (0, 3)
    """
    point = program.point(x)
    rows = (i for i, row in enumerate(program.rows) if row.slack(point) == 0)
    signs = (program.m + j for j, sign in enumerate(program.signs) if sign != "free" and not point[j])
    return (*rows, *signs)


def normals(program: LinearProgram, constraints: Iterable[int]) -> Matrix:
    """The left-hand sides of constraints numbered as in `active_constraints`."""
    m = program.m
    return tuple(program.rows[k].a if k < m else unit_vector(program.n, k - m) for k in constraints)


def is_vertex(program: LinearProgram, x: Sequence[object]) -> bool:
    """Whether x is feasible with n independent active constraints.

    >>> from exgen.lp.examples import paint
    >>> is_vertex(paint, [4, 0]), is_vertex(paint, [2, 0])
    (True, False)
    """
    active = normals(program, active_constraints(program, x))
    return program.is_feasible(program.point(x)) and rank(active) == program.n


def vertices(program: LinearProgram) -> list[Vector]:
    """Every vertex, without slacks, in increasing order. A region that holds a line has none.

    >>> from exgen.lp.examples import paint
    >>> [" ".join(map(str, vertex)) for vertex in vertices(paint)]
    ['0 0', '0 3', '3 3/2', '4 0']
    """
    # A free variable is never at a bound, so it is basic at every vertex.
    free = [j for j, sign in enumerate(program.signs) if sign == "free"]
    start = solve(replace(program, c=(ZERO,) * program.n))
    if start.status == "infeasible" or not set(free) <= set(start.basis):
        return []
    form = program.equality_form()
    _check_count(form.n - len(free), len(start.basis) - len(free))
    # Each vertex is the only optimum of some objective, so simplex pivots reach them all.
    first = Tableau.at(program, start.basis)
    assert first is not None
    waiting, seen, found = [first], {frozenset(first.basis)}, set[Vector]()
    while waiting:
        tableau = waiting.pop()
        found.add(tableau.point[: program.n])
        for pivot in _feasible_pivots(tableau, form.signs):
            if (basis := frozenset(tableau.basis) ^ set(pivot)) not in seen:
                seen.add(basis)
                waiting.append(tableau.pivot(pivot))
    return sorted(found)


def _feasible_pivots(tableau: Tableau, signs: Sequence[Sign]) -> Iterator[Pivot]:
    """Every pivot that wins a ratio test, for variables of any sign."""
    ways = [{">=0": 1, "<=0": -1, "free": 0}[sign] for sign in signs]
    for entering in tableau.nonbasic:
        ratios = {
            basic: abs(Fraction(row[-2], row[entering]))
            for basic, row in zip(tableau.basis, tableau.rows, strict=True)
            if ways[entering] * ways[basic] * row[entering] > 0
        }
        least = min(ratios.values(), default=None)
        yield from (Pivot(entering, basic) for basic, ratio in ratios.items() if ratio == least)


def bases_at(program: LinearProgram, x: Sequence[object]) -> list[Basis]:
    """The bases whose basic solution is x: several where it is degenerate.

    >>> from exgen.lp.examples import paint
    >>> [sorted(basis.columns) for basis in bases_at(paint, [4, 0])]
    [[0, 3]]
    >>> corner = LinearProgram.from_arrays(c=[1, 1], A=[[1, 0], [1, 1]], b=[2, 2])
    >>> [sorted(basis.columns) for basis in bases_at(corner, [2, 0])]
    [[0, 1], [0, 2], [0, 3]]
    """
    point = program.with_slacks(program.point(x))
    found = _bases(program, [j for j, value in enumerate(point) if value], range(len(point)))
    return [basis for basis in found if basis.point == point]


def optimal_bases(program: LinearProgram) -> list[Basis]:
    """Every basis that is feasible and dual feasible; none without an optimum.

    >>> from exgen.lp.examples import paint
    >>> [sorted(basis.columns) for basis in optimal_bases(paint)]
    [[0, 1]]
    >>> edge = LinearProgram.from_arrays(c=[1, 1], A=[[1, 1]], b=[2])
    >>> [sorted(basis.columns) for basis in optimal_bases(edge)]
    [[0], [1]]
    """
    solution = solve(program)
    if solution.status != "optimal":
        return []
    # Where the optimum is unique its non-zero variables are in every optimal basis; where it is not
    # degenerate, the dual optimum is unique and only columns of zero reduced cost can be in one.
    point = program.with_slacks(solution.x)
    needed = [j for j, value in enumerate(point) if value] if has_unique_optimum(program) else []
    degenerate = not all(point[j] for j in solution.basis)
    allowed = [j for j, cost in enumerate(solution.reduced_costs) if degenerate or not cost]
    return [basis for basis in _bases(program, needed, allowed) if basis.is_optimal()]


def optimal_vertices(program: LinearProgram) -> list[Vector]:
    """The vertices where the optimum is reached, in increasing order.

    >>> from exgen.lp.examples import paint
    >>> optimal_vertices(paint)
    [(Fraction(3, 1), Fraction(3, 2))]
    """
    return vertices(optimal_face(program)) if solve(program).status == "optimal" else []


def optimal_face(program: LinearProgram) -> LinearProgram:
    """The programme whose feasible points are the optimal points of this one, which must have some.

    >>> from exgen.lp.examples import paint
    >>> [row.rel for row in optimal_face(paint).rows]
    ['=', '=']
    """
    solution = solve(program)
    if solution.status != "optimal":
        raise ValueError("the programme has no optimum")
    # By complementary slackness, against any one dual optimum.
    rows = [replace(row, rel="=") if y else row for row, y in zip(program.rows, solution.y, strict=True)]
    zeros = (j for j in range(program.n) if solution.reduced_costs[j])
    return replace(program, rows=(*rows, *(Constraint(unit_vector(program.n, j), "=", ZERO) for j in zeros)))


def has_unique_optimum(program: LinearProgram) -> bool:
    """Whether exactly one x is optimal; ask it of `program.dual()` for y. Any size will do.

    >>> from exgen.lp.examples import paint
    >>> has_unique_optimum(paint)
    True
    >>> has_unique_optimum(LinearProgram.from_arrays(c=[1, 1], A=[[1, 1]], b=[2]))
    False
    """
    solution = solve(program)
    if solution.status != "optimal":
        return False
    form, costs = program.equality_form(), solution.reduced_costs
    idle = [j for j in range(form.n) if not costs[j] and j not in solution.basis]
    if not idle or any(form.signs[j] == "free" for j in idle):
        return not idle  # the solver leaves a free variable non-basic only along a line
    # The non-basic variables determine x, so it is unique when none of them can leave 0.
    away = tuple((-ONE if s == "<=0" else ONE) if j in idle else ZERO for j, s in enumerate(form.signs))
    return solve(replace(optimal_face(form), sense="max", c=away, constant=ZERO)).value == 0


def _bases(program: LinearProgram, needed: Sequence[int], allowed: Iterable[int]) -> Iterator[Basis]:
    """The bases made of all the needed columns and some of the allowed ones."""
    others, missing = [j for j in allowed if j not in needed], basis_size(program) - len(needed)
    if missing < 0:
        return
    _check_count(len(others), missing)
    for chosen in combinations(others, missing):
        if (basis := Basis.of(program, (*needed, *chosen))) is not None:
            yield basis


def _check_count(columns: int, chosen: int) -> None:
    if comb(columns, chosen) > MAX_COLUMN_SETS:
        cause = f"the sets of columns that could be bases are past the limit of {MAX_COLUMN_SETS:,}"
        raise InputError(cause, "Use a programme with fewer variables or constraints")
