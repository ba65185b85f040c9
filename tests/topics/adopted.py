"""Setting a type on a given programme, and the checks that the duality types share."""

import json
import random
from dataclasses import replace
from fractions import Fraction
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest

from exgen.errors import InputError
from exgen.exam import sheets
from exgen.exam.verification import check_exam
from exgen.lp.program import RELATIONS, SENSES, SIGNS, LinearProgram
from exgen.questions.second_opinion import Disagreement, SecondOpinion
from tests.exams import drawn_exam, drawn_exercises

DIET = {
    "sense": "min",
    "c": [6, 7, 9],
    "rows": [{"a": a, "rel": ">=", "b": b} for a, b in [([1, 2, 1], 8), ([2, 1, 3], 7)]],
}


@cache
def class_of(name, variants=30, **options):
    return drawn_exercises(name, variants, **options)


def exam_on(name, problem, variants=1, **options):
    data = problem.to_dict() if isinstance(problem, LinearProgram) else problem
    with TemporaryDirectory() as folder:
        Path(folder, "own.json").write_text(json.dumps(data), encoding="utf-8")
        return drawn_exam({"type": name, "problem": "own.json", **options}, variants=variants, folder=folder)


def set_on(name, problem, **options):
    exam = exam_on(name, problem, **options)
    return exam.exercise(exam.variants[0].exercises[0])


def refusal(name, problem=None, **options):
    with pytest.raises(InputError) as refused:
        set_on(name, problem, **options) if problem else drawn_exercises(name, **options)
    return refused.value.cause


def awkward_programmes(count):
    """Small, with many zeros: often degenerate, redundant, infeasible or unbounded."""
    chance, pool = random.Random(7), [0, 0, 1, 1, 2, 3, -1]
    for _ in range(count):
        n, m = chance.randint(1, 4), chance.randint(1, 3)
        A = [chance.choices(pool, k=n) for _ in range(m)]
        program = LinearProgram.from_arrays(
            chance.choices(pool, k=n),
            A,
            chance.choices(pool, k=m),
            sense=chance.choice(SENSES),
            relations=chance.choices(RELATIONS, (3, 1, 1), k=m),
            signs=chance.choices(SIGNS, (3, 1, 1), k=n),
        )
        yield replace(program, constant=Fraction(chance.choice((0, 0, 5))))


def sound(exam):
    """Its exercises, once SymPy has confirmed them and each has a sheet and a solution."""
    assert check_exam(exam) == []
    assert all(sheets.sheet(exam, v).blocks and sheets.solution(exam, v).blocks for v in exam.variants)
    return [exam.exercise(variant.exercises[0]) for variant in exam.variants]


def sound_with(name, **options):
    return sound(drawn_exam({"type": name, **options}, variants=4))


def sound_on_awkward(name, count=30, **options):
    """The exercises on those awkward programmes that the type does not refuse."""
    exercises = []
    for program in awkward_programmes(count):
        try:
            exam = exam_on(name, program, **options)
        except InputError:
            continue
        exercises += sound(exam)
    assert len(exercises) > count / 4
    return exercises


def assert_audit_notices(exercise, **wrong_keys):
    keys = {name: part.key for name, part in exercise.parts.items()}
    for name, value in wrong_keys.items():
        with pytest.raises(Disagreement):
            exercise.audit({**keys, name: value}, SecondOpinion())


def negated(values):
    return tuple(-value for value in values)


def slipped(values, by=1):
    """With its first non-zero entry changed."""
    k = next(k for k, value in enumerate(values) if value)
    return (*values[:k], values[k] + by, *values[k + 1 :])
