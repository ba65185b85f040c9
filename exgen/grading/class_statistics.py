"""Figures about a class, for the report. None of them touches a mark."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from math import fsum, sqrt
from statistics import NormalDist, fmean

from exgen.grading.results import Result, is_awaited

BARS = 10
LEAST_PER_VARIANT = 5
FALSE_ALARMS = 0.025  # the chance that some variant of an even exam is called harder


@dataclass
class PartFigures:
    scores: list[float] = field(default_factory=list)  # as shares of the maximum
    verdicts: Counter[str] = field(default_factory=Counter)


def share(result: Result) -> float:
    return float((result.score or 0) / result.max) if result.max else 0.0


def histogram(results: Sequence[Result]) -> list[int]:
    """How many scores fall in each tenth of the maximum. Full marks are in the last."""
    bars = Counter(min((r.score or 0) * BARS // r.max, BARS - 1) if r.max else 0 for r in results)
    return [bars[k] for k in range(BARS)]


def by_part(results: Sequence[Result]) -> dict[str, PartFigures]:
    """Parts that are voided, or still to be marked by hand, are left out."""
    figures: dict[str, PartFigures] = {}
    for result in results:
        for mark in result.parts:
            verdict = mark.verdict
            if mark.max.numerator and (verdict != "manual" or not is_awaited(mark)):
                part = figures.get(mark.id) or figures.setdefault(mark.id, PartFigures())
                part.scores.append(1.0 if verdict == "correct" else float(mark.score / mark.max))
                part.verdicts[verdict] += 1
    return figures


def mistakes(results: Sequence[Result]) -> list[tuple[str, int, list[str]]]:
    """Each mistake, how many students made it, and in which parts; the commonest first."""
    students: Counter[str] = Counter()
    parts: dict[str, dict[str, None]] = {}
    for result in results:
        made = [(mark.mistake, result.labels(mark.id)) for mark in result.parts if mark.mistake]
        students.update(list(dict(made)))
        for code, part in made:
            parts.setdefault(code, {})[part] = None
    return [(code, count, sorted(parts[code])) for code, count in students.most_common()]


def by_variant(results: Sequence[Result]) -> dict[str, list[float]]:
    shares: dict[str, list[float]] = {}
    for result in results:
        if result.variant:
            shares.setdefault(result.variant.id, []).append(share(result))
    return dict(sorted(shares.items()))


def harder(shares: Mapping[str, Sequence[float]]) -> dict[str, float] | None:
    """The variants whose mean is too low for chance, each with the mean of the others.

    Each variant is set against the rest by a one-sided t test, corrected for the number of variants.
    None says that too few students share variants.

    >>> list(harder({"a": [0.8, 0.9] * 5, "b": [0.3, 0.4] * 5})), harder({"a": [1.0], "b": [0.0]})
    (['b'], None)
    """
    tested = [variant for variant, scores in shares.items() if len(scores) >= LEAST_PER_VARIANT]
    if len(tested) < 2:
        return None
    z, found = NormalDist().inv_cdf(1 - FALSE_ALARMS / len(tested)), {}
    everyone = [score for scores in shares.values() for score in scores]
    total, mean, freedom = fsum(everyone), fmean(everyone), len(everyone) - 2
    squares = fsum((score - mean) ** 2 for score in everyone)
    t = z + (z**3 + z) / (4 * freedom)  # the first term of Fisher's expansion
    for variant in tested:
        own = shares[variant]
        others = len(everyone) - len(own)
        their_mean, weight = (total - fsum(own)) / others, 1 / len(own) + 1 / others
        gap = their_mean - fmean(own)
        within = max(squares - gap**2 / weight, 0)  # the class's squares, less those between the two groups
        if gap > max(t * sqrt(within / freedom * weight), 0.01):
            found[variant] = their_mean
    return found
