"""A student's pages. No address names a student: the session alone says whose work is shown."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable

from flask import Blueprint, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from sqlalchemy import select

from exgen.exam.stored import Student
from exgen.render.html import text_to_html
from exgen.server import enrolment, handing_in, marks, practice, visit
from exgen.server.database import locked_seat
from exgen.server.schema import Seat, Times
from exgen.server.secret_keys import same
from exgen.server.visit import Refusal, page, settings, site
from exgen.server.web_paper import NAME_PART

pages = Blueprint("student", __name__)


@pages.route("/enter", methods=["GET", "POST"])
def enter() -> ResponseReturnValue:
    """The key is in the query, which no log of ours repeats, and leaves the address bar at once."""
    key, seat = request.values.get("key", ""), None
    if not same(key, site().teacher_token):
        if key.isascii() and key.isalnum():
            with site().database.reading() as session:
                seat = session.scalar(select(Seat).where(Seat.token == key))
        if seat is None:
            visit.limit("wrong link")
            raise Refusal(403, "wrong_link")
        if seat.dropped:
            raise Refusal(403, "dropped")
    if request.method == "POST":
        visit.require_teacher()
    elif seat and visit.is_teacher():  # a look at a link must not start its student's exam
        return page("teacher/students_link.html", owner=seat)
    visit.sign_in(seat)
    return redirect(url_for(".home" if seat else "teacher.overview"), 303)


@pages.post("/leave")
def leave() -> ResponseReturnValue:
    visit.sign_out()
    return redirect(url_for(".home"), 303)


@pages.get("/")
def home() -> ResponseReturnValue:
    if (seat := visit.signed_in_seat()) is None:
        if visit.is_teacher() and not site().practice:
            return redirect(url_for("teacher.overview"))
        return page("welcome.html")
    visit.require_seat(seat)
    if handing_in.sees_result(settings(), seat):
        return _result(seat)
    state = handing_in.state(settings(), seat)
    if state == "open" and (not seat.attempts or "again" in request.args):
        return _sheet(enrolment.start(site(), seat))
    return _receipt(seat, state)


def _times(seat: Seat) -> dict[str, object]:
    return {
        "deadline": handing_in.deadline(settings(), seat),
        "left": handing_in.attempts_left(settings(), seat),
    }


def _seconds_left(seat: Seat) -> int | None:
    end = handing_in.deadline(settings(), seat)
    return None if end is None else int(end - time.time())


def _sheet(seat: Seat) -> ResponseReturnValue:
    paper = site().paper(seat)
    return page(
        "sheet.html", seat=seat, paper=paper, seconds=_seconds_left(seat), now=time.time(), **_times(seat)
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
    if visit.signed_in_seat() is None:
        visit.limit("visitor")
        visit.sign_in(practice.join(site(), Student()))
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
