"""A student's pages. No address names a student: the session alone says whose work is shown."""

from __future__ import annotations

import math
import time
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from flask import Blueprint, jsonify, redirect, render_template, request, url_for
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from exgen.render.html import text_to_html
from exgen.server import enrolment, handing_in, marks, practice, visit
from exgen.server.coaching import guided_simplex, hint_ladder, mistakes, topic_menu
from exgen.server.coaching.checking import Attempt
from exgen.server.database import locked_seat
from exgen.server.schema import Seat, Times
from exgen.server.visit import Refusal, page, settings, site
from exgen.server.web_paper import Paper

pages = Blueprint("student", __name__)


@pages.get("/")
def home() -> ResponseReturnValue:
    if (seat := visit.signed_in_seat() or _first_seat()) is None:
        if visit.is_staff() and not visit.course().practice:
            return redirect(url_for("teacher.overview"))
        return page("welcome.html")
    visit.require_seat(seat)
    if site().practice and topic_menu.choice_of(site().exam(seat.build))[0] == topic_menu.GUIDED:
        return redirect(url_for("practising.guided"))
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
    paper, wanted = site().paper(seat), request.args.get("exercise")
    shown = [task for task in paper.tasks if wanted in (task.stored.id, "all")] or paper.tasks[:1]
    values = {"shown": shown, "seconds": _seconds_left(seat), "now": time.time()}
    return page("sheet.html", **values, **_sheet(seat, preview), **_times(seat))


def _sheet(seat: Seat, preview: bool = False) -> dict[str, object]:
    paper = site().paper(seat)
    checked, hints = _coached(paper, seat, request.args)
    values = {"checked": checked, "hints": hints, "can_guide": guided_simplex.can_guide}
    return {"seat": seat, "paper": paper, "preview": preview, **values}


@pages.get("/exercise/<number>")
def exercise(number: str) -> ResponseReturnValue:
    """One exercise's share of the sheet, which the page fetches ahead so as to go on without a network."""
    seat = visit.require_seat()
    is_shut = handing_in.state(settings(), seat) != "open" or handing_in.awaits_start(settings(), seat)
    if is_shut or not seat.started:
        raise Refusal(409, "closed")
    paper = site().paper(seat)
    if request.args.get("variant") != paper.variant.id:
        raise Refusal(409, "stale_page")
    task = next((task for task in paper.tasks if task.stored.id == number), None)
    if task is None:
        raise Refusal(404, "not_found")
    return page("exercise.html", task=task, **_sheet(seat))


def _coached(
    paper: Paper, seat: Seat, asked: MultiDict[str, str]
) -> tuple[dict[str, Attempt], dict[str, object]]:
    """In practice: the parts named by "check", and the hints that "hint" names, as in "1.x 2"."""
    if not site().practice:
        return {}, {}
    attempts = {part: Attempt(paper, each, seat.draft) for part, each in paper.questions.items()}
    rungs = {part: count for part, _, count in (each.partition(" ") for each in asked.getlist("hint"))}
    hints: dict[str, object] = {
        part: hint_ladder.hints(attempts[part], int(count))
        for part, count in rungs.items()
        if part in attempts and count in ("1", "2", "3")
    }
    return {part: attempts[part] for part in asked.getlist("check") if part in attempts}, hints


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


def working_seat() -> Seat:
    """The student, if the form is for the variant that they have been shown."""
    seat = visit.require_seat()
    if not seat.started or request.form.get("variant") != site().paper(seat).variant.id:
        raise Refusal(409, "stale_page")
    if handing_in.awaits_start(settings(), seat):  # the timer was set while this page was open
        enrolment.start_timer(site(), seat)
    return seat


def _typed_at(seat: Seat, parts: Iterable[str]) -> Times:
    """When the page says that each part was typed, by our clock. Without a script, it was just now."""
    known = site().paper(seat).saved_parts
    return {part: request.form.get(f"at:{part}", math.inf, float) for part in parts if part in known}


def _saved(seat: Seat, parts: list[str]) -> Seat:
    if not parts and handing_in.state(settings(), seat) == "open":  # a page that only looks needs no lock
        return seat
    fields, since = site().paper(seat).fields(request.form), request.form.get("since", type=float)
    try:
        return handing_in.save_draft(site(), seat.id, fields, _typed_at(seat, parts), since)
    except handing_in.TooMuch:
        raise Refusal(413, "too_large") from None


