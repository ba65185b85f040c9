from dataclasses import replace

import pytest

from exgen.errors import InputError
from exgen.server import practice
from exgen.topics.registry import TYPES
from tests.exams import drawn_exam
from tests.server.harness import EXERCISES, Visitor, text_of, write_folder
from tests.support import FIXTURES

OWN = {"type": "optimum", "problem": "paint.lp"}


def visitor(server):
    stranger = Visitor(server.url)
    return stranger.shown(stranger.press("/practice/start"))


def test_a_part_is_checked_at_once_with_its_mistake_and_then_the_solution_shows(start, database):
    server = start(database, practice=True)
    student, right = visitor(server), server.right()
    flipped = {name: text if text == "0" else f"-({text})" for name, text in right.items() if "1.y" in name}
    verdicts = student.press(
        "/draft", {**right, **flipped}, part=["1.z", "1.y"], check=["1.z", "1.y"]
    ).json()["verdicts"]
    assert "Correct." in verdicts["1.z"]
    assert "Your signs are flipped" in verdicts["1.y"]
    assert "Worked solution" in text_of(student.press("/submit", right))
    old = dict(student.hidden)
    student.shown(student.press("/practice/next"))
    assert student.hidden["variant"] != old["variant"]
    assert server.seat().draft == {}
    assert student.press("/draft", old, part="1.z").status_code == 409
    assert "2 variants drawn" in server.teacher().read("/teacher")


def test_practice_never_deals_a_variant_of_the_exam(exam, monkeypatch):
    """Even if chance gave it the exam's own seed."""
    monkeypatch.setattr(practice, "token_hex", lambda _: exam.seed)
    assert practice.Deck.beside(exam, []).deal(1).exercises == exam.variants[0].exercises
    dealt = {practice.Deck.beside(exam, [exam]).deal(k).exercises[0].instance.problem for k in (1, 2, 3)}
    assert dealt.isdisjoint(variant.exercises[0].instance.problem for variant in exam.variants)


def test_the_teachers_own_programme_is_left_out(start, folder):
    exam = drawn_exam(OWN, *EXERCISES, variants=1, folder=FIXTURES / "programmes")
    write_folder(folder, exam)
    server = start(practice=True)
    student = visitor(server)
    assert {part[0] for part in server.site.paper(server.seat()).questions} == {"2"}
    assert "Mark: 0 /" not in text_of(student.press("/submit", server.right()))
    write_folder(folder, drawn_exam(OWN, variants=1, folder=FIXTURES / "programmes"))
    with pytest.raises(InputError, match="give the exam's answers away"):
        start(practice=True)


def test_every_type_but_an_open_question_can_be_practised(start, folder):
    about_the_first = {"type": "open", "same_as": 1, "answer": "The exam's own proof."}
    write_folder(folder, drawn_exam(*TYPES, about_the_first, variants=1))
    server = start(practice=True)
    student = visitor(server)
    paper = server.site.paper(server.seat())
    assert [task.stored.type for task in paper.tasks] == [name for name in TYPES if name != "open"]
    solution, full = text_of(student.press("/submit", server.right())), paper.variant.points
    assert f"Mark: {full} / {full}" in solution
    assert "own proof" not in solution


def test_a_practice_server_knows_nothing_of_the_exams_students(start, folder, exam):
    write_folder(folder, replace(exam, language="fr"))
    sitting, practising = start(), start(practice=True)
    assert Visitor(practising.url).open(f"/enter?key={sitting.seat().token}").page.status_code == 403
    assert practising.teacher().get(practising.url + "/teacher/gradebook.csv").status_code == 404
    assert Visitor(sitting.url).press("/practice/start").status_code == 404
    with pytest.raises(InputError, match="belongs to an exam"):
        start(sitting.site.database.url.render_as_string(), practice=True)
