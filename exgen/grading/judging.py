"""One variant's answers through the grader. It needs no other variant, so any process can do it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from exgen.document.style import Style
from exgen.exam.stored import Exam, StoredExercise, Variant
from exgen.grading.corrections import Corrections, covers
from exgen.grading.linked import carried, own_programme
from exgen.grading.results import HandMark
from exgen.grading.submission import shortened
from exgen.lp.numbers import ZERO
from exgen.questions.exercise import Exercise
from exgen.questions.grader import PartMark, Policy, Readings, mark_exercise

MAX_PILE = 16


class Script(NamedTuple):
    build: int  # the place of its exam among the exams
    variant: Variant
    answers: Mapping[str, str]


@dataclass(frozen=True)
class Examiner:
    """All that judging needs besides the script, and light enough to send to a worker."""

    exams: Sequence[Exam]  # they need no variants
    corrections: Corrections

    def judge(self, script: Script) -> tuple[PartMark, ...]:
        """With the corrections that hold for everyone, but no hand marks."""
        return self.judge_pile([script])[0]

    def judge_pile(self, pile: Sequence[Script]) -> list[tuple[PartMark, ...]]:
        """Scripts that all answer one variant, whose exercises are then worked out once."""
        exam, corrections = self.exams[pile[0].build], self.corrections
        policy = exam.policy.overridden(corrections.marking) if corrections.marking else exam.policy
        papers: list[list[PartMark]] = [[] for _ in pile]
        for stored in pile[0].variant.exercises:
            exercise, points = exam.exercise(stored), corrections.points_of(stored)
            readings: Readings = {}
            for marks, script in zip(papers, pile, strict=True):
                marks += _marked(exercise, points, script.answers, policy, f"{stored.id}.", readings)
            if number := exam.modelled_in(stored):
                for marks, script in zip(papers, pile, strict=True):
                    marks[-len(points) :] = self._on_own_programme(script, stored, number, marks, policy)
        if corrections.void or corrections.award:
            papers = [[_for_everyone(mark, corrections, exam.style) for mark in marks] for marks in papers]
        return list(map(tuple, papers))

    def _on_own_programme(
        self, script: Script, stored: StoredExercise, number: int, marks: Sequence[PartMark], policy: Policy
    ) -> Sequence[PartMark]:
        """The last marks, those of `stored`, with what follows from the model in exercise `number`."""
        exam, points = self.exams[script.build], self.corrections.points_of(stored)
        model = next((each for each in script.variant.exercises if each.id == str(number)), None)
        last, say = marks[-len(points) :], exam.style.say
        if model is None or not (own := own_programme(exam.exercise(model), marks, f"{number}.model")):
            return last
        theirs = exam.exercise(replace(stored, instance=replace(stored.instance, problem=own)))
        try:
            return carried(last, theirs, script.answers, policy, say("feedback.own_model", number=number))
        except Exception:  # noqa: BLE001 - a type may not fit their programme; the paper then goes to review
            return last


def piles(scripts: Mapping[int, Script]) -> list[list[int]]:
    """Their keys, by variant. No pile is large, so that few variants still keep every core busy."""
    alike: dict[tuple[int, str], list[int]] = {}
    for k, script in scripts.items():
        alike.setdefault((script.build, script.variant.id), []).append(k)
    return [
        keys[start : start + MAX_PILE] for keys in alike.values() for start in range(0, len(keys), MAX_PILE)
    ]


def _marked(
    exercise: Exercise,
    points: Mapping[str, Fraction],
    typed: Mapping[str, str],
    policy: Policy,
    prefix: str,
    readings: Readings,
) -> list[PartMark]:
    try:
        return mark_exercise(exercise, points, typed, policy, prefix, readings)
    except Exception as error:  # noqa: BLE001 - one answer that trips a judge must not stop the class
        why = exercise.style.say("grades.failed", error=shortened(f"{type(error).__name__}: {error}"))
        texts = {prefix + name: typed.get(prefix + name, "") for name in points}
        pairs = zip(texts.items(), points.values(), strict=True)
        return [PartMark(k, "unreadable", ZERO, worth, why, text, respelt=text) for (k, text), worth in pairs]


def _for_everyone(mark: PartMark, corrections: Corrections, style: Style) -> PartMark:
    if covers(corrections.void, mark.id):
        return replace(mark, feedback=style.say("grades.voided"))
    if covers(corrections.award, mark.id):
        why = style.say("grades.awarded")
        return HandMark(mark.id, "manual", mark.max, mark.max, why, mark.typed, respelt=mark.respelt)
    return mark
