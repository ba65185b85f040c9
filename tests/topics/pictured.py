"""Outside checks for the types that come with a story or a figure."""

from dataclasses import replace
from fractions import Fraction

import pytest

from exgen.lp.program import LinearProgram, opposite
from exgen.questions.second_opinion import Disagreement, SecondOpinion
from tests.lp.programmes import highs_model, highs_optimum


def highs_value(program):
    """The optimal value by HiGHS, or "empty" or "unbounded"."""
    value = highs_optimum(highs_model(program))
    if value is not None:
        return value
    feasible = highs_optimum(highs_model(replace(program, c=(0,) * program.n))) is not None
    return "unbounded" if feasible else "empty"


def spoilt(part):
    """A wrong key of the part's kind."""
    key = part.key
    if isinstance(key, LinearProgram):
        return replace(key, sense=opposite(key.sense))
    if isinstance(key, str):
        return next(option for option in part.kind.options if option != key)
    if isinstance(key, frozenset):
        return key - {min(key)}
    if key is None:
        return Fraction(1) if part.kind.name == "number" else frozenset([(Fraction(1), Fraction(1))])
    return _nudged(key)


def _nudged(value):
    return (_nudged(value[0]), *value[1:]) if isinstance(value, tuple) else value + 1


def assert_every_key_is_audited(exercises):
    for exercise in exercises:
        keys = {name: part.key for name, part in exercise.parts.items()}
        exercise.audit(keys, SecondOpinion())
        for name, part in exercise.parts.items():
            with pytest.raises(Disagreement):
                exercise.audit(keys | {name: spoilt(part)}, SecondOpinion())
