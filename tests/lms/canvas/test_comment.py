"""Worked solutions within Canvas's limit, which `canvas_import` checks of every quiz that it reads."""

import re

from exgen.lms.banks.question_html import Page
from exgen.lms.canvas.comment import solution_comment
from exgen.lms.canvas.qti import qti_quiz
from tests.exams import drawn_exam
from tests.lms.quizzes import canvas_import


def solution(exam):
    exercise = exam.exercise(exam.variants[0].exercises[0])
    return exercise, Page("").blocks(exercise.solution())


def content(html):
    return re.sub(r"<[^>]*>|\\[()]|\s", "", html).replace("−", "-")


def test_a_long_solution_loses_its_styling_before_any_word():
    exercise, whole = solution(drawn_exam("simplex", variants=1))
    comment = solution_comment(exercise, "")
    assert len(comment.html) <= 5120 < len(whole)
    assert comment.is_whole and content(comment.html) == content(whole)


def test_a_longer_one_keeps_both_ends_and_everybody_is_told():
    exam = drawn_exam({"type": "simplex", "variables": 4, "constraints": 4, "pivots": 4}, variants=1)
    export, whole = qti_quiz(exam), content(solution(exam)[1])
    ((question,),) = canvas_import(export.data).values()
    head, tail = content(question.feedback).split(
        content("(Some steps are left out here, for lack of room.)")
    )
    assert head and tail and whole.startswith(head) and whole.endswith(tail)
    assert any("1 worked solution(s) lose their middle" in note for note in export.notes)
