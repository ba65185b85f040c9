"""Check: which boxes are wrong and which known mistake it is, without the right values."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from exgen.answers import TableauOf, Unreadable
from exgen.document.text import EMPTY, Text
from exgen.exam.plan import Plan
from exgen.questions.exercise import Exercise
from exgen.questions.grader import PartMark, judge
from exgen.questions.parts import Judgement, Part
from exgen.server import marks
from exgen.server.input_boxes import Cells, Equations, Menus
from exgen.server.schema import Fields
from exgen.server.web_paper import Paper, Question, Task
from exgen.topics.simplex.tableau_comparison import aligned


@dataclass(frozen=True)
class Attempt:
    """A student's work on one part, within its own question."""

    paper: Paper
    question: Question
    fields: Fields

    @cached_property
    def task(self) -> Task:
        return self.paper.task_of(self.question.id)

    @cached_property
    def prefix(self) -> str:
        return next(each for each in self.task.exercise.members if self.question.stored.name.startswith(each))

    @property
    def exercise(self) -> Exercise:
        return self.task.exercise.members[self.prefix]

    @property
    def plan(self) -> Plan:
        return self.paper.exam.plan_of(self.task.stored).members[self.prefix]

    @property
    def name(self) -> str:
        return self.question.stored.name.removeprefix(self.prefix)

    @property
    def part(self) -> Part[Any]:
        return self.exercise.parts[self.name]

    @cached_property
    def before(self) -> dict[str, Question]:
        """The parts of its question that are asked earlier, by name."""
        asked = self.task.questions[: [each.id for each in self.task.questions].index(self.question.id)]
        own = (each for each in asked if each.stored.name.startswith(self.prefix))
        return {each.stored.name.removeprefix(self.prefix): each for each in own}

    def _read(self, questions: dict[str, Question]) -> dict[str, Any]:
        values = {}
        for name, each in questions.items():
            with suppress(Unreadable):
                if text := each.text(self.fields).strip():
                    values[name] = each.input.kind.read_in(text, self.exercise.style)
        return values

    @cached_property
    def earlier(self) -> dict[str, Any]:
        return self._read(self.before)

    @cached_property
    def value(self) -> Any:
        return self._read({self.name: self.question}).get(self.name)

    @cached_property
    def marks(self) -> dict[str, PartMark]:
        return {mark.id: mark for mark in marks.practice_result(self.paper, self.fields).parts}

    @property
    def mark(self) -> PartMark:
        return self.marks[self.question.id]

    @property
    def is_wrong(self) -> bool:
        return self.mark.verdict in ("partial", "wrong")

    @cached_property
    def judgement(self) -> Judgement:
        return judge(self.part, self.value, self.earlier, self.exercise.style)

    @cached_property
    def wrong_slots(self) -> list[str]:
        """None of ticks, which would tell the answer; nor where many answers are right and none is near."""
        boxes = self.question.input
        if not self.is_wrong or self.value is None:
            return []
        if boxes.shape == "text":
            return ["text"]
        rights = [each for each in self.judgement.near if each is not None]
        if self.part.key is not None and not (rights and isinstance(boxes.kind, TableauOf)):
            rights += [self.part.key] if rights or self.part.is_unique() else []
        if isinstance(boxes, Menus):
            return self._wrong_role(boxes)
        if not isinstance(boxes, Cells):
            return []
        readings = [
            (value, right)
            for right in rights
            for value in (self.value, *boxes.kind.unrounded(self.value, right))
        ]
        return min(filter(None, (_differing(boxes, *each) for each in readings)), key=len, default=[])

    def _wrong_role(self, boxes: Menus) -> list[str]:
        """The second choice means nothing until the first is right."""
        first, second = boxes.own_slots
        own = self.part.next_pivot(self.earlier).run.pivots if self.part.next_pivot else ()
        rights = [each for each in (*(own or [self.part.key]), *self.judgement.near) if each]
        is_right = any(getattr(each, first) == getattr(self.value, first) for each in rights)
        return [second if is_right else first]

    def verdict(self) -> PartMark:
        """The grader's evidence quotes right values, so it is left to the last hint."""
        say, mark = self.exercise.style.say, self.mark
        if mark.verdict == "follow-through":
            return replace(mark, feedback=say("feedback.follow-through"))
        if not self.is_wrong:
            return mark
        count = len(self.wrong_slots) if self.question.input.shape != "text" else 0
        where: Text = say("server.coach.boxes", count=count) + " " if count else EMPTY
        return replace(
            mark, feedback=where + say(f"advice.{mark.mistake}" if mark.mistake else "server.coach.retry")
        )


def _differing(boxes: Cells, value: Any, right: Any) -> list[str]:
    kind, names = boxes.kind, list(boxes.answer)
    if len(value) != len(right):
        return []
    rows, rights = (value, right) if isinstance(value[0], tuple) else ([value], [right])
    if isinstance(kind, TableauOf):
        rights, notation = aligned(tuple(rights), tuple(rows)), kind.frame.style.notation
        if notation.objective_row == "first" and notation.layout != "cj-zj":  # a value has it last
            names = [*names[1:], names[0]]
    lines = list(zip(names, rows, rights, strict=False))
    if isinstance(boxes, Equations):
        return [line[-1] for line, mine, true in lines if mine != true]
    return [name for line in lines for name, mine, true in zip(*line, strict=False) if mine != true]
