"""Launches and scores, against lti1p3platform."""

import time
from datetime import datetime

import jwt
import pytest
from sqlalchemy import update

from exgen.exam.stored import Student
from exgen.server import handing_in, marks
from exgen.server.lti import dynamic_registration, launch_checks, outbox
from exgen.server.schema import Delivery, Nonce
from tests.exams import drawn_exam
from tests.server.harness import EXERCISES, Visitor, arrange, history, text_of, write_folder
from tests.server.lms import INSTRUCTOR, LEARNER, TOOL, running_lms, signing_key


@pytest.fixture
def lms(server):
    with running_lms(server.url) as platform:
        platform.register(server.site)
        yield platform


def work(server):
    marks.mark_stale(server.site)
    outbox.send_due(server.site)


def resigned(fields, signer="lms", algorithm="RS256", **changes):
    """The launch with other claims, or another signature. None removes a claim."""
    claims = {**jwt.decode(fields["id_token"], options={"verify_signature": False}), **changes}
    claims = {name: value for name, value in claims.items() if value is not None}
    header = {"kid": jwt.get_unverified_header(fields["id_token"])["kid"]}
    key = signing_key(signer) if signer else None
    return {**fields, "id_token": jwt.encode(claims, key, algorithm, header)}


def test_launches_find_the_roster_then_the_spare_variant_then_a_new_one(server, lms, exam):
    shown = [lms.launch(user).hidden["variant"] for user in ("ada", "new", "shy", "new")]
    assert shown[:2] == [exam.variants[0].id, exam.variants[2].id]
    assert (shown[2][:3], shown[3]) == ("004", shown[1])
    assert [seat.name for seat in server.site.seats()[2:]] == ["Noor Haddad", ""]


def test_only_a_teacher_of_an_admitted_course_gets_the_teachers_pages(server, lms):
    teacher = lms.launch("prof")
    assert teacher.page.url.endswith("/teacher")
    assert f"frame-ancestors {lms.url}" in teacher.page.headers["Content-Security-Policy"]
    assert lms.launch("ada").get(server.url + "/teacher").status_code == 403  # a lecturer elsewhere
    assert lms.launch("parent").page.status_code == lms.launch("ada", "choose").page.status_code == 403
    lms.course = "history"
    assert "not admitted" in text_of(lms.launch("prof").page)
    assert "Course history" in teacher.read("/teacher")
    teacher.press("/teacher/courses", course=2, admitted="yes")
    assert lms.launch("prof").page.ok


def test_forged_expired_and_replayed_launches_are_refused(server, lms):
    def status(visitor, fields):
        return visitor.post(server.url + "/lti/launch", fields, allow_redirects=False).status_code

    now = int(time.time())
    for changes in [
        {"signer": "someone else", launch_checks.CLAIM + "roles": [INSTRUCTOR]},
        {"signer": None, "algorithm": "none"},
        {"iat": now - 900, "exp": now - 2 * launch_checks.LEEWAY_SECONDS},
        {"iat": now + 600},
        {"exp": None},
        {"aud": "another-tool"},
        {"aud": []},
        {"azp": "another-tool"},
        {"iss": lms.url + "/other"},
        {"nonce": "madeup"},
        {"sub": None},
    ]:
        visitor, fields = lms.begin("ada")
        assert status(visitor, resigned(fields, **changes)) == 403, changes
        assert "not signed in" in visitor.read()
    visitor, fields = lms.begin("ada")
    assert status(visitor, {**fields, "id_token": "e30.W10.x"}) == 403
    assert status(Visitor(server.url), fields) == 403  # in another browser
    replayer = Visitor(server.url)
    replayer.cookies.update(visitor.cookies)
    assert (status(visitor, fields), status(replayer, fields)) == (303, 403)
    visitor, fields = lms.begin("ada")
    assert (
        status(visitor, resigned(fields, iat=now + launch_checks.LEEWAY_SECONDS - 5)) == 303
    )  # a clock that is ahead
    visitor, fields = lms.begin("ada")
    with server.site.database.writing() as session:
        session.execute(update(Nonce).values(expires=now - 1))
    assert status(visitor, fields) == 403
    assert visitor.get(server.url + "/lti/login?iss=unknown&login_hint=1").status_code == 403


