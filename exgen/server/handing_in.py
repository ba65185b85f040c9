"""When a student may work, and what becomes of drafts and submissions."""

from __future__ import annotations

import math
import time
from collections.abc import Mapping
from fractions import Fraction
from typing import Literal

from sqlalchemy import bindparam, or_, select
from sqlalchemy.orm import Session

from exgen.server.database import locked_seat, locked_with_settings
from exgen.server.people import tidy
from exgen.server.schema import Fields, Seat, Sitting, Submission, Times
from exgen.server.served_exam import Site
from exgen.server.web_paper import NAME

GRACE_SECONDS = 30  # after closing, for a request that was already on its way
DAY = 86_400
MAX_REFUSED = 20  # submissions that are kept for a student without counting
MAX_DRAFT_LENGTH = 500_000  # characters in all of a draft's boxes

_HISTORY = select(Submission).where(Submission.seat == bindparam("seat")).order_by(Submission.id)

State = Literal["early", "open", "closed", "spent"]


class TooMuch(Exception):
    """One of this module's limits is passed, and nothing was stored."""


class TooLate(Exception):
    """The student may not work now. What was typed in time is `kept`, for the teacher to count."""

    def __init__(self, *, kept: bool = False) -> None:
        super().__init__()
        self.kept = kept


def extra_seconds(settings: Sitting, seat: Seat) -> float:
    """A percentage is of the timer; without one, of a sitting that lasts a day at most."""
    length: float = 60 * settings.minutes
    if not length and settings.opens and settings.closes and settings.closes - settings.opens <= DAY:
        length = settings.closes - settings.opens
    minutes = seat.extra_minutes + seat.person.extra_minutes
    return 60 * (minutes + math.ceil(length * seat.person.extra_percent / 6000))


def due(settings: Sitting, seat: Seat) -> float | None:
    """After this, the student's work is late."""
    return None if settings.closes is None else settings.closes + extra_seconds(settings, seat)


def deadline(settings: Sitting, seat: Seat) -> float | None:
    """After this, the student can work no more."""
    ends = [] if settings.closes is None else [max(settings.closes, settings.late_until or 0)]
    if settings.minutes and seat.began is not None:
        ends.append(seat.began + 60 * settings.minutes)
    return min(ends) + extra_seconds(settings, seat) if ends else None


def awaits_start(settings: Sitting, seat: Seat) -> bool:
    return bool(settings.minutes) and seat.began is None


def penalty(settings: Sitting, seat: Seat, submission: Submission) -> Fraction:
    """The share of the mark that lateness costs."""
    end = due(settings, seat)
    if end is None or settings.late_until is None:
        return Fraction(0)
    days = math.ceil((handed_in_at(settings, seat, submission) - end - GRACE_SECONDS) / DAY)
    return Fraction(min(max(days, 0) * settings.late_percent, 100), 100)


def attempts_left(settings: Sitting, seat: Seat) -> int:
    return 0 if seat.saw_solution else max(settings.attempts + seat.extra_attempts - seat.attempts, 0)


def state(settings: Sitting, seat: Seat, grace: float = 0) -> State:
    now, end = time.time(), deadline(settings, seat)
    if settings.practice:
        return "open"
    if not settings.published or (settings.opens is not None and now < settings.opens):
        return "early"
    if not attempts_left(settings, seat):
        return "spent"
    return "closed" if end is not None and now > end + grace else "open"


def sees_result(settings: Sitting, seat: Seat) -> bool:
    """Only after release, and never on the strength of a draft while there is still time to work."""
    if not (settings.released and seat.counted):
        return False
    done = seat.attempts > 0 and not seat.reopened
    return done or state(settings, seat, GRACE_SECONDS) != "open"


def handed_in_at(settings: Sitting, seat: Seat, submission: Submission) -> float:
    """For an LMS, which calls work late by this time. Work that met the deadline is dated no later."""
    at, end = submission.typed_at or submission.at, due(settings, seat)
    is_draft = submission.how in ("collected", "unsubmitted")
    if is_draft and settings.late_until is None:
        at = submission.at
    if submission.how == "scanned":
        return min(at, end or at)
    in_time = end is not None and ((is_draft and settings.late_until is None) or at <= end + GRACE_SECONDS)
    return min(at, end) if end is not None and in_time else at


def _merged(seat: Seat, fields: Fields, times: Mapping[str, float]) -> tuple[Fields, Times]:
    """The draft and its times with the parts of `times` replaced, unless the draft's were typed later."""
    now, newer = time.time(), Times()
    for part, at in times.items():
        if at >= (last := seat.typed_at.get(part, 0)):
            newer[part] = min(at, max(now, last))
    draft = {name: text for name, text in seat.draft.items() if name.partition(":")[0] not in newer}
    draft |= {name: text for name, text in fields.items() if name.partition(":")[0] in newer}
    return draft, seat.typed_at | {part: at for part, at in newer.items() if at}


