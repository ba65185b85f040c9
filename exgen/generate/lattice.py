"""The whole solutions of linear equations and congruences, and one of them near a given point.

The basis is reduced by the Lenstra–Lenstra–Lovász algorithm in its all-integer form (de Weger's), and a
near point is found by Babai's nearest plane.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from operator import mul
from typing import NamedTuple

Point = list[int]


class Congruence(NamedTuple):
    """form·u + constant is a multiple of `modulus`; so it is 0 where the modulus is 0."""

    form: Sequence[int]
    constant: int
    modulus: int


def inner(left: Sequence[int], right: Sequence[int]) -> int:
    return sum(map(mul, left, right))


class Lattice:
    """The points origin + whole combinations of the basis. Coordinate i counts `weights[i]` times in a
    distance.

    >>> thirds = Lattice.solving([Congruence([1, 1], 0, 3), Congruence([1, -1], -1, 0)], weights=[1, 1])
    >>> thirds.near([9, 7])
    [8, 7]
    """

    def __init__(self, origin: Point, basis: list[Point], weights: Sequence[int]) -> None:
        self._weights = weights
        self._origin = list(map(mul, origin, weights))
        self._basis = [list(map(mul, vector, weights)) for vector in basis]
        # Gram–Schmidt without fractions: μ[k][j] = _shadows[k][j] / _volumes[j + 1].
        self._shadows: list[list[int]] = []
        self._volumes = [1]
        for k, vector in enumerate(self._basis):
            self._shadows.append([])
            self._project(vector, self._shadows[k], k + 1)
            self._volumes.append(self._shadows[k].pop())
        self._reduce()

    @classmethod
    def solving(cls, conditions: Iterable[Congruence], weights: Sequence[int]) -> Lattice | None:
        """None if no whole point meets them all."""
        size = len(weights)
        origin, basis = [0] * size, [[int(i == j) for j in range(size)] for i in range(size)]
        for form, constant, modulus in conditions:
            values = [inner(form, vector) % modulus if modulus else inner(form, vector) for vector in basis]
            pairs = [*zip(values, basis, strict=True), *([(modulus, [0] * size)] if modulus else [])]
            basis, divisor, lever = _euclid(pairs)
            missing = -constant - inner(form, origin)
            missing = missing % modulus if modulus else missing
            if missing and (not divisor or missing % divisor):
                return None
            if missing:
                origin = _less(origin, -missing // divisor, lever)
        return cls(origin, basis, weights)

    def near(self, weighted: Sequence[int]) -> Point:
        """A point near the one whose coordinates, times the weights, are these."""
        gap, shadow = _less(weighted, 1, self._origin), list[int]()
        self._project(gap, shadow, len(self._basis))
        gap = self._shortened(gap, shadow)
        return [(aim - off) // weight for aim, off, weight in zip(weighted, gap, self._weights, strict=True)]

    def _project(self, vector: Point, shadow: list[int], count: int) -> None:
        for j in range(count):
            value = inner(vector, self._basis[j])
            for i in range(j):
                value = (self._volumes[i + 1] * value - shadow[i] * self._shadows[j][i]) // self._volumes[i]
            shadow.append(value)

    def _shortened(self, vector: Point, shadow: list[int]) -> Point:
        """The vector less whole multiples of the first basis vectors; its shadow is kept in step."""
        for j in reversed(range(len(shadow))):
            volume = self._volumes[j + 1]
            if times := (2 * shadow[j] + volume) // (2 * volume):
                vector = _less(vector, times, self._basis[j])
                shadow[: j + 1] = _less(shadow[: j + 1], times, [*self._shadows[j], volume])
        return vector

    def _reduce(self) -> None:
        basis, shadows, volumes, k = self._basis, self._shadows, self._volumes, 1
        while k < len(basis):
            basis[k] = self._shortened(basis[k], shadows[k])
            overlap = shadows[k][k - 1]
            swapped = (volumes[k - 1] * volumes[k + 1] + overlap**2) // volumes[k]
            if 4 * swapped >= 3 * volumes[k]:  # Lovász's condition
                k += 1
                continue
            basis[k - 1], basis[k] = basis[k], basis[k - 1]
            shadows[k - 1], shadows[k] = shadows[k][:-1], [*shadows[k - 1], overlap]
            for later in shadows[k + 1 :]:
                old = later[k]
                later[k] = (volumes[k + 1] * later[k - 1] - overlap * old) // volumes[k]
                later[k - 1] = (swapped * old + overlap * later[k]) // volumes[k + 1]
            volumes[k], k = swapped, max(k - 1, 1)


def _less(vector: Sequence[int], times: int, other: Sequence[int]) -> Point:
    return [mine - times * theirs for mine, theirs in zip(vector, other, strict=True)]


def _euclid(pairs: list[tuple[int, Point]]) -> tuple[list[Point], int, Point]:
    """Recombine vectors that each have a value: those left with 0, then the values' gcd and its vector."""
    idle = [vector for value, vector in pairs if not value]
    busy = [pair for pair in pairs if pair[0]]
    while len(busy) > 1:
        (least, lever), *others = sorted(busy, key=lambda pair: abs(pair[0]))
        rests = [(value % least, _less(vector, value // least, lever)) for value, vector in others]
        idle += [vector for value, vector in rests if not value]
        busy = [(least, lever), *(pair for pair in rests if pair[0])]
    return (idle, *busy[0]) if busy else (idle, 0, [])
