from dataclasses import replace

import pytest

from tests.exams import marked
from tests.lp.programmes import COURSE, highs_model, highs_optimum
from tests.topics.adopted import DIET, assert_audit_notices, class_of, set_on, sound_on_awkward, sound_with

STANDARD = "min 4x1+ - 4x1- + 2x2 - x3'; x1+ - x1- + x2 - x4 = 3; -2x1+ + 2x1- + 2x2 + 4x3' + x5 = 5; x >= 0"


def mark(problem, name, typed):
    return marked(set_on("forms", problem), {name: typed})[name]


def test_highs_finds_the_same_optimum_in_each_form():
    for exercise in class_of("forms"):
        best = highs_optimum(highs_model(exercise.problem))
        found = [highs_optimum(highs_model(part.key)) for part in exercise.parts.values()]
        assert found == pytest.approx([-best, best])


@pytest.mark.parametrize(
    "typed",
    [
        STANDARD,
        STANDARD.replace("x4", "s2").replace("x5", "s1"),
        STANDARD.replace("x1+ - x1- + x2 - x4 = 3", "x4 = 2x1+ - 2x1- + 2x2 - 6"),
        STANDARD.replace("x1+", "x1'").replace("x1-", "x1''").replace("x3'", "x3"),
    ],
)
def test_any_order_scale_and_naming_of_slacks_is_right(typed):
    assert mark(COURSE["general-dual-1"], "standard", typed).verdict == "correct"


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("- x4", "+ x4", "is missing"),
        ("- x4 = 3", ">= 3", "is not an equality"),
        ("x5", "x4", "does not say"),
        ("min", "max", "Your objective"),
        ("x >= 0", "x1+, x1-, x2, x3', x4 >= 0", "x5 ≥ 0"),
        ("; x1+ - x1- + x2 - x4 = 3", "", "is missing"),
    ],
)
def test_one_fault_earns_part_of_the_marks(old, new, told):
    found = mark(COURSE["general-dual-1"], "standard", STANDARD.replace(old, new))
    assert found.verdict == "partial"
    assert told in str(found.feedback)


def test_the_same_programme_in_another_form_is_wrong():
    copied = "min 6x1 + 7x2 + 9x3; x1 + 2x2 + x3 >= 8; 2x1 + x2 + 3x3 >= 7; x >= 0"
    assert mark(DIET, "canonical", copied).score == 0
    turned = "max -6x1 - 7x2 - 9x3; -2x1 - 4x2 - 2x3 <= -16; -2x1 - x2 - 3x3 <= -7; -x1 <= 0; x2, x3 >= 0"
    assert mark(DIET, "canonical", turned).verdict == "correct"


def test_an_equality_needs_both_inequalities():
    for exercise in class_of("forms"):
        key = exercise.parts["canonical"].key
        assert (
            marked(exercise, {"canonical": replace(key, rows=key.rows[:-1])})["canonical"].verdict
            == "partial"
        )


def test_options_and_any_programme():
    for exercise in sound_with("forms", sense="min", form="inequalities", variables=4, constraints=2):
        assert [part.key.n for part in exercise.parts.values()] == [6, 4]
    sound_on_awkward("forms")


def test_the_audit_notices_a_wrong_key():
    exercise = set_on("forms", DIET)
    standard, canonical = (part.key for part in exercise.parts.values())
    assert_audit_notices(
        exercise,
        standard=replace(standard, rows=standard.rows[1:]),
        canonical=replace(canonical, c=exercise.problem.c),
    )
