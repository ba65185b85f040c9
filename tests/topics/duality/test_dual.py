from dataclasses import replace
from fractions import Fraction
from itertools import product

import pytest

from exgen.lp.program import RELATIONS, SIGNS, Constraint, LinearProgram, opposite
from tests.exams import drawn_exam, marked
from tests.lp.programmes import COURSE, cases, highs_model, highs_optimum, satisfies
from tests.topics.adopted import (
    DIET,
    assert_audit_notices,
    class_of,
    exam_on,
    negated,
    set_on,
    sound,
    sound_on_awkward,
    sound_with,
)

TURNED = {"<=": ">=", ">=": "<=", "=": "=", ">=0": "<=0", "<=0": ">=0", "free": "free"}


def mark(exercise, answer):
    return marked(exercise, {"dual": answer})["dual"]


def flipped(dual, ways):
    def times(values):
        return tuple(way * value for way, value in zip(ways, values, strict=True))

    signs = tuple(sign if way > 0 else TURNED[sign] for way, sign in zip(ways, dual.signs, strict=True))
    return replace(
        dual, c=times(dual.c), rows=tuple(replace(r, a=times(r.a)) for r in dual.rows), signs=signs
    )


def changed(values, k, value):
    return (*values[:k], value, *values[k + 1 :])


def test_it_asks_one_part_on_mixed_rows_and_signs():
    for exercise in class_of("dual"):
        assert list(exercise.parts) == ["dual"]
        assert {row.rel for row in exercise.problem.rows} == set(RELATIONS)
        assert set(exercise.problem.signs) == set(SIGNS)


def test_highs_finds_the_same_value_for_the_key():
    for exercise in class_of("dual"):
        values = [highs_optimum(highs_model(p)) for p in (exercise.problem, exercise.parts["dual"].key)]
        assert values[0] == pytest.approx(values[1])


def test_any_order_scale_and_sign_convention_is_right():
    for exercise in [*class_of("dual")[:6], *sound_on_awkward("dual")]:
        dual = exercise.problem.dual()
        for ways in product((1, -1), repeat=dual.n):
            first, *others = (own := flipped(dual, ways)).rows
            scaled = Constraint(tuple(-2 * a for a in first.a), TURNED[first.rel], -2 * first.b)
            found = mark(exercise, replace(own, rows=(*others, scaled)))
            assert (found.verdict, found.mistake) == ("correct", None)


def mistakes(dual):
    yield "sense-kept", replace(dual, sense=opposite(dual.sense))
    for k, row in enumerate(dual.rows):
        for relation in set(RELATIONS) - {row.rel}:
            yield "dual-relation", replace(dual, rows=changed(dual.rows, k, replace(row, rel=relation)))
        for sign in set(SIGNS) - {dual.signs[k]}:
            yield "dual-variable-sign", replace(dual, signs=changed(dual.signs, k, sign))
    yield None, replace(dual, rows=dual.rows[1:])
    yield None, replace(dual, rows=(*dual.rows, Constraint(dual.c, "<=", Fraction(-1000))))
    yield None, replace(dual, c=changed(dual.c, 0, 3 * dual.c[0]))


@pytest.mark.parametrize("ways", [(1, 1, 1), (-1, -1, -1), (1, -1, 1)])
def test_each_mistake_is_named_in_any_convention(ways):
    for exercise in class_of("dual")[:12]:
        for code, answer in mistakes(flipped(exercise.problem.dual(), ways)):
            found = mark(exercise, answer)
            assert (found.verdict, found.mistake) == ("partial", code)


def test_rows_for_columns_is_not_transposed():
    for exercise in class_of("dual"):
        dual = exercise.problem.dual()
        rows = tuple(replace(row, a=a) for row, a in zip(dual.rows, exercise.problem.A, strict=True))
        assert mark(exercise, replace(dual, rows=rows)).mistake == "not-transposed"


@cases(COURSE, "dual")
def test_the_course_duals(case):
    assert mark(set_on("dual", case), LinearProgram.from_dict(case["dual"])).verdict == "correct"


def test_terms_may_move_and_feedback_quotes_the_row():
    exercise = set_on("dual", COURSE["general-dual-1"])
    typed = "max 3y1 + 5y2; y1 = 4 + 2y2; 2 - y1 >= 2y2; -4y2 {} 1; y1 >= 0; y2 <= 0"
    assert mark(exercise, typed.format(">=")).verdict == "correct"
    assert "You have -4y2 ≤ 1, but x3 ≤ 0 gives -4y2 ≥ 1" in str(mark(exercise, typed.format("<=")).feedback)


@pytest.mark.parametrize(
    "options",
    [{"sense": "min", "form": "inequalities"}, {"variables": 2, "constraints": 4}, {"existence": True}],
    ids=str,
)
def test_options(options):
    for exercise in sound_with("dual", **options):
        assert exercise.problem.sense == options.get("sense", "max")
        assert exercise.problem.n == options.get("variables", 3)


def test_any_feasible_points_prove_their_own_bounds():
    exercise = set_on("dual", DIET, existence=True)
    for x in product((0, 2, 5), repeat=3):
        verdict = marked(exercise, {"x": "; ".join(map(str, x))})["x"].verdict
        assert (verdict == "correct") == satisfies(exercise.problem, x)
    answers = {"x": "8; 0; 0", "y": "1; 1", "lower": "15", "upper": "48"}
    assert {marked(exercise, answers)[name].verdict for name in answers} == {"correct"}
    swapped = marked(exercise, {**answers, "lower": "48", "upper": "49"})
    assert (swapped["lower"].verdict, swapped["upper"].verdict) == ("wrong", "wrong")


def test_a_bound_without_a_point_goes_to_the_teacher():
    found = marked(set_on("dual", DIET, existence=True), {"lower": "-1000", "upper": "1"})
    assert [(found[end].verdict, found[end].score) for end in ("lower", "upper")] == [
        ("manual", 0),
        ("wrong", 0),
    ]


def test_a_dual_point_is_read_in_the_students_own_convention():
    exercise = set_on("dual", DIET, existence=True)
    answers = {"y": "-1; -1", "lower": "15"}
    own = marked(exercise, {"dual": flipped(exercise.problem.dual(), (-1, -1)), **answers})
    assert (own["y"].verdict, own["lower"].verdict) == ("correct", "correct")
    assert marked(exercise, answers)["y"].mistake == "dual-sign"
    slip = replace(exercise.problem.dual(), signs=("<=0", "<=0"))
    assert marked(exercise, {"dual": slip, **answers})["y"].verdict == "follow-through"


def test_existence_is_an_open_question_where_there_is_no_optimum():
    assert set_on("dual", COURSE["general-dual-2"], existence=True).parts["exists"].key == "unbounded"
    sound_on_awkward("dual", existence=True)


def test_the_audit_notices_a_wrong_key():
    (exercise,) = sound(exam_on("dual", DIET, existence=True))
    dual = exercise.problem.dual()
    assert_audit_notices(exercise, dual=replace(dual, signs=("free", ">=0")), x=negated(dual.b), lower=-1)


def test_the_steps_of_the_final_paper_share_one_programme():
    root = {"type": "dual", "form": "inequalities", "sense": "min", "constraints": 2, "existence": True}
    exam = drawn_exam(root, *({"type": name, "same_as": 1} for name in ("forms", "vertices", "basis")))
    sound(exam)
    assert all(len({exercise.instance.problem for exercise in v.exercises}) == 1 for v in exam.variants)
