"""Topics, Check, hints, the guided simplex and the tally of mistakes."""

import re
from dataclasses import replace

import pytest

from exgen.document.notation import notations
from exgen.exam.stored import Exam, Variant
from exgen.lp.solver import solve
from exgen.render.html import blocks_to_html
from exgen.server import practice, schedule
from exgen.server.coaching import topic_menu
from exgen.server.coaching.checking import Attempt
from exgen.server.coaching.guided_simplex import Walk, written
from exgen.server.coaching.hint_ladder import hints
from exgen.server.web_paper import Paper
from tests.exams import drawn_exam
from tests.server.harness import EXERCISES, Visitor, right_fields, text_of


def paper_of(*tables, **options):
    exam = drawn_exam(*tables, variants=1, **options)
    return Paper(exam, exam.variants[0])


def attempt(paper, part, changes=()):
    return Attempt(paper, paper.questions[part], {**right_fields(paper), **dict(changes)})


def rungs(each):
    return [blocks_to_html(blocks, "tex") for _, blocks in hints(each, 3)]


@pytest.mark.parametrize("notation", notations())
def test_check_outlines_just_the_box_that_was_spoilt_and_tells_no_value(notation):
    paper = paper_of(*EXERCISES, notation=notation)
    for part in ("1.tableau1", "1.y"):
        for slot in (row[-1] for row in paper.questions[part].input.answer):
            checked = attempt(paper, part, {f"{part}:{slot}": "977"})
            assert checked.wrong_slots == [slot]
            assert not re.search(r"\d", str(checked.verdict().feedback))


def test_rows_in_another_order_are_not_called_wrong():
    paper = paper_of(*EXERCISES)
    right, (first, second, costs) = right_fields(paper), paper.questions["1.tableau1"].input.answer
    pairs = zip(first + second, second + first, strict=True)
    swapped = {f"1.tableau1:{a}": right[f"1.tableau1:{b}"] for a, b in pairs}
    assert (
        attempt(paper, "1.tableau1", swapped | {f"1.tableau1:{costs[-1]}": "977"}).wrong_slots == costs[-1:]
    )


def test_hints_climb_on_her_own_numbers():
    paper = paper_of(*EXERCISES)
    corner = paper.questions["1.tableau1"].input.answer[-1][-1]
    idea, step, worked = rungs(attempt(paper, "1.tableau2", {f"1.tableau1:{corner}": "977"}))
    assert not re.search(r"\\\(", idea)
    assert "977" in step and "leftarrow" in step and "<table" in worked
    costs = paper.tasks[0].exercise.problem.c
    _, step, worked = rungs(attempt(paper, "1.z", {"1.x:0": "1000", "1.x:1": "1"}))
    assert [f"= {1000 * costs[0] + costs[1]}" in each for each in (step, worked)] == [False, True]


@pytest.mark.slow
@pytest.mark.parametrize("level", topic_menu.LEVELS)
@pytest.mark.parametrize("topic", topic_menu.TOPICS)
def test_every_topic_is_dealt_and_each_part_has_three_hints(topic, level):
    exam = topic_menu.exam_on(topic, level, Exam("", (), language="fr"))
    (chain,) = practice.Deck.beside(exam, []).chains
    paper = Paper(exam, Variant("001-AAA", next(chain.candidates("fixed", 1)).exercises))
    for fields in ({}, right_fields(paper)):
        for question in paper.questions.values():
            assert all(rungs(Attempt(paper, question, fields)))


@pytest.mark.parametrize("notation", notations())
def test_legal_clicks_keep_the_point_feasible_and_end_at_the_optimum(notation):
    task, path = paper_of(*EXERCISES, notation=notation).tasks[0], []
    while not (walk := Walk.along(task, path)).ending():
        last, legal = walk.run.last, []
        for pivot in (entry.pivot for row in walk.entries() for entry in row if entry.pivot):
            after = last.pivot(pivot) if last.can_pivot(pivot) else None
            is_better = after and after.is_feasible() and after.value > last.value
            assert (walk.fault(pivot) is None) == bool(is_better)
            legal += [pivot] * bool(is_better)
        path.append(legal[-1])
    assert walk.vertices()[-1] == solve(task.exercise.problem).x


