"""Two people at once, work that comes late, and a folder that changes under the server."""

import time
from dataclasses import replace

import pytest

from exgen.errors import InputError
from exgen.exam.stored import Heading, Student
from exgen.server import handing_in, marks
from exgen.server.rebuilds import is_correction
from exgen.server.student_lines import students_in
from tests.exams import drawn_exam
from tests.server.harness import (
    EXERCISES,
    ROSTER,
    Visitor,
    arrange,
    gradebook,
    history,
    score,
    text_of,
    write_folder,
)

HERE = "/teacher/students/1"


def given(server):
    return {part: (m.score, m.comment) for part, m in marks.hand_marks(server.site, server.seat()).items()}


def test_two_markers_keep_each_others_marks_and_see_a_real_conflict(server):
    server.student().press("/submit")
    a, b = server.teacher().open(HERE), server.teacher().open(HERE)
    form = dict.fromkeys(("score:1.z", "comment:1.z", "score:1.x", "comment:1.x"), "")
    a.press(HERE + "/marks", form | {"score:1.z": "0,5"})
    b.press(HERE + "/marks", form | {"score:1.x": "1", "comment:1.z": "Nearly."})
    assert b.press(HERE + "/marks", form | {"score:1.z": "1/2"}).ok  # they agree
    assert given(server) == {"1.z": ("1/2", "Nearly."), "1.x": ("1", "")}
    mine = {"score:1.z": "1", "comment:1.y": "Not lost."}
    clash = b.press(HERE + "/marks", form | mine)
    assert (clash.status_code, given(server)["1.z"][0]) == (409, "1/2")
    assert "Hand mark → 0.5" in text_of(clash)
    assert 'value="Not lost."' in clash.text
    b.shown(clash).press(HERE + "/marks", mine)
    b.open(HERE).press(HERE + "/marks", {"score:1.x": ""})
    assert given(server) == {"1.z": ("1", "Nearly."), "1.y": ("", "Not lost.")}
    changes = [(each.part, each.score) for each in reversed(marks.mark_history(server.site, server.seat()))]
    assert [mark for part, mark in changes if part == "1.z"] == ["1/2", "1/2", "1"]
    assert changes[-1] == ("1.x", "")


def test_marks_typed_for_a_replaced_submission_stay_on_the_form(start):
    server = start()
    student, teacher = server.student(), server.teacher()
    arrange(teacher, attempts=2), student.press("/submit"), teacher.open(HERE)
    student.press("/submit", {"1.z:text": "1"}, attempt=2)
    reply = teacher.press(HERE + "/marks", {"comment:1.z": "A long remark."})
    assert (reply.status_code, 'value="A long remark."' in reply.text, given(server)) == (409, True, {})


def test_stale_settings_and_details_change_only_what_was_edited(start):
    server = start()
    stale = server.teacher()
    arrange(server.teacher(), closes=60)
    closes = server.site.sitting().closes
    assert stale.press("/teacher/settings", opens="", closes="", attempts=2).ok
    clash = stale.press("/teacher/settings", opens="", closes="2099-01-01T10:00", attempts=2)
    assert (clash.status_code, 'value="2099-01-01T10:00"' in clash.text) == (409, True)
    assert (server.site.sitting().closes, server.site.sitting().attempts) == (closes, 2)
    stale.open(HERE)
    server.teacher().open(HERE).press(HERE + "/details", name="Ada Byron", minutes=20, attempts=0)
    stale.press(HERE + "/details", name="Ada King", minutes=0, attempts=0)
    assert stale.press(HERE + "/details", name="Ada Byron", minutes=5, attempts=0).status_code == 409
    assert (server.seat().name, server.seat().extra_minutes) == ("Ada King", 20)


def test_only_what_was_begun_in_time_is_kept_and_only_once(server):
    student = server.student()
    arrange(server.teacher(), closes=-2)
    for ago, kept in ((5, False), (150, True), (150, True)):
        typed = {"1.z:text": "7", "at:1.z": time.time() - ago, "since": time.time() - ago}
        assert student.press("/draft", typed, part="1.z").json()["kept"] == kept
    assert ([each.how for each in history(server)], server.seat().counted) == (["offline"], None)


@pytest.mark.parametrize("extra", [{"minutes": 30, "attempts": 0}, {"minutes": 30, "attempts": 1}])
def test_an_extension_after_the_result_works_or_says_why_not(start, extra):
    server = start()
    student, teacher = server.student(), server.teacher()
    student.press("/submit"), arrange(teacher, closes=-5), teacher.press("/teacher/release", released="yes")
    assert "Worked solution" in student.read()
    assert "does not reopen the exam" in text_of(arrange(teacher, closes=-1))
    told = teacher.open(HERE).press(HERE + "/details", extra)
    if not extra["attempts"]:
        assert "does not reopen the exam" in text_of(told)
        told = teacher.press(HERE + "/reopen")
    assert "can work until" in text_of(told)
    assert "Change my answers" in student.read()
    assert "Worked solution" in text_of(student.open("/?again").press("/submit", server.right()))
    assert score(server)[0] == score(server)[1]


