"""Where a chain's programme comes from: drawn, the teacher's own, or varied from hers."""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cached_property, partial
from itertools import islice
from statistics import median_low

from exgen.errors import InputError
from exgen.exam.chain import Chain, Drawn, Refused, digest, shared_programme
from exgen.exam.plan import Like
from exgen.exam.sharing import guests, is_rigid
from exgen.exam.stored import Exam
from exgen.generate.attempts import ATTEMPTS, first_suitable
from exgen.generate.promises import fraction_share, require_friendly
from exgen.generate.shape import Unsuitable, require
from exgen.generate.stream import Lot, Stream
from exgen.generate.varying import Likeness
from exgen.lp.program import LinearProgram
from exgen.lp.solve import solve
from exgen.questions.exercise import Exercise

PILOTS = 12  # draws that set an exercise's usual share of fractions
MAX_SHARE_GAP = Fraction(1, 5)  # between a variant's share of fractions and the usual one
MAX_REPEATS = 400  # draws in a row that repeat earlier variants, before the options count as used up
# Draws like the teacher's, after which no new numbers, optimal value or optimal point is looked for any more.
_PATIENCE = (200, 100, 60)
_LIKE_ATTEMPTS = 60  # at one such draw: nearly all succeed at once, and one that fails is slow


def chains(exam: Exam) -> list[Chain]:
    found: list[Chain] = []
    for number, plan in enumerate(exam.plans, 1):
        if not plan.same_as:
            plans = {k: exam.plans[k - 1] for k in exam.linked(number)}
            drawn = any(each.type != "open" for plan in plans.values() for each in plan.members.values())
            source = Varied if plan.like else Constructed if drawn and plan.problem is None else Fixed
            found.append(source(plans, exam.style, spare_parts=exam.spare_parts))
    return found


def vet(exercise: Exercise, *, promises: bool = True) -> Fraction:
    """Raise `Unsuitable` unless a drawn question keeps its promises; return its share of fractions."""
    if promises:
        exercise.vet()
    numbers = exercise.numbers()
    require_friendly(numbers, exercise.options.get("max_denominator", 1000))
    return fraction_share(numbers)


def _effort(question: Exercise) -> Hashable:
    """Its parts and, where it is a run of pivots, how many numbers that takes."""
    return tuple(question.parts), "pivots" in question.options and len(question.numbers())


def question_traits(question: Exercise) -> list[bytes]:
    """What no two drawn variants of it may share: their numbers up to order and scale, and their keys."""
    keys = tuple(part.kind.write(part.key) for part in question.parts.values())
    return [digest(question.fingerprint()), digest(keys)] if question.varies else []


@dataclass(frozen=True)
class Fixed(Chain):
    """The teacher's own programme, the same for all; or none, for open questions."""

    is_fixed = True

    def on(self, problem: LinearProgram | None, seed: str, variant: int) -> dict[int, Exercise]:
        """The questions on a programme of hers, which is under none of the generator's promises."""
        lots = self.lots(seed, variant)
        try:
            return first_suitable(lambda: dict(self.posed(problem, lots)), 10 * ATTEMPTS)
        except Unsuitable as objection:
            cause, remedy = (
                f"no variant was found with {objection.promise}",
                "Give another programme, or another type",
            )
            raise InputError(cause, remedy, place=self.place) from None

    def candidates(self, seed: str, variant: int) -> Iterator[Drawn]:
        yield self.stored(self.gathered(self.on(self.root.problem, seed, variant)))


