"""Marking by question, over the database: the desk that the marking pages work on, and a part's points."""

from __future__ import annotations

import time
from typing import Any

from flask import Blueprint, Response, get_template_attribute, request, session
from flask.typing import ResponseReturnValue
from sqlalchemy import func, select

from exgen.grading.corrections import MAX_POINTS
from exgen.server import claims, marks, visit
from exgen.server.form_edits import Conflict, Edit
from exgen.server.marking.desk import Answer, Decision, Overtaken, Pile
from exgen.server.marking.question_pages import QuestionPages
from exgen.server.schema import HandMarkChange, Seat
from exgen.server.secret_keys import new_token
from exgen.server.served_exam import Site
from exgen.server.views.staff_forms import MAX_ID, back, number
from exgen.server.visit import Refusal, settings, site

PATIENCE_SECONDS = 5  # for which a page waits for the automatic marks
UNDONE_AT_MOST = 50

pages = Blueprint("marking", __name__, url_prefix="/teacher")
pages.before_request(visit.require_staff)


def _submission(paper: str) -> int:
    return min(int(paper), MAX_ID) if paper.isascii() and paper.isdecimal() and len(paper) < 20 else 0


class SharedDesk:
    """A paper is a submission that counts. The marker's session lists the changes that they can undo."""

    def __init__(self, site: Site) -> None:
        self.site = site
        # Several people may hold the teacher's link, so a marker is a browser.
        self.marker = session.setdefault("marker", new_token())

    def piles(self) -> list[Pile]:
        end = time.monotonic() + PATIENCE_SECONDS
        marks.mark_stale(self.site, lambda: time.monotonic() > end)
        paper, decided, waiting = (
            marks.specimen(self.site),
            marks.corrections(self.site),
            claims.waiting(self.site),
        )
        if paper is None:
            return []
        return [
            Pile(
                each.id,
                paper.variant.labels(each.id),
                each.item.prompt,
                decided.points_of(task.stored)[each.stored.name],
                waiting[each.id],
            )
            for task in paper.tasks
            for each in task.questions
        ]

    def take(self, part: str, after: str, *, waiting_only: bool) -> str | None:
        paper = _submission(after)
        while paper := claims.take(self.site, self.marker, part, paper, waiting_only=waiting_only) or 0:
            if self._seat(part, paper):  # a paper of an earlier build may lack the part
                return str(paper)
        return None

    def _seat(self, part: str, submission: int) -> Seat | None:
        with self.site.database.reading() as database:
            seat = database.scalar(
                select(Seat).where(Seat.assignment == self.site.id, Seat.counted == submission)
            )
        return seat if seat and part in self.site.paper(seat).questions else None

    def answer(self, part: str, paper: str) -> Answer | None:
        if (seat := self._seat(part, _submission(paper))) is None:
            return None
        sheet, given = self.site.paper(seat), marks.hand_marks(self.site, seat).get(part)
        question = sheet.questions[part]
        task = next(task for task in sheet.tasks if any(each is question for each in task.questions))
        mark = next(mark for mark in marks.result(self.site, seat).parts if mark.id == part)
        statement, work, key = (
            get_template_attribute("teacher/at_the_desk.html", name) for name in ("statement", "work", "key")
        )
        pieces = (
            statement(task, question),
            work(seat, sheet, question, mark),
            key(sheet, task, question, mark),
        )
        return Answer(paper, *pieces, mark.max, Decision(given.score, given.comment) if given else Decision())

    def decide(self, part: str, paper: str, decision: Decision, seen: Decision) -> None:
        self._store(part, _submission(paper), decision, seen)
        if decision != seen:
            change = self._changes(part, _submission(paper))[0]
            session[self._steps] = [*session.get(self._steps, ()), change.id][-UNDONE_AT_MOST:]
            for name in [name for name in session if name.startswith("steps ") and name != self._steps]:
                del session[name]  # a cookie has little room

    @property
    def _steps(self) -> str:
        return f"steps {self.site.id}"

    def _store(self, part: str, submission: int, decision: Decision, seen: Decision) -> None:
        typed, before = (
            {f"score:{part}": each.score, f"comment:{part}": each.comment} for each in (decision, seen)
        )
        seat = self._seat(part, submission)
        try:
            if not (
                seat
                and marks.edit_hand_marks(self.site, seat, submission, Edit(typed, before), visit.author())
            ):
                raise Overtaken
        except Conflict:
            raise Overtaken from None

    def _changes(self, part: str, submission: int) -> list[HandMarkChange]:
        own = select(HandMarkChange).filter_by(submission=submission, part=part)
        with self.site.database.reading() as database:
            return list(database.scalars(own.order_by(HandMarkChange.id.desc())))

    def undo(self) -> tuple[str, str] | None:
        if not session.get(self._steps):
            return None
        *session[self._steps], last = session[self._steps]
        with self.site.database.reading() as database:
            if (change := database.get(HandMarkChange, last)) is None:
                return None
        earlier = (
            Decision(each.score, each.comment)
            for each in self._changes(change.part, change.submission)
            if each.id < last
        )
        claims.hold(self.site, self.marker, change.part, change.submission)
        self._store(
            change.part, change.submission, next(earlier, Decision()), Decision(change.score, change.comment)
        )
        return change.part, str(change.submission)

    def remarks(self, part: str) -> list[Decision]:
        given = (
            select(HandMarkChange.score, HandMarkChange.comment)
            .join(Seat, Seat.counted == HandMarkChange.submission)
            .where(Seat.assignment == self.site.id, HandMarkChange.part == part, HandMarkChange.comment != "")
            .group_by(HandMarkChange.score, HandMarkChange.comment)
        )
        with self.site.database.reading() as database:
            return [Decision(*row) for row in database.execute(given.order_by(func.min(HandMarkChange.id)))]


def _page(name: str, status: int, **values: Any) -> Response:
    return visit.page(name, status, worth=settings().worth, **values)


for _view in QuestionPages(lambda: SharedDesk(site()), _page).add_to(pages):
    visit.assistants_too(_view)


@pages.post("/marking/<part>/worth")
def reweigh(part: str) -> ResponseReturnValue:
    paper, how = marks.specimen(site()), request.form.get("how", "")
    if paper is None or part not in paper.questions:
        raise Refusal(404, "not_found")
    worth = {marks.VOID: how, marks.AWARD: how, "reset": ""}.get(how)
    if worth is None:
        points = number(request.form.get("points", ""))
        if points is None or not 0 <= points <= MAX_POINTS:
            raise Refusal(400, "number", most=MAX_POINTS)
        worth = str(points)
    marks.reweigh(site(), paper, part, worth)
    return back(".piles")