def test_an_extra_attempt_that_was_never_used_hides_no_released_result(start):
    server = start()
    student, teacher = server.student(), server.teacher()
    student.press("/submit"), teacher.open(HERE).press(HERE + "/details", minutes=0, attempts=1)
    teacher.press("/teacher/release", released="yes")
    assert "Worked solution" in student.read()


@pytest.mark.parametrize("end", ["closing", "release", "fewer attempts"])
def test_a_second_attempts_draft_goes_to_review(start, end):
    server = start()
    student, teacher = server.student(), server.teacher()
    arrange(teacher, attempts=2), student.press("/submit")
    student.press("/draft", {"1.z:text": server.right()["1.z:text"]}, part="1.z")
    assert "has a newer draft" in teacher.read("/teacher")
    if end == "release":
        teacher.press("/teacher/release", released="yes")
    else:
        arrange(teacher, closes=-1, attempts=2) if end == "closing" else arrange(teacher, attempts=1)
    handing_in.collect_overdue(server.site), handing_in.collect_overdue(server.site)
    assert ([each.how for each in history(server)], score(server)[0]) == (["submitted", "unsubmitted"], "0")
    assert "was not submitted" in teacher.read("/teacher/review")
    teacher.press(HERE + "/count", submission=history(server)[1].id)
    assert score(server)[0] == "1"


def test_a_dropped_students_link_ends_and_their_work_stays(start, database, folder, exam):
    server = start(database)
    ada, teacher = server.student(), server.teacher()
    ada.press("/submit"), teacher.press("/teacher/links", students="Added By Hand")
    write_folder(folder, replace(exam, variants=exam.variants[1:]))
    teacher.press("/teacher/remark")
    assert "not signed in" in ada.read()
    assert [server.student(k).page.status_code for k in range(3)] == [403, 200, 200]
    assert server.seat().token not in teacher.read("/teacher/links.csv")
    assert "Ada Byron" in [row["name"] for row in gradebook(teacher)]
    teacher.press(HERE + "/readmit"), teacher.press("/teacher/remark")
    assert "were received" in text_of(server.student().page)


def test_a_roster_with_other_ids_keeps_each_seat(start, folder):
    write_folder(folder, drawn_exam(*EXERCISES, students=[Student("1", "Li Na"), Student("2", "Noor")]))
    links = [seat.token for seat in start().site.seats()]
    write_folder(folder, drawn_exam(*EXERCISES, students=[Student("2", "Li Na"), Student("S9", "Noor")]))
    seats = [(seat.token, seat.student_id, seat.dropped) for seat in start().site.seats()]
    assert seats == [(links[0], "2", False), (links[1], "S9", False)]


def test_another_exam_is_refused_once_a_student_has_started(start, folder, exam):
    server, other = start(), drawn_exam("dual", students=ROSTER, seed=exam.seed)
    server.student().press("/submit")
    write_folder(folder, other)
    assert "holds another exam" in text_of(server.teacher().press("/teacher/remark"))
    with pytest.raises(InputError, match="--same-exam"):
        start()
    assert server.student(1).hidden["variant"] == exam.variants[1].id
    retitled = replace(exam, heading=Heading("Homework 2"))
    easier = drawn_exam({**EXERCISES[0], "pivots": 1}, variants=1, seed=exam.seed)
    builds = [retitled, easier, replace(retitled, seed="2"), replace(easier, seed="2")]
    assert [is_correction(exam, build) for build in builds] == [True, True, False, False]


def test_the_teacher_who_opens_a_students_link_starts_nothing(start):
    server = start()
    teacher = server.teacher().open(server.link())
    assert "nothing was started" in text_of(teacher.page)
    assert ("Ada Byron" in teacher.read("/teacher"), server.seat().started) == (True, False)
    assert Visitor(server.url).press("/enter", key=server.seat().token).status_code == 403


@pytest.mark.parametrize(
    ("line", "student"),
    [
        ("New Kid,2001,new@example.org", ("2001", "New Kid", "new@example.org")),
        ("0042\tKid\tNew\tnew@example.org\tTD1", ("0042", "Kid New", "new@example.org")),
        ('"Kid, New";E2001X', ("E2001X", "Kid New", "")),
        ("New Kid 2001 <n2001@example.org>", ("2001", "New Kid", "n2001@example.org")),
        ("New Kid (7)", ("7", "New Kid", "")),
        ("Student 2", ("", "Student 2", "")),
        ("name,id,email\nNew Kid,jdoe,", ("jdoe", "New Kid", "")),
    ],
)
def test_a_pasted_line_gives_a_name_an_id_and_an_email(line, student):
    assert students_in(line) == [Student(*student)]


def test_a_blank_open_answer_waits_for_nobody(start, folder):
    essay = {"type": "open", "question": "Why?", "points": 4}
    write_folder(folder, drawn_exam(*EXERCISES, essay, essay, variants=2))
    server = start()
    server.student(0).press("/submit", {"1.z:text": "-1", "2.answer:text": " \r\n"})
    server.student(1).press("/submit", {"3.answer:text": "Because."})
    assert score(server)[0] == "0"
    states = [(seat.incomplete, seat.review) for seat in server.site.seats()]
    assert states == [(False, []), (True, ["To be marked by hand: 3a."])]
