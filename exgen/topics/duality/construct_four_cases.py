"""Programmes in each of the four cases of duality, built around the certificates that prove it.

They are made as max c·x, Ax ≤ b, x ≥ 0; rows and columns change sign afterwards.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from math import gcd

from exgen.document.style import Style
from exgen.errors import InputError
from exgen.generate.choice_of_questions import is_friendly
from exgen.generate.equality_form import as_equalities, before_slacks
from exgen.generate.friendly_matrices import coefficients, inner
from exgen.generate.promises import require_well_written
from exgen.generate.shape import Shape, Unsuitable, require
from exgen.generate.stream import Stream
from exgen.lp.linear_algebra import unit_vector
from exgen.lp.numbers import ONE, ZERO, Vector, exact, vector
from exgen.lp.program import Constraint, LinearProgram, Relation, Sign
from exgen.topics.duality.feasibility_proof import case_of, sides_of

Line = list[int]
_TRIES = 60
_SIZES = (1,) * 7 + (2,) * 6 + (3,) * 5 + (4, 4, 4, 5, 5, 6, 7)
_SIDES = tuple(side for side in range(-6, 10) if side)


def drawn_case(
    shape: Shape, stream: Stream, feasible: bool, dual_feasible: bool
) -> tuple[LinearProgram, Vector, Vector]:
    """One attempt at a programme, its point or Farkas multipliers, and its dual's point or its ray."""
    if shape.form == "equalities":
        return _as_equalities(shape, stream, feasible, dual_feasible)
    n, m, general = shape.variables, shape.constraints, shape.form == "general"
    rows, columns = stream.shuffled(range(m)), stream.shuffled(range(n))
    equality, free = (rows[0], columns[0]) if general else (None, None)
    farkas = None if feasible else _direction(m, rows, stream)
    ray = None if dual_feasible else _direction(n, columns, stream)
    A = _matrix(shape, stream, farkas, ray, equality, free)
    first = farkas or _pair(n, stream.shuffled(range(n)), stream)
    second = ray or _pair(m, stream.shuffled(range(m)), stream)
    b = _contradicting(farkas, -1, stream) if farkas else _sides(A, first, 1, equality, stream)
    c = (
        _contradicting(ray, 1, stream)
        if ray
        else _sides(list(zip(*A, strict=True)), second, -1, free, stream)
    )

    way = 1 if shape.sense == "max" else -1
    down = [-1 if general and i == rows[-1] else 1 for i in range(m)]
    across = [-1 if general and j == columns[-1] else 1 for j in range(n)]
    relations: list[Relation] = [
        "=" if i == equality else "<=" if way * down[i] > 0 else ">=" for i in range(m)
    ]
    signs: list[Sign] = ["free" if j == free else ">=0" if across[j] > 0 else "<=0" for j in range(n)]
    lines = (
        Constraint(_signed(a, across, way * side), relation, exact(way * side * right))
        for a, side, relation, right in zip(A, down, relations, b, strict=True)
    )
    program = LinearProgram(shape.sense, _signed(c, across, way), tuple(lines), tuple(signs))
    return program, _signed(first, down if farkas else across), _signed(second, across if ray else down)


def _as_equalities(
    shape: Shape, stream: Stream, feasible: bool, dual_feasible: bool
) -> tuple[LinearProgram, Vector, Vector]:
    plain = before_slacks(shape)
    if plain.variables < 2:
        cause = "with so few columns the outcome of Ax = b is plain to see"
        raise InputError(cause, "Raise variables to at least constraints + 2")
    program = as_equalities(
        drawn_case(plain, stream, feasible, dual_feasible)[0], shape, stream, identity=False
    ).program
    _, first, second = case_of(program)
    require(is_friendly((*first, *second), 1), "whole certificates")
    return program, first, second


def require_written_case(program: LinearProgram, case: str, max_coefficient: int) -> None:
    """With two rows or two spare columns, both are infeasible only if two lines are proportional."""
    require(all(program.b) and all(program.c), "no zero in b or c")
    spare = program.n - (0 if program.slack_rows else program.m)
    if case == "both-infeasible" and min(program.m, spare) == 2:
        largest = max(abs(a) for row in program.A for a in row)
        require(largest <= max_coefficient, "small coefficients", "max_coefficient")
    else:
        require_well_written(program, max_coefficient)


def require_unguessable(program: LinearProgram, case: str, *proofs: Vector) -> None:
    for side in sides_of(program, Style.named(), case, *proofs).values():
        size = len(side.key)
        guesses = [(ZERO,) * size, (ONE,) * size, *(unit_vector(size, k) for k in range(size))]
        require(side.is_proof(side.key), "a certificate")
        require(not any(map(side.is_proof, guesses)), "no certificate that can be read off")


def _signed(values: Sequence[int], signs: Sequence[int], way: int = 1) -> Vector:
    return vector(way * sign * value for value, sign in zip(values, signs, strict=True))


def _pair(size: int, order: Sequence[int], stream: Stream) -> Line:
    """Positive at the first two places of `order`."""
    return [stream.choice(_SIZES) if k in order[:2] else 0 for k in range(size)]


def _direction(size: int, order: Sequence[int], stream: Stream) -> Line:
    values = _pair(size, order, stream)
    return [value // gcd(*values) for value in values]


def _line(size: int, pool: Sequence[int], fits: Callable[[Line], bool], stream: Stream) -> Line:
    for _ in range(_TRIES):
        line = stream.choices(pool, size)
        if fits(line):
            return line
    raise Unsuitable("small coefficients that fit the certificates", "max_coefficient")


def _against(weights: Line, way: int, level: bool) -> Callable[[Line], bool]:
    """Lines of mixed signs whose weighted sum is a little to this side of 0, or with `level` is 0."""
    return lambda line: (
        min(line) < 0 < max(line) and 0 <= way * inner(line, weights) <= (0 if level else max(weights))
    )


def _matrix(
    shape: Shape,
    stream: Stream,
    farkas: Line | None,
    ray: Line | None,
    equality: int | None,
    free: int | None,
) -> list[Line]:
    """A with A·ray ≤ 0 and farkas·A ≥ 0."""
    n, m, pool = shape.variables, shape.constraints, coefficients(shape.max_coefficient, signed=True)
    A = [
        _line(n, pool, _against(ray, -1, i == equality) if ray else lambda a: min(a) < 0 < max(a), stream)
        for i in range(m)
    ]
    if farkas and ray:  # both hold only if the block where they meet cancels both ways
        (i, k), (j, h) = ([at for at, value in enumerate(line) if value] for line in (farkas, ray))
        way = stream.choice((1, -1))
        A[i][j], A[i][h] = way * farkas[k] * ray[h], -way * farkas[k] * ray[j]
        A[k][j], A[k][h] = -way * farkas[i] * ray[h], way * farkas[i] * ray[j]
    for j in range(n):
        if farkas and not (ray and ray[j]):
            for row, entry in zip(A, _line(m, pool, _against(farkas, 1, j == free), stream), strict=True):
                row[j] = entry
    return A


def _contradicting(weights: Line, way: int, stream: Stream) -> Line:
    return _line(len(weights), _SIDES, lambda line: 0 < way * inner(line, weights) <= 6, stream)


def _sides(lines: Sequence[Sequence[int]], point: Line, way: int, level: int | None, stream: Stream) -> Line:
    """Right-hand sides that the point meets, with little room, and that the origin does not."""
    sides = [
        inner(line, point) + (0 if k == level else way * stream.below(3)) for k, line in enumerate(lines)
    ]
    require(all(sides) and min(way * side for side in sides) < 0, "an origin that is not feasible")
    return sides
