"""Sitting an exam and marking it, over HTTP, on each database."""

import csv
import io
import json
import re
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import openpyxl
import pytest

from exgen.errors import InputError
from exgen.exam import sources
from exgen.exam.stored import Student
from exgen.server import enrolment, handing_in, people
from exgen.server.database import locked_seat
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


def test_a_student_gets_the_variant_of_the_paper_sheet_at_every_visit(server, exam):
    for index, variant in enumerate(exam.variants):
        assert [server.student(index).hidden["variant"] for _ in range(2)] == [variant.id] * 2
    assert "Zoé &lt;b&gt;Roux" in server.student(1).page.text


def test_drafts_are_saved_part_by_part_and_say_how_they_read(server):
    one_tab, other_tab = server.student(), server.student()
    reply = one_tab.press("/draft", {"1.z:text": "0,75", "1.x:0": "2"}, part=["1.z", "1.x"]).json()
    assert "<mfrac>" in reply["readings"]["1.z"]["html"]
    assert reply["readings"]["1.x"] == {"state": "unreadable", "html": "Not read yet: fill in every box."}
    other_tab.press("/draft", {"1.y:1": "7", "1.z:text": "stale"}, part="1.y")
    one_tab.press("/draft", part="1.x")
    assert server.seat().draft == {"1.z:text": "0,75", "1.y:1": "7"}
    assert 'value="0,75"' in server.student().page.text


def test_nothing_of_the_marking_reaches_the_browser_before_release(server):
    """A right and a wrong answer must look alike in every reply, but for the answer itself."""
    student, teacher, right = server.student(), server.teacher(), server.right()
    replies = [
        student.press("/draft", {"1.z:text": z}, part="1.z", check="1.z").text
        for z in (right["1.z:text"], "9999")
    ]
    shapes = [json.loads(reply) for reply in replies]
    assert [(shape["verdicts"], shape["readings"]["1.z"]["state"]) for shape in shapes] == [({}, "read")] * 2
    receipt = student.press("/submit", right)
    score(server)
    for page in (
        student.page.text,
        receipt.text,
        student.open("/?answers").page.text,
        student.open("/?again").page.text,
    ):
        assert not re.search("verdict|Worked solution|Mark:|Correct|unguessable-seed", page)
    assert f"Read as: {right['1.z:text']}" in student.read("/?answers")
    assert student.get(server.url + "/practice/solution").status_code == 404
    teacher.press("/teacher/release", released="yes")
    assert "Worked solution" in student.read()
    assert f"Mark: {server.seat().maximum} / {server.seat().maximum}" in student.read()
    assert "Worked solution" not in server.student(1).read()  # who has not submitted
    teacher.press("/teacher/release", released="no")
    assert "Worked solution" not in student.read()


def test_the_sheet_does_not_depend_on_the_stored_keys(start, folder, exam):

    def sheet(server):
        return re.sub('data-now="[^"]*"', "", server.student().page.text)

    before = sheet(start())
    blanked = [
        replace(
            v,
            exercises=tuple(
                replace(e, parts=tuple(replace(p, answer="KEY") for p in e.parts)) for e in v.exercises
            ),
        )
        for v in exam.variants
    ]
    write_folder(folder, replace(exam, variants=tuple(blanked)))
    after = start()
    assert "KEY" in after.seat(1).variant
    assert sheet(after) == before
    assert "KEY" not in after.student(1).page.text


def test_opening_and_closing_times_and_extra_time(server):
    teacher = server.teacher()
    arrange(teacher, opens=5)
    early = server.student()
    assert "opens on" in text_of(early.page)
    assert "maximise" not in early.page.text
    assert early.press("/submit", variant=json.loads(server.seat().variant)["id"]).status_code == 409
    arrange(teacher, opens=-20, closes=5)
    late, favoured = server.student(0), server.student(1)
    arrange(teacher, opens=-20, closes=-10)
    teacher.press(f"/teacher/students/{server.seat(1).id}/details", minutes=15, attempts=0, name="Zoé")
    assert late.press("/draft", {"1.z:text": "1"}, part="1.z").status_code == 409
    assert "does not count" in text_of(late.press("/submit", server.right()))
    assert "were received" in text_of(favoured.press("/submit", server.right(1)))
    assert "The exam is closed" in server.student(2).read()
    assert score(server) == ("", "")
    assert "was refused" in teacher.read("/teacher/review")
    teacher.press(f"/teacher/students/{server.seat().id}/count", submission=history(server)[0].id)
    assert score(server) == score(server, 1) != ("", "")
    assert "nothing to review" in teacher.read("/teacher/review")
    assert arrange(teacher, opens=5, closes=1).status_code == 400