def save_draft(
    site: Site, seat_id: int, fields: Fields, times: Mapping[str, float], since: float | None = None
) -> Seat:
    """Save the parts that `times` names, and leave the others, which another tab may hold.

    `since` is when the first of these edits was made. Infinity, as a time, stands for now.
    """
    with site.database.writing() as session:
        seat, settings = locked_with_settings(session, seat_id)
        draft, typed_at = _merged(seat, fields, times)
        if sum(map(len, draft.values())) > MAX_DRAFT_LENGTH:
            raise TooMuch
        if state(settings, seat, GRACE_SECONDS) == "open":
            if draft != seat.draft:
                seat.drafted, seat.saved = True, time.time()
            seat.draft, seat.typed_at = draft, typed_at
            return seat
        if times and draft == seat.draft:  # it was saved in time, and only the reply was lost
            return seat
        end = deadline(settings, seat)
        if not times or since is None or not (end is None or since <= end + GRACE_SECONDS):
            raise TooLate
        if all(each.fields != draft for each in history(session, seat)):
            late = _submission(site, seat, "offline", draft)
            late.typed_at = max(typed_at.values(), default=None)
            _refuse(session, seat, late)
    raise TooLate(kept=True)


def submit(site: Site, seat: Seat, attempt: int, fields: Fields, times: Mapping[str, float]) -> Submission:
    """Store it for good. The page says which attempt it is, so that sending it twice counts once."""
    paper = site.paper(seat)
    answers = paper.answers(fields)
    with site.database.writing() as session:
        seat, settings = locked_with_settings(session, seat.id)
        now = state(settings, seat, GRACE_SECONDS)
        latest, typed_at = _merged(seat, fields, times)
        if latest != fields:  # the page has missed what was typed on another
            fields, answers = latest, paper.answers(latest)
        submission = Submission(seat=seat.id, at=time.time(), fields=fields, answers=answers)
        if now == "open" and attempt == seat.attempts + 1:
            submission.how, submission.attempt = "submitted", attempt
            _hand_in(session, seat, submission)  # first, so that the seat's row is written once
            seat.attempts, seat.draft, seat.typed_at, seat.reopened = attempt, fields, typed_at, False
            return submission
        for twin in history(session, seat):
            if twin.fields == fields and (twin.attempt in (attempt, None) or twin.id == seat.counted):
                return twin
        submission.how = {"open": "stale", "spent": "spent"}.get(now, "closed")
        _refuse(session, seat, submission)
    return submission


def _submission(site: Site, seat: Seat, how: str, fields: Fields) -> Submission:
    answers = site.paper(seat).answers(fields)
    return Submission(
        seat=seat.id, how=how, at=time.time(), typed_at=seat.saved, fields=fields, answers=answers
    )


def _refuse(session: Session, seat: Seat, submission: Submission) -> None:
    if sum(each.refused for each in history(session, seat)) >= MAX_REFUSED:
        raise TooMuch
    session.add(submission)
    seat.revision += 1  # it goes on the review list


def history(session: Session, seat: Seat) -> list[Submission]:
    return list(session.scalars(_HISTORY, {"seat": seat.id}))


def _hand_in(session: Session, seat: Seat, submission: Submission) -> None:
    session.add(submission)
    session.flush()
    seat.counted, seat.drafted, seat.revision = submission.id, False, seat.revision + 1
    if not seat.name:
        seat.name = tidy(submission.fields.get(NAME))


def _set_aside(site: Site, session: Session, seat: Seat) -> None:
    """Put a draft on the review list. The student was promised that a submission counts, not this."""
    if seat.drafted and all(each.fields != seat.draft for each in history(session, seat)):
        session.add(_submission(site, seat, "unsubmitted", seat.draft))
        seat.revision += 1
    seat.drafted = False


def count(site: Site, seat_id: int, submission_id: int) -> bool:
    """Make this the submission that is marked, if it is the student's."""
    with site.database.writing() as session:
        seat = locked_seat(session, seat_id)
        chosen = next((each for each in history(session, seat) if each.id == submission_id), None)
        if chosen:
            if chosen.how == "offline" and chosen.at >= max(seat.typed_at.values(), default=0):
                seat.draft = chosen.fields  # it is the draft, carried on
            _set_aside(site, session, seat)
            _hand_in(session, seat, chosen)
    return chosen is not None


def collect(site: Site, seat_id: int, *, unless_submitted: bool = False) -> None:
    """Hand in a draft for the student. It uses no attempt, in case more time is given afterwards."""
    with site.database.writing() as session:
        seat = locked_seat(session, seat_id)
        if unless_submitted and seat.attempts:
            _set_aside(site, session, seat)
        elif seat.drafted:
            _hand_in(session, seat, _submission(site, seat, "collected", seat.draft))


def collect_overdue(site: Site, *, releasing: bool = False) -> None:
    """Take the drafts of those who can work no more; on release, of all who have submitted."""
    settings = site.sitting()
    if settings.practice:
        return
    past = time.time() - GRACE_SECONDS
    # Those whose time may be up; extra time is weighed below.
    ended = [Seat.saw_solution, Seat.attempts >= Seat.extra_attempts + settings.attempts]
    if settings.closes is not None and max(settings.closes, settings.late_until or 0) < past:
        ended.append(Seat.drafted)
    if settings.minutes:
        ended.append(Seat.began < past - 60 * settings.minutes)
    if releasing:
        ended.append(Seat.attempts > 0)
    with site.database.reading() as session:
        found = session.scalars(
            select(Seat).where(Seat.assignment == site.id, Seat.drafted, or_(*ended))
        ).all()
    for seat in found:
        end = deadline(settings, seat)
        done = not attempts_left(settings, seat) or (releasing and seat.attempts and not seat.reopened)
        if done or (end is not None and end < past):
            collect(site, seat.id, unless_submitted=True)