def test_several_deployments_and_a_login_that_another_worker_finishes(server, lms, start, database):
    lms.register(server.site, ["2"])
    assert lms.launch("ada").page.status_code == 403
    lms.register(server.site, ["1"])
    visitor, fields = lms.begin("ada")
    assert "Ada Byron" in visitor.post(start(database).url + "/lti/launch", fields).text
    lms.registration.set_deployment_id("2")
    assert "not admitted" in text_of(lms.launch("ada").page)  # a deployment numbers its courses itself


def test_scores_wait_for_release_outlast_an_outage_and_rise_in_time(server, lms):
    lms.launch("ada").press("/submit", server.right())
    teacher, full = lms.launch("prof"), float(server.site.paper(server.seat()).variant.points)
    work(server)
    assert lms.scores == []
    lms.down = True
    teacher.press("/teacher/release", released="yes")
    work(server)
    ((delivery, _),) = outbox.unsent(server.site)
    assert (delivery.tries, delivery.due > delivery.stamp) == (1, True)
    assert "HTTP 503" in teacher.read("/teacher")
    lms.down, lms.grants_scores = False, False
    teacher.press("/teacher/resend"), work(server)
    assert "turn on grade sync" in teacher.read("/teacher")
    lms.grants_scores = True
    teacher.press("/teacher/resend"), work(server), work(server)
    assert "0 not sent" in teacher.read("/teacher")

    here = f"/teacher/students/{server.seat().id}"
    lms.loses_replies = True
    teacher.open(here).press(here + "/marks", {"score:1.z": "1/4"}), work(server)
    lms.loses_replies = False
    teacher.open(here).press(here + "/marks", {"score:1.z": ""})
    teacher.press("/teacher/resend"), work(server)
    sent = [(score["userId"], score["scoreGiven"], score["scoreMaximum"]) for score in lms.scores]
    assert sent == [("ada", full, full), ("ada", full - 0.75, full), ("ada", full, full)]


def test_a_zero_is_sent_and_a_dead_workers_score_is_taken_over(server, lms):
    lms.launch("ada").press("/submit")
    server.teacher().press("/teacher/release", released="yes")
    marks.mark_stale(server.site)
    assert outbox._claim(server.site)
    work(server)
    assert lms.scores == []
    with server.site.database.writing() as session:
        session.execute(update(Delivery).values(due=Delivery.due - outbox.LEASE_SECONDS))
    work(server)
    assert [score["scoreGiven"] for score in lms.scores] == [0]


def test_a_score_waits_for_its_hand_marked_part(start, folder):
    essay = {"type": "open", "question": "Why is the dual of the dual the primal?", "points": 4}
    write_folder(folder, drawn_exam(*EXERCISES, essay, variants=1))
    server = start()
    with running_lms(server.url) as lms:
        lms.register(server.site)
        lms.launch("ada").press("/submit", {"2.answer:text": "Transpose\r\ntwice."})
        teacher, here = server.teacher(), f"/teacher/students/{server.seat().id}"
        teacher.press("/teacher/release", released="yes"), work(server)
        assert (lms.scores, "waiting for your mark" in teacher.read("/teacher")) == ([], True)
        teacher.open(here).press(here + "/marks", {"score:2.answer": "3"}), work(server)
        assert [score["scoreGiven"] for score in lms.scores] == [3]


def test_a_practice_launch_keeps_its_variant_and_sends_nothing(start):
    server = start(practice=True)
    with running_lms(server.url) as lms:
        lms.register(server.site)
        assert lms.launch("ada").hidden["variant"] == lms.launch("ada").hidden["variant"]
        lms.launch("ada").press("/submit", server.right())
        assert outbox.unsent(server.site) == []


@pytest.fixture
def unregistered(start):
    """A server on SQLite, and an LMS that it does not know yet."""
    server = start()
    with running_lms(server.url) as platform:
        yield server, platform