def test_she_and_the_teacher_see_the_mistakes_that_come_back(start, database):
    server = start(database, practice=True)
    ada = Visitor(server.url)
    ada.shown(ada.press("/practice/start", topic="simplex", level="easy"))
    for _ in range(2):
        flipped = {name: f"-({text})" for name, text in server.right().items() if name.startswith("1.y:")}
        ada.press("/draft", flipped, part="1.y", check="1.y")
        assert "Your signs are flipped" in text_of(
            ada.press("/turn", flipped, check="1.y")
        )  # without a script
        assert "1/3 · The idea" in text_of(ada.press("/turn", flipped, hint="1.y 1"))
        ada.shown(ada.press("/practice/next"))
    assert "2 times Signs of the dual values" in ada.read("/practice/topics")
    assert "one student · 2 times Signs of the dual" in server.teacher().read("/teacher")
    other = Visitor(server.url)
    other.press("/practice/start")
    assert "None so far" in other.read("/practice/topics")
    assert ada.press("/practice/next", topic="open").status_code == 404


def test_a_course_has_practice_by_topic_that_opens_no_assignment(start_course, database):
    server = start_course(database)
    ada, teacher = server.student(), server.teacher()
    assert "Practise by topic" in text_of(ada.page)
    assert "Homework" not in text_of(ada.open("/practice").page)
    ada.shown(ada.press("/a/0/practice/start", topic="guided", level="easy"))
    first = server.site.paper(server.at(0).seat()).tasks[0].exercise.run.pivots[0]
    assert "in the basis already" in text_of(ada.press("/a/0/practice/guided", pivot="2-3"))
    assert "animateMotion" in ada.press("/a/0/practice/guided", pivot=written([first])).text
    assert Visitor(server.url).press("/a/0/practice/start").status_code == 403
    ada.open("/a/1/")
    reply = ada.press("/a/1/draft", {"1.z:text": "1"}, part="1.z", check="1.z", hint="1.z 3").json()
    assert reply["verdicts"] == reply["hints"] == {}
    assert "The idea" not in ada.read("/a/1/?hint=1.z 3&check=1.z")
    assert "Other wrong answers" in teacher.read("/practice")
    assert "Practice" not in teacher.read("/teacher/term")
    for path in ("marking", "queries", "review", "report"):
        assert teacher.get(f"{server.url}/a/0/teacher/{path}").status_code < 500
    teacher.press("/a/0/teacher/publish", published="no")
    assert ada.get(server.url + "/practice").status_code == 404 and "by topic" not in ada.read()


def test_a_topic_avoids_the_variants_of_a_hidden_assignment(start_course, exam, monkeypatch):
    server = start_course()
    for number in (1, 2):
        schedule.publish(server.at(number).site, published=False)
    practice.open_corner(server.site.course)
    monkeypatch.setattr(practice, "token_hex", lambda _: exam.seed)
    monkeypatch.setattr(topic_menu, "exam_on", lambda *_: replace(exam, variants=()))
    seat = practice.join(server.at(0).site, server.seat().person, ("simplex", "easy"))
    dealt = server.site.paper(seat).variant.exercises[0].instance.problem
    assert dealt not in [variant.exercises[0].instance.problem for variant in exam.variants]


def test_a_proof_among_other_questions_is_left_out():
    proof = {"type": "open", "text": "Prove it.", "solution": "The exam's own proof."}
    exam = drawn_exam({"question": [{"type": "optimum"}, proof]}, variants=1)
    (task,) = Paper(exam, practice.Deck.beside(exam, [exam]).deal(1)).tasks
    assert {question.stored.name[0] for question in task.questions} == {"a"}
    assert "own proof" not in blocks_to_html(task.solution())
