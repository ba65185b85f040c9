"""Programmes like the teacher's own: other numbers, and the same story to tell.

A draw takes a matrix that pivots as easily as hers (`matrix_walk`), plants an optimum near hers by solving
for b and c (`replanting`), and keeps only what `Likeness.check` accepts.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import permutations

from exgen.errors import InputError
from exgen.generate.free_numbers import FINENESSES, Dial, Place, dials_of, numbers_of, with_numbers
from exgen.generate.matrix_walk import MatrixWalk
from exgen.generate.replanting import Landmark, Sides
from exgen.generate.shape import Unsuitable, require
from exgen.generate.story import Story, largest_denominator
from exgen.generate.stream import Stream
from exgen.lp.integer_pivoting import to_row
from exgen.lp.numbers import Vector
from exgen.lp.pivot_rules import Rule
from exgen.lp.program import LinearProgram
from exgen.lp.solve import solve

MAX_ENTRIES = 600  # of A

# The tries of one draw, from bold to timid: how far the optimum moves, in per cent.
SPREADS = (80, 80, 60, 60, 40, 40, 25, 25, 15, 8)
# Numbers are made less round only if this many trial draws give more than two repeats or failures.
TRIALS, ENOUGH = 24, 22

Dials = tuple[Dial, ...]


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
        self._require_her_story(candidate)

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
        """The dials, from the roundest to the finest."""
        every = (dials_of(self.programme, self.mentioned, k, self.max_denominator) for k in FINENESSES)
        return list(dict.fromkeys(every))

    @cached_property
    def _dials(self) -> Dials:
        """The roundest that give a class different answers, or else those that give the most."""
        if len(self._scales) == 1:
            return self._scales[0]
        counts = []
        for dials in self._scales:
            counts.append(self._answers_found(dials))
            if counts[-1] >= ENOUGH:
                break
        return self._scales[counts.index(max(counts))]

    def _answers_found(self, dials: Dials) -> int:
        stream, answers = Stream("trial"), set[object]()
        for _ in range(TRIALS):
            with suppress(Unsuitable):
                solution = solve(drawn := self._draw(dials, stream))
                answers.add(drawn if solution.value is None else (solution.x, solution.value))
        return len(answers)

    def _draw(self, dials: Dials, stream: Stream) -> LinearProgram:
        require(dials, "a number that can vary")
        # Planting follows her pivots. Luck reaches the few other variants, which count where all are few.
        settings = [dial.setting(stream.between(dial.low, dial.high)) for dial in dials]
        lucky = self._told(self.programme, {k: v for setting in settings for k, v in setting.items()})
        if lucky and lucky != self.programme:
            return lucky
        program, both = self._with_new_matrix(dials, stream) or self._with_her_matrix(dials)
        for kind, sides in zip("bc", both, strict=True):
            if any(dial.place[0] == kind for dial in dials):
                tries = (self._told(program, sides.draw(stream, spread)) for spread in SPREADS)
                program = next((told for told in tries if told and told != program), program)
        require(program != self.programme, "another programme with the same story")
        return program

    def _with_new_matrix(
        self, dials: Dials, stream: Stream
    ) -> tuple[LinearProgram, tuple[Sides, Sides]] | None:
        entries = [dial for dial in dials if dial.place[0] == "a"]
        for k, spread in enumerate(SPREADS if entries else ()):
            steps = max(2, min(2 * len(entries), 16) * spread // SPREADS[0])
            changes = self._walk.draw(entries, stream, steps, bold=2 * k < len(SPREADS))
            program = with_numbers(self.programme, changes)
            if program == self.programme:
                continue
            sides = self._sides(program, dials, "b")
            if (b := sides.draw(stream, spread // 2)) is None:
                continue
            costs = self._sides(program, dials, "c")
            if (c := costs.draw(stream, spread // 2)) is not None and (told := self._told(program, b | c)):
                return told, (sides, costs)
        return None

    def _with_her_matrix(self, dials: Dials) -> tuple[LinearProgram, tuple[Sides, Sides]]:
        hers = self.programme
        return hers, (self._sides(hers, dials, "b"), self._sides(hers, dials, "c"))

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

    def _told(self, program: LinearProgram, changes: Mapping[Place, Fraction] | None) -> LinearProgram | None:
        """The programme with these settings of the dials, if it tells her story."""
        if changes is None:
            return None
        candidate = with_numbers(program, changes)
        try:
            self._require_her_story(candidate)
        except Unsuitable:
            return None
        return candidate

    def _require_her_wording(self, candidate: LinearProgram) -> None:
        hers, numbers = self.programme, numbers_of(candidate)
        same = numbers.keys() == self._numbers.keys() and _frame(candidate) == _frame(hers)
        require(same, "the same sense, relations and signs")
        reached = any(self._numbers | _nearest(dials, numbers) == numbers for dials in self._scales)
        require(reached, "only the free numbers changed, to others as round and as large")

    def _require_her_story(self, candidate: LinearProgram) -> None:
        """The cheapest tests come first."""
        hers, story, ease = self._story, Story(candidate, Rule(self.rule)), self._ease
        require(self.mentioned is None or _keeps_order(self.programme, candidate), "the same order of sizes")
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
