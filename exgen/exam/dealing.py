"""Drawing the variants of an exam: each from its own streams, equally hard, and unlike the others."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from hashlib import sha256
from typing import NamedTuple

from exgen.exam.chain import Chain, Drawn, Live
from exgen.exam.plan import Plan
from exgen.exam.sources import chains
from exgen.exam.stored import Exam, StoredExercise, Student, Variant
from exgen.questions.exercise import Instance

_WORDING = ("answer", "lines")  # of an open question: its model answer is often written after the exam
_CHECK_CHARACTERS = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: no I, L, O or U


def _asked(plan: Plan) -> tuple[str, dict[str, object]]:
    takes = plan.kind.takes
    later = {
        name for name, option in takes.items() if option.since > 1 and plan.options[name] == option.default
    }
    options = {name: value for name, value in plan.options.items() if name not in (*_WORDING, *later)}
    return plan.type, options | ({"of": "dual"} if plan.of_dual else {})


def _posed(exercise: StoredExercise) -> object:
    """Its numbers and parts, however the teacher spelt them."""
    stored = exercise.to_dict()
    if stored["problem"]:
        stored["problem"].pop("written", None)
    return stored | {"parts": [part.id for part in exercise.parts if not part.spare]}


def variant_id(exam: Exam, number: int, exercises: Sequence[StoredExercise]) -> str:
    """The number, then check characters over all that decides what a right answer is. Points do not."""
    content = [
        number,
        exam.notation.deciding(),
        [_asked(question) for plan in exam.plans for question in plan.members.values()],
        list(map(_posed, exercises)),
    ]
    digest = sha256(json.dumps(content, sort_keys=True).encode()).digest()
    # A letter in the middle keeps a spreadsheet from reading "007-1E5" or "001-012" as a number or a date.
    letters = _CHECK_CHARACTERS[10:].replace("E", "")
    check = letters[digest[0] % len(letters)] + "".join(_CHECK_CHARACTERS[byte % 32] for byte in digest[1:3])
    return f"{number:03}-{check}"


class Dealt(NamedTuple):
    variant: Variant
    live: Live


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
        self._taken: Counter[bytes] = Counter()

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
        kept = {k: variant.exercises[k - 1] for k in chain.plans}
        chain = chain.as_printed(kept[min(kept)].instance.problem)
        exercises = {
            k: plan.exercise(
                Instance(chain.as_hers(kept[k].instance.problem), kept[k].instance.data), chain.style
            )
            for k, plan in chain.plans.items()
        }
        return chain.stored(exercises)._replace(kept=True)

    def deal(self, number: int, student: Student | None = None) -> Variant:
        return self.settle(number, student, self.first_draws(number)).variant

    def settle(self, number: int, student: Student | None, first: Sequence[Drawn]) -> Dealt:
        """The variant of these first draws, each replaced if it repeats an earlier variant's."""
        exercises, live = list[StoredExercise](), Live()
        for chain, drawn in zip(self.chains, first, strict=True):
            if not drawn.kept and not self._taken.keys().isdisjoint(drawn.traits):
                drawn = chain.instead(self.exam.seed, number, self._taken)
            self._taken.update(drawn.traits)
            exercises += drawn.exercises
            live.update(drawn.live)
        exercises.sort(key=lambda exercise: int(exercise.id))
        return Dealt(Variant(variant_id(self.exam, number, exercises), tuple(exercises), student), live)

    def remember(self, variant: Variant) -> None:
        """Keep later variants unlike one that was dealt elsewhere."""
        for chain in self.chains:
            self._taken.update(self._restored(chain, variant).traits)
