"""The teacher's pages."""

from __future__ import annotations

import json
import math
import re
import time
from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from flask import Blueprint, Response, redirect, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import func, select, update

from exgen.answers import Number, Unreadable
from exgen.document.text import Text
from exgen.errors import InputError
from exgen.server import downloads, enrolment, handing_in, marks, schedule, visit
from exgen.server.database import locked_seat, sitting
from exgen.server.enrolment import tidy
from exgen.server.form_edits import Conflict, Edit
from exgen.server.lti import dynamic_registration, outbox
from exgen.server.schema import Course, Fields, Seat, Submission
from exgen.server.secret_keys import new_token
from exgen.server.student_lines import students_in
from exgen.server.visit import Refusal, page, settings, site
from exgen.server.web_paper import asks_the_same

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


def _edit(form: str, typed: Fields) -> Edit:
    """A form's hidden field holds the values that it was shown with. A box that is not sent is unchanged."""
    try:
        seen = dict(json.loads(request.form.get(f"seen-{form}", "{}")))
    except (TypeError, ValueError, RecursionError):
        raise Refusal(400, "stale_page") from None
    return Edit({name: text for name, text in typed.items() if name in request.form}, seen)


@dataclass(frozen=True)
class _Unsaved:
    """A refused form, to show again: an error page would lose all that was typed on it."""

    changes: Fields = field(default_factory=dict)
    conflicts: Fields = field(default_factory=dict)  # what someone else has stored meanwhile
    mistakes: Mapping[str, Text] = field(default_factory=dict)  # by part
    resubmitted: bool = False  # the marks were for a submission that no longer counts

    @property
    def status(self) -> int:
        return 400 if self.mistakes else 409 if self.conflicts or self.resubmitted else 200


def _marked_seats(patience: float = math.inf) -> list[Seat]:
    end = time.monotonic() + patience
    marks.mark_stale(site(), lambda: time.monotonic() > end)
    return sorted(site().seats(), key=lambda seat: (not seat.name, seat.name.casefold(), seat.id))


@pages.get("")
def overview() -> ResponseReturnValue:
    return _class_page(_Unsaved())


def _class_page(unsaved: _Unsaved) -> ResponseReturnValue:
    values: dict[str, Any] = {"registration": dynamic_registration.address(site(), visit.base_url())}
    with site().database.reading() as session:
        values["courses"] = list(session.scalars(select(Course).order_by(Course.id)))
        if site().practice:
            visitors, rounds = session.execute(select(func.count(Seat.id), func.sum(Seat.number))).one()
            values |= {"visitors": visitors, "rounds": rounds or 0}
            return page("teacher/practice.html", address=visit.base_url(), **values)
        values["times"] = {row.id: row.at for row in session.execute(select(Submission.id, Submission.at))}
    seats = _marked_seats(PATIENCE_SECONDS)
    builds = {seat.build for seat in seats if seat.started}
    values["other_builds"] = {each for each in builds if not asks_the_same(site().exam(each), visit.exam())}
    values |= {"unsent": outbox.unsent(site()), "stored": schedule.sitting_fields(settings())}
    return page("teacher/overview.html", unsaved.status, seats=seats, unsaved=unsaved, **values)


@pages.post("/settings")
def arrange() -> ResponseReturnValue:
    typed, before = {"attempts": str(_whole("attempts", 1, schedule.MAX_ATTEMPTS))}, settings()
    try:
        for name in ("opens", "closes"):
            # Without a script to add the browser's offset, the page says that its times are UTC.
            zoned = re.sub(r"T\d\d:\d\d(:\d\d)?$", r"\g<0>Z", request.form.get(name, ""))
            typed[name] = schedule.written(schedule.moment(zoned))
        schedule.edit_sitting(site(), edit := _edit("settings", typed))
    except InputError:
        raise Refusal(400, "times") from None
    except Conflict as conflict:
        return _class_page(_Unsaved(edit.changes, conflict.stored))
    after = site().sitting()
    if after.attempts > before.attempts or (after.closes or math.inf) > (before.closes or math.inf):
        return _back(extended=1)
    return _back()


@pages.post("/release")
def release() -> ResponseReturnValue:
    schedule.release(site(), released=request.form["released"] == "yes")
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
    return [seat for seat in site().seats() if not seat.dropped]


@pages.get("/links")
def links() -> ResponseReturnValue:
    return page("teacher/links.html", seats=_linked_seats(), address=visit.base_url(), most=MAX_ADDED)


@pages.post("/links")
def add_students() -> ResponseReturnValue:
    students = [each for each in students_in(request.form["students"]) if str(each)]
    if len(students) > MAX_ADDED:
        raise Refusal(400, "too_many", most=MAX_ADDED)
    for each in students:
        enrolment.admit(site(), each)
    return _back(".links")