def test_a_draft_is_handed_in_when_time_runs_out_and_uses_no_attempt(server):
    student, teacher = server.student(), server.teacher()
    student.press("/draft", {"1.z:text": server.right()["1.z:text"]}, part="1.z")
    arrange(teacher, closes=5)
    handing_in.collect_overdue(server.site)
    assert history(server) == []
    arrange(teacher, closes=-1)
    for _ in range(2):
        handing_in.collect_overdue(server.site)
    assert [each.how for each in history(server)] == ["collected"]
    assert score(server)[0] == "1"
    arrange(teacher, closes=30)
    teacher.press("/teacher/release", released="yes")
    assert "Worked solution" not in student.read()
    student.press("/submit", server.right())
    assert score(server)[0] == score(server)[1]


def test_the_last_attempt_counts_and_every_one_is_kept_as_typed(server):
    student, teacher = server.student(), server.teacher()
    arrange(teacher, attempts=2)
    odd = {"1.z:text": "  <script>\0'; DROP 😀 ", "1.x:0": "1 1/2"}
    student.press("/submit", odd)
    assert "out of date" in text_of(student.press("/submit", {"1.z:text": "3"}))
    student.open("/?again").press("/submit", server.right())
    assert "attempts were used" in text_of(student.press("/submit", {"1.z:text": "4"}, attempt=3))
    assert [each.how for each in history(server)] == ["submitted", "stale", "submitted", "spent"]
    assert history(server)[0].fields == odd
    assert score(server)[0] == score(server)[1]
    assert "<script>" not in teacher.open(f"/teacher/students/{server.seat().id}").page.text


def test_seeing_the_solution_ends_the_attempts(server):
    student, teacher = server.student(), server.teacher()
    arrange(teacher, attempts=3)
    student.press("/submit", {"1.z:text": "-1"})
    teacher.press("/teacher/release", released="yes")
    assert "Worked solution" in student.read()
    teacher.press("/teacher/release", released="no")
    student.press("/submit", server.right(), attempt=2)
    assert score(server)[0] == "0"


def test_hand_marks_corrections_and_new_points_all_reach_the_gradebook(server, folder):
    student, teacher = server.student(), server.teacher()
    student.press("/submit", {**server.right(), "1.z:text": "lots"})
    full, here = int(score(server)[1]), f"/teacher/students/{server.seat().id}"
    assert server.site.paper(server.seat()).variant.labels("1.z") in teacher.read("/teacher/review")
    assert teacher.open(here).press(here + "/marks", {"score:1.z": "2"}).status_code == 400
    teacher.press(here + "/marks", {"score:1.z": "0,5", "comment:1.z": "Nearly."})
    assert "nothing to review" in teacher.read("/teacher/review")
    assert float(gradebook(teacher)[0]["score"]) == full - 0.5

    decisions = 'scale = 20\nvoid = ["1.y"]\n[marks."ada@example.org"]\n"1.basis" = 0\n'
    (folder / "teacher" / "marks.toml").write_text(decisions, encoding="utf-8")
    write_folder(folder, drawn_exam({**EXERCISES[0], "points": {"x": 5}}, students=ROSTER, seed="another"))
    assert "one mark changed" in text_of(teacher.press("/teacher/remark"))
    ada, zoe = gradebook(teacher)
    assert (ada["1.x"], ada["1.y"], ada["1.basis"], ada["1.z"]) == ("5", "0", "0", "0.5")
    assert (ada["max"], zoe["status"]) == (str(full + 3), "missing")
    sheet = openpyxl.load_workbook(
        io.BytesIO(teacher.get(server.url + "/teacher/gradebook.xlsx").content)
    ).active
    assert sheet["F2"].value == float(ada["score"])
    assert "Zoé <b>Roux" in teacher.read("/teacher/report")
    teacher.press("/teacher/release", released="yes")
    assert "Nearly." in student.read()
    assert "/ 20)" in student.read()

    (folder / "teacher" / "marks.toml").write_text('void = ["9.q"]', encoding="utf-8")
    assert 'no part "9.q"' in text_of(teacher.press("/teacher/remark"))
    assert gradebook(teacher)[0] == ada


