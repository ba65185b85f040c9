"""One variant's answers through the grader. It needs no other variant, so any process can do it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from exgen.document.style import Style
from exgen.exam.stored import Exam, Variant
from exgen.grading.across_questions import followed
from exgen.grading.corrections import Corrections, covers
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
        exercises = [(stored, exam.exercise(stored)) for stored in pile[0].variant.exercises]
        for stored, exercise in exercises:
            points, readings = corrections.points_of(stored), Readings()
            for marks, script in zip(papers, pile, strict=True):
                marks += _marked(exercise, points, script.answers, policy, f"{stored.id}.", readings)
        pairs = zip(papers, pile, strict=True)
        papers = [followed(exam, exercises, marks, script.answers, policy) for marks, script in pairs]
        if corrections.void or corrections.award:
            papers = [[_for_everyone(mark, corrections, exam.style) for mark in marks] for marks in papers]
        return list(map(tuple, papers))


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