@pages.get("/students/<int:seat_id>")
def student(seat_id: int) -> ResponseReturnValue:
    marks.mark_stale(site())
    return _student_page(_seat(seat_id), _Unsaved())


def _student_page(seat: Seat, unsaved: _Unsaved) -> ResponseReturnValue:
    with site().database.reading() as session:
        history = handing_in.history(session, seat)
    paper = site().paper(seat)
    return page(
        "teacher/student.html",
        unsaved.status,
        seat=seat,
        paper=paper,
        history=history,
        unsaved=unsaved,
        result=marks.result(site(), seat) if seat.counted else None,
        details=schedule.seat_fields(seat),
        by_hand=marks.mark_fields(paper.questions, marks.hand_marks(site(), seat)),
        mark_history=marks.mark_history(site(), seat),
        deadline=handing_in.deadline(settings(), seat),
        state=handing_in.state(settings(), seat),
    )


@pages.post("/students/<int:seat_id>/details")
def details(seat_id: int) -> ResponseReturnValue:
    most = {"minutes": schedule.MAX_EXTRA_MINUTES, "attempts": schedule.MAX_ATTEMPTS}
    typed = {name: str(_whole(name, 0, top)) for name, top in most.items()}
    edit = _edit("details", {**typed, "name": tidy(request.form.get("name"))})
    try:
        extended = schedule.edit_seat(site(), _seat(seat_id).id, edit)
    except Conflict as conflict:
        return _student_page(_seat(seat_id), _Unsaved(edit.changes, conflict.stored))
    return _back(".student", seat_id=seat_id, extended=1 if extended else None)


@pages.post("/students/<int:seat_id>/reopen")
def reopen(seat_id: int) -> ResponseReturnValue:
    schedule.reopen(site(), _seat(seat_id).id)
    return _back(".student", seat_id=seat_id, extended=1)


@pages.post("/students/<int:seat_id>/readmit")
def readmit(seat_id: int) -> ResponseReturnValue:
    enrolment.readmit(site(), _seat(seat_id).id)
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
    if not handing_in.count(site(), _seat(seat_id).id, _whole("submission", 1, 2**31 - 1)):
        raise Refusal(404, "not_found")
    return _back(".student", seat_id=seat_id)


@pages.post("/students/<int:seat_id>/reviewed")
def reviewed(seat_id: int) -> ResponseReturnValue:
    latest, seat = _whole("submission", 1, 2**31 - 1), _seat(seat_id)
    with site().database.writing() as session:
        seat = locked_seat(session, seat.id)
        seat.reviewed, seat.revision = max(latest, seat.reviewed), seat.revision + 1
    return _back(".review")


@pages.post("/students/<int:seat_id>/marks")
def hand_mark(seat_id: int) -> ResponseReturnValue:
    seat = _seat(seat_id)
    if not seat.counted:
        raise Refusal(409, "stale_page")
    marked, (edit, mistakes) = _whole("submission", 1, 2**31 - 1), _typed_marks(seat)
    if mistakes:
        stored = marks.mark_fields(site().paper(seat).questions, marks.hand_marks(site(), seat))
        return _student_page(
            seat, _Unsaved(edit.changes, edit.conflicts(stored), mistakes, marked != seat.counted)
        )
    try:
        if not marks.edit_hand_marks(site(), seat, marked, edit, visit.teachers_name()):
            return _student_page(_seat(seat_id), _Unsaved(edit.changes, resubmitted=True))
    except Conflict as conflict:
        return _student_page(seat, _Unsaved(edit.changes, conflict.stored))
    return _back(".student", seat_id=seat_id)


def _typed_marks(seat: Seat) -> tuple[Edit, dict[str, Text]]:
    """The form's marks, written as they are stored, and what is wrong with them, by part."""
    typed, wrong = Fields(), []
    for part in marks.result(site(), seat).parts:
        score, comment = f"score:{part.id}", f"comment:{part.id}"
        text = request.form.get(score, "").strip()
        value = _number(text)
        typed[score] = text if value is None else str(value)
        typed[comment] = tidy(request.form.get(comment), marks.MAX_COMMENT_LENGTH)
        if text and (value is None or not 0 <= value <= part.max):
            wrong.append(part)
    edit, say = _edit("marks", typed), visit.exam().style.say
    # One that was left alone may be above points that have since been lowered.
    changed = (part for part in wrong if f"score:{part.id}" in edit.changes)
    label = site().paper(seat).variant.labels
    return edit, {part.id: say("server.error.score", part=label(part.id), most=part.max) for part in changed}


def _number(text: str) -> Fraction | None:
    try:
        return Number().read(text) if text else None
    except Unreadable:
        return None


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