def _sent(paper: Paper) -> set[str]:
    """The parts that the form speaks for: those of its pages, and any that it names. Without pages, all."""
    shown = request.form.getlist("page")
    if not shown:
        return set(paper.saved_parts)
    named = (name.removeprefix("at:").partition(":")[0] for name in request.form)
    on_pages = (part for task in paper.tasks if task.stored.id in shown for part in task.saved_parts)
    return {*named, *on_pages} & paper.saved_parts


def saved_page(seat: Seat, changes: Mapping[str, str] | None = None) -> Seat:
    """For a form without a script. If it comes too late, it is kept for the teacher to decide."""
    paper = site().paper(seat)
    fields = paper.fields({**request.form.to_dict(), **(changes or {})})
    try:
        with suppress(handing_in.TooLate):
            return handing_in.save_draft(site(), seat.id, fields, _typed_at(seat, _sent(paper)), since=0)
    except handing_in.TooMuch:
        raise Refusal(413, "too_large") from None
    return seat


def back_to_sheet(seat: Seat, part: str, **query: Any) -> ResponseReturnValue:
    """To an exercise, or to a part of one."""
    number, _, name = part.partition(".")
    query |= {"again": 1 if seat.attempts else None, "_anchor": f"part-{part}" if name else None}
    return redirect(url_for("student.home", exercise=number, **query), 303)


@pages.post("/turn")
def turn() -> ResponseReturnValue:
    """Without a script: save this page, then show another, or this one with a check or a hint."""
    seat, form = saved_page(working_seat()), request.form
    if checked := _coached(site().paper(seat), seat, MultiDict({"check": form.getlist("check")}))[0]:
        mistakes.note_marks(site(), seat, (each.mark for each in checked.values()))
    place = form.get("to") or form.get("check") or form.get("hint", "").partition(" ")[0]
    return back_to_sheet(seat, place, check=form.get("check"), hint=form.get("hint"))


@pages.errorhandler(handing_in.TooLate)
def _too_late(late: handing_in.TooLate) -> ResponseReturnValue:
    message = visit.say("refused.offline" if late.kept else "error.closed")
    return jsonify(error=str(message), kept=late.kept), 409


@pages.post("/draft")
def draft() -> ResponseReturnValue:
    """Save the parts that the form names and say how they read; in practice, judge one on request.

    The reply holds the whole draft, since another tab or device may have changed the rest.
    """
    seat = working_seat()
    paper = site().paper(seat)
    parts = request.form.getlist("part")
    seat = _saved(seat, parts)
    wanted = {*parts, *request.form.getlist("read")}
    readings = {
        part: paper.reading(each, seat.draft) for part, each in paper.questions.items() if part in wanted
    }
    checked, hints = _coached(paper, seat, request.form)
    mistakes.note_marks(site(), seat, (each.mark for each in checked.values()))
    coached = {
        "verdicts": {
            part: render_template("verdict.html", mark=each.verdict()) for part, each in checked.items()
        },
        "wrong": {part: each.wrong_slots for part, each in checked.items()},
        "hints": {part: render_template("practice/hints.html", ladder=each) for part, each in hints.items()},
    }
    shown = {part: {"state": state, "html": text_to_html(text)} for part, (state, text) in readings.items()}
    clock = {"seconds": _seconds_left(seat), "now": time.time()}
    return jsonify(readings=shown, fields=seat.draft, times=seat.typed_at, **coached, **clock)


@pages.post("/submit")
def submit() -> ResponseReturnValue:
    seat = working_seat()
    visit.limit("submission", seat.id)
    paper = site().paper(seat)
    if site().practice:
        seat = _saved(seat, list(_sent(paper)))
        mistakes.note_marks(site(), seat, marks.practice_result(paper, seat.draft).parts)
        return redirect(url_for("practising.solution"), 303)
    attempt, times = request.form.get("attempt", 0, int), _typed_at(seat, _sent(paper))
    try:
        handing_in.submit(site(), seat, attempt, paper.fields(request.form), times)
    except handing_in.TooMuch:
        raise Refusal(409, "closed") from None
    return redirect(url_for(".home"), 303)