@pytest.mark.parametrize("canvas", [False, True])
def test_one_pasted_address_registers_the_tool(unregistered, canvas):
    server, lms = unregistered
    lms.canvas, address = canvas, dynamic_registration.address(server.site.course, server.url)
    assert address in server.teacher().read("/teacher")
    admin = Visitor(server.url)
    assert admin.get(lms.registering(address[:-1])).status_code == 403
    assert "paste it into the LMS" in text_of(admin.get(address))
    for settings, why in [
        ({"issuer": lms.url.replace("127.0.0.1", "localhost")}, "gives the settings of"),
        ({"jwks_uri": "file:///keys"}, "not an https"),
        ({"token_endpoint": None}, "no token_endpoint"),
        ({"registration_endpoint": lms.url + "/nowhere"}, "HTTP 404"),
    ]:
        lms.settings = settings
        assert why in text_of(admin.get(lms.registering(address)))
    lms.settings = {}
    assert (lms.tools, admin.get(lms.login("ada")).status_code) == ([], 403)
    assert "is registered" in text_of(admin.get(lms.registering(address)))
    assert lms.tools[0][TOOL]["messages"][0]["target_link_uri"] == server.url + "/lti/choose"
    lms.launch("ada").press("/submit")
    server.teacher().press("/teacher/release", released="yes"), work(server)
    assert [score["userId"] for score in lms.scores] == ["ada"]


def test_a_score_is_dated_when_handed_in_and_a_changed_mark_is_no_new_submission(unregistered):
    server, lms = unregistered
    lms.register(server.site)
    lms.canvas, lms.allowed_attempts = True, 2
    student, teacher, here = lms.launch("ada"), lms.launch("prof"), "/teacher/students/1"
    student.press("/draft", {"1.z:text": "-1"}, part="1.z")
    arrange(teacher, closes=-5), handing_in.collect_overdue(server.site)
    closed = server.site.sitting().closes
    teacher.press("/teacher/release", released="yes"), work(server)
    teacher.open(here).press(here + "/marks", {"score:1.z": "1"}), work(server)
    assert marks.mark_history(server.site, server.seat())[0].author == "Prof"
    arrange(teacher, closes=5, attempts=2)
    for attempt in (1, 2):  # with the same mark; Canvas has no attempt left for the second
        teacher.press(here + "/reopen"), student.press("/submit", attempt=attempt), work(server)
    dates = [datetime.fromisoformat(score["submission"]["submittedAt"]).timestamp() for score in lms.scores]
    assert dates == pytest.approx(
        [closed, closed, *(each.at for each in history(server)[1:])], abs=0.001, rel=0
    )
    news = [score[outbox.CANVAS_SUBMISSION]["new_submission"] for score in lms.scores]
    assert (news, outbox.unsent(server.site)) == ([True, False, True, False], [])


@pytest.mark.parametrize("canvas", [False, True])
def test_an_ungradable_user_is_named_and_not_tried_again_unasked(unregistered, canvas):
    server, lms = unregistered
    lms.register(server.site)
    lms.launch("ada").press("/submit")
    teacher, enrolled = server.teacher(), lms.users["ada"]
    lms.canvas, lms.users["ada"] = canvas, ([], None, None)
    teacher.press("/teacher/release", released="yes"), work(server)
    with server.site.database.writing() as session:
        session.execute(update(Delivery).values(due=0))
    work(server)
    assert (lms.posts, "Not a gradable student" in teacher.read("/teacher")) == (1, True)
    lms.users["ada"] = enrolled
    teacher.press("/teacher/resend"), work(server)
    assert len(lms.scores) == 1


def test_a_teacher_in_the_student_role_takes_no_variant(server, lms):
    lms.launch("prof")
    lms.users["prof"] = ([LEARNER], "Prof", "prof@example.org")
    assert "not a gradable student" in text_of(lms.launch("prof").page)
    assert [seat.account for seat in server.site.seats()] == [None] * 3
    server.teacher().press("/teacher/links", students="prof@example.org")
    assert "variant" in lms.launch("prof").hidden


@pytest.mark.parametrize("ids", [("S1", "S2"), ("4417", "4418"), ("4418", "S2"), ("S2", "4418")])
def test_a_canvas_launch_finds_the_printed_variant_by_either_id(start, folder, ids):
    namesakes = ids[0] in ("S1", "4417")
    roster = [Student(ids[0], "Haddad, Noor" if namesakes else "Other"), Student(ids[1], "Haddad, Noor")]
    write_folder(folder, exam := drawn_exam(*EXERCISES, students=roster))
    server = start()
    with running_lms(server.url) as lms:
        lms.register(server.site)
        claim = launch_checks.CLAIM
        lms.claims = {claim + "lis": {"person_sourcedid": "S2"}, claim + "custom": {"canvas_user_id": "4418"}}
        assert lms.launch("new").hidden["variant"] == exam.variants[1].id
