"""Programmes like the teacher's own: other numbers, and the same story to tell.

A draw takes a matrix that pivots as easily as hers (`matrix_walk`), plants an optimum near hers by solving
for b and c (`replanting`), and keeps only what `Likeness.check` accepts.
"""

from __future__ import annotations

from collections import ChainMap
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property, lru_cache
from itertools import permutations
from typing import NamedTuple

from exgen.errors import InputError
from exgen.generate.free_numbers import LATITUDES, Dial, Place, dials_of, numbers_of, with_numbers
from exgen.generate.matrix_walk import MatrixWalk
from exgen.generate.replanting import Landmark, Sides
from exgen.generate.shape import Unsuitable, require
from exgen.generate.story import Story, largest_denominator
from exgen.generate.stream import Stream
from exgen.lp.integer_pivoting import to_row
from exgen.lp.numbers import ZERO, Vector
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import LinearProgram

MAX_ENTRIES = 600  # of A

# The tries of one draw, from bold to timid: how far the optimum moves, in per cent.
SPREADS = (80, 80, 60, 60, 40, 40, 25, 25, 15, 8)
TRIALS = 24  # draws that show whether a latitude gives enough variants
SMALL = 24  # entries of A; a larger programme is slower to draw and seldom short of variants, so gets fewer

Dials = tuple[Dial, ...]
Numbers = dict[Place, Fraction]


class Variety(NamedTuple):
    """The share of some draws that differ in x* or z*, and the share that differ in x*."""

    answers: Fraction
    points: Fraction


