"""Programmes all of whose bases are friendly, with any outcome."""

from __future__ import annotations

from dataclasses import replace
from itertools import combinations

from exgen.generate.friendly_matrices import coefficients
from exgen.generate.optimum_kinds import planted_optimum, require_promised_optimum
from exgen.generate.planted_optimum import planted
from exgen.generate.shape import Shape, Unsuitable, require
from exgen.generate.stream import Stream
from exgen.lp.integer_pivoting import eliminated
from exgen.lp.numbers import exact, vector
from exgen.lp.program import LinearProgram
from exgen.lp.solver import solve

_TRIES = 12
_SIDES = tuple(side for side in range(-6, 13) if side)


def small_system(shape: Shape, stream: Stream, outcome: str, signed: bool) -> LinearProgram:
    """One attempt. Its matrix is `signed` where the region should often be unbounded, or empty."""
    made = planted(shape, stream, tidy=True, matrix=_matrix(shape, stream, signed))
    program = made.program
    if outcome == "optimal":
        require_promised_optimum(planted_optimum(made), shape)
        return program
    for _ in range(_TRIES):
        if outcome == "unbounded":
            changed = replace(program, c=vector(stream.choices(_SIDES, program.n)))
        else:
            pool = [side for side in _SIDES if side > 0 or shape.form != "equalities"]
            changed = replace(
                program, rows=tuple(replace(row, b=exact(stream.choice(pool))) for row in program.rows)
            )
        if solve(changed).status == outcome:
            return changed
    raise Unsuitable(f'outcome = "{outcome}"', "outcome")


def _matrix(shape: Shape, stream: Stream, signed: bool) -> list[list[int]]:
    """Column by column, so that every determinant that a basis can have is within the limit."""
    m, limit, columns = shape.constraints, shape.max_denominator, list[list[int]]()
    slackless = shape.form == "equalities"
    pool = coefficients(
        shape.max_coefficient if slackless else min(shape.max_coefficient, limit),
        signed or shape.form == "general",
    )
    blocks = [rows for size in range(m if slackless else 2, m + 1) for rows in combinations(range(m), size)]

    def fits(column: list[int]) -> bool:
        minors = (
            eliminated([[each[i] for i in rows] for each in (*some, column)])
            for rows in blocks
            for some in combinations(columns, len(rows) - 1)
        )
        return any(column) and column not in columns and all(size <= limit for _, size in minors)

    while len(columns) < shape.variables:
        found = next(filter(fits, (stream.choices(pool, m) for _ in range(_TRIES))), None)
        require(found, "small denominators in every basis", "max_denominator")
        columns.append(found or [])
    return list(map(list, zip(*columns, strict=True)))
