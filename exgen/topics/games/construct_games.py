"""Zero-sum games built around a pair of mixed strategies."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from exgen.generate.shape import Shape, Unsuitable
from exgen.generate.stream import Lot, Stream
from exgen.lp.linear_algebra import transposed
from exgen.lp.numbers import Matrix, Vector, matrix
from exgen.lp.solver import solve
from exgen.topics.games.matrix_game import player_program

Column = tuple[int, int]
_TRIES = 30


def payoff_matrix(shape: Shape, stream: Stream) -> Matrix:
    """One attempt: `variables` rows, all but two of them strictly dominated, and `constraints` columns."""
    largest = shape.max_coefficient
    p, value, core = _core(shape, stream)
    span = range(-min(largest, 6), largest + 1)
    # Columns that the other player never uses; if they can, they lie above the core without being dominated.
    margins = {
        (a, b): p.numerator * (a - b) + p.denominator * b - int(p.denominator * value)
        for a in span
        for b in span
    }
    fresh = [column for column in margins if column[0] != column[1] and column not in core]
    above = [column for column in fresh if margins[column] > 0]
    hidden = [(a, b) for a, b in above if all(a < c or b < d for c, d in core)]
    columns = list(core)
    while len(columns) < shape.constraints:
        through = shape.optimum == "degenerate" and len(columns) == 2
        pool = [column for column in fresh if not margins[column]] if through else hidden or above
        if not pool:
            raise Unsuitable("that many columns", "max_coefficient")
        columns.append(stream.choice(pool))
    rows: list[Sequence[int]] = list(zip(*stream.shuffled(columns), strict=True))
    while len(rows) < shape.variables:
        rows.append([entry - stream.between(1, 3) for entry in rows[stream.below(2)]])
    return matrix(stream.shuffled(rows))


def claimed_pair(payoffs: Matrix, lot: Lot) -> tuple[Vector, Vector]:
    """Optimal strategies in half of the variants. In the others, one player's shares have moved a little."""
    pair = [
        solve(player_program(transposed(payoffs), "max")).x[:-1],
        solve(player_program(payoffs, "min")).x[:-1],
    ]
    spoilt = lot.spread([None, None, 0, 1], "claim")
    if spoilt is not None:
        mix = list(pair[spoilt])
        giver = mix.index(max(mix))
        others = [k for k in range(len(mix)) if k != giver]
        step = Fraction(1, max(mix[giver].denominator * (1 + (mix[giver].numerator == 1)), 2))
        mix[giver] -= step
        mix[lot.stream.choice([k for k in others if mix[k]] or others)] += step
        pair[spoilt] = tuple(mix)
    return pair[0], pair[1]


def _core(shape: Shape, stream: Stream) -> tuple[Fraction, Fraction, list[Column]]:
    """A 2 × 2 game without a saddle point: the first row's probability, the value and the columns."""
    below = range(2, min(shape.max_denominator, 12) + 1)
    shares = sorted({Fraction(k, d) for d in below for k in range(1, d)})
    for _ in range(_TRIES):
        p, q = stream.choices(shares, 2)
        # With D = a11 − a12 − a21 + a22, the players mix with p = (a22 − a21)/D and q = (a22 − a12)/D.
        spreads = [
            D for D in range(2, 2 * shape.max_coefficient + 3) if not D % p.denominator + D % q.denominator
        ]
        if not spreads:
            continue
        D, last = stream.choice(spreads), stream.between(0, min(shape.max_coefficient, 9))
        across, down = last - int(D * q), last - int(D * p)
        first, value = D + across + down - last, last - D * p * q
        small = max(abs(first), abs(across), abs(down)) <= shape.max_coefficient
        if small and value and value.denominator <= shape.max_denominator:
            return p, value, [(first, down), (across, last)]
    raise Unsuitable("mixed strategies with small denominators", "max_denominator")
