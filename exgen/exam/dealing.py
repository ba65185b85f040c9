"""Drawing the variants of an exam: each from its own streams, equally hard, and unlike the others."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property
from hashlib import sha256
from itertools import count
from statistics import median_low
from typing import NamedTuple

from exgen.document.style import Style
from exgen.errors import InputError
from exgen.exam.points import allot
from exgen.exam.stored import Exam, Plan, StoredExercise, StoredPart, Student, Variant
from exgen.generate.attempts import ATTEMPTS, first_suitable
from exgen.generate.promises import fraction_share, require_friendly
from exgen.generate.shape import Unsuitable
from exgen.generate.stream import Lot
from exgen.questions.exercise import Exercise
from exgen.topics.registry import exercise_type

PILOTS = 12  # draws that set an exercise's usual share of fractions
MAX_SHARE_GAP = Fraction(1, 5)  # between a variant's share of fractions and the usual one
MAX_REPEATS = 400  # draws in a row that repeat earlier variants, before the options count as used up
_WORDING = ("answer", "lines")  # of an open question: its model answer is often written after the exam
_CHECK_CHARACTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: no I, L, O or U


def vet(exercise: Exercise) -> Fraction:
    """Raise `Unsuitable` unless a drawn exercise keeps its promises; return its share of fractions."""
    exercise.vet()
    numbers = exercise.numbers()
    require_friendly(numbers, exercise.options.get("max_denominator", 1000))
    return fraction_share(numbers)


def traits(exercise: Exercise, keys: Sequence[str]) -> list[bytes]:
    """What no two variants of an exercise may share: their numbers up to order and scale, and their keys."""
    return [sha256(repr(trait).encode()).digest()[:12] for trait in (exercise.fingerprint(), tuple(keys))]


def variant_id(exam: Exam, number: int, exercises: Sequence[StoredExercise]) -> str:
    """The number, then check characters over all that decides what a right answer is. Points do not."""
    content = [
        number,
        replace(exam.notation, name="", subject_to_en="", subject_to_fr="").to_dict(),
        [(plan.type, {k: v for k, v in plan.options.items() if k not in _WORDING}) for plan in exam.plans],
        [{**e.to_dict(), "parts": [part.id for part in e.parts]} for e in exercises],
    ]
    digest = sha256(json.dumps(content, sort_keys=True).encode()).digest()
    # A letter in the middle keeps a spreadsheet from reading "007-1E5" or "001-012" as a number or a date.
    letters = _CHECK_CHARACTERS[10:].replace("E", "")
    check = letters[digest[0] % len(letters)] + "".join(_CHECK_CHARACTERS[byte % 32] for byte in digest[1:3])
    return f"{number:03}-{check}"


class Live(dict[int, Exercise]):
    """Exercises by number, with all that they have worked out. They stay in the process that made them."""

    def __reduce__(self) -> tuple[type[Live], tuple[()]]:
        return Live, ()


class Drawn(NamedTuple):
    """A chain's exercises for one variant, and their traits."""

    exercises: tuple[StoredExercise, ...]
    traits: tuple[bytes, ...]
    live: Live


class Dealt(NamedTuple):
    variant: Variant
    live: Live


