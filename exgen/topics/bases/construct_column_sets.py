"""Sets of columns of every kind: planted in a new programme, or picked from a given one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from operator import mod

from exgen.generate.choice_of_questions import column_sets, is_friendly, preferred, spread_apart
from exgen.generate.friendly_matrices import inner
from exgen.generate.optimum_kinds import planted_optimum, require_promised_optimum
from exgen.generate.planted_optimum import planted
from exgen.generate.promises import require_well_written
from exgen.generate.shape import Shape, Unsuitable, require
from exgen.generate.stream import Lot, Stream
from exgen.lp.basis import Basis
from exgen.lp.integer_pivoting import eliminated
from exgen.lp.numbers import ZERO, Vector, dot, vector
from exgen.lp.program import Constraint, LinearProgram

Columns = frozenset[int]
KINDS = ("singular", "infeasible", "feasible", "degenerate", "optimal")
_SUBSETS, _TRIES = 30, 6  # columns that could carry a degenerate vertex, and values tried on each
_SIZES = range(1, 9)
_EACH_KIND = "a friendly basis of each kind"
_LOOKS = 40  # sets of columns that one attempt looks at


def kind_of(basis: Basis | None) -> str:
    """An optimal basis is called optimal even if it is degenerate too."""
    if basis is None:
        return "singular"
    if not basis.is_feasible():
        return "infeasible"
    if basis.is_dual_feasible():
        return "optimal"
    return "degenerate" if basis.is_degenerate() else "feasible"


def possible_kinds(shape: Shape) -> list[str]:
    """With two rows or two variables a singular set would be plain to see; with both, so would degeneracy."""
    lacking = ("singular", "degenerate")[: (shape.variables, shape.constraints).count(2)]
    return [kind for kind in KINDS if kind not in lacking]


def drawn_sets(shape: Shape, lot: Lot, count: int) -> tuple[LinearProgram, list[Columns]]:
    """One attempt at a programme with a set of columns of each kind that falls to this variant."""
    stream, kinds = lot.stream, spread_apart(lot, possible_kinds(shape), count)
    best = planted_optimum(planted(shape, stream, tidy=True))
    require_promised_optimum(best, shape)
    sets = _like(best, stream)
    if "singular" in kinds:
        best = _with_singular_set(best, sets, stream)
    singular, small = _by_determinant(best.program, sets, shape.max_denominator)
    require(len(small) > len({*kinds} - {"singular", "optimal"}), _EACH_KIND, "max_denominator")
    if "degenerate" in kinds and shape.optimum != "degenerate":
        best = _with_degenerate_set(best, [each for each in small if each != best.columns], shape, stream)
    program = best.program
    require(all(program.b) and all(program.c), "no zero in b or c")
    require_well_written(program, shape.max_coefficient)
    picked: dict[str, Columns] = {}
    for columns in stream.shuffled(small + singular * ("singular" in kinds)):
        basis = best if columns == best.columns else Basis.of(program, columns)
        if (
            (kind := kind_of(basis)) in kinds
            and kind not in picked
            and _is_friendly(basis, shape.max_denominator)
        ):
            picked[kind] = columns
            if len(picked) == len(set(kinds)):
                return program, [picked[kind] for kind in kinds]
    raise Unsuitable(_EACH_KIND, "max_denominator")


def _like(best: Basis, stream: Stream) -> Sequence[Columns]:
    """Sets with as many slacks as the optimal basis, so that none can be told by its look.

    Where those are too few to hold every kind, one slack more is allowed.
    """
    n, width, size = best.program.n, best.tableau.width, len(best.columns)
    own = sum(j < n for j in best.columns)
    counts = (own,) if min(n, width - n) > 2 else (own, own - 1)
    sets = _sets(n, width, size, counts)
    return sets if len(sets) <= _LOOKS else list(dict.fromkeys([best.columns, *stream.sample(sets, _LOOKS)]))


def _sets(n: int, width: int, size: int, counts: tuple[int, ...]) -> Sequence[Columns]:
    return tuple(
        frozenset((*variables, *slacks))
        for k in counts
        for variables in combinations(range(n), k)
        for slacks in combinations(range(n, width), size - k)
    )


def _by_determinant(
    program: LinearProgram, sets: Sequence[Columns], limit: int
) -> tuple[list[Columns], list[Columns]]:
    """The singular sets, and those whose determinant, and so each denominator, is within the limit."""
    n, rows, singular, small = program.n, program.integer_form[0], [], []
    for columns in sets:
        covered = [program.slack_rows[j - n] for j in columns if j >= n]
        variables = [j for j in columns if j < n]
        rank, size = eliminated(
            [[row[j] for j in variables] for i, row in enumerate(rows) if i not in covered]
        )
        if rank < len(variables):
            singular.append(columns)
        elif size <= limit:
            small.append(columns)
    return singular, small


def _with_singular_set(best: Basis, sets: Sequence[Columns], stream: Stream) -> Basis:
    """A non-basic column made dependent on the others of a set. Its cost moves so that c̄ stays."""
    program, n = best.program, best.program.n
    choices = [(columns, j) for columns in sets for j in sorted(columns - best.columns) if j < n]
    require(choices, "a singular set of columns", "variables")
    columns, j = stream.choice(choices)
    weights = [stream.choice((1, 1, 2)) if k in columns and k != j else 0 for k in range(n)]
    spare = {program.slack_rows[k - n] for k in columns if k >= n}  # where a slack makes up any difference
    column = [row.a[j] if i in spare else dot(vector(weights), row.a) for i, row in enumerate(program.rows)]
    pairs = zip(program.rows, column, strict=True)
    rows = tuple([Constraint((*row.a[:j], a, *row.a[j + 1 :]), row.rel, row.b) for row, a in pairs])
    cost = best.reduced_costs[j] + dot(best.y, column)
    require(cost.denominator == 1, "whole costs")
    return _same_basis(best, replace(program, rows=rows, c=(*program.c[:j], cost, *program.c[j + 1 :])))


def _with_degenerate_set(best: Basis, sets: Sequence[Columns], shape: Shape, stream: Stream) -> Basis:
    """A new b, made from all but one column of another set, at which the optimal basis is still feasible."""
    program, tableau = best.program, best.tableau
    sides = [-1 if sign == "<=0" else 1 for sign in program.signs] + [1] * len(program.slack_rows)
    # How fast each basic variable moves the way of its sign, as each variable does.
    rates = [
        [sides[j] * side * entry for side, entry in zip(sides, row, strict=False)]
        for j, row in zip(tableau.basis, tableau.rows, strict=True)
    ]
    divisors = [row[-1] if shape.answers == "integer" else 1 for row in tableau.rows]
    subsets = [used for columns in sets for used in combinations(sorted(columns), len(columns) - 1)]
    for used in stream.sample(subsets, min(len(subsets), _SUBSETS)):
        lines = [[line[j] for j in used] for line in rates]
        for _ in range(_TRIES if min(map(max, lines)) > 0 else 0):
            sizes = stream.choices(_SIZES, len(used))
            sums = [inner(line, sizes) for line in lines]
            if min(sums) > 0 and not any(map(mod, sums, divisors)):
                values = {j: sides[j] * size for j, size in zip(used, sizes, strict=True)}
                return _same_basis(
                    best, _through(program, vector(values.get(j, 0) for j in range(len(sides))))
                )
    raise Unsuitable("a degenerate vertex beside the optimum", "constraints")


def _through(program: LinearProgram, point: Vector) -> LinearProgram:
    """With the b at which these values of its variables and slacks solve its equations."""
    x, slacks = point[: program.n], dict(zip(program.slack_rows, point[program.n :], strict=True))
    rows = [
        Constraint(row.a, row.rel, dot(row.a, x) + slacks.get(i, ZERO) * (1 if row.rel == "<=" else -1))
        for i, row in enumerate(program.rows)
    ]
    return LinearProgram(program.sense, program.c, tuple(rows), program.signs)


def _same_basis(best: Basis, program: LinearProgram) -> Basis:
    basis = Basis.of(program, best.columns)
    assert basis is not None  # none of its columns has changed
    return basis


def picked_sets(program: LinearProgram, lot: Lot, count: int, max_denominator: int) -> list[Columns]:
    """Up to `count` sets of a given programme, spread over the kinds that it has."""
    found = column_sets(program)
    worth = [columns for columns in found if min(columns) < program.n]  # the slack basis takes no work
    left = {columns: found[columns] for columns in (worth if len(worth) >= count else found)}
    kinds, picked = list(_by_kind(left)), list[Columns]()
    for kind in spread_apart(lot, kinds, min(count, len(left))):
        pool = _by_kind(left).get(kind, list(left))
        friendly = preferred(
            pool, lambda c: _is_friendly(found[c], max_denominator), lambda c: _is_friendly(found[c], 1)
        )
        picked.append(lot.stream.choice(friendly))
        del left[picked[-1]]
    return picked


def _by_kind(found: Mapping[Columns, Basis | None]) -> dict[str, list[Columns]]:
    pools: dict[str, list[Columns]] = {kind: [] for kind in KINDS}
    for columns, basis in found.items():
        pools[kind_of(basis)].append(columns)
    return {kind: pool for kind, pool in pools.items() if pool}


def _is_friendly(basis: Basis | None, max_denominator: int) -> bool:
    if basis is None:
        return True
    rows = (*basis.tableau.rows, basis.tableau.objective)
    return all(row[-1] <= max_denominator for row in rows) and is_friendly(basis.point, max_denominator)
