"""The teacher's pages."""

from __future__ import annotations

import math
import re
import time
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from flask import Blueprint, Response, redirect, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import func, select, update

from exgen.answers import Number, Unreadable
from exgen.document.text import Text
from exgen.errors import InputError
from exgen.exam.stored import Student
from exgen.grading.corrections import Given
from exgen.server import downloads, enrolment, handing_in, marks, schedule, visit
from exgen.server.database import locked_seat, sitting
from exgen.server.enrolment import tidy
from exgen.server.lti import outbox
from exgen.server.schema import Course, Seat, Submission
from exgen.server.secret_keys import new_token
from exgen.server.visit import Refusal, page, settings, site

MAX_ADDED = 200  # students in one request, since each may need a variant drawn
PATIENCE_SECONDS = 1  # for which the class page waits for marks, since it is reloaded during the exam

pages = Blueprint("teacher", __name__, url_prefix="/teacher")


@pages.before_request
def _guard() -> None:
    visit.require_teacher()
    if site().practice and request.endpoint not in ("teacher.overview", "teacher.admit_course"):
        raise Refusal(404, "not_found")


def _back(endpoint: str = ".overview", **values: Any) -> ResponseReturnValue:
    return redirect(url_for(endpoint, **values), 303)


def _whole(name: str, least: int, most: int) -> int:
    value = request.form.get(name, type=int)
    if value is None or not least <= value <= most:
        raise Refusal(400, "range", least=least, most=most)
    return value


def _seat(seat_id: int) -> Seat:
    seat = site().seat(seat_id) if seat_id < 2**31 else None
    if seat is None:
        raise Refusal(404, "not_found")
    return seat


def _marked_seats(patience: float = math.inf) -> list[Seat]:
    end = time.monotonic() + patience
    marks.mark_stale(site(), lambda: time.monotonic() > end)
    return sorted(site().seats(), key=lambda seat: (not seat.name, seat.name.casefold(), seat.id))


@pages.get("")
def overview() -> ResponseReturnValue:
    with site().database.reading() as session:
        courses = list(session.scalars(select(Course).order_by(Course.id)))
        if site().practice:
            visitors, rounds = session.execute(select(func.count(Seat.id), func.sum(Seat.number))).one()
            figures = {"visitors": visitors, "rounds": rounds or 0}
            return page("teacher/practice.html", courses=courses, address=visit.base_url(), **figures)
        times = {row.id: row.at for row in session.execute(select(Submission.id, Submission.at))}
    seats = _marked_seats(PATIENCE_SECONDS)
    return page(
        "teacher/overview.html", seats=seats, times=times, courses=courses, unsent=outbox.unsent(site())
    )


@pages.post("/settings")
def arrange() -> ResponseReturnValue:
    attempts = _whole("attempts", 1, schedule.MAX_ATTEMPTS)
    try:
        # Without a script to add the browser's offset, the page says that its times are UTC.
        opens, closes = (
            re.sub(r"T\d\d:\d\d$", r"\g<0>Z", request.form[name]) for name in ("opens", "closes")
        )
        schedule.arrange(site(), opens, closes, attempts)
    except InputError:
        raise Refusal(400, "times") from None
    return _back()


@pages.post("/release")
def release() -> ResponseReturnValue:
    with site().database.writing() as session:
        sitting(session, lock=True).released = request.form["released"] == "yes"
    return _back()


@pages.post("/remark")
def remark() -> ResponseReturnValue:
    before = {seat.id: (seat.score, seat.maximum) for seat in _marked_seats() if seat.counted}
    marks.reread(site())
    changed = sum(before[s.id] != (s.score, s.maximum) for s in _marked_seats() if s.id in before)
    return _back(remarked=changed)


@pages.post("/resend")
def resend() -> ResponseReturnValue:
    outbox.retry_now(site())
    return _back()


@pages.post("/courses")
def admit_course() -> ResponseReturnValue:
    with site().database.writing() as session:
        chosen = update(Course).where(Course.id == _whole("course", 1, 2**31 - 1))
        session.execute(chosen.values(admitted=request.form["admitted"] == "yes"))
    return _back()


@pages.get("/review")
def review() -> ResponseReturnValue:
    return page("teacher/review.html", seats=[seat for seat in _marked_seats() if seat.review])


def _linked_seats() -> list[Seat]:
    """Once its link is shown, a spare variant can no longer go to a student who comes from the LMS."""
    with site().database.writing() as session:
        sitting(session, lock=True)
        session.execute(update(Seat).where(~Seat.issued).values(issued=True))
    return site().seats()


@pages.get("/links")
def links() -> ResponseReturnValue:
    return page("teacher/links.html", seats=_linked_seats(), address=visit.base_url(), most=MAX_ADDED)


@pages.post("/links")
def add_students() -> ResponseReturnValue:
    lines = [line for line in request.form["students"].splitlines() if tidy(line)]
    if len(lines) > MAX_ADDED:
        raise Refusal(400, "too_many", most=MAX_ADDED)
    for line in lines:
        email = next((word for word in re.split(r"[\s,;<>]+", line) if "@" in word), "")
        name = tidy(re.sub("[,;<>]", " ", line.replace(email, "")))
        enrolment.admit(site(), Student(name=name, email=tidy(email)))
    return _back(".links")


