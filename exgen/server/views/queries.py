"""A student's query on a released mark, and the reply."""

from __future__ import annotations

import time

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from sqlalchemy import func, select

from exgen.server import handing_in, visit
from exgen.server.database import locked_seat
from exgen.server.form_edits import Conflict
from exgen.server.people import tidy
from exgen.server.schema import Query, Seat
from exgen.server.views.staff_forms import MAX_ID, Unsaved, back, edited
from exgen.server.visit import Refusal, page, settings, site

MAX_QUERIES = 20  # of one student in one assignment
MAX_LENGTH = 2000

pages = Blueprint("queries", __name__)


def _marked_seat() -> Seat:
    seat = visit.require_seat()
    if not (handing_in.sees_result(settings(), seat) and seat.saw_solution):
        raise Refusal(403, "no_mark")
    return seat


def _text(name: str) -> str:
    lines = (tidy(line, MAX_LENGTH + 1) for line in request.form.get(name, "").splitlines())
    if len(text := "\n".join(lines).strip()) > MAX_LENGTH:
        raise Refusal(413, "too_large")
    return text


def asked_by(seat: Seat) -> list[Query]:
    with site().database.reading() as session:
        return list(session.scalars(select(Query).where(Query.seat == seat.id).order_by(Query.id)))


def unanswered() -> int:
    waiting = select(func.count(Query.id)).join(Seat).where(Seat.assignment == site().id, Query.reply == "")
    with site().database.reading() as session:
        return session.scalar(waiting) or 0


@pages.post("/query")
def ask() -> ResponseReturnValue:
    seat, part, text = _marked_seat(), request.form.get("part", ""), _text("text")
    if not text or part not in site().paper(seat).questions:
        raise Refusal(400, "other")
    with site().database.writing() as session:
        locked_seat(session, seat.id)
        earlier = session.scalars(select(Query).where(Query.seat == seat.id)).all()
        if len(earlier) >= MAX_QUERIES:
            raise Refusal(409, "too_many_queries", most=MAX_QUERIES)
        if all((each.part, each.text) != (part, text) for each in earlier):
            session.add(Query(seat=seat.id, part=part, text=text, at=time.time()))
    return back("student.home", _anchor="queries")


@pages.get("/teacher/queries")
@visit.assistants_too
def listing() -> ResponseReturnValue:
    visit.require_staff()
    return _listing(Unsaved())


def _listing(unsaved: Unsaved) -> ResponseReturnValue:
    own = select(Query, Seat).join(Seat).where(Seat.assignment == site().id)
    with site().database.reading() as session:
        rows = session.execute(own.order_by(Query.reply != "", Query.id)).all()
    labelled = [(query, seat, site().paper(seat).variant.labels(query.part)) for query, seat in rows]
    return page("teacher/queries.html", unsaved.status, rows=labelled, unsaved=unsaved)


@pages.post("/teacher/queries/<int:query_id>")
@visit.assistants_too
def reply(query_id: int) -> ResponseReturnValue:
    visit.require_staff()
    box, author = f"reply:{query_id}", visit.author()
    edit = edited("reply", {box: _text(box)})
    own = select(Query).join(Seat).where(Seat.assignment == site().id, Query.id == min(query_id, MAX_ID))
    try:
        with site().database.writing() as session:
            if (query := session.scalar(own.with_for_update(of=Query))) is None:
                raise Refusal(404, "not_found")
            if edit.changes:
                query.reply, query.author = edit.onto({box: query.reply})[box], author
    except Conflict as conflict:
        return _listing(Unsaved(edit.changes, conflict.stored))
    return back(".listing")
