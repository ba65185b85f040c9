"""A stored variant brought to life: its statements, its boxes, and how what is typed in them reads."""

from __future__ import annotations

import json
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from hashlib import sha256
from typing import Any

from exgen.answers import Unreadable
from exgen.document.blocks import Block
from exgen.document.style import Style
from exgen.document.text import EMPTY, Text, words
from exgen.exam.outline import Item, outline
from exgen.exam.points import allot
from exgen.exam.sheets import exercises_of, given, worked
from exgen.exam.stored import Exam, StoredExercise, StoredPart, Variant
from exgen.questions.exercise import Exercise
from exgen.questions.parts import Part
from exgen.server.input_boxes import GAP, Input, input_for
from exgen.server.schema import Build, Fields

NAME_PART = "name"  # asked of a student whom no roster names, and saved like a part
NAME = f"{NAME_PART}:text"


@dataclass(frozen=True)
class Question:
    """A part as a page asks it. Its boxes are the form's fields "1.y:0", "1.y:1", …"""

    item: Item
    input: Input
    hint: Text

    @property
    def stored(self) -> StoredPart:
        return self.item.entry

    @property
    def part(self) -> Part[Any]:
        return self.item.part

    @property
    def id(self) -> str:
        return self.stored.id

    def typed(self, fields: Mapping[str, str]) -> dict[str, str]:
        return {slot: fields.get(f"{self.id}:{slot}", "") for slot in self.input.slots}

    def text(self, fields: Mapping[str, str]) -> str:
        return self.input.text(self.typed(fields))

    def shown(self, text: str, style: Style) -> Text:
        """The value that boxes or ticks gave. Empty where the text itself says it better."""
        if text and self.input.shape != "text":
            with suppress(Unreadable):
                return self.input.show(self.input.kind.read_in(text, style), style)
        return EMPTY

    def about_gap(self, fields: Fields, style: Style) -> Text:
        """What the grader says of the sign that stands for an empty box, if that is what stops it."""
        if (text := self.text(fields)) and self.input.has_gap(self.typed(fields)):
            try:
                self.input.kind.read_in(text, style)
            except Unreadable as problem:
                if GAP in str(told := problem.told(style)):
                    return told
        return EMPTY


@dataclass(frozen=True)
class Task:
    stored: StoredExercise
    exercise: Exercise
    title: Text
    questions: tuple[Question, ...]
    exam: Exam
    statement: tuple[Block, ...]

    def solution(self) -> list[Block]:
        return worked(self.exam, self.stored, self.exercise)


@dataclass(frozen=True)
class Paper:
    exam: Exam
    variant: Variant

    @cached_property
    def tasks(self) -> list[Task]:
        tasks = []
        for stored, exercise in zip(
            self.variant.exercises, exercises_of(self.exam, self.variant), strict=True
        ):
            posed, style = outline(self.exam, stored, exercise), self.exam.style
            items = (replace(item, before=given(item.before), body=given(item.body)) for item in posed.items)
            questions = tuple(Question(i, input_for(i.part, style), i.part.kind.hint(style)) for i in items)
            tasks.append(Task(stored, exercise, posed.title, questions, self.exam, given(posed.statement)))
        return tasks

    @cached_property
    def questions(self) -> dict[str, Question]:
        return {question.id: question for task in self.tasks for question in task.questions}

    @cached_property
    def boxes(self) -> frozenset[str]:
        """The names of the form's fields."""
        return frozenset(
            [NAME, *(f"{q.id}:{slot}" for q in self.questions.values() for slot in q.input.slots)]
        )

    def fields(self, form: Mapping[str, str]) -> Fields:
        """The form's filled boxes, and nothing else of it."""
        return {name: text for name, text in form.items() if text and name in self.boxes}

    def answers(self, fields: Fields) -> Fields:
        return {part: text for part, question in self.questions.items() if (text := question.text(fields))}

    def reading(self, question: Question, fields: Fields) -> tuple[str, Text]:
        """Its state and its "Read as" line. Only the kind is asked, and a kind knows no key."""
        style, kind, text = self.exam.style, question.input.kind, question.text(fields).strip()
        if not text:
            return "blank", EMPTY
        try:
            value = kind.read_in(text, style)
        except Unreadable as problem:
            if question.input.has_gap(question.typed(fields)):
                return "unreadable", style.say("server.gap")
            return "unreadable", style.say("server.unread", why=problem.told(style))
        if kind.name == "text":
            return "read", EMPTY
        shown = question.input.show(value, style)
        if "\n" in str(shown):  # so that the first line stands above the others
            shown = words("\n") + shown
        return "read", style.say("server.read_as", value=shown)


def build_of(exam: Exam) -> Build:
    text = json.dumps(replace(exam, variants=()).to_dict())
    return Build(id=sha256(text.encode()).hexdigest()[:32], exam=text)


def variant_text(variant: Variant) -> str:
    return json.dumps(replace(variant, student=None).to_dict())


def asks_the_same(old: Exam, new: Exam) -> bool:
    """Whether two builds differ only in what leaves right answers right: seed, points, marking, wording."""

    def questions(exam: Exam) -> object:
        plans = [
            (k, each.type, json.dumps(dict(each.options), sort_keys=True), each.parts, each.of_dual)
            for k, plan in enumerate(exam.plans)
            for each in plan.members.values()
        ]
        return plans, replace(exam.notation, name="", subject_to_en="", subject_to_fr="")

    return questions(old) == questions(new)


def repointed(variant: Variant, exam: Exam) -> Variant:
    """The variant with the points of a build that asks the same."""
    exercises = []
    for stored in variant.exercises:
        weights = {name: part.weight for name, part in exam.exercise(stored).parts.items() if not part.spare}
        points = allot(exam.plans[int(stored.id) - 1], weights)
        parts = tuple(replace(part, points=points.get(part.name, part.points)) for part in stored.parts)
        exercises.append(replace(stored, parts=parts))
    return replace(variant, exercises=tuple(exercises))