@pages.get("/students/<int:seat_id>")
def student(seat_id: int) -> ResponseReturnValue:
    marks.mark_stale(site())
    return _student_page(_seat(seat_id))


def _student_page(seat: Seat, mistakes: Mapping[str, Text] | None = None) -> ResponseReturnValue:
    """With `mistakes`, by part, the hand marks are those of the form that was just refused."""
    with site().database.reading() as session:
        history = handing_in.history(session, seat)
    result = marks.result(site(), seat) if seat.counted else None
    values: dict[str, Any] = {"result": result, "history": history, "by_hand": marks.hand_marks(site(), seat)}
    values |= {"mistakes": mistakes or {}, "deadline": handing_in.deadline(settings(), seat)}
    return page(
        "teacher/student.html", 400 if mistakes else 200, seat=seat, paper=site().paper(seat), **values
    )


@pages.post("/students/<int:seat_id>/details")
def details(seat_id: int) -> ResponseReturnValue:
    minutes = _whole("minutes", 0, schedule.MAX_EXTRA_MINUTES)
    attempts, seat = _whole("attempts", 0, schedule.MAX_ATTEMPTS), _seat(seat_id)
    with site().database.writing() as session:
        seat = locked_seat(session, seat.id)
        # A further attempt, given knowingly, outweighs having seen the solution.
        seat.saw_solution = seat.saw_solution and attempts <= seat.extra_attempts
        seat.extra_minutes, seat.extra_attempts, seat.name = minutes, attempts, tidy(request.form["name"])
        seat.revision += 1  # marks.toml may name the student
    return _back(".student", seat_id=seat_id)


@pages.post("/students/<int:seat_id>/link")
def renew_link(seat_id: int) -> ResponseReturnValue:
    seat = _seat(seat_id)
    with site().database.writing() as session:
        locked_seat(session, seat.id).token = new_token()
    return _back(".links")


@pages.post("/students/<int:seat_id>/collect")
def collect(seat_id: int) -> ResponseReturnValue:
    handing_in.collect(site(), _seat(seat_id).id)
    return _back(".student", seat_id=seat_id)


@pages.post("/students/<int:seat_id>/count")
def count(seat_id: int) -> ResponseReturnValue:
    chosen, seat = _whole("submission", 1, 2**31 - 1), _seat(seat_id)
    with site().database.writing() as session:
        seat = locked_seat(session, seat.id)
        if chosen not in [each.id for each in handing_in.history(session, seat)]:
            raise Refusal(404, "not_found")
        seat.counted, seat.drafted, seat.revision = chosen, False, seat.revision + 1
    return _back(".student", seat_id=seat_id)


@pages.post("/students/<int:seat_id>/reviewed")
def reviewed(seat_id: int) -> ResponseReturnValue:
    latest, seat = _whole("submission", 1, 2**31 - 1), _seat(seat_id)
    with site().database.writing() as session:
        seat = locked_seat(session, seat.id)
        seat.reviewed, seat.revision = latest, seat.revision + 1
    return _back(".review")


@pages.post("/students/<int:seat_id>/marks")
def hand_mark(seat_id: int) -> ResponseReturnValue:
    seat = _seat(seat_id)
    if seat.counted != _whole("submission", 1, 2**31 - 1):
        raise Refusal(409, "resubmitted")
    given, mistakes = {}, {}
    for part in marks.result(site(), seat).parts:
        try:
            given[part.id] = _given(part.id, part.max)
        except Unreadable:
            mistakes[part.id] = visit.exam().style.say("server.error.score", part=part.id, most=part.max)
    if mistakes:  # an error page would lose every other mark and comment on the form
        return _student_page(seat, mistakes)
    marks.set_hand_marks(site(), seat, {part: mark for part, mark in given.items() if mark != Given()})
    return _back(".student", seat_id=seat_id)


def _given(part: str, points: Fraction) -> Given:
    typed, comment = (request.form.get(f"{box}:{part}", "").strip() for box in ("score", "comment"))
    if not typed:
        return Given(None, comment)
    score = Number().read(typed)
    if score is None or not 0 <= score <= points:
        raise Unreadable("server.error.score", part=part, most=points)
    return Given(Fraction(score.numerator, score.denominator), comment)


@pages.get("/report")
def report() -> ResponseReturnValue:
    """The same page as `exgen grade` writes, which carries its own styles and no script."""
    policy = visit.content_policy(style_src="'unsafe-inline'", script_src="'none'")
    return Response(downloads.report(site()), headers={"Content-Security-Policy": policy})


@pages.get("/<any('gradebook.csv', 'gradebook.xlsx', 'links.csv'):name>")
def download(name: str) -> ResponseReturnValue:
    if name == "links.csv":
        data = downloads.links(site(), _linked_seats(), visit.base_url())
    else:
        data = downloads.gradebook(site(), name.partition(".")[2])
    kind = "text/csv" if name.endswith(".csv") else downloads.XLSX
    return Response(data, mimetype=kind, headers={"Content-Disposition": f"attachment; filename={name}"})
