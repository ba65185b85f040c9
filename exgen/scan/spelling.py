"""From the network's symbols, column by column, to the numbers that they may spell."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

from exgen.scan.reading import is_number

ALPHABET = "_0123456789-+./?"  # `_` is nothing new; `.` is a point or a comma; `?` is any letter
NEGLIGIBLE = 1e-6
_BEAM = 24

Columns = Sequence[Sequence[float]]


def numbers(above: Columns, below: Columns) -> dict[str, float]:
    """The probability of each number, from the line (or numerator) and the denominator (mostly empty)."""
    found: dict[str, float] = defaultdict(float)
    denominators = strings(below)
    for top, first in strings(above).items():
        for bottom, second in denominators.items():
            if first * second > NEGLIGIBLE and (text := _number(top, bottom)):
                found[text] += first * second
    return found


def strings(columns: Columns) -> dict[str, float]:
    """Prefix beam search for connectionist temporal classification (Graves et al., 2006).

    A symbol may last several columns, so a repeated one needs a `_` between.

    >>> strings([[0.5, 0, 0.5], [0.5, 0, 0.5]])
    {'': 0.25, '1': 0.75}
    """
    paths = {("", "_"): 1.0}  # by what is spelt so far, and the last column's symbol
    for column in columns:
        likely = [pair for pair in zip(ALPHABET, column, strict=False) if pair[1] > NEGLIGIBLE]
        grown: dict[tuple[str, str], float] = defaultdict(float)
        for (text, last), so_far in paths.items():
            for symbol, chance in likely:
                if so_far * chance > NEGLIGIBLE:
                    grown[text if symbol in ("_", last) else text + symbol, symbol] += so_far * chance
        paths = grown if len(grown) <= _BEAM else dict(sorted(grown.items(), key=lambda x: -x[1])[:_BEAM])
    found: dict[str, float] = defaultdict(float)
    for (text, _), chance in paths.items():
        found[text] += chance
    return dict(found)


def _number(top: str, bottom: str) -> str | None:
    """In the form of a key, if it is a number.

    >>> _number("+3", "-2"), _number("-.5", ""), _number("1/2", "3")
    ('-3/2', '-0.5', None)
    """
    text = f"{top}/{bottom}" if bottom else top
    is_negative = text.startswith("-") != ("/-" in text)
    text = text[text.startswith(("+", "-")) :].replace("/-", "/")
    text = "0" * text.startswith(".") + text
    return "-" * is_negative + text if text[:1].isdigit() and is_number(text) else None