@dataclass(frozen=True)
class Constructed(Chain):
    """Drawn afresh for each variant: equally hard, and unlike the others."""

    def traits(self, exercises: Mapping[int, Exercise]) -> Sequence[bytes]:
        return [
            f"{number}.{prefix}".encode() + trait
            for number, exercise in exercises.items()
            for prefix, question in exercise.members.items()
            for trait in question_traits(question)
        ]

    @cached_property
    def _guests(self) -> set[int]:
        return guests([member.plan for member in self.members])

    def vetted(self, number: int, prefix: str, question: Exercise) -> Fraction:
        """`vet`, for one of its questions."""
        place = [member[:2] for member in self.members].index((number, prefix))
        return vet(question, promises=place not in self._guests)

    @cached_property
    def _usual_efforts(self) -> dict[int, Hashable]:
        """What each of those takes, in the commonest case."""
        seen: Counter[tuple[Hashable, ...]] = Counter()
        places, refusal = sorted(self._guests), None
        for variant in range(1, 2 * PILOTS + 1):
            try:
                questions = dict(self.posed(None, self.lots("pilot", variant)))
                seen[tuple(_effort(questions[k]) for k in places)] += 1
            except Unsuitable:
                continue
            except Refused as error:
                refusal = error
        if refusal and not seen:  # the structure is at fault, and no other draw would change it
            raise InputError(refusal.cause, refusal.remedy, place=refusal.place)
        return dict(zip(places, max(seen, key=seen.__getitem__, default=[None] * len(places)), strict=True))

    def _attempt(self, lots: Sequence[Lot]) -> tuple[dict[int, Exercise], list[Fraction]]:
        questions, shares, efforts = {}, [], self._usual_efforts if self._guests else {}
        try:
            for k, question in self.posed(None, lots):
                questions[k] = question
                if k in self._guests:
                    require(_effort(question) == efforts[k], "as much work as in the other variants")
                shares.append(vet(question, promises=k not in self._guests))
        except Refused as error:
            raise Unsuitable(f"a programme for {error.place} ({error.cause})", "same_as") from None
        return questions, shares

    def _suitable(
        self, seed: str, variant: int, limit: int
    ) -> Iterator[tuple[dict[int, Exercise], list[Fraction]]]:
        attempt = partial(self._attempt, self.lots(seed, variant))
        while True:
            try:
                yield first_suitable(attempt, limit)
            except Unsuitable as objection:
                raise self._refusal(
                    f"no variant was found with {objection.promise}", objection.option
                ) from None

    @cached_property
    def _usual_shares(self) -> list[Fraction]:
        """From a pilot with a fixed seed, so that whether options can be met does not depend on luck."""
        pilots = [
            next(self._suitable("pilot", k, ATTEMPTS if k == 1 else 3 * ATTEMPTS))[1]
            for k in range(1, PILOTS + 1)
        ]
        return [median_low(shares) for shares in zip(*pilots, strict=True)]

    def candidates(self, seed: str, variant: int) -> Iterator[Drawn]:
        """Ever more draws, each about as full of fractions as the usual one."""
        usual, misses = self._usual_shares, 0
        for questions, shares in self._suitable(seed, variant, 10 * ATTEMPTS):
            gap = max(abs(share - wanted) for share, wanted in zip(shares, usual, strict=True))
            # The band widens for a variant whose case (say, "infeasible") seldom comes that close.
            if gap <= min(Fraction(8 + misses // 4, 100), MAX_SHARE_GAP):
                yield self.stored(self.gathered(questions))
            elif (misses := misses + 1) > 10 * MAX_REPEATS:
                raise self._refusal("no equally hard variants were found", "max_denominator")

    def instead(self, seed: str, variant: int, taken: Counter[bytes]) -> Drawn:
        for drawn in islice(self.candidates(seed, variant), MAX_REPEATS + 2):
            if taken.keys().isdisjoint(drawn.traits):
                return drawn
        cause = f"these options gave only {variant - 1} really different variants, and more are asked for"
        raise self._refusal(cause, "max_coefficient")

    def _refusal(self, cause: str, option: str) -> InputError:
        if is_rigid([member.plan for member in self.members]) and len(self._guests) < len(self.members) - 1:
            return InputError(
                cause, "Remove pivots: on this programme they are as many as it takes", place=self.place
            )
        taken = {name for member in self.members for name in member.plan.options}
        loosen = {
            **{name: f"raise {name}" for name in ("max_denominator", "max_coefficient")},
            **{name: f"change {name}" for name in ("variables", "constraints", "pivots")},
        }
        first = [loosen.get(option, f"change {option}")] if option in taken else []
        if option == "same_as":
            first = ["change same_as" if len(self.plans) > 1 else "give that question an exercise of its own"]
        others = [advice for name, advice in loosen.items() if name in taken and name != option]
        remedy = "Loosen an option: " + "; or ".join(filter(None, [*first, ", ".join(others)]))
        return InputError(cause, remedy, place=self.place)


@dataclass(frozen=True)
class Varied(Fixed):
    """Like the teacher's own, with other numbers for each student for as long as there are any."""

    is_fixed = False

    _seen: dict[LinearProgram, Sequence[bytes]] = field(default_factory=dict)  # with their traits
    _spent: set[int] = field(default_factory=set)  # the numbers of traits that no draw brings anew any more

    @property
    def like(self) -> Like:
        assert self.root.like is not None
        return self.root.like

    @cached_property
    def likeness(self) -> Likeness:
        rules = (member.plan.options["rule"] for member in self.members if "rule" in member.plan.options)
        return Likeness(
            self.like.programme, self.like.mentioned, self.like.max_denominator, next(rules, "dantzig")
        )

    @cached_property
    def _hers(self) -> dict[int, tuple[list[str], int]]:
        """Each question's parts on her programme, and the largest denominator that it then meets."""
        pilots = [self.on(self.like.programme, "pilot", variant) for variant in range(1, 5)]
        return {
            k: (
                list(question.parts),
                max(
                    [
                        self.like.max_denominator,
                        *(n.denominator for each in pilots for n in each[k].numbers()),
                    ]
                ),
            )
            for k, question in pilots[0].items()
        }

    def _programmes(self, seed: str, variant: int) -> Iterator[LinearProgram]:
        draw = partial(self.likeness.draw, Stream(seed, "variant", variant, "like", min(self.plans)))
        with suppress(Unsuitable):
            for _ in range(max(_PATIENCE)):
                yield first_suitable(draw, _LIKE_ATTEMPTS)

    def _fitted(self, problem: LinearProgram, seed: str, variant: int) -> Drawn | None:
        """The questions on it, if they are the same and as easy as on hers."""
        hers, questions = self._hers, {}
        try:
            for k, question in self.posed(problem, self.lots(seed, variant)):
                parts, limit = hers[k]
                require(all(n.denominator <= limit for n in question.numbers()), "numbers as easy as hers")
                require(list(question.parts) == parts, "the same parts")
                questions[k] = question
        except (Unsuitable, Refused):
            return None
        return self.stored(self.gathered(questions))

    @cached_property
    def _can_vary(self) -> bool:
        return bool(self._hers) and any(
            self._fitted(each, "pilot", 1) for each in self._programmes("pilot", 1)
        )

    def candidates(self, seed: str, variant: int) -> Iterator[Drawn]:
        if self._can_vary:
            yield from filter(
                None, (self._fitted(each, seed, variant) for each in self._programmes(seed, variant))
            )
        yield self.stored(self.gathered(self.on(self.like.programme, seed, variant)))

    def traits(self, exercises: Mapping[int, Exercise]) -> Sequence[bytes]:
        problem = shared_programme(self.root, exercises[min(self.plans)].members)
        assert problem is not None
        return self.traits_of(problem)

    def traits_of(self, problem: LinearProgram) -> Sequence[bytes]:
        """Its numbers; its optimal point and value; that point alone."""
        if problem not in self._seen:
            numbers, best = (problem.c, problem.rows), solve(problem)
            answers = ((best.x, best.value), best.x) if best.status == "optimal" else (numbers, numbers)
            self._seen[problem] = [digest((self.place, *trait)) for trait in enumerate((numbers, *answers))]
        return self._seen[problem]

    def instead(self, seed: str, variant: int, taken: Counter[bytes]) -> Drawn:
        """With an optimum of its own; else with numbers of its own; else the least used."""
        for depth in (3, 2, 1):
            if self._can_vary and depth not in self._spent:
                for problem in islice(self._programmes(seed, variant), _PATIENCE[depth - 1]):
                    is_new = taken.keys().isdisjoint(self.traits_of(problem)[:depth])
                    if is_new and (drawn := self._fitted(problem, seed, variant)):
                        return drawn
                self._spent.add(depth)
        for problem in sorted(self._seen, key=lambda each: [taken[trait] for trait in self._seen[each]]):
            if drawn := self._fitted(problem, seed, variant):
                return drawn
            del self._seen[problem]
        return next(self.candidates(seed, variant))


def shortages(exam: Exam) -> Iterator[str]:
    """For the teacher: where students have to share a varied programme, or its optimum."""
    for chain in chains(exam):
        if isinstance(chain, Varied):
            problems = {variant.exercises[min(chain.plans) - 1].instance.problem for variant in exam.variants}
            answers = {chain.traits_of(problem)[1] for problem in problems if problem}
            if len(answers) < len(exam.variants):
                remedy = "Mention more numbers in the text, or raise" if chain.like.mentioned else "Raise"
                alike = f", with {len(answers)} different optima" * (len(answers) < len(problems))
                yield (
                    f"{chain.place}: only {len(problems)} different programme(s) like yours were found for "
                    f"{len(exam.variants)} sheets{alike}; they are spread evenly. {remedy} max_denominator, "
                    "to get more."
                )
