"""Right-hand sides for a new matrix that keep the teacher's vertices: the same rows meet at each, on the
same side of all others, in numbers as easy. Costs are the right-hand sides of the dual.

Each coordinate and slack of such a vertex is a linear form in b. That it stays 0, or keeps a small
denominator, is an equation or a congruence on the free entries of b, so the good b are a lattice.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import ceil, floor, gcd

from exgen.generate.free_numbers import Dial, Place
from exgen.generate.lattice import Congruence, Lattice, inner
from exgen.generate.story import sign
from exgen.generate.stream import Stream
from exgen.lp.integer_pivoting import Row, pivot_in_place, to_row
from exgen.lp.numbers import ZERO, Vector, dot
from exgen.lp.program import LinearProgram

AIMS = 12  # points of the lattice that one draw looks at
RESOLUTION = 64  # a side is aimed at to within this fraction of a step


@dataclass(frozen=True)
class Landmark:
    """A vertex of the teacher's programme, and the denominators that its coordinates may have."""

    x: Vector
    gaps: Vector  # b − Ax
    max_denominator: int
    decimal: bool = False  # only those of a decimal that ends

    @classmethod
    def of(cls, program: LinearProgram, x: Vector, max_denominator: int, decimal: bool = False) -> Landmark:
        return cls(x, tuple(row.b - dot(row.a, x) for row in program.rows), max_denominator, decimal)

    def denominator_within(self, natural: int) -> int:
        """A large allowed divisor of the denominator that the vertex would have if left alone."""
        if self.decimal:
            natural = gcd(natural, 10 ** natural.bit_length())
        if natural <= self.max_denominator:
            return natural
        hers = gcd(natural, to_row(self.x)[-1])
        small = next(d for d in range(min(self.max_denominator, 100), 0, -1) if natural % d == 0)
        return max(small, hers) if hers <= self.max_denominator else small


class Sides:
    """The right-hand sides that the dials can give this programme. The first landmark is aimed at."""

    def __init__(self, program: LinearProgram, dials: Sequence[Dial], landmarks: Sequence[Landmark]) -> None:
        self._program, self._dials, self._landmarks = program, dials, landmarks
        self._signs: list[tuple[Sequence[int], int, int]] = []  # form, constant, the sign that it must have
        conditions = [condition for landmark in landmarks for condition in self._conditions(landmark)]
        largest = max((dial.own for dial in dials), default=1)
        self._weights = [RESOLUTION * largest // dial.own for dial in dials]  # distances are relative
        self._lattice = Lattice.solving(conditions, self._weights)

    def draw(self, stream: Stream, spread: int) -> dict[Place, Fraction] | None:
        """Sides whose vertex is some `spread` per cent from hers; None if a few aims all miss."""
        if self._lattice is None:
            return None
        for _ in range(AIMS if self._dials else 1):
            steps = self._lattice.near(self._aim(stream, spread))
            pairs = list(zip(self._dials, steps, strict=True))
            if all(dial.low <= count <= dial.high for dial, count in pairs) and all(
                sign(inner(form, steps) + constant) == wanted for form, constant, wanted in self._signs
            ):
                return {dial.place: count * dial.step for dial, count in pairs}
        return None

    def _aim(self, stream: Stream, spread: int) -> list[int]:
        """Where the dials would stand for a vertex and slacks near hers, or simply near her sides."""
        whole = _factor(stream, spread * stream.below(2))  # growing together keeps the shape
        if not self._landmarks or stream.chance(1, 4):
            pairs = zip(self._dials, self._weights, strict=True)
            sides = [dial.own * weight * _factor(stream, spread) for dial, weight in pairs]
        else:
            # A coordinate of 1 or 2 has few whole neighbours, so it goes further.
            reaches = (1 + 3 // (ceil(abs(value)) or 1) for value in self._landmarks[0].x)
            factors = [_factor(stream, spread * reach) for reach in reaches]
            sides = [inner(terms, factors) + gap * _factor(stream, spread) for terms, gap in self._shares]
        return [side * whole // 100**2 for side in sides]

    @cached_property
    def _shares(self) -> list[tuple[list[int], int]]:
        """For each dial, what each coordinate of her vertex adds to it, and what the slack does."""
        vertex, shares = self._landmarks[0], []
        for dial, weight in zip(self._dials, self._weights, strict=True):
            i, scale = dial.place[1], weight / dial.step
            pairs = zip(self._program.rows[i].a, vertex.x, strict=True)
            shares.append(
                ([floor(a * x * scale) if a and x else 0 for a, x in pairs], floor(vertex.gaps[i] * scale))
            )
        return shares

    def _conditions(self, landmark: Landmark) -> Iterator[Congruence]:
        """The landmark's equations and congruences; its inequalities go to `_signs`."""
        coordinates = []
        for (*form, constant, below), hers, is_coordinate in self._forms(landmark):
            if is_coordinate:
                coordinates.append((form, constant, below))
            if hers:
                self._signs.append((form, constant, sign(hers)))
            elif hers is not None:
                yield Congruence(form, constant, 0)
        natural = to_row([Fraction(gcd(*form, constant), below) for form, constant, below in coordinates])[-1]
        allowed = landmark.denominator_within(natural)
        if allowed != natural:
            for form, constant, below in coordinates:
                yield Congruence(form, constant, below // gcd(below, allowed))

    def _forms(self, landmark: Landmark) -> Iterator[tuple[Row, Fraction | None, bool]]:
        """Each coordinate and slack in terms of the dials, with her value of it unless any sign will do."""
        program = self._program
        used = [j for j, value in enumerate(landmark.x) if value or program.signs[j] == "free"]
        rows = []
        for i, row in enumerate(program.rows):
            steps = [dial.step if dial.place[1] == i else ZERO for dial in self._dials]
            rows.append(to_row([*(row.a[j] for j in used), *steps, ZERO if any(steps) else row.b]))
        tight, solved = [i for i, gap in enumerate(landmark.gaps) if not gap], dict[int, int]()
        for column, j in enumerate(used):
            i = next((i for i in tight if i not in solved and rows[i][column]), -1)
            if i >= 0:
                pivot_in_place(rows, i, column)
                solved[i] = j
        for i, line in enumerate(rows):
            if i in solved:
                free = program.signs[solved[i]] == "free"
                yield line[len(used) :], None if free else landmark.x[solved[i]], True
            else:
                yield line[len(used) :], landmark.gaps[i], False


def _factor(stream: Stream, spread: int) -> int:
    """In per cent, up to 100 + spread, and as often the inverse of that."""
    factor = 100 + stream.below(spread + 1)
    return factor if stream.chance(1, 2) else 10**4 // factor