@dataclass(frozen=True)
class Chain:
    """The exercises that share one programme, by number. Most chains have one."""

    plans: dict[int, Plan]
    style: Style

    @property
    def varies(self) -> bool:
        """Whether it is drawn, and so under the generator's promises."""
        drawn = any(plan.type != "open" for plan in self.plans.values())
        return drawn and self.plans[min(self.plans)].problem is None

    @property
    def recipe(self) -> object:
        """All that decides its numbers, besides the seed."""
        return {k: (plan.type, plan.options, plan.problem, plan.same_as) for k, plan in self.plans.items()}

    @cached_property
    def _order(self) -> list[int]:
        return sorted(self.plans, key=lambda number: -exercise_type(self.plans[number].type).demand)

    def _attempt(self, lots: dict[int, Lot]) -> tuple[dict[int, Exercise], list[Fraction]]:
        problem, exercises, shares = self.plans[min(self.plans)].problem, dict[int, Exercise](), []
        for number in self._order:
            plan, kind = self.plans[number], exercise_type(self.plans[number].type)
            if not exercises and problem is None:
                instance = kind.draw(plan.options, lots[number])
                problem = instance.problem
            else:
                try:
                    if problem is None:
                        raise InputError(
                            "the exercise that it is linked to has no programme", "Remove same_as"
                        )
                    instance = kind.adopt(problem, plan.options, lots[number])
                except InputError as error:
                    if not self.varies:
                        raise error.within(place=f"exercise {number}") from None
                    raise Unsuitable(
                        f"a programme for exercise {number} ({error.cause})", "same_as"
                    ) from None
            exercises[number] = kind(instance, plan.options, self.style)
            shares.append(vet(exercises[number]) if self.varies else Fraction(0))
        return exercises, shares

    def _suitable(
        self, seed: str, variant: int, limit: int
    ) -> Iterator[tuple[dict[int, Exercise], list[Fraction]]]:
        lots = {number: Lot.of(seed, number, variant) for number in self.plans}
        while True:
            try:
                yield first_suitable(lambda: self._attempt(lots), limit)
            except Unsuitable as objection:
                raise self.refusal(
                    f"no variant was found with {objection.promise}", objection.option
                ) from None

    @cached_property
    def usual_shares(self) -> list[Fraction]:
        """From a pilot with a fixed seed, so that whether options can be met does not depend on luck."""
        if not self.varies:
            return [Fraction(0)] * len(self.plans)
        pilots = [
            next(self._suitable("pilot", k, ATTEMPTS if k == 1 else 3 * ATTEMPTS))[1]
            for k in range(1, PILOTS + 1)
        ]
        return [median_low(shares) for shares in zip(*pilots, strict=True)]

    def candidates(self, seed: str, variant: int) -> Iterator[Drawn]:
        """Ever more draws for one variant, each about as full of fractions as the usual one."""
        usual, misses = self.usual_shares, 0
        for exercises, shares in self._suitable(seed, variant, 10 * ATTEMPTS):
            gap = max(abs(share - wanted) for share, wanted in zip(shares, usual, strict=True))
            # The band widens for a variant whose case (say, "infeasible") seldom comes that close.
            if gap <= min(Fraction(8 + misses // 4, 100), MAX_SHARE_GAP):
                yield self.stored(exercises)
            elif (misses := misses + 1) > 10 * MAX_REPEATS:
                raise self.refusal("no equally hard variants were found", "max_denominator")

    def stored(self, exercises: dict[int, Exercise]) -> Drawn:
        stored, found = [], []
        for number, exercise in sorted(exercises.items()):
            keys = {name: part.kind.write(part.key) for name, part in exercise.parts.items()}
            try:
                points = allot(
                    self.plans[number], {name: part.weight for name, part in exercise.parts.items()}
                )
            except InputError as error:
                raise error.within(place=f"exercise {number}") from None
            parts = tuple(StoredPart(f"{number}.{name}", worth, keys[name]) for name, worth in points.items())
            stored.append(StoredExercise(str(number), exercise.name, exercise.instance, parts))
            if self.varies and exercise.varies:
                found += [bytes([number]) + trait for trait in traits(exercise, list(keys.values()))]
        return Drawn(tuple(stored), tuple(found), Live(exercises))

    def refusal(self, cause: str, option: str) -> InputError:
        taken = {name for plan in self.plans.values() for name in plan.options}
        loosen = {
            "max_denominator": "raise max_denominator",
            "max_coefficient": "raise max_coefficient",
            "variables": "change variables",
            "constraints": "change constraints",
            "pivots": "change pivots",
        }
        first = [loosen.get(option, f"change {option}")] if option in {*taken, "same_as"} else []
        others = [advice for name, advice in loosen.items() if name in taken and name != option]
        remedy = "Loosen an option: " + "; or ".join(filter(None, [*first, ", ".join(others)]))
        if not self.varies:
            remedy = "Give another programme, or another type"
        linked = "exercises " if len(self.plans) > 1 else "exercise "
        return InputError(cause, remedy, place=linked + ", ".join(map(str, self.plans)))


def chains(exam: Exam) -> list[Chain]:
    roots: dict[int, int] = {}
    for number, plan in enumerate(exam.plans, 1):
        roots[number] = roots[plan.same_as] if plan.same_as else number
    return [
        Chain({number: exam.plans[number - 1] for number in roots if roots[number] == root}, exam.style)
        for root in dict.fromkeys(roots.values())
    ]


class Dealer:
    """Deals an exam's variants by number. Each is unlike all that this dealer has dealt or been told of.

    Variant k depends only on the seed, the plans and variants 1 to k − 1, so more variants leave the
    earlier ones as they were.
    """

    def __init__(self, exam: Exam, before: Sequence[Plan] = ()) -> None:
        """`before` is the plans of the build whose variants `first_draws` may be offered."""
        self.exam, self.chains = exam, chains(exam)
        earlier = [chain.recipe for chain in chains(replace(exam, plans=tuple(before)))]
        self._unchanged = [chain.recipe in earlier for chain in self.chains]
        self._taken: set[bytes] = set()

    def first_draws(self, number: int, stored: Variant | None = None) -> list[Drawn]:
        """The costly part of dealing, which needs no other variant and so can run in any process.

        Stored numbers are kept where their plan is unchanged, even if a later release would draw others.
        """
        return [
            self._restored(chain, stored)
            if stored and unchanged
            else next(chain.candidates(self.exam.seed, number))
            for chain, unchanged in zip(self.chains, self._unchanged, strict=True)
        ]

    def _restored(self, chain: Chain, variant: Variant) -> Drawn:
        return chain.stored({k: self.exam.exercise(variant.exercises[k - 1]) for k in chain.plans})

    def deal(self, number: int, student: Student | None = None) -> Variant:
        return self.settle(number, student, self.first_draws(number)).variant

    def settle(self, number: int, student: Student | None, first: Sequence[Drawn]) -> Dealt:
        """The variant of these first draws, each replaced if it repeats an earlier variant's."""
        exercises, live = list[StoredExercise](), Live()
        for chain, drawn in zip(self.chains, first, strict=True):
            if not self._taken.isdisjoint(drawn.traits):
                drawn = self._unlike_the_rest(chain, number)
            self._taken.update(drawn.traits)
            exercises += drawn.exercises
            live.update(drawn.live)
        exercises.sort(key=lambda exercise: int(exercise.id))
        return Dealt(Variant(variant_id(self.exam, number, exercises), tuple(exercises), student), live)

    def remember(self, variant: Variant) -> None:
        """Keep later variants unlike one that was dealt elsewhere."""
        for chain in self.chains:
            self._taken.update(self._restored(chain, variant).traits)

    def _unlike_the_rest(self, chain: Chain, number: int) -> Drawn:
        for repeats, drawn in zip(count(), chain.candidates(self.exam.seed, number)):
            if self._taken.isdisjoint(drawn.traits):
                return drawn
            if repeats > MAX_REPEATS:
                break
        cause = f"these options gave only {number - 1} really different variants, and more are asked for"
        raise chain.refusal(cause, "max_coefficient")
