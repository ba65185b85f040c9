"""A zero-sum matrix game as a pair of dual programmes. The row player receives the payoffs."""

from __future__ import annotations

from exgen.lp.numbers import ONE, ZERO, Matrix
from exgen.lp.program import Constraint, LinearProgram, Relation, Sense, Sign


def player_program(replies: Matrix, sense: Sense) -> LinearProgram:
    """A mixed strategy, then the payoff that it guarantees against each of the other player's replies.

    The row player maximises against the columns, and the column player minimises against the rows.

    >>> from exgen.lp.numbers import matrix
    >>> from exgen.lp.solver import solve
    >>> print(*solve(player_program(matrix([[3, -1], [0, 2]]), "max")).x)
    1/2 1/2 1
    """
    size = len(replies[0])
    relation: Relation = ">=" if sense == "max" else "<="
    rows = [Constraint((*reply, -ONE), relation, ZERO) for reply in replies]
    rows.append(Constraint((*[ONE] * size, ZERO), "=", ONE))
    signs: list[Sign] = [">=0"] * size
    return LinearProgram(sense, (*[ZERO] * size, ONE), tuple(rows), (*signs, "free"))
