"""Trying again until an attempt keeps its promises. Attempts and their work are counted, not timed,
so that every machine gives up at the same point."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from math import inf
from typing import TypeVar

from exgen.generate.shape import Unsuitable
from exgen.lp.tally import tally

T = TypeVar("T")
ATTEMPTS = 5_000
SECOND = (
    2_000_000  # steps of the tally; within a factor of three of a second on the machine of the benchmarks
)
_SETTING_UP = 300  # the steps of an attempt that the tally does not see


def first_suitable(attempt: Callable[[], T], limit: int = ATTEMPTS, work: float = inf) -> T:
    """The first attempt that does not raise `Unsuitable`; past either limit, the commonest objection."""
    objections: Counter[tuple[str, str]] = Counter()
    examples, end = dict[tuple[str, str], Unsuitable](), tally.steps + work
    for _ in range(limit):
        try:
            return attempt()
        except Unsuitable as objection:
            objections[objection.promise, objection.option] += 1
            examples.setdefault((objection.promise, objection.option), objection)
        tally.steps += _SETTING_UP
        if tally.steps > end:
            break
    # An objection that names an option tells the teacher more than a commoner one that does not.
    raise examples[max(objections, key=lambda key: (bool(key[1]), objections[key]))]
