"""When a student may work, and what becomes of drafts and submissions."""

from __future__ import annotations

import time
from collections.abc import Collection
from typing import Literal

from sqlalchemy import select
from sqlalchemy.orm import Session

from exgen.server.database import locked_seat, sitting
from exgen.server.enrolment import tidy
from exgen.server.schema import Fields, Seat, Sitting, Submission
from exgen.server.served_exam import Site
from exgen.server.web_paper import NAME

GRACE_SECONDS = 30  # after closing, for a request that was already on its way
MAX_REFUSED = 20  # submissions that are kept for a student without counting
MAX_DRAFT_LENGTH = 500_000  # characters in all of a draft's boxes

State = Literal["early", "open", "closed", "spent"]


class TooMuch(Exception):
    """One of this module's limits is passed, and nothing was stored."""


def deadline(settings: Sitting, seat: Seat) -> float | None:
    return None if settings.closes is None else settings.closes + 60 * seat.extra_minutes


def attempts_left(settings: Sitting, seat: Seat) -> int:
    return 0 if seat.saw_solution else max(settings.attempts + seat.extra_attempts - seat.attempts, 0)


def state(settings: Sitting, seat: Seat, grace: float = 0) -> State:
    now, end = time.time(), deadline(settings, seat)
    if settings.practice:
        return "open"
    if settings.opens is not None and now < settings.opens:
        return "early"
    if not attempts_left(settings, seat):
        return "spent"
    return "closed" if end is not None and now > end + grace else "open"


def sees_result(settings: Sitting, seat: Seat) -> bool:
    """Only after release, and never on the strength of a draft while there is still time to work."""
    if not (settings.released and seat.counted):
        return False
    return seat.attempts > 0 or state(settings, seat, GRACE_SECONDS) != "open"


def save_draft(site: Site, seat_id: int, parts: Collection[str], fields: Fields) -> Seat | None:
    """Replace these parts' boxes and leave the others, which another tab may hold. None if it is too late."""
    with site.database.writing() as session:
        seat = locked_seat(session, seat_id)
        if state(sitting(session), seat, GRACE_SECONDS) != "open":
            return None
        draft = {name: text for name, text in seat.draft.items() if name.partition(":")[0] not in parts}
        draft |= {name: text for name, text in fields.items() if name.partition(":")[0] in parts}
        if sum(map(len, draft.values())) > MAX_DRAFT_LENGTH:
            raise TooMuch
        if draft != seat.draft:
            seat.draft, seat.drafted = draft, True
    return seat


def submit(site: Site, seat: Seat, attempt: int, fields: Fields) -> Submission:
    """Store it for good. The page says which attempt it is, so that sending it twice counts once."""
    site.last_submission, answers = time.monotonic(), site.paper(seat).answers(fields)
    with site.database.writing() as session:
        seat = locked_seat(session, seat.id)
        now = state(sitting(session), seat, GRACE_SECONDS)
        submission = Submission(seat=seat.id, at=time.time(), fields=fields, answers=answers)
        if now == "open" and attempt == seat.attempts + 1:
            submission.how, submission.attempt = "submitted", attempt
            seat.attempts, seat.draft = attempt, fields
            _hand_in(session, seat, submission)
            return submission
        earlier = history(session, seat)
        for twin in earlier:
            if twin.fields == fields and (twin.attempt in (attempt, None) or twin.id == seat.counted):
                return twin
        if sum(each.refused for each in earlier) >= MAX_REFUSED:
            raise TooMuch
        submission.how = {"open": "stale", "spent": "spent"}.get(now, "closed")
        session.add(submission)
        seat.revision += 1  # it goes on the review list
    return submission


def history(session: Session, seat: Seat) -> list[Submission]:
    return list(session.scalars(select(Submission).where(Submission.seat == seat.id).order_by(Submission.id)))


def _hand_in(session: Session, seat: Seat, submission: Submission) -> None:
    session.add(submission)
    session.flush()
    seat.counted, seat.drafted, seat.revision = submission.id, False, seat.revision + 1
    seat.name = seat.name or tidy(submission.fields.get(NAME))


def collect(site: Site, seat_id: int, *, unless_submitted: bool = False) -> None:
    """Hand in a draft for the student. It uses no attempt, in case more time is given afterwards."""
    with site.database.writing() as session:
        seat = locked_seat(session, seat_id)
        if seat.drafted and not (unless_submitted and seat.attempts):
            answers = site.paper(seat).answers(seat.draft)
            draft = Submission(
                seat=seat.id, how="collected", at=time.time(), fields=seat.draft, answers=answers
            )
            _hand_in(session, seat, draft)


def collect_overdue(site: Site) -> None:
    """Hand in the drafts of those whose time ran out before they submitted."""
    closes = site.sitting().closes
    if closes is None:
        return
    overdue = Seat.extra_minutes * 60 < time.time() - GRACE_SECONDS - closes
    with site.database.reading() as session:
        found = session.scalars(select(Seat.id).where(Seat.drafted, Seat.attempts == 0, overdue)).all()
    for seat_id in found:
        collect(site, seat_id, unless_submitted=True)
