"""One exercise a page, without a script."""

import re

import pytest

from exgen.server import schedule
from tests.exams import drawn_exam
from tests.server.harness import EXERCISES, ROSTER, history, text_of


@pytest.fixture(scope="module")
def exam():
    return drawn_exam(*EXERCISES, {"type": "dual", "same_as": 1}, students=ROSTER)


def exercises_in(page):
    return set(re.findall(r'name="(\d+)\.\w+:', page.text))


def test_turning_saves_a_page_and_submitting_hands_in_all_of_them(start):
    server = start()
    student = server.student()
    assert exercises_in(student.page) == {"1"}
    student.shown(student.press("/turn", {"1.z:text": "5", "1.x:0": "2"}, to="2"))
    assert exercises_in(student.page) == {"2"}
    assert "maximise" in text_of(student.page)  # the programme of exercise 1, which it goes on with
    assert re.findall(r'class="count">(\d+)/', student.page.text) == ["1", "0"]
    student.shown(student.press("/turn", {"2.dual:text": "min y1"}, to="1"))
    student.press("/submit", {"1.z:text": "6"})  # with 1.x emptied
    assert history(server)[0].fields == {"2.dual:text": "min y1", "1.z:text": "6"}


def test_a_form_that_names_no_page_is_the_whole_sheet(start):
    server = start()
    student = server.student()
    student.press("/draft", {"2.dual:text": "min y1"}, part="2.dual")
    assert exercises_in(student.open("/?exercise=all").page) == {"1", "2"}
    student.press("/submit", {"1.z:text": "6"}, page=None)
    assert history(server)[0].fields == {"1.z:text": "6"}


def test_a_page_turned_too_late_is_kept_but_does_not_count(start):
    server = start()
    student = server.student()
    ahead = f"{server.url}/exercise/2?variant={student.hidden['variant']}"
    assert exercises_in(student.get(ahead)) == {"2"}
    schedule.arrange(server.site, None, "2020-01-01", None)
    assert exercises_in(student.press("/turn", {"1.z:text": "5"}, to="2")) == set()
    assert [(each.refused, each.fields) for each in history(server)] == [(True, {"1.z:text": "5"})]
    assert student.get(ahead).status_code == 409
