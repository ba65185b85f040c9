"""A teacher's payoff matrix and claimed strategies, as she types them."""

from __future__ import annotations

import re

from exgen.answers import Entries, Numbers
from exgen.document.notation import numbered
from exgen.errors import InputError
from exgen.lp.numbers import Matrix, Vector
from exgen.questions.given_programme import read_option
from exgen.topics.games.strategy_parts import is_mix

MAX_STRATEGIES = 10  # of each player


def own_payoffs(text: str) -> Matrix:
    """
    >>> [[str(entry) for entry in row] for row in own_payoffs("1 -2 0 | 3 1/2 4")]
    [['1', '-2', '0'], ['3', '1/2', '4']]
    """
    lines = re.split(r"\n|\||\\\\|\] ?, ?\[", text)
    rows = [
        row for line in (lines if len(lines) > 1 else text.split(";")) if (row := line.strip(" \t\r[](),;"))
    ]
    widths = [len(re.split(r"[\s;&]+" if re.search(r"[\s;&]", row) else ",", row)) for row in rows]
    if len(set(widths)) > 1:
        cause = f"the rows of payoffs have {', '.join(map(str, widths[:12]))} entries"
        raise InputError(cause, "Give each row the same number, separated by spaces")
    if not rows or not 2 <= min(len(rows), widths[0]) <= max(len(rows), widths[0]) <= MAX_STRATEGIES:
        remedy = 'Write a row on each line, or as payoffs = "3 -1 | 0 2"'
        raise InputError(f"payoffs needs 2 to {MAX_STRATEGIES} rows, and as many columns", remedy)
    return read_option("payoffs", "\n".join(rows), Entries(len(rows), widths[0]), "3 -1 | 0 2")


def own_claim(text: str, payoffs: Matrix) -> tuple[Vector, Vector]:
    """The row player's strategy, then the column player's."""
    pieces, sizes = re.split(r"[|\n]", text.strip()), (len(payoffs), len(payoffs[0]))
    example = " | ".join("; ".join([f"1/{size}"] * size) for size in sizes)
    if len(pieces) != 2:
        raise InputError("claimed needs a strategy for each player", f'Write it as claimed = "{example}"')
    kinds = (Numbers(numbered(letter, size)) for letter, size in zip("xy", sizes, strict=True))
    x, y = (read_option("claimed", piece, kind, example) for piece, kind in zip(pieces, kinds, strict=True))
    if not (is_mix(x) and is_mix(y)):
        raise InputError("a claimed strategy is not made of probabilities", "Make each add up to 1")
    return x, y
