"""What the tests of the simplex family share."""

import json
from dataclasses import replace
from fractions import Fraction

import pytest

from exgen.document.style import Style
from exgen.exam import sheets
from exgen.exam.verification import check_exam
from exgen.lp.program import LinearProgram
from exgen.questions.exercise import Instance
from exgen.questions.second_opinion import Disagreement, SecondOpinion
from exgen.render.terminal import to_text
from tests.exams import drawn_exam, marked
from tests.lp.programmes import highs_model, highs_optimum

DIET = LinearProgram.from_arrays([3, 4, 5], [[1, 2, 3], [2, 2, 1]], [5, 6], sense="min", relations=">=")
PAINT = LinearProgram.from_arrays([5, 4], [[6, 4], [1, 2], [0, 1], [-1, 1]], [24, 6, 2, 1])


def sound(*tables, variants=3, **settings):
    """The last exercise of each variant of an exam that `exgen check` accepts and that can be printed."""
    exam = drawn_exam(*tables, variants=variants, **settings)
    assert check_exam(exam) == []
    assert to_text(sheets.solution(exam, exam.variants[0]).blocks)
    return [exam.exercise(variant.exercises[-1]) for variant in exam.variants]


def set_on(name, program, folder, notation="tableau", **options):
    """The exercise on a teacher's own programme."""
    (folder / "own.json").write_text(json.dumps(program.to_dict()), encoding="utf-8")
    table = {"type": name, "problem": "own.json", **options}
    return sound(table, variants=1, folder=folder, notation=notation)[0]


def posed(kind, program, **options):
    """The type on this programme, with no exam around it."""
    defaults = {name: option.default for name, option in kind.takes.items()}
    return kind(Instance(program), defaults | options, Style.named())


def key(exercise, part):
    return exercise.parts[part].key


def verdicts(exercise, answers):
    marks = marked(exercise, answers)
    return [marks[part].verdict for part in answers]


def highs_value(program):
    value = highs_optimum(highs_model(program))
    return None if value is None else pytest.approx(value + float(program.constant))


def slipped(grid, i, j):
    """The rows with one entry off by one."""
    return tuple(
        tuple(a + 1 if (r, k) == (i, j) else a for k, a in enumerate(row)) for r, row in enumerate(grid)
    )


def spoilt(value):
    """Another value of the same shape."""
    if isinstance(value, str):
        return {"yes": "no", "no": "yes", "optimal": "unbounded"}.get(value, "optimal")
    if isinstance(value, frozenset):
        return value ^ {min(value), max(value) - 1} or frozenset({0})
    if hasattr(value, "_fields"):
        return value._make((spoilt(value[0]), value[1]))
    if isinstance(value, tuple):
        return (spoilt(value[0]), *value[1:])
    if hasattr(value, "constant"):
        return replace(value, constant=value.constant + 1)
    return Fraction(-1) if value is None else value + 1


def assert_every_key_is_audited(exercise):
    keys = {name: part.key for name, part in exercise.parts.items()}
    for name, value in keys.items():
        if exercise.parts[name].spare:
            continue
        with pytest.raises(Disagreement):
            exercise.audit({**keys, name: spoilt(value)}, SecondOpinion())


def options_id(options):
    return " ".join(f"{name}={value}" for name, value in options.items())
