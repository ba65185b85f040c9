"""The one mechanism of follow-through, on a type that only declares its steps."""

from dataclasses import replace
from fractions import Fraction

import pytest

from exgen.plugin import FROM_THE_SHEET, RIGHT, Number, Numbers, Part, Question, words, worked_from, wrong
from exgen.questions.composite import Composite
from exgen.questions.follow_through import origin_faults
from exgen.questions.grader import Policy, mark_exercise
from tests.exams import drawn_exam, marked


def part(name, kind, key, origin):
    return Part(
        name, words(name), kind, key, lambda v, _: RIGHT if v == key else wrong(words("no")), origin=origin
    )


class Sums(Question):
    name = "sums"
    solution = audit = None

    def ask(self):
        return [
            part("x", Numbers(self.names[:3]), tuple(map(Fraction, (2, 3, 5))), None),
            part("sum", Number(), Fraction(10), worked_from("x", step=sum)),
            part("twice", Number(), Fraction(20), worked_from("sum", step=lambda total: 2 * total)),
            part("apart", Number(), Fraction(7), FROM_THE_SHEET),
        ]


@pytest.fixture(scope="module")
def sums():
    exam = drawn_exam("optimum", variants=1)
    drawn = exam.exercise(exam.variants[0].exercises[0])
    return Sums(drawn.instance, drawn.options, drawn.style)


@pytest.mark.parametrize(
    ("typed", "verdicts", "doubted"),
    [
        (("2 3 6", "11", "22", "7"), ["partial", "follow-through", "follow-through", "correct"], []),
        (("2 3 6", "11", "23", "8"), ["partial", "follow-through", "wrong", "wrong"], ["twice"]),
        (("2 3 6", "", "22", "7"), ["partial", "blank", "wrong", "correct"], ["twice"]),
        (("0 0 0", "0", "0", "0"), ["wrong"] * 4, []),
        (("1 1 1", "3", "7", "7"), ["wrong", "wrong", "wrong", "correct"], ["sum"]),
    ],
)
def test_a_slip_carries_a_guess_does_not_and_the_unexplained_goes_to_review(sums, typed, verdicts, doubted):
    marks = marked(sums, dict(zip(sums.parts, typed, strict=True))).values()
    assert [mark.verdict for mark in marks] == verdicts
    assert [mark.id for mark in marks if mark.doubt] == doubted


def test_sources_are_found_within_a_question(sums):
    both = Composite(sums.instance, {}, sums.style, {"a.": sums, "b.": sums})
    marks = marked(both, {"a.x": "2 3 6", "a.sum": "11", "b.x": "2 3 4", "b.sum": "11"})
    assert (marks["a.sum"].verdict, marks["b.sum"].verdict) == ("follow-through", "wrong")


def test_without_follow_through_nothing_is_carried_or_doubted(sums):
    points = dict.fromkeys(sums.parts, Fraction(1))
    marks = mark_exercise(sums, points, {"x": "2 3 6", "sum": "11", "twice": "23"}, Policy(Fraction(0)))
    assert not any(mark.score or mark.doubt for mark in marks[1:])


def test_a_forgotten_or_impossible_origin_is_a_fault(sums):
    assert list(origin_faults(sums.parts)) == []
    for origin in (None, worked_from("twice"), worked_from("misspelt", step=abs)):
        assert len(list(origin_faults({**sums.parts, "sum": replace(sums.parts["sum"], origin=origin)}))) == 1
