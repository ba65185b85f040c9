"""A built exam, as teacher/exam.json stores it. Marking needs this and nothing else."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from fractions import Fraction
from functools import cached_property
from typing import Any

from exgen.document.messages import Catalogue, catalogue, languages
from exgen.document.notation import Notation
from exgen.document.style import Style
from exgen.lp.numbers import added, exact, vector
from exgen.lp.program import LinearProgram
from exgen.questions.exercise import Exercise, Instance
from exgen.questions.grader import Policy
from exgen.questions.options import Options
from exgen.topics.registry import exercise_type

FORMAT = 1


@dataclass(frozen=True)
class Student:
    """What the roster knows; "" where it does not."""

    id: str = ""
    name: str = ""
    email: str = ""

    def __str__(self) -> str:
        return self.name or self.id or self.email

    @property
    def printed_id(self) -> str:
        """Moodle's "Participant 12" means nothing to a student, so it stands only where nothing else does."""
        moodles = self.id.startswith("Participant") and bool(self.name or self.email)
        return self.email if moodles else self.id or self.email


@dataclass(frozen=True)
class Heading:
    """What the first page says. An empty title is the language's own."""

    title: str = ""
    course: str = ""
    date: str = ""
    duration: str = ""
    instructions: str = ""
    paper: str = "a4"


@dataclass(frozen=True)
class Plan:
    """One [[exercise]] of exam.toml with its defaults filled in: enough to draw further variants."""

    type: str
    options: Options
    title: str = ""
    problem: LinearProgram | None = None  # the teacher's own
    same_as: int | None = None  # the number of an earlier exercise
    parts: tuple[str, ...] | None = None  # None asks all
    points: Fraction | Mapping[str, Fraction] | None = None
    restate: bool = False  # print the programme even where an earlier exercise asks for it

    def to_dict(self) -> dict[str, Any]:
        points: object = None if self.points is None else str(self.points)
        if isinstance(self.points, Mapping):
            points = {part: str(worth) for part, worth in self.points.items()}
        return {
            "type": self.type,
            "options": dict(self.options),
            "title": self.title,
            "problem": self.problem and self.problem.to_dict(),
            "same_as": self.same_as,
            "parts": self.parts and list(self.parts),
            "points": points,
            "restate": self.restate,
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Plan:
        points = data["points"]
        if isinstance(points, Mapping):
            points = {part: exact(worth) for part, worth in points.items()}
        elif points is not None:
            points = exact(points)
        # An option that a later release adds takes its default.
        defaults = {name: option.default for name, option in exercise_type(data["type"]).takes.items()}
        problem, parts = _problem(data), data["parts"] and tuple(data["parts"])
        options = defaults | data["options"]
        return cls(
            data["type"], options, data["title"], problem, data["same_as"], parts, points, data["restate"]
        )


@dataclass(frozen=True)
class StoredPart:
    id: str  # "1.y"
    points: Fraction
    answer: str  # one right answer, as a student would type it

    @property
    def name(self) -> str:
        """Its id within the exercise: "y"."""
        return self.id.partition(".")[2]


@dataclass(frozen=True)
class StoredExercise:
    id: str  # its number, from "1"
    type: str
    instance: Instance
    parts: tuple[StoredPart, ...]

    @cached_property
    def points(self) -> Fraction:
        return added([part.points for part in self.parts])

    def to_dict(self) -> dict[str, Any]:
        return {
            "id": self.id,
            "type": self.type,
            "problem": self.instance.problem and self.instance.problem.to_dict(),
            "data": dict(self.instance.data),
            "parts": [{"id": p.id, "points": str(p.points), "answer": p.answer} for p in self.parts],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> StoredExercise:
        parts = tuple([_stored_part(p["id"], p["points"], p["answer"]) for p in data["parts"]])
        return cls(data["id"], data["type"], Instance(_problem(data), data["data"]), parts)


@dataclass(frozen=True)
class Variant:
    id: str  # "007-K4F"
    exercises: tuple[StoredExercise, ...]
    student: Student | None = None

    @property
    def number(self) -> int:
        return int(self.id.partition("-")[0])

    @property
    def parts(self) -> tuple[StoredPart, ...]:
        return tuple([part for exercise in self.exercises for part in exercise.parts])

    @property
    def points(self) -> Fraction:
        return added([part.points for part in self.parts])

    def to_dict(self) -> dict[str, Any]:
        exercises = [exercise.to_dict() for exercise in self.exercises]
        return {"id": self.id, "student": self.student and asdict(self.student), "exercises": exercises}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Variant:
        student = data["student"] and Student(
            *(data["student"].get(k) or "" for k in ("id", "name", "email"))
        )
        return cls(data["id"], tuple(map(StoredExercise.from_dict, data["exercises"])), student)


@dataclass(frozen=True)
class Exam:
    seed: str
    plans: tuple[Plan, ...]
    heading: Heading = Heading()
    language: str = "en"
    messages: Mapping[str, str] = field(default_factory=dict)  # the teacher's own, over the language's
    notation: Notation = field(default_factory=Notation)
    policy: Policy = field(default_factory=Policy)
    variants: tuple[Variant, ...] = ()

    @cached_property
    def style(self) -> Style:
        return _style(self.language, tuple(self.messages.items()), self.notation)

    @property
    def title(self) -> str:
        return self.heading.title or str(self.style.say("sheet.title"))

    def exercise(self, stored: StoredExercise) -> Exercise:
        """The stored numbers brought to life: statement, parts, judges and solution."""
        options = self.plans[int(stored.id) - 1].options
        return exercise_type(stored.type)(stored.instance, options, self.style)

    def modelled_in(self, stored: StoredExercise) -> int | None:
        """The earlier exercise in which the student writes this one's programme, which is then withheld."""
        root = own = self.plans[(number := int(stored.id)) - 1]
        while root.same_as:
            root = self.plans[(number := root.same_as) - 1]
        written = root is not own and root.type == "model" and "model" in (root.parts or ["model"])
        return number if written and not own.restate else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "seed": self.seed,
            **asdict(self.heading),
            "language": self.language,
            "messages": dict(self.messages),
            "notation": self.notation.to_dict(),
            "marking": self.policy.to_dict(),
            "plan": [plan.to_dict() for plan in self.plans],
            "variants": [variant.to_dict() for variant in self.variants],
        }

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Exam:
        return cls(
            data["seed"],
            tuple(map(Plan.from_dict, data["plan"])),
            Heading(**{key: data[key] for key in asdict(Heading())}),
            data["language"],
            data["messages"],
            Notation().overridden(data["notation"]),
            Policy().overridden(data["marking"]),
            tuple(map(Variant.from_dict, data["variants"])),
        )


def _stored_part(name: str, points: str, answer: str) -> StoredPart:
    return StoredPart(name, vector([points])[0], answer)


def _style(language: str, messages: tuple[tuple[str, str], ...], notation: Notation) -> Style:
    # English stands in for messages that a later release adds to a teacher's own language.
    shipped = catalogue(language if language in languages() else "en")
    own = Catalogue(language, {**shipped.messages, **dict(messages)}) if messages else shipped
    return Style(own, notation)


def _problem(data: Mapping[str, Any]) -> LinearProgram | None:
    return data["problem"] and LinearProgram.from_dict(data["problem"])
