"""A slip that a student carries faithfully into the next part costs once."""

from dataclasses import replace

from tests.exams import drawn_exercises, marked


def assert_costs_once(exercise, answers):
    """Only the first loses marks, and without it the second does."""
    first, second, *_ = answers
    marks = marked(exercise, answers)
    assert [name for name in answers if marks[name].score < marks[name].max] == [first]
    assert marked(exercise, {second: answers[second]})[second].verdict in ("partial", "wrong")


def test_reduced_costs_of_the_other_sign():
    for exercise in drawn_exercises("revised"):
        keys = {name: exercise.parts[name].key for name in ("costs2", "costs3")}
        assert_costs_once(exercise, {name: tuple(-cost for cost in key) for name, key in keys.items()})


def test_ranges_of_the_change():
    for exercise in drawn_exercises("sensitivity"):
        assert_costs_once(exercise, {name: each.change for name, each in exercise.studies[2].ranges.items()})


def test_a_wrong_cost_in_both_forms():
    for exercise in drawn_exercises("forms"):
        forms = [(name, exercise.parts[name].key) for name in exercise.rewritings]
        assert_costs_once(exercise, {name: replace(own, c=(-own.c[0], *own.c[1:])) for name, own in forms})


def test_a_wrong_crossing_among_the_vertices():
    for exercise in drawn_exercises("graphical", outcome="point"):
        crossings, corners = frozenset(exercise.crossings.values()), frozenset(exercise.picture.corners)
        true = min(crossings & corners)
        mine = {(true[0], true[1] + 20)}
        assert_costs_once(
            exercise, {"crossings": crossings - {true} | mine, "vertices": corners - {true} | mine}
        )
