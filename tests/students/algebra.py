"""The students' own mathematics. Of exgen it uses only the classes that hold a programme."""

from fractions import Fraction
from itertools import combinations

from exgen.lp.program import Constraint, LinearProgram
from tests.reference import pivot

ZERO, ONE = Fraction(0), Fraction(1)
SIDE = {"<=": -1, ">=": 1, "=": 0, "<=0": -1, ">=0": 1, "free": 0}


def dot(left, right):
    return sum((a * b for a, b in zip(left, right, strict=False)), ZERO)


def times(matrix, vector):
    return tuple(dot(row, vector) for row in matrix)


def turned(matrix):
    return tuple(zip(*matrix, strict=True))


def unit(size, k):
    return tuple(Fraction(i == k) for i in range(size))


def way(programme):
    return 1 if programme.sense == "max" else -1


def eliminated(rows, columns):
    """Gauss and Jordan on these columns: the rows, and the row of each column that has a pivot."""
    rows, placed = [list(row) for row in rows], {}
    for j in columns:
        i = next((i for i, row in enumerate(rows) if row[j] and i not in placed.values()), None)
        if i is not None:
            rows, placed[j] = pivot(rows, i, j), i
    return rows, placed


def rank(rows):
    return len(eliminated(rows, range(len(rows[0])))[1]) if rows else 0


def solution(equations, unknowns, size):
    """Of (a, b) pairs, with zeros but for these unknowns, and for those that are left free; or None."""
    rows, placed = eliminated([(*a, b) for a, b in equations], unknowns)
    if any(row[-1] for i, row in enumerate(rows) if i not in placed.values()):
        return None
    return tuple(rows[placed[j]][-1] if j in placed else ZERO for j in range(size))


def inverse(matrix):
    size = len(matrix)
    rows, placed = eliminated([(*row, *unit(size, i)) for i, row in enumerate(matrix)], range(size))
    return tuple(tuple(rows[placed[j]][size:]) for j in range(size)) if len(placed) == size else None


def with_slacks(programme):
    """The columns, costs and signs of Ax = b."""
    loose = [(i, row) for i, row in enumerate(programme.rows) if row.rel != "="]
    slacks = [tuple(-SIDE[row.rel] * entry for entry in unit(programme.m, i)) for i, row in loose]
    columns = [*turned([row.a for row in programme.rows]), *slacks]
    return columns, [*programme.c, *[ZERO] * len(loose)], [*programme.signs, *[">=0"] * len(loose)]


def constraints(programme):
    """The rows, then the sign conditions."""
    signed = [(j, sign) for j, sign in enumerate(programme.signs) if sign != "free"]
    return [*programme.rows, *(Constraint(unit(programme.n, j), sign[:2], ZERO) for j, sign in signed)]


def holds(row, x):
    excess = dot(row.a, x) - row.b
    return not excess or excess * SIDE[row.rel] > 0


def is_feasible(programme, x):
    return all(holds(row, x) for row in constraints(programme))


def crossings(programme):
    """Where any n constraints meet, feasible or not."""
    n, found = programme.n, set()
    for rows in combinations(constraints(programme), n):
        if matrix := inverse([row.a for row in rows]):
            found.add(times(matrix, [row.b for row in rows]))
    return found


def best_of(programme, points):
    best = max(way(programme) * dot(programme.c, point) for point in points)
    return frozenset(point for point in points if way(programme) * dot(programme.c, point) == best)


def dual_of(programme):
    signs = tuple(("free", ">=0", "<=0")[-way(programme) * SIDE[row.rel]] for row in programme.rows)
    rows = tuple(
        Constraint(column, ("=", ">=", "<=")[way(programme) * SIDE[sign]], cost)
        for column, cost, sign in zip(with_slacks(programme)[0], programme.c, programme.signs, strict=False)
    )
    sense = "min" if programme.sense == "max" else "max"
    return LinearProgram(sense, tuple(row.b for row in programme.rows), rows, signs)


def partner(programme, x, tight):
    """The dual point that complementary slackness gives with these tight rows, or None."""
    dual = dual_of(programme)
    binding = [row for row, value in zip(dual.rows, x, strict=True) if value or row.rel == "="]
    return solution([(row.a, row.b) for row in binding], sorted(tight), programme.m)
