from collections import Counter

import numpy as np
import pytest

from exgen.lp.numbers import dot, vector
from exgen.lp.program import LinearProgram
from exgen.topics.bases.construct_column_sets import KINDS
from tests.exams import marked
from tests.lp.programmes import COURSE, highs_model, highs_optimum
from tests.topics.adopted import (
    DIET,
    assert_audit_notices,
    class_of,
    exam_on,
    negated,
    refusal,
    set_on,
    slipped,
    sound,
    sound_on_awkward,
    sound_with,
)


def studies(*kinds):
    return [(e, study) for e in class_of("basis") for study in e.studies if not kinds or study.kind in kinds]


def mark(exercise, study, **answers):
    found = marked(exercise, {f"{name}{study.number}": answer for name, answer in answers.items()})
    return found[f"{list(answers)[-1]}{study.number}"]


def test_each_position_has_each_kind_about_equally_often_but_singular_sets_are_rarer():
    for k in (1, 2, 3):
        counts = Counter(e.parts[f"kind{k}"].key for e in class_of("basis"))
        assert 1 <= counts["singular"] <= 2
        assert all(5 <= counts[kind] <= 9 for kind in KINDS[1:])


def test_numpy_and_highs_agree():
    for exercise, study in studies():
        form = exercise.problem.equality_form()
        B = np.array(form.A, dtype=float)[:, study.columns]
        assert (abs(np.linalg.det(B)) < 1e-9) == (study.kind == "singular")
        if study.kind != "singular":
            x = np.linalg.solve(B, np.array(form.b, dtype=float))
            assert list(x) == pytest.approx(list(map(float, study.x)))
            value = x @ np.array(form.c, dtype=float)[list(study.columns)]
            best = min(x) > -1e-9 and value == pytest.approx(highs_optimum(highs_model(form)))
            assert best == (study.kind == "optimal")


def test_mistakes_are_named():
    claimed = {"singular": "singular-basis", "infeasible": "infeasible-basis", "optimal": None}
    for exercise, study in studies():
        assert mark(exercise, study, kind="optimal").mistake == claimed.get(study.kind, "stopped-early")
        if study.kind == "singular":
            assert mark(exercise, study, x="1; 2; 3").mistake == "singular-basis"
            continue
        assert mark(exercise, study, y=negated(study.y)).mistake == "dual-sign"
        assert mark(exercise, study, x="none").verdict == "wrong"
        if study.x != study.x[::-1]:
            assert mark(exercise, study, x=study.x[::-1]).mistake == "order"


def test_reduced_costs_follow_from_an_honest_y_only():
    for exercise, study in studies("optimal", "feasible"):
        form = exercise.problem.equality_form()
        for y, carried in (
            (negated(study.y), True),
            (vector([0, 0, 0]), False),
            (vector([97, 98, 99]), False),
        ):
            costs = tuple(form.c[j] - dot(y, form.column(j)) for j in study.others)
            assert (mark(exercise, study, y=y, costs=costs).verdict == "follow-through") == carried


def test_the_kind_follows_from_a_slip_but_not_from_a_guess():
    for exercise, study in studies("optimal", "feasible"):
        assert mark(exercise, study, x=slipped(study.x, -100), kind="infeasible").verdict == "follow-through"
        assert mark(exercise, study, x="-50; -50; -50", kind="infeasible").score == 0
        assert mark(exercise, study, x="none", kind="singular").score == 0


def test_the_course_study():
    exercise = set_on("basis", COURSE["study-bases"], columns="2 4 | 1 2 | x1, x3")
    assert [study.kind for study in exercise.studies] == ["infeasible", "feasible", "optimal"]
    for study, stated in zip(exercise.studies, COURSE["study-bases"]["bases"].values(), strict=True):
        assert study.x == vector(stated["x_B"])
        assert study.costs == vector(stated.get("reduced_costs", study.costs))
    assert_audit_notices(
        exercise, x1=vector([4, 5]), y2=vector([0, 0]), costs3=vector([1, 1]), kind2="optimal"
    )


def test_the_whole_vector_is_read_too():
    exercise = set_on("basis", COURSE["study-bases"], columns="2 4")
    for typed in ("4; -5", "(0, 4, 0, -5)", "x4 = -5, x2 = 4", "x1 = x3 = 0, x2 = 4, x4 = -5"):
        assert marked(exercise, {"x1": typed})["x1"].verdict == "correct"
    assert "x3 is not in the basis" in str(marked(exercise, {"x1": "0; 4; 1; -5"})["x1"].feedback)
    for typed, right in (("0; 0; -2; 0", True), ("c3 = -2", True), ("0; 1; -2; 0", False)):
        assert (marked(exercise, {"costs1": typed})["costs1"].verdict == "correct") == right


def test_the_course_trap():
    exercise = set_on("basis", COURSE["degenerate-basis-trap"], columns="1 | 2")
    found = marked(exercise, {"kind1": "optimal", "kind2": "optimal"})
    assert (found["kind1"].mistake, found["kind2"].verdict) == ("degenerate-basis", "correct")


def test_redundant_rows_have_many_multipliers():
    twice = LinearProgram.from_arrays([4, 1], [[1, 1], [2, 2]], [3, 6], relations="=")
    exercise = set_on("basis", twice, columns="1")
    assert not exercise.parts["y1"].is_unique()
    assert {marked(exercise, {"y1": y})["y1"].verdict for y in ("4; 0", "0; 2", "2; 1")} == {"correct"}


@pytest.mark.parametrize(
    "options",
    [
        {"form": "general", "sense": "min"},
        {"optimum": "degenerate"},
        {"answers": "fractions", "sets": 2},
        {"max_denominator": 1},
        {"constraints": 2},
        {"variables": 2},
        {"variables": 2, "constraints": 2},
    ],
    ids=str,
)
def test_options(options):
    assert {len(exercise.parts) for exercise in sound_with("basis", **options)} == {
        4 * options.get("sets", 3)
    }


def test_any_programme():
    sound_on_awkward("basis")
    kinds = {study.kind for e in sound(exam_on("basis", DIET, variants=6)) for study in e.studies}
    assert kinds == {"infeasible", "feasible", "optimal"}


def test_a_large_programme_is_sampled():
    A = [[(i * j + i + 2 * j) % 5 + 1 for j in range(8)] for i in range(8)]
    exam = exam_on("basis", LinearProgram.from_arrays(range(1, 9), A, range(20, 28)), sets=5)
    assert "optimal" in [study.kind for study in sound(exam)[0].studies]


def test_refusals():
    assert "contradict" in refusal("basis", COURSE["both-infeasible"])
    assert "size of a basis" in refusal("basis", COURSE["study-bases"], columns="1 2 | 3")
    assert "only 3 sets" in refusal("basis", form="equalities", variables=3, sets=5)
