from dataclasses import replace
from fractions import Fraction

import pytest

from exgen.lp.linear_algebra import unit_vector
from exgen.lp.numbers import vector
from exgen.lp.program import Constraint, LinearProgram
from tests.exams import marked
from tests.lp.programmes import COURSE, highs_model, highs_optimum
from tests.topics.adopted import (
    assert_audit_notices,
    class_of,
    exam_on,
    negated,
    refusal,
    set_on,
    sound,
    sound_on_awkward,
    sound_with,
)


def keys(exercise):
    return {name: part.key for name, part in exercise.parts.items()}


def test_each_side_is_unique_in_half_of_the_variants():
    for name in ("xunique", "yunique"):
        assert sum(keys(exercise)[name] == "yes" for exercise in class_of("partition", 12)) == 6


def test_highs_finds_the_same_partition():
    for exercise in class_of("partition", 12):
        form = exercise.problem.equality_form()
        level = Constraint(form.c, "=", Fraction(round(highs_optimum(highs_model(form)))))
        faces = (replace(form, c=unit_vector(form.n, j), rows=(*form.rows, level)) for j in range(form.n))
        assert keys(exercise)["positive"] == {
            j for j, f in enumerate(faces) if highs_optimum(highs_model(f)) > 1e-7
        }


def test_every_inner_point_of_the_edge_is_right_and_its_ends_are_not():
    for exercise in class_of("partition", 12):
        name = "x" if keys(exercise)["xunique"] == "no" else "y"
        first, last = keys(exercise)[f"{name}s"]
        for t in map(Fraction, ("-1/4", 0, "1/7", "5/6", 1)):
            point = tuple(a + t * (b - a) for a, b in zip(first, last, strict=True))
            assert (marked(exercise, {name: point})[name].verdict == "correct") == (0 < t < 1)


def test_flipped_duals_are_named():
    for exercise in class_of("partition", 12):
        answers = {"ys": frozenset(map(negated, keys(exercise)["ys"])), "y": negated(keys(exercise)["y"])}
        assert [marked(exercise, {name: answers[name]})[name].mistake for name in answers] == [
            "dual-sign"
        ] * 2
        assert marked(exercise, answers)["y"].verdict == "follow-through"


def test_the_course_edge():
    exercise = set_on("partition", COURSE["graphical-edge"])
    assert keys(exercise)["xs"] == {(3, 5), (6, 2)}
    missed = marked(exercise, {"xs": "(3, 5)", "xunique": "yes", "x": "3; 5", "positive": "x1, x2, x5"})
    verdicts = [missed[name].verdict for name in ("xs", "xunique", "x", "positive")]
    assert verdicts == ["partial", "follow-through", "follow-through", "follow-through"]
    guessed = marked(exercise, {"xs": "(0, 0)", "xunique": "yes", "x": "0; 0", "positive": "x3, x4, x5"})
    assert all(mark.verdict != "follow-through" for mark in guessed.values())
    assert "not a vertex" in str(marked(exercise, {"xs": "(3, 5), (4, 4)"})["xs"].feedback)
    assert_audit_notices(exercise, xs={(3, 5)}, x=vector([3, 5]), yunique="no", positive={0, 1})


def test_the_course_degenerate_optimum():
    found = keys(set_on("partition", COURSE["graphical-open-region"]))
    assert (found["xunique"], found["yunique"], found["xs"]) == ("yes", "no", {(0, 2)})


def test_a_ray_of_optima_has_one_vertex_and_is_not_unique():
    (exercise,) = sound(exam_on("partition", LinearProgram.from_arrays([1, -1], [[1, -1]], [2])))
    assert (keys(exercise)["xs"], keys(exercise)["xunique"]) == ({(2, 0)}, "no")
    assert marked(exercise, {"x": "9; 7"})["x"].verdict == "correct"


@pytest.mark.parametrize(
    ("optimum", "unique"),
    [("unique", ["yes", "yes"]), ("degenerate", ["yes", "no"]), ("multiple", ["no", "yes"])],
)
def test_options(optimum, unique):
    for exercise in sound_with("partition", optimum=optimum, sense="min"):
        assert [keys(exercise)[name] for name in ("xunique", "yunique")] == unique


def test_any_programme():
    sound_on_awkward("partition")
    assert "unbounded" in refusal("partition", COURSE["general-dual-2"])
