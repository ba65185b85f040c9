import random
from fractions import Fraction

import pytest

from exgen.document.blocks import Programme
from exgen.errors import InputError
from exgen.exam.outline import outline
from exgen.exam.verification import check_exam
from tests.exams import drawn_exam, drawn_exercises, marked
from tests.topics.pictured import highs_value


@pytest.mark.parametrize("size", [(2, 2), (2, 8), (3, 3), (5, 2), (6, 6)])
def test_her_matrix_has_the_value_that_highs_finds(size):
    chance = random.Random(sum(size))
    for _ in range(3):
        A = [[chance.randint(-4, 6) for _ in range(size[1])] for _ in range(size[0])]
        payoffs = "\n".join(" ".join(map(str, row)) for row in A)
        exam = drawn_exam({"type": "game", "payoffs": payoffs, "pure": True}, variants=1)
        game = exam.exercise(exam.variants[0].exercises[0])
        assert float(game.parts["value"].key) == pytest.approx(highs_value(game.parts["primal"].key))
        assert game.parts["maximin"].key == max(map(min, A)) and game.solution() and not check_exam(exam)


@pytest.mark.parametrize("text", ["3 -1 | 0 1/2", "[3 -1; 0 0.5]", "[[3, -1], [0, 0.5]]", "3 -1\n0 0,5\n"])
def test_a_matrix_is_typed_in_the_usual_ways(text):
    assert drawn_exercises("game", 1, payoffs=text)[0].payoffs == ((3, -1), (0, Fraction(1, 2)))


@pytest.mark.parametrize(
    ("options", "told"),
    [
        ({"payoffs": "1 2 | 3"}, "have 2, 1 entries"),
        ({"payoffs": "1 2 3"}, "2 to 10 rows"),
        ({"claimed": "1; 0 | 0; 1"}, "need your own matrix"),
        ({"payoffs": "1 2 | 3 0", "claimed": "1; 1 | 0; 1"}, "probabilities"),
    ],
)
def test_bad_data_are_refused(options, told):
    with pytest.raises(InputError, match=told):
        drawn_exercises("game", 1, **options)


def test_claims_are_true_in_half_of_the_variants_and_follow_from_own_guarantees():
    exam = drawn_exam({"type": "game", "variables": 2, "constraints": 7, "claimed": True}, variants=4)
    games = [exam.exercise(variant.exercises[0]) for variant in exam.variants]
    assert sorted(game.parts["optimal"].key for game in games) == ["no", "no", "yes", "yes"]
    assert not check_exam(exam)
    true = next(game for game in games if game.parts["optimal"].key == "yes")
    value = true.parts["gain"].key
    marks = marked(true, {"gain": value, "loss": value + 1, "optimal": "no"})
    assert marks["optimal"].verdict == "follow-through"


def test_a_later_question_does_not_print_the_programme_that_is_asked_for():
    exam = drawn_exam({"question": [{"type": "game"}, {"type": "slackness"}]}, variants=1)
    stored = exam.variants[0].exercises[0]
    assert f"{Programme.__name__}(" not in repr(outline(exam, stored, exam.exercise(stored)).statement)
