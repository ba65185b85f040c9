from dataclasses import replace
from fractions import Fraction

import pytest

from exgen.exam.dealing import variant_id
from exgen.exam.verification import check_exam
from exgen.questions import optimal_parts
from exgen.questions.exercise import Instance
from exgen.questions.parts import RIGHT
from tests.exams import drawn_exam


@pytest.fixture(scope="module")
def exam():
    return drawn_exam("simplex", variants=3)


def with_exercise(exam, exercise):
    changed = replace(exam.variants[0], exercises=(exercise,), id=variant_id(exam, 1, [exercise]))
    return replace(exam, variants=(changed, *exam.variants[1:]))


def with_answer(exam, part_id, answer):
    exercise = exam.variants[0].exercises[0]
    parts = tuple(replace(part, answer=answer) if part.id == part_id else part for part in exercise.parts)
    return with_exercise(exam, replace(exercise, parts=parts))


@pytest.mark.parametrize("answer", ["1000", "", "what"])
def test_a_wrong_key_is_found(exam, answer):
    assert any("model answer to 1.z" in fault for fault in check_exam(with_answer(exam, "1.z", answer)))


def test_sympy_finds_a_wrong_key_that_a_faulty_judge_accepts(exam, monkeypatch):
    monkeypatch.setattr(optimal_parts.Optimal, "judge_y", lambda *arguments: RIGHT)
    (fault,) = check_exam(with_answer(exam, "1.y", "0; 0; 0"))
    assert "SymPy does not confirm that y is dual feasible" in fault


def test_a_reordered_and_rescaled_variant_is_a_repeat(exam):
    other = exam.variants[1].exercises[0]
    problem = other.instance.problem
    first, *rest = problem.rows
    doubled = replace(first, a=tuple(2 * a for a in first.a), b=2 * first.b)
    disguised = replace(other, instance=Instance(replace(problem, rows=(*rest, doubled))))
    loose = replace(
        exam.plans[0], options={**exam.plans[0].options, "max_coefficient": 99, "max_denominator": 99}
    )
    faults = check_exam(with_exercise(replace(exam, plans=(loose,)), disguised))
    assert any("it repeats variant 001-" in fault or "promise is broken" in fault for fault in faults)
    assert exam.exercise(disguised).fingerprint() == exam.exercise(other).fingerprint()
    assert any("it repeats variant 001-" in fault for fault in check_exam(with_exercise(exam, other)))


def test_a_broken_promise_and_changed_numbers_are_found(exam):
    stricter = replace(exam.plans[0], options={**exam.plans[0].options, "pivots": 3})
    faults = check_exam(replace(exam, plans=(stricter,)))
    assert any("exactly 3 pivots" in fault for fault in faults)
    exercise = exam.variants[0].exercises[0]
    problem = replace(exercise.instance.problem, c=(Fraction(1),) * 3)
    changed = replace(exam.variants[0], exercises=(replace(exercise, instance=Instance(problem)),))
    assert any("not those that its id" in fault for fault in check_exam(replace(exam, variants=(changed,))))
