from dataclasses import replace
from fractions import Fraction
from functools import cache
from itertools import product

import pytest

from exgen.errors import InputError
from exgen.exam.verification import check_exam
from exgen.lp.linear_algebra import transposed
from exgen.lp.numbers import matrix
from exgen.questions.exercise import Instance
from exgen.topics.games.matrix_game import player_program
from tests.exams import drawn_exam, drawn_exercises, marked
from tests.topics.pictured import assert_every_key_is_audited, highs_value

MIXES = [
    tuple(Fraction(k, 12) for k in (a, b, 12 - a - b)) for a, b in product(range(13), repeat=2) if a + b <= 12
]


@cache
def class_of(**options):
    return drawn_exercises("game", 6, **options)


def game(payoffs):
    return replace(class_of()[0], instance=Instance(player_program(transposed(matrix(payoffs)), "max")))


def test_probabilities_may_be_said_to_be_at_most_one():
    for exercise in class_of():
        part = exercise.parts["primal"]
        key = part.kind.write(part.key)
        assert marked(exercise, {"primal": f"{key}; 0 <= x1 <= 1; x2 <= 1"})["primal"].verdict == "correct"
        for row in ("v <= -99", "x1 <= 1/2", "x1 >= 1"):
            assert marked(exercise, {"primal": f"{key}; {row}"})["primal"].verdict == "partial"


def test_highs_finds_the_value_from_both_sides():
    for exercise in class_of():
        value = pytest.approx(float(exercise.parts["value"].key))
        assert [highs_value(exercise.parts[name].key) for name in ("primal", "dual")] == [value, value]


@pytest.mark.parametrize("optimum", ["unique", "degenerate"])
def test_a_strategy_is_right_just_when_it_guarantees_the_value(optimum):
    for exercise in class_of(optimum=optimum)[:3]:
        A, value, right = exercise.payoffs, exercise.parts["value"].key, 0
        for mix in MIXES:
            gains = min(sum(p * row[j] for p, row in zip(mix, A, strict=True)) for j in range(3))
            loses = max(sum(q * a for q, a in zip(mix, row, strict=True)) for row in A)
            assert (exercise.parts["x"].judge(mix, {}).outcome == "right") == (gains == value)
            assert (exercise.parts["y"].judge(mix, {}).outcome == "right") == (loses == value)
            right += loses == value
        assert right == 1 or not exercise.parts["y"].is_unique()


def test_programmes_as_students_write_them():
    primal = "max v\nv <= 3x1 - x2\nv <= 2 x2\nx1 + x2 = 1\nx >= 0"
    for letter in "vw":
        dual = f"min {letter} s.t. {letter} >= 3y1; {letter} >= 2y2 - y1; y1+y2=1; y1,y2>=0; {letter} free"
        marks = marked(game([[3, 0], [-1, 2]]), {"primal": primal, "dual": dual})
        assert (marks["primal"].verdict, marks["dual"].verdict) == ("correct", "correct")


def test_the_bare_frame_of_a_programme_earns_nothing():
    assert marked(class_of()[0], {"primal": "max v; x1 + x2 + x3 = 1; x >= 0"})["primal"].score == 0


def test_mistakes_are_named():
    exercise = game([[9, 2, 5], [-2, 8, 2], [-5, 6, 1]])
    dual = exercise.parts["dual"].key
    for part, answer, mistake in [
        ("value", "-4", "objective-sign"),
        ("x", "1/3; 2/3; 0", "order"),
        ("y", "2/3; 1/3; 0", "primal-for-dual"),
        ("dual", replace(dual, sense="max"), "sense-kept"),
        ("dual", replace(dual, signs=(">=0",) * 4), "dual-variable-sign"),
        ("dual", player_program(transposed(exercise.payoffs), "min"), "not-transposed"),
    ]:
        assert marked(exercise, {part: answer})[part].mistake == mistake


def test_the_wrong_crossing_costs_once_but_a_guess_carries_nothing():
    exercise = game([[9, 2, 5], [-2, 8, 2], [-5, 6, 1]])
    marks = marked(exercise, {"x": "10/17; 7/17; 0", "y": "6/17; 11/17; 0", "value": "76/17"})
    assert [marks[name].verdict for name in ("x", "y", "value")] == [
        "wrong",
        "follow-through",
        "follow-through",
    ]
    assert "column 3" in str(marks["x"].feedback)
    for x, value in (("1; 0; 0", "2"), ("1/4; 3/4; 0", "3/4")):
        assert marked(exercise, {"x": x, "value": value})["value"].score == 0


def test_a_miscopied_payoff_costs_once():
    exercise, own = game([[9, 2], [-2, 8]]), matrix([[9, 2], [-3, 8]])
    marks = marked(
        exercise, {"primal": player_program(transposed(own), "max"), "dual": player_program(own, "min")}
    )
    assert (marks["primal"].verdict, marks["dual"].verdict) == ("partial", "follow-through")


def test_a_shifted_scaled_and_reordered_game_is_the_same():
    assert game([[3, 0], [-1, 2]]).fingerprint() == game([[5, -1], [1, 7]]).fingerprint()
    assert game([[3, 0], [-1, 2]]).fingerprint() != game([[4, 0], [-1, 2]]).fingerprint()


def test_every_key_is_audited():
    assert_every_key_is_audited(class_of()[:2])


@pytest.mark.parametrize(
    "options",
    [
        {"variables": 2, "constraints": 2},
        {"variables": 4, "constraints": 5},
        {"max_denominator": 9},
        {"max_coefficient": 4},
    ],
)
def test_options(options):
    exam = drawn_exam({"type": "game", **options})
    assert check_exam(exam) == []
    assert all(exam.exercise(variant.exercises[0]).solution() for variant in exam.variants)


@pytest.mark.parametrize("options", [{"max_denominator": 1}, {"optimum": "degenerate", "constraints": 2}])
def test_contradictory_options_are_refused(options):
    with pytest.raises(InputError):
        drawn_exam({"type": "game", **options})
