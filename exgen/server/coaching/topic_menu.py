"""The topics that can be practised, each at three difficulties. They owe nothing to an exam's exercises."""

from __future__ import annotations

from dataclasses import replace
from itertools import groupby
from pathlib import Path

from exgen.exam.exercise_tables import read_plans
from exgen.exam.stored import Exam, Heading
from exgen.questions.options import Options
from exgen.topics.registry import TYPES

LEVELS = ("easy", "medium", "hard")
GUIDED = "guided"  # a programme for the simplex method, to pivot on by clicking
_SEED = "practice "  # no draw uses it, so it holds the choice

_SMALL: Options = {"variables": 2, "constraints": 2}
_FRACTIONS: Options = {"answers": "fractions", "max_denominator": 6}
_LONGER: Options = {"variables": 4, "pivots": 3, **_FRACTIONS}
_WIDER: Options = {"variables": 4, **_FRACTIONS}
_LARGE: Options = {"variables": 4, "constraints": 4}
# Easy, medium and hard, in the order of a course.
_OPTIONS: dict[str, tuple[Options, Options, Options]] = {
    "model": (_SMALL, {}, {"variables": 4, "pivots": 3}),
    "graphical": ({"constraints": 2, "outcome": "point"}, {}, {"constraints": 4, **_FRACTIONS}),
    "vertices": ({"variables": 2, "constraints": 3}, {}, {"variables": 4, "constraints": 5}),
    "forms": (_SMALL, {}, _LARGE),
    "basis": (_SMALL, {}, _WIDER),
    GUIDED: (_SMALL, {"variables": 2, "constraints": 4, "pivots": 3}, {"pivots": 3, **_FRACTIONS}),
    "simplex": (_SMALL, {}, _LONGER),
    "optimum": (_SMALL, {}, _LONGER),
    "two-phase": ({**_SMALL, "pivots": 2}, {}, _WIDER),
    "big-m": ({**_SMALL, "pivots": 2}, {}, _WIDER),
    "revised": (_SMALL, {}, _LONGER),
    "dual-simplex": (_SMALL, {}, _LONGER),
    "cycling": ({"pivots": 1}, {}, {"pivots": 3, "max_denominator": 12}),
    "dual": ({**_SMALL, "form": "inequalities"}, {}, _LARGE),
    "bound": (_SMALL, {}, _WIDER),
    "slackness": (_SMALL, {"variables": 3, "constraints": 3}, _FRACTIONS),
    "status": (_SMALL, {}, _LARGE),
    "partition": ({"variables": 2}, {}, {"variables": 4}),
    "tableau": (_SMALL, {}, _LARGE),
    "sensitivity": (_SMALL, {}, _WIDER),
    "recover": ({"variables": 3, "constraints": 2}, {}, _WIDER),
    "network": ({"nodes": 4, "pivots": 1}, {}, {"nodes": 6, "pivots": 3}),
    "game": (_SMALL, {}, {"variables": 4, "max_denominator": 8}),
    "ellipsoid": ({"max_coefficient": 3}, {}, {"steps": 2, "max_denominator": 1000}),
    "kkt": ({"constraints": 2}, {}, {"variables": 3, "constraints": 4}),
}
TOPICS = tuple(_OPTIONS)


def _type(topic: str) -> str:
    return "simplex" if topic == GUIDED else topic


def chapters() -> list[tuple[str, list[str]]]:
    """The topics, by their folder in exgen.topics."""
    found = groupby(TOPICS, lambda topic: TYPES[_type(topic)].partition(".")[0])
    return [(chapter, list(topics)) for chapter, topics in found]


def bare(like: Exam) -> Exam:
    """With its language and notation, and nothing else of it."""
    heading = Heading(str(like.style.say("server.practice")))
    return Exam(_SEED, (), heading, like.language, like.messages, like.notation)


def exam_on(topic: str, level: str, like: Exam) -> Exam:
    table = {"type": _type(topic), **_OPTIONS[topic][LEVELS.index(level)]}
    plans = read_plans([table], Path(), lambda _: None)
    return replace(bare(like), seed=f"{_SEED}{topic} {level}", plans=plans)


def choice_of(exam: Exam) -> tuple[str, str]:
    """The topic and level of what `exam_on` gave; empty for any other exam."""
    topic, _, level = exam.seed.removeprefix(_SEED).partition(" ")
    return (topic, level) if exam.seed.startswith(_SEED) and topic in TOPICS and level in LEVELS else ("", "")
