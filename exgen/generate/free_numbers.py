"""Which numbers of a teacher's programme may vary, and over which values: as round and as large as hers."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product
from math import ceil, floor, lcm
from typing import NamedTuple

from exgen.generate.stream import Stream
from exgen.lp.numbers import ONE, ZERO, Vector
from exgen.lp.program import Constraint, LinearProgram

Place = tuple[str, int] | tuple[str, int, int]  # ("c", j), ("a", i, j) or ("b", i), from 0
Follower = tuple[Place, Fraction, Fraction]  # the number there is factor × the dial's value + offset


class Latitude(NamedTuple):
    """How far from hers a number may be."""

    notches: int  # less round by so many of …, 100, 50, 10, 5, 1
    factor: int  # larger or smaller by this


# From the closest to the freest. A freer one serves only where the closer give too few variants.
LATITUDES = (Latitude(0, 2), Latitude(1, 2), Latitude(2, 2), Latitude(2, 3))


@dataclass(frozen=True)
class Dial:
    """A number that may be any multiple of `step` from `low` to `high` times, and those tied to it."""

    place: Place
    step: Fraction  # of the number's sign
    low: int
    own: int
    high: int
    followers: tuple[Follower, ...] = ()

    def setting(self, steps: int) -> dict[Place, Fraction]:
        value = steps * self.step
        return {self.place: value} | {place: times * value + plus for place, times, plus in self.followers}

    def anywhere(self, stream: Stream) -> int:
        """As often below hers as above, though there is more room above."""
        return stream.between(self.low, stream.choice((self.high, min(self.high, 2 * self.own - self.low))))

    def nudged(self, stream: Stream) -> int:
        reach = max(1, self.own // 5)
        return stream.between(max(self.low, self.own - reach), min(self.high, self.own + reach))


def numbers_of(program: LinearProgram) -> dict[Place, Fraction]:
    found: dict[Place, Fraction] = {("c", j): cost for j, cost in enumerate(program.c)}
    for i, row in enumerate(program.rows):
        found.update({("a", i, j): entry for j, entry in enumerate(row.a)})
        found["b", i] = row.b
    return found


def with_numbers(program: LinearProgram, numbers: Mapping[Place, Fraction]) -> LinearProgram:
    """The programme with these numbers changed, and all else kept, names too."""
    rows = list(program.rows)
    for i in {place[1] for place in numbers if place[0] != "c"}:
        a = tuple([numbers.get(("a", i, j), entry) for j, entry in enumerate(rows[i].a)])
        rows[i] = replace(rows[i], a=a, b=numbers.get(("b", i), rows[i].b))
    c = tuple([numbers.get(("c", j), cost) for j, cost in enumerate(program.c)])
    return replace(program, c=c, rows=tuple(rows))


def dials_of(
    program: LinearProgram, mentioned: frozenset[Place] | None, latitude: Latitude, max_denominator: int
) -> tuple[Dial, ...]:
    """A dial for each number that may vary. Zeros never do; tied numbers do only if all of them may.

    >>> mill = LinearProgram.from_arrays(c=[40, 25], A=[[1, 1]], b=[2400])
    >>> [(int(dial.low * dial.step), int(dial.step)) for dial in dials_of(mill, None, LATITUDES[0], 1)]
    [(20, 10), (15, 5), (1200, 100)]
    """
    numbers = numbers_of(program)
    free = set(numbers) - set(_structure(program)) if mentioned is None else mentioned
    finest = max(max_denominator, *(number.denominator for number in numbers.values()))
    ties = _ties(program)
    led = {place for followers in ties.values() for place, _, _ in followers}
    dials = []
    for place, number in numbers.items():
        followers = tuple(ties.get(place, ()))
        if number and place in free and place not in led and all(tied[0] in free for tied in followers):
            dial = _dial(place, number, _line(program, place), latitude, finest)
            dials.append(replace(dial, followers=followers))
    return tuple(dial for dial in dials if dial.low < dial.high)


def counts_only(line: Vector) -> bool:
    """Whether it only adds and subtracts variables, as a bound, a total or a balance does."""
    return all(entry in (0, 1, -1) for entry in line)


def _structure(program: LinearProgram) -> Iterator[Place]:
    """The ±1 that stand for no quantity."""
    if counts_only(program.c):
        yield from (("c", j) for j in range(program.n))
    # A variable with one ±1 in an equality is a slack or a deviation; with no cost, it defines or links.
    lone = [sum(map(bool, program.column(j))) == 1 for j in range(program.n)]
    linking = [not cost and counts_only(program.column(j)) for j, cost in enumerate(program.c)]
    for i, row in enumerate(program.rows):
        plain = counts_only(row.a)
        for j, entry in enumerate(row.a):
            if abs(entry) == 1 and (plain or not row.b or linking[j] or (lone[j] and row.rel == "=")):
                yield ("a", i, j)
        if row.b == 1 and set(row.a) <= {0, 1} and (row.rel == "=" or max(program.b) == 1):
            yield ("b", i)  # shares of a whole, or an assignment


def _ties(program: LinearProgram) -> dict[Place, list[Follower]]:
    """Entries that are one quantity written several times, under the first of them."""
    ties: dict[Place, list[Follower]] = {}
    first: dict[Vector, tuple[int, Fraction]] = {}  # the row that first has this left side, or its opposite
    for i, row in enumerate(program.rows):
        used = [j for j, entry in enumerate(row.a) if entry]
        k, way = first.setdefault(row.a, (i, ONE)) if len(used) > 1 else (i, ONE)
        first.setdefault(tuple(-entry for entry in row.a), (k, -way))
        if _is_share(row):
            _, least = min((abs(row.a[j]), j) for j in used)  # the others then change by less, in proportion
            ties["a", i, least] = [(("a", i, j), ONE, row.a[j] - row.a[least]) for j in used if j != least]
        elif k != i and not counts_only(row.a):  # the two sides of a range
            for j in used:
                ties.setdefault(("a", k, j), []).append((("a", i, j), way, ZERO))
    return ties


def _is_share(row: Constraint) -> bool:
    """Such as 0.7 x − 0.3 y − 0.3 z ≥ 0, which says that x is at least 30% of the total."""
    values = set(row.a) - {ZERO}
    return not row.b and len(values) == 2 and max(values) - min(values) == 1 and min(values) < 0 < max(values)


def _line(program: LinearProgram, place: Place) -> Vector:
    """The numbers that are read with this one."""
    return program.c if place[0] == "c" else program.b if place[0] == "b" else program.rows[place[1]].a


def _dial(place: Place, number: Fraction, line: Vector, latitude: Latitude, finest: int) -> Dial:
    """A 1 gets one more value than the factor allows, and a proportion stays below 1."""
    size = abs(number)
    step = _step(size, line, latitude.notches, finest)
    low, high = ceil(size / latitude.factor / step), floor((size * latitude.factor + (size == 1)) / step)
    if size < 1 and all(abs(other) <= 1 for other in line):
        high = min(high, ceil(1 / step) - 1)
    return Dial(place, step if number > 0 else -step, low, int(size / step), high)


def _step(size: Fraction, line: Sequence[Fraction], less_round: int, finest: int) -> Fraction:
    if size.denominator == 1:
        notches = _notches(size.numerator)
        return Fraction(notches[min(less_round, len(notches) - 1)])
    # Hers may be in lower terms than its neighbours, as 0.5 is beside 0.3; its own terms always do.
    shared = lcm(*(other.denominator for other in line))
    finer = [parts for parts in (100, 20, 10, 4) if less_round > 1 and parts % shared == 0]
    fitting = (parts for parts in (*finer, shared) if parts <= finest and size * parts <= 100)
    return Fraction(1, next(fitting, size.denominator))


def _notches(whole: int) -> list[int]:
    """The round steps that divide it, from the one that is as round as it is down to 1.

    >>> _notches(2400), _notches(250), _notches(100), _notches(72)
    ([100, 50, 10, 5, 1], [50, 10, 5, 1], [10, 5, 1], [1])
    """
    steps = (unit * 10**power for power, unit in product(range(len(str(whole))), (1, 5)))
    dividing = [step for step in steps if whole % step == 0 and (step < whole or step == 1)]
    if len(dividing) > 2 and whole == 2 * dividing[-1]:
        dividing.pop()  # 100 by fifties would leave too few values
    return dividing[::-1]
