"""Practice: choosing a topic, fresh variants, the solution, and the guided simplex."""

from __future__ import annotations

from flask import Blueprint, redirect, request, url_for
from flask.typing import ResponseReturnValue

from exgen.exam.stored import Student
from exgen.server import marks, practice, visit
from exgen.server.coaching import guided_simplex, mistakes, topic_menu
from exgen.server.coaching.guided_simplex import Walk, read_pivots, written
from exgen.server.schema import Seat
from exgen.server.served_exam import CORNER
from exgen.server.visit import Refusal, page, site
from exgen.server.web_paper import Task

pages = Blueprint("practising", __name__, url_prefix="/practice")


@pages.before_request
def _require_practice() -> None:
    if not site().practice:
        raise Refusal(404, "not_found")


def corner() -> ResponseReturnValue:
    """A course's own practice, by topic, which belongs to no assignment."""
    if not (visit.course().practice or visit.signed_in() or visit.is_teacher()):
        raise Refusal(403, "signed_out")
    visit.limit("stranger")
    practice.open_corner(visit.course())
    return redirect(
        url_for("teacher.overview" if visit.is_staff() else "practising.topics", assignment=CORNER)
    )


@pages.get("/topics")
def topics() -> ResponseReturnValue:
    person, seat = visit.signed_in_student(), visit.signed_in_seat()
    if person is None and not visit.course().practice:
        raise Refusal(403, "signed_out")
    visit.limit("student" if seat else "stranger", seat and seat.id)
    return page(
        "practice/topics.html",
        known=person is not None,
        begun=seat is not None,
        has_work=bool(seat and seat.draft),
        chosen=topic_menu.choice_of(site().paper(seat).exam) if seat else ("", ""),
        tally=mistakes.tally(site(), seat) if seat else [],
    )


def _choice() -> tuple[str, str] | None:
    """None goes on with the same; an empty topic is the assignment's own exercises."""
    if "topic" not in request.form:
        return None
    topic, level = request.form["topic"], request.form.get("level", "medium")
    if (topic and topic not in topic_menu.TOPICS) or level not in topic_menu.LEVELS:
        raise Refusal(404, "not_found")
    return topic, level


@pages.post("/start")
def begin() -> ResponseReturnValue:
    """Open to all, so it needs no form token; it never replaces a visitor's own session or variant."""
    person, choice = visit.signed_in_student(), _choice()
    if request.headers.get("Sec-Fetch-Site") == "cross-site":
        raise Refusal(403, "stale_page")
    if person is None:
        if not visit.course().practice:
            raise Refusal(403, "signed_out")
        visit.limit("visitor")
        visit.sign_in(person := practice.visitor(visit.course(), Student()))
    if choice and visit.signed_in_seat() is None:
        practice.join(site(), person, choice)
    return redirect(url_for("student.home"), 303)


@pages.post("/next")
def fresh() -> ResponseReturnValue:
    seat = visit.require_seat()
    visit.limit("variant", seat.id)
    practice.next_round(site(), seat, _choice())
    return redirect(url_for("student.home"), 303)


@pages.get("/solution")
def solution() -> ResponseReturnValue:
    seat = visit.require_seat()
    paper = site().paper(seat)
    return page("result.html", seat=seat, paper=paper, result=marks.practice_result(paper, seat.draft))


def _guided_task(seat: Seat) -> Task:
    tasks = [task for task in site().paper(seat).tasks if guided_simplex.can_guide(task)]
    if not tasks:
        raise Refusal(404, "not_found")
    return next((task for task in tasks if task.stored.id == request.values.get("exercise")), tasks[0])


@pages.get("/guided")
def guided() -> ResponseReturnValue:
    """The address holds the pivots so far, so the browser's Back undoes one."""
    seat = visit.require_seat()
    task, paper = _guided_task(seat), site().paper(seat)
    is_current = request.args.get("variant", paper.variant.id) == paper.variant.id
    walk = Walk.along(task, read_pivots(request.args.get("path", "")) if is_current else [])
    tried = next(iter(read_pivots(request.args.get("tried", ""))), None) if is_current else None
    fault = walk.fault(tried) if tried else None
    values = {"task": task, "walk": walk, "tried": tried, "fault": fault, "written": written}
    return page("practice/guided.html", seat=seat, paper=paper, **values)


@pages.post("/guided")
def pivot() -> ResponseReturnValue:
    seat = visit.require_seat()
    task, variant = _guided_task(seat), site().paper(seat).variant.id
    clicked = read_pivots(request.form.get("pivot", ""))
    if not clicked or request.form.get("variant") != variant:
        raise Refusal(409, "stale_page")
    walk = Walk.along(task, read_pivots(request.form.get("path", "")))
    path, tried = walk.run.pivots, None
    if fault := walk.fault(clicked[0]):
        place, tried = f"{task.stored.id}.guided{len(path)}", written(clicked[:1])
        mistakes.note(site(), seat, [(place, task.stored.type, fault.mistake or "")])
    else:
        path = (*path, clicked[0])
    here = url_for(".guided", exercise=task.stored.id, variant=variant, path=written(path), tried=tried)
    return redirect(here + "#now", 303)
