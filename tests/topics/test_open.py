import pytest

from exgen.errors import InputError
from exgen.exam import sheets
from exgen.exam.verification import check_exam
from exgen.render.latex import to_latex
from exgen.render.look import Look
from tests.exams import drawn_exam, drawn_exercises, marked


def pages(**options):
    exam = drawn_exam({"type": "open", **options}, variants=1)
    return [to_latex(make(exam, exam.variants[0]), Look()) for make in (sheets.sheet, sheets.solution)]


def test_it_needs_no_option_and_is_marked_by_hand():
    (exercise,) = drawn_exercises("open", 1)
    assert exercise.instance.problem is None
    for typed in ("", "Because of weak duality."):
        mark = marked(exercise, {"answer": typed})["answer"]
        assert (mark.verdict, mark.score, mark.typed) == ("manual", 0, typed)


def test_the_teachers_words_stay_text():
    sheet, _ = pages(question="Is $x_1$ **free**? <y> \\input{secret}\nSecond line")
    assert r"\input{secret}" not in sheet
    assert "$x_1$" not in sheet
    assert "**free**" in sheet


def test_the_answer_is_in_the_solution_alone():
    sheet, solution = pages(question="Why?", answer="Telescoping")
    assert ("Telescoping" in sheet, "Telescoping" in solution) == (False, True)


def test_lines_set_the_box_and_fit_a_page():
    (exercise,) = drawn_exercises("open", 1, lines=20)
    assert exercise.parts["answer"].kind.lines == 20
    with pytest.raises(InputError, match="lines cannot be 99"):
        drawn_exercises("open", 1, lines=99)


@pytest.mark.parametrize("types", [("open", "simplex"), ("simplex", "open")])
def test_linked_to_a_drawn_programme_it_shows_it_and_the_promises_hold(types):
    exam = drawn_exam(types[0], {"type": types[1], "same_as": 1}, variants=6)
    for variant in exam.variants:
        exercises = {stored.type: exam.exercise(stored) for stored in variant.exercises}
        assert exercises["open"].problem == exercises["simplex"].problem
        exercises["simplex"].vet()
    assert check_exam(exam) == []
