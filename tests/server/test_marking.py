"""Marking as a team: by question, a part's points, queries, and what goes on the review list."""

from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction

import pytest

from exgen.exam.stored import Student
from exgen.server import claims, marks, people, schedule
from tests.server.harness import Visitor, score, text_of

PILE = "/teacher/marking/1.z"


def assistant(server, name):
    return Visitor(server.url).open(
        f"/enter?key={people.appoint(server.site.course, Student(name=name)).token}"
    )


def unreadable(server):
    for k in range(3):
        server.student(k).press("/submit", {**server.right(k), "1.z:text": "see overleaf"})
    marks.mark_stale(server.site)


def given(server, index):
    mark = marks.hand_marks(server.site, server.seat(index)).get("1.z")
    return mark and (mark.score, mark.comment)


def test_two_markers_never_get_the_same_paper(server):
    unreadable(server)
    with ThreadPoolExecutor(5) as pool:
        taken = list(
            pool.map(lambda who: claims.take(server.site, who, "1.z", 0, waiting_only=True), "abcde")
        )
    assert sorted(filter(None, taken)) == [seat.counted for seat in server.site.seats()]


def test_a_mark_is_saved_at_once_reused_and_undone(start):
    unreadable(server := start())
    one, two = assistant(server, "First").open(PILE), assistant(server, "Second").open(PILE)
    assert (one.hidden["paper"], two.hidden["paper"]) == ("1", "2")
    assert one.press(PILE, score="99").status_code == 400
    one.shown(one.press(PILE, choice="1/2", comment="Say it <here>."))
    assert (one.hidden["paper"], given(server, 0)) == ("3", ("1/2", "Say it <here>."))
    assert 'value="1/2 Say it &lt;here&gt;."' in one.page.text
    assert "with another marker" in text_of(one.press(PILE, choice="1/2 Say it <here>."))
    assert given(server, 2) == given(server, 0)
    assert two.press(PILE, paper="3", choice="0").status_code == 409
    assert one.shown(one.press("/teacher/marking/undo")).hidden["paper"] == "3"
    assert (given(server, 2), marks.mark_history(server.site, server.seat())[0].author) == (None, "First")
    two.open(PILE + "?paper=1").press(PILE, choice="0")
    assert "Nothing was undone" in text_of(one.press("/teacher/marking/undo"))
    assert given(server, 0)[0] == "0"


def test_the_paper_of_a_marker_who_has_left_goes_to_another(start, monkeypatch):
    unreadable(server := start())
    monkeypatch.setattr(claims, "CLAIM_SECONDS", -1)
    assert [claims.take(server.site, who, "1.z", 0, waiting_only=True) for who in "ab"] == [1, 1]


def test_a_part_is_voided_awarded_or_reweighted_for_everyone(start):
    unreadable(server := start())
    teacher, (rest, _) = server.teacher(), score(server)
    rest = Fraction(rest)
    for form, expected in [
        ({"how": "void"}, (rest, rest)),
        ({"how": "points", "points": "2,5"}, (rest, rest + Fraction(5, 2))),
        ({"how": "points", "points": "-1"}, (rest, rest + Fraction(5, 2))),
        ({"how": "award"}, (10, 10)),
        ({"how": "reset"}, (rest, 10)),
    ]:
        teacher.press(PILE + "/worth", form), teacher.press("/teacher/remark")
        assert score(server) == tuple(map(str, expected))


def test_a_student_queries_a_released_mark_and_gets_the_reply(server):
    ada, zoe, helper = server.student(0), server.student(1), assistant(server, "Marker")
    ada.press("/submit"), zoe.press("/submit")
    assert ada.press("/query", part="1.z", text="Early").status_code == 403
    schedule.release(server.site, released=True)
    for _ in range(2):
        assert "No reply yet" in text_of(ada.open().press("/query", part="1.z", text="Why <b>0</b>?"))
    assert "Queries (1)" in text_of(helper.open("/teacher/queries").page)
    helper.press("/teacher/queries/1", {"reply:1": "It was blank."})
    assert helper.press("/teacher/queries/1", {"reply:1": "From an old page."}).status_code == 409
    assert "Why <b>0</b>? Marker · It was blank." in ada.read()
    assert "It was blank" not in zoe.read()


def test_a_neighbours_answers_go_on_the_review_list(start):
    server = start()
    server.student(0).press("/submit", server.right(1))
    assert f"{server.site.paper(server.seat(1)).variant.id} (Zoé" in server.teacher().read("/teacher/review")


@pytest.mark.parametrize("minutes", [0, 30])
def test_the_students_view_starts_nothing(start, minutes):
    server = start()
    teacher = server.teacher()
    teacher.press("/teacher/settings", minutes=minutes)
    shown = teacher.get(f"{server.url}/teacher/students/1/view").text
    assert ("<math" in shown, "sheet.js" in shown, 'id="submit"' in shown) == (True, False, False)
    assert (server.seat().started, server.seat().began) == (False, None)