@dataclass(frozen=True)
class Ease:
    """The largest denominators that a variant may have, and its largest numerator on the way."""

    x: int
    y: int
    value: int
    corners: int
    way: int
    numerator: int

    @classmethod
    def of(cls, story: Story, max_denominator: int) -> Ease:
        solution = story.solution
        own = largest_denominator(solution.x if solution.y else ())
        x = max(own, max_denominator) if own > 1 else 1  # whole chairs stay whole
        y = max(own, max_denominator, largest_denominator(solution.y))
        value = max(y, (solution.value or 0).denominator)
        below, above = map(max, story.primal.hardest, story.dual.hardest)
        corners = max(own, max_denominator, *map(largest_denominator, story.corners))
        way = max(value, below)
        # z is a product of two numbers that may each double; a larger denominator carries over to it.
        return cls(x, y, value, corners, way, max(99, 3 * above * way // below))


@dataclass(frozen=True)
class Likeness:
    """The programmes that tell the same story as this one.

    Only the `mentioned` numbers vary; without any, all do but the zeros and the ±1 that are structure.

    >>> paint = LinearProgram.from_arrays(c=[5, 4], A=[[6, 4], [1, 2]], b=[24, 6])
    >>> variant = Likeness(paint, frozenset({("b", 0), ("b", 1)})).draw(Stream("42"))
    >>> variant.A == paint.A, variant.b == paint.b
    (True, False)
    """

    programme: LinearProgram
    mentioned: frozenset[Place] | None = None
    max_denominator: int = 1
    rule: str = "dantzig"

    def __post_init__(self) -> None:
        n, m = self.programme.n, self.programme.m
        if max(n, 1) * max(m, 1) > MAX_ENTRIES:
            cause = (
                f"{m} constraints on {n} variables are past the limit of {MAX_ENTRIES} coefficients to vary"
            )
            raise InputError(cause, "Use a smaller programme, or give it as `problem`, the same for all")

    def draw(self, stream: Stream) -> LinearProgram:
        """One attempt at a programme other than hers; `Unsuitable` if it fails."""
        return self._draw(self._dials, stream)

    def check(self, candidate: LinearProgram) -> None:
        """`Unsuitable` unless it tells the same story. Her own programme does."""
        self._require_her_wording(candidate)
        self._require_her_story(Story(candidate, Rule(self.rule)))

    def __getstate__(self) -> dict[str, object]:
        """It travels with the result of its trial draws, so that no worker repeats them."""
        return {name: getattr(self, name) for name in (*(field.name for field in fields(self)), "_dials")}

    @cached_property
    def _story(self) -> Story:
        return Story(self.programme, Rule(self.rule))

    @cached_property
    def _ease(self) -> Ease:
        return Ease.of(self._story, self.max_denominator)

    @cached_property
    def _numbers(self) -> dict[Place, Fraction]:
        return numbers_of(self.programme)

    @cached_property
    def _scales(self) -> list[Dials]:
        """The dials at each latitude."""
        return [dials_of(self.programme, self.mentioned, each, self.max_denominator) for each in LATITUDES]

    @cached_property
    def _dials(self) -> Dials:
        """The closest to hers that give a class different answers, by some trial draws; or else the best."""
        found: dict[Dials, Variety] = {}
        for latitude, dials in zip(LATITUDES, self._scales, strict=True):
            best = max(found.values(), key=sum, default=Variety(ZERO, ZERO))
            if latitude.factor == LATITUDES[0].factor:
                wanted = best.answers < Fraction(11, 12)
            else:  # larger numbers are a last resort, for when even a small class would see repeats
                wanted = best.answers < Fraction(3, 4) or best.points < Fraction(5, 8)
            if wanted and dials not in found:
                found[dials] = self._variety(dials)
        return max(found, key=lambda dials: sum(found[dials]))

    def _variety(self, dials: Dials) -> Variety:
        trials = TRIALS if self.programme.n * self.programme.m <= SMALL else TRIALS // 3
        stream, found = Stream("trial"), set[LinearProgram]()
        for _ in range(trials):
            with suppress(Unsuitable):
                found.add(self._draw(dials, stream))
        answers = {self._answers(each) or () for each in found}
        points = {answer[:-1] for answer in answers}
        # What the free numbers do not bear on is not held against them.
        count = len(answers if len(answers) > 1 else found)
        return Variety(Fraction(count, trials), Fraction(len(points) if len(points) > 1 else count, trials))

    def _draw(self, dials: Dials, stream: Stream) -> LinearProgram:
        require(dials, "a number that can vary")
        program = self.programme
        if stream.chance(1, 4):
            # Planting follows her pivots. Luck reaches the other variants, which count where all are few.
            settings = [dial.setting(dial.anywhere(stream)) for dial in dials]
            program = self._moved(program, [dict(ChainMap(*settings))])
        if program == self.programme:
            program = self._moved(program, self._new_matrices(dials, stream))
            for kind in sorted({dial.place[0] for dial in dials} - {"a"}):
                sides = self._sides(program, dials, kind)
                program = self._moved(program, (sides.draw(stream, spread) for spread in SPREADS))
        require(program != self.programme, "another programme with the same story")
        return program

    def _moved(self, program: LinearProgram, tries: Iterable[Numbers | None]) -> LinearProgram:
        """After the first change that keeps the story, and if possible moves the answers."""
        kept: list[LinearProgram] = []
        for changes in filter(None, tries):
            candidate = with_numbers(program, changes)
            if candidate != program and (answers := self._answers(candidate)) is not None:
                if not answers or answers != self._answers(program):
                    return candidate
                kept.append(candidate)
                if len(kept) == 3:
                    break
        return kept[0] if kept else program

    def _new_matrices(self, dials: Dials, stream: Stream) -> Iterator[Numbers]:
        """Each with a b and a c that suit it."""
        entries = [dial for dial in dials if dial.place[0] == "a"]
        # Hers is one of the matrices, and one of few where few entries are free.
        hers = not entries or (len(entries) < len(dials) and stream.chance(1, 2 + len(entries) ** 2))
        for k, spread in enumerate(() if hers else SPREADS):
            steps = max(2, min(2 * len(entries), 16) * spread // SPREADS[0])
            changes = self._walk.draw(entries, stream, steps, bold=2 * k < len(SPREADS))
            program = with_numbers(self.programme, changes)
            if program == self.programme:
                continue
            b = self._sides(program, dials, "b").draw(stream, spread // 2)
            c = None if b is None else self._sides(program, dials, "c").draw(stream, spread // 2)
            if b is not None and c is not None:
                yield changes | b | c

    def _sides(self, program: LinearProgram, dials: Dials, kind: str) -> Sides:
        turned = [dial for dial in dials if dial.place[0] == kind]
        return Sides(program if kind == "b" else program.dual(), turned, self._landmarks[kind])

    @cached_property
    def _walk(self) -> MatrixWalk:
        return MatrixWalk(self._story, self._ease.way)

    @cached_property
    def _landmarks(self) -> dict[str, list[Landmark]]:
        """The vertices that b must keep, and those of the dual that c must keep: the optimum first."""
        story, ease, hers = self._story, self._ease, self.programme
        primal, dual = dict[Vector, Landmark](), list[Landmark]()
        if story.solution.status == "optimal":
            x, y = story.solution.x, story.solution.y
            primal[x] = Landmark.of(hers, x, ease.x, self._in_decimals)
            dual.append(Landmark.of(hers.dual(), y, ease.y))
        for points, limit in ((story.corners, ease.corners), (story.stops, ease.way)):
            for point in filter(any, points):
                primal.setdefault(point, Landmark.of(hers, point, limit))
        return {"b": list(primal.values()), "c": dual}

    @cached_property
    def _in_decimals(self) -> bool:
        """Whether her x* can be written in decimals, as 2.4 can: thirds would then be harder."""
        return self.max_denominator < 3 and _are_decimals(self._story.solution.x)

    @cached_property
    def _answers(self) -> Callable[[LinearProgram], Vector | None]:
        """Where variants are few the same candidates come back all the time, so verdicts are remembered."""
        return lru_cache(maxsize=4096)(self._answers_if_like)

    def _answers_if_like(self, candidate: LinearProgram) -> Vector | None:
        """x* and z*, empty without an optimum; None unless it tells her story."""
        story = Story(candidate, Rule(self.rule))
        try:
            self._require_her_story(story)
        except Unsuitable:
            return None
        return () if story.solution.value is None else (*story.solution.x, story.solution.value)

    def _require_her_wording(self, candidate: LinearProgram) -> None:
        hers, numbers = self.programme, numbers_of(candidate)
        same = numbers.keys() == self._numbers.keys() and _frame(candidate) == _frame(hers)
        require(same, "the same sense, relations and signs")
        reached = any(self._numbers | _nearest(dials, numbers) == numbers for dials in self._scales)
        require(reached, "only the free numbers changed, to others as round and as large")

    def _require_her_story(self, story: Story) -> None:
        """The cheapest tests come first."""
        hers, ease = self._story, self._ease
        require(
            self.mentioned is None or _keeps_order(hers.program, story.program), "the same order of sizes"
        )
        require(story.outcome == hers.outcome, "the same outcome")
        if (value := story.solution.value) is not None:
            x, y = story.solution.x, story.solution.y
            easy = largest_denominator(x) <= ease.x and (not self._in_decimals or _are_decimals(x))
            easy = easy and largest_denominator(y) <= ease.y and value.denominator <= ease.value
            require(easy, "answers as easy", "max_denominator")
        for name in ("primal", "dual"):
            method, own = getattr(story, name), getattr(hers, name)
            require(method.length == own.length, "the same number of pivots")
            require(method.hardest[0] <= ease.way, "denominators as small on the way", "max_denominator")
            require(method.hardest[1] <= ease.numerator, "numerators as small on the way")
            require(method.ties <= own.ties, "no new tie")
        require(story.degenerate_on_the_way == hers.degenerate_on_the_way, "the same degeneracy")
        require(story.optimum == hers.optimum, "an optimum of the same kind, with the same binding rows")
        require(story.balance == hers.balance, "the same balance of supply and demand")
        require(len(story.corners) == len(hers.corners), "as many vertices")
        easy = all(largest_denominator(corner) <= ease.corners for corner in story.corners)
        require(easy, "vertices as easy", "max_denominator")
        require(story.redundancy == hers.redundancy, "the same redundant rows")


def _frame(program: LinearProgram) -> tuple[object, ...]:
    return program.sense, program.signs, [row.rel for row in program.rows], program.constant


def _nearest(dials: Dials, numbers: Mapping[Place, Fraction]) -> dict[Place, Fraction]:
    """What the dials give when each is set as near to these numbers as it goes."""
    found: dict[Place, Fraction] = {}
    for dial in dials:
        found |= dial.setting(min(max(int(numbers[dial.place] / dial.step), dial.low), dial.high))
    return found


def _are_decimals(numbers: Iterable[Fraction]) -> bool:
    return all(10 ** number.denominator.bit_length() % number.denominator == 0 for number in numbers)


def _keeps_order(hers: LinearProgram, candidate: LinearProgram) -> bool:
    """Where a table takes twice the wood of a chair, or earns twice as much, it never comes out less."""
    for own, new in zip((hers.c, *hers.A), (candidate.c, *candidate.A), strict=True):
        if own != new:
            sizes = zip(map(abs, to_row(own)[:-1]), map(abs, to_row(new)[:-1]), strict=True)
            if any(a >= 2 * b and now < other for (a, now), (b, other) in permutations(sizes, 2) if b):
                return False
    return True
