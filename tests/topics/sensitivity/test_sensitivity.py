from dataclasses import replace

import pytest

from exgen.answers import Interval
from exgen.document.blocks import Together
from exgen.errors import InputError
from exgen.lp.numbers import dot
from exgen.lp.program import LinearProgram
from exgen.topics.sensitivity.construct_changes import shifted, with_row
from tests.exams import marked
from tests.topics.methods import (
    DIET,
    PAINT,
    assert_every_key_is_audited,
    highs_value,
    key,
    options_id,
    set_on,
    sound,
    verdicts,
)


@pytest.fixture(scope="module")
def drawn():
    return sound("sensitivity", variants=4)


@pytest.mark.parametrize(
    "options",
    [{}, {"sense": "min"}, {"variables": 2, "answers": "fractions", "show_tableau": False}],
    ids=options_id,
)
def test_each_change_gives_what_highs_finds(options):
    for exercise in sound({"type": "sensitivity", **options}):
        problem, z, (column, cost) = exercise.problem, exercise.best.value, exercise.column
        assert z + key(exercise, "worth") == highs_value(shifted(problem, exercise.rise))
        assert key(exercise, "newz") == highs_value(shifted(problem, exercise.shift))
        assert z != key(exercise, "z") == highs_value(with_row(problem, exercise.cut))
        rows = tuple(replace(row, a=(*row.a, a)) for row, a in zip(problem.rows, column, strict=True))
        wider = LinearProgram(problem.sense, (*problem.c, cost), rows, (*problem.signs, ">=0"))
        assert (key(exercise, "enters") == "no") == (z == highs_value(wider))


def test_the_new_variable_helps_in_half_of_the_variants(drawn):
    assert sorted(key(exercise, "enters") for exercise in drawn) == ["no", "no", "yes", "yes"]


def test_the_ranges_of_the_paint_problem(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path)
    books = {"b_{1}": "[20; 36]", "b_{2}": "[4; 20/3]", "c_{1}": "[2; 6]", "c_{2}": "[10/3; 10]"}
    answers = {name: books[asked.symbol] for name, asked in exercise.ranges.items()}
    assert set(verdicts(exercise, answers)) == {"correct"}


def test_a_wrong_range_is_refuted(tmp_path):
    exercise = set_on("sensitivity", PAINT, tmp_path)
    (low, high), datum = key(exercise, "rhs"), exercise.ranges["rhs"].ranging.datum
    for given, verdict, words in [
        (Interval(low, None), "partial", "< 0"),
        (Interval(datum, high), "partial", "still optimal"),
        (Interval(low - datum, high - datum), "wrong", "range of the change"),
    ]:
        mark = marked(exercise, {"rhs": given})["rhs"]
        assert mark.verdict == verdict
        assert words in str(mark.feedback)


def test_wrong_prices_are_carried_but_zeros_and_guesses_are_not(drawn):
    for exercise in drawn:
        y, (column, cost) = tuple(-price for price in key(exercise, "y")), exercise.column
        own = {"y": y, "worth": dot(y, exercise.rise), "reduced": cost - dot(y, column)}
        assert verdicts(exercise, own)[1:] == ["follow-through"] * 2
        assert verdicts(exercise, {"y": "0; 0; 0", "worth": "0", "reduced": cost})[1:] == ["wrong"] * 2
        other = {"yes": "no", "no": "yes"}[key(exercise, "enters")]
        assert verdicts(exercise, {"reduced": -key(exercise, "reduced"), "enters": other}) == ["wrong"] * 2


def test_a_linked_exercise_keeps_the_earlier_answer_to_itself(drawn):
    linked = sound("simplex", {"type": "sensitivity", "same_as": 1})[0]
    assert [any(isinstance(b, Together) for b in e.statement()) for e in (drawn[0], linked)] == [True, False]


def test_the_audit_notices_any_wrong_key(tmp_path):
    assert_every_key_is_audited(set_on("sensitivity", DIET, tmp_path))


def test_refusals(tmp_path):
    with pytest.raises(InputError, match="several optimal bases"):
        set_on("sensitivity", LinearProgram.from_arrays([3, 3], [[1, 3], [1, 1]], [18, 8]), tmp_path)
    with pytest.raises(InputError, match="inequalities only"):
        set_on("sensitivity", LinearProgram.from_arrays([1, 2], [[1, 1]], [3], relations="="), tmp_path)
