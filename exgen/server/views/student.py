"""A student's pages. No address names a student: the session alone says whose work is shown."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable

from flask import Blueprint, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue

from exgen.exam.stored import Student
from exgen.render.html import text_to_html
from exgen.server import enrolment, handing_in, marks, practice, visit
from exgen.server.database import locked_seat
from exgen.server.schema import Seat, Times
from exgen.server.visit import Refusal, page, settings, site
from exgen.server.web_paper import NAME_PART

pages = Blueprint("student", __name__)


@pages.get("/")
def home() -> ResponseReturnValue:
    if (seat := visit.signed_in_seat() or _first_seat()) is None:
        if visit.is_staff() and not site().practice:
            return redirect(url_for("teacher.overview"))
        return page("welcome.html")
    visit.require_seat(seat)
    if handing_in.sees_result(settings(), seat):
        return _result(seat)
    state = handing_in.state(settings(), seat)
    if state == "open" and (not seat.attempts or "again" in request.args):
        if handing_in.awaits_start(settings(), seat):
            minutes = settings().minutes + int(handing_in.extra_seconds(settings(), seat)) // 60
            return page("timer.html", seat=seat, paper=None, minutes=minutes, **_times(seat))
        return sheet_page(enrolment.start(site(), seat))
    return _receipt(seat, state)


def _first_seat() -> Seat | None:
    """For a student of the course who opens an assignment that was not built for them."""
    if (person := visit.signed_in_student()) is None:
        return None
    seat = (practice.join if site().practice else enrolment.seat_for)(site(), person)
    if seat.dropped and not visit.course().single:
        raise Refusal(403, "dropped")
    return None if seat.dropped else seat


@pages.post("/start")
def start_timer() -> ResponseReturnValue:
    seat = visit.require_seat()
    if handing_in.awaits_start(settings(), seat) and handing_in.state(settings(), seat) == "open":
        enrolment.start_timer(site(), seat)
    return redirect(url_for(".home", again=1 if seat.attempts else None), 303)


def _times(seat: Seat) -> dict[str, object]:
    return {
        "deadline": handing_in.deadline(settings(), seat),
        "due": handing_in.due(settings(), seat),
        "left": handing_in.attempts_left(settings(), seat),
    }


def _seconds_left(seat: Seat) -> int | None:
    end = handing_in.deadline(settings(), seat)
    return None if end is None else int(end - time.time())


def sheet_page(seat: Seat, *, preview: bool = False) -> ResponseReturnValue:
    """A `preview` is for the staff, under another address: it must save and submit nothing."""
    paper = site().paper(seat)
    return page(
        "sheet.html",
        preview=preview,
        seat=seat,
        paper=paper,
        seconds=_seconds_left(seat),
        now=time.time(),
        **_times(seat),
    )


def _receipt(seat: Seat, state: handing_in.State) -> ResponseReturnValue:
    with site().database.reading() as session:
        history = handing_in.history(session, seat)
    counted = next((each for each in history if each.id == seat.counted), None)
    last = next((each for each in reversed(history) if each.how != "collected"), None)
    refused = last if last and last.refused and last is not counted else None
    paper = site().paper(seat) if counted else None
    values = {"state": state, "counted": counted, "refused": refused, "paper": paper}
    return page("receipt.html", seat=seat, **values, **_times(seat))


def _result(seat: Seat) -> ResponseReturnValue:
    if not seat.saw_solution:
        with site().database.writing() as session:
            seat = locked_seat(session, seat.id)
            seat.saw_solution = True
    return page("result.html", seat=seat, paper=site().paper(seat), result=marks.result(site(), seat))


def _working_seat() -> Seat:
    """The student, if the form is for the variant that they have been shown."""
    seat = visit.require_seat()
    if not seat.started or request.form.get("variant") != site().paper(seat).variant.id:
        raise Refusal(409, "stale_page")
    if handing_in.awaits_start(settings(), seat):  # the timer was set while this page was open
        enrolment.start_timer(site(), seat)
    return seat


def _typed_at(seat: Seat, parts: Iterable[str]) -> Times:
    """When the page says that each part was typed, by our clock. Without a script, it was just now."""
    known = {*site().paper(seat).questions, NAME_PART}
    return {part: request.form.get(f"at:{part}", math.inf, float) for part in parts if part in known}


def _saved(seat: Seat, parts: list[str]) -> Seat:
    if not parts and handing_in.state(settings(), seat) == "open":  # a page that only looks needs no lock
        return seat
    fields, since = site().paper(seat).fields(request.form), request.form.get("since", type=float)
    try:
        return handing_in.save_draft(site(), seat.id, fields, _typed_at(seat, parts), since)
    except handing_in.TooMuch:
        raise Refusal(413, "too_large") from None


@pages.errorhandler(handing_in.TooLate)
def _too_late(late: handing_in.TooLate) -> ResponseReturnValue:
    message = visit.say("refused.offline" if late.kept else "error.closed")
    return jsonify(error=str(message), kept=late.kept), 409


@pages.post("/draft")
def draft() -> ResponseReturnValue:
    """Save the parts that the form names and say how they read; in practice, judge one on request.

    The reply holds the whole draft, since another tab or device may have changed the rest.
    """
    seat = _working_seat()
    paper = site().paper(seat)
    parts = request.form.getlist("part")
    seat = _saved(seat, parts)
    wanted = {*parts, *request.form.getlist("read")}
    readings = {
        part: paper.reading(each, seat.draft) for part, each in paper.questions.items() if part in wanted
    }
    verdicts = {}
    if site().practice and (asked := request.form.getlist("check")):
        checked = (mark for mark in marks.practice_result(paper, seat.draft).parts if mark.id in asked)
        verdicts = {mark.id: render_template("verdict.html", mark=mark) for mark in checked}
    shown = {part: {"state": state, "html": text_to_html(text)} for part, (state, text) in readings.items()}
    clock = {"seconds": _seconds_left(seat), "now": time.time()}
    return jsonify(readings=shown, verdicts=verdicts, fields=seat.draft, times=seat.typed_at, **clock)


@pages.post("/submit")
def submit() -> ResponseReturnValue:
    seat = _working_seat()
    visit.limit("submission", seat.id)
    paper = site().paper(seat)
    if site().practice:
        _saved(seat, list(paper.questions))
        return redirect(url_for(".solution"), 303)
    attempt, times = request.form.get("attempt", 0, int), _typed_at(seat, [*paper.questions, NAME_PART])
    try:
        handing_in.submit(site(), seat, attempt, paper.fields(request.form), times)
    except handing_in.TooMuch:
        raise Refusal(409, "closed") from None
    return redirect(url_for(".home"), 303)


def _require_practice() -> None:
    if not site().practice:
        raise Refusal(404, "not_found")


@pages.post("/practice/start")
def begin() -> ResponseReturnValue:
    """Open to all, so it needs no form token; it never replaces a visitor's own session."""
    _require_practice()
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        raise Refusal(403, "stale_page")
    if visit.signed_in_student() is None:
        visit.limit("visitor")
        visit.sign_in(practice.visitor(visit.course(), Student()))
    return redirect(url_for(".home"), 303)


@pages.post("/practice/next")
def fresh() -> ResponseReturnValue:
    _require_practice()
    seat = visit.require_seat()
    visit.limit("variant", seat.id)
    practice.next_round(site(), seat)
    return redirect(url_for(".home"), 303)


@pages.get("/practice/solution")
def solution() -> ResponseReturnValue:
    _require_practice()
    seat = visit.require_seat()
    paper = site().paper(seat)
    return page("result.html", seat=seat, paper=paper, result=marks.practice_result(paper, seat.draft))