def test_marking_again_replaces_the_totals_of_an_earlier_grader(server):
    server.student().press("/submit", server.right())
    right = score(server)
    with server.site.database.writing() as session:
        locked_seat(session, server.seat().id).score = "1"
    assert "one mark changed" in text_of(server.teacher().press("/teacher/remark"))
    assert score(server) == right


def test_a_rebuild_changes_only_the_variants_that_nobody_has_seen(start, database, folder, exam):
    first = start(database)
    links = [seat.token for seat in first.site.seats()]
    student, right = first.student(), first.right()
    enrolment.admit(first.site, Student(name="Spare")), enrolment.admit(first.site, Student(name="Further"))
    rebuilt = drawn_exam("optimum", students=[*reversed(ROSTER), None], seed="2")
    write_folder(folder, rebuilt)
    (folder / "teacher" / "marks.toml").write_text('award = ["1.y"]', encoding="utf-8")
    with pytest.raises(InputError, match="holds another exam"):
        start(database)
    second = start(database, same_exam=True)
    assert [seat.token for seat in second.site.seats()][:3] == links
    shown = [second.student(index).hidden["variant"] for index in range(4)]
    assert shown[:3] == [exam.variants[0].id, rebuilt.variants[0].id, rebuilt.variants[2].id]
    assert second.site.paper(second.seat(3)).variant.exercises[0].type == "optimum"
    student.press("/submit", right)
    assert score(second) == (str(exam.variants[0].points),) * 2


def test_a_class_larger_than_the_build_gets_further_variants(start, database):
    """Two servers share the database, and each must allow for what the other draws."""
    servers = [start(database), start(database)]
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda k: enrolment.admit(servers[k % 2].site, Student(name=f"Student {k}")), range(6)))
    reference = drawn_exam(*EXERCISES, variants=8, seed="unguessable-seed")
    stored = [servers[0].site.paper(seat).variant for seat in servers[0].site.seats()]
    assert stored == list(reference.variants)


def test_the_teacher_adds_students_and_downloads_their_links(server):
    teacher = server.teacher()
    for _ in range(2):
        teacher.press("/teacher/links", students="=Noor Haddad <noor@example.org>\n\nLi Na")
    text = teacher.get(server.url + "/teacher/links.csv").content.decode("utf-8-sig")
    rows = list(csv.DictReader(io.StringIO(text)))
    assert [row["name"] for row in rows[2:]] == ["'=Noor Haddad", "Li Na"]
    assert Visitor(server.url).open(rows[3]["link"]).hidden["variant"] == rows[3]["variant"]


def test_without_a_roster_students_name_themselves_and_namesakes_keep_their_rows(start, folder):
    write_folder(folder, drawn_exam(*EXERCISES, variants=3))
    server = start()
    for index in range(2):
        server.student(index).press("/submit", {"name:text": "Li Na"})
    assert [row["name"] for row in gradebook(server.teacher())] == ["Li Na", "Li Na (Student 2)"]


@pytest.mark.parametrize(
    ("known", "found"),
    [
        (Student(email="ADA@example.org", name="Other"), "0042"),
        (Student(id="0043"), "0043"),
        (Student(name="BYRON, Ada"), "0042"),
        (Student(name="Ada Byron", email="namesake@example.org"), None),
        (Student(), None),
    ],
)
def test_matching_the_roster(known, found):
    seats = [people.Person(student_id=s.id, name=s.name, email=s.email) for s in (*ROSTER, Student())]
    assert getattr(people.find(seats, known), "student_id", None) == found


def test_a_student_is_seated_even_when_no_different_variant_is_left(start, monkeypatch, caplog):
    monkeypatch.setattr(sources, "question_traits", lambda *_: [b"all alike"])
    monkeypatch.setattr(sources, "MAX_REPEATS", 1)
    server = start()
    assert [enrolment.admit(server.site, Student(name=name)).number for name in "AB"] == [3, 4]
    assert "repeats" in caplog.text


def test_a_paper_that_cannot_be_marked_holds_up_no_other(start, folder):
    (folder / "teacher" / "marks.toml").write_text('[marks."0042"]\n"1.z" = 50', encoding="utf-8")
    server = start()
    for index in range(2):
        server.student(index).press("/submit")
    assert (score(server, 0)[0], score(server, 1)[0]) == ("", "0")
    assert "Lower the mark" in server.teacher().read("/teacher/review")
