"""The teacher's settings for the sitting, and the exceptions for one student."""

from __future__ import annotations

from datetime import datetime, timezone

from sqlalchemy import update

from exgen.errors import InputError
from exgen.server.database import locked_seat, sitting
from exgen.server.form_edits import Edit
from exgen.server.handing_in import attempts_left, collect_overdue
from exgen.server.schema import Fields, Seat, Sitting
from exgen.server.served_exam import Site

MAX_ATTEMPTS = 100
MAX_EXTRA_MINUTES = 100_000
MAX_EXTRA_PERCENT = 500
TIMES = ("opens", "closes", "late_until")
COUNTS = {"attempts": (1, MAX_ATTEMPTS), "minutes": (0, MAX_EXTRA_MINUTES), "late_percent": (0, 100)}


class Backwards(InputError):
    """The exam would close before it opens."""


def moment(text: str) -> float | None:
    """Without an offset, it is this machine's local time. "never" and nothing are None.

    >>> moment("1970-01-02 01:00+01:00"), moment("never")
    (86400.0, None)
    """
    if text.strip() in ("", "never"):
        return None
    try:
        parsed = datetime.fromisoformat(text.strip().replace("Z", "+00:00"))
        if not 1970 <= parsed.year < 3000:
            raise ValueError
        return parsed.timestamp()
    except (ValueError, OSError):
        remedy = 'Write it as "2027-01-15 09:00" or "2027-01-15 09:00+01:00", or write never'
        raise InputError(f'"{text[:40]}" is not a date and time', remedy) from None


def written(seconds: float | None) -> str:
    """In UTC, as a page's time box holds it.

    >>> written(86400), written(None)
    ('1970-01-02T00:00', '')
    """
    if seconds is None:
        return ""
    at = datetime.fromtimestamp(seconds, timezone.utc).replace(tzinfo=None)
    return at.isoformat(timespec="seconds" if at.second else "minutes")


def sitting_fields(settings: Sitting) -> Fields:
    times = {name: written(getattr(settings, name)) for name in TIMES}
    return times | {name: str(getattr(settings, name)) for name in COUNTS}


def arrange(site: Site, opens: str | None, closes: str | None, attempts: int | None) -> None:
    """None leaves a setting as it is."""
    times = {"opens": opens, "closes": closes}
    typed = {name: written(moment(text)) for name, text in times.items() if text is not None}
    edit_sitting(site, Edit(typed | ({"attempts": str(attempts)} if attempts else {})))


def edit_sitting(site: Site, edit: Edit) -> None:
    with site.database.writing() as session:
        settings = sitting(session, site.id, lock=True)
        values = edit.onto(sitting_fields(settings))
        start, end, last = (moment(values[name] and values[name] + "Z") for name in TIMES)
        if start is not None and end is not None and end <= start:
            raise Backwards("the exam would close before it opens", "Change --opens or --closes")
        if last is not None and (end is None or last <= end):
            raise Backwards("late work would end before the exam closes", "Change it on the teacher's page")
        if last or settings.late_until:  # penalties may change
            handed_in = Seat.assignment == site.id, Seat.counted.is_not(None)
            session.execute(update(Seat).where(*handed_in).values(revision=Seat.revision + 1))
        settings.opens, settings.closes, settings.late_until = start, end, last
        for name in COUNTS:
            setattr(settings, name, int(values[name]))


def publish(site: Site, *, published: bool) -> None:
    with site.database.writing() as session:
        sitting(session, site.id, lock=True).published = published


def release(site: Site, *, released: bool) -> None:
    with site.database.writing() as session:
        settings = sitting(session, site.id, lock=True)
        if released and not settings.released:  # an attempt that was given and not used must hide no result
            session.execute(
                update(Seat).where(Seat.assignment == site.id, Seat.reopened).values(reopened=False)
            )
        settings.released = released
    collect_overdue(site, releasing=released)


def seat_fields(seat: Seat) -> Fields:
    return {"name": seat.name, "minutes": str(seat.extra_minutes), "attempts": str(seat.extra_attempts)}


def edit_seat(site: Site, seat_id: int, edit: Edit) -> bool:
    """Whether the student was given more time or more attempts."""
    with site.database.writing() as session:
        seat = locked_seat(session, seat_id)
        values = edit.onto(seat_fields(seat))
        minutes, attempts = int(values["minutes"]), int(values["attempts"])
        extended = minutes > seat.extra_minutes or attempts > seat.extra_attempts
        # A further attempt, given knowingly, outweighs having seen the solution. More time does not.
        seat.saw_solution = seat.saw_solution and attempts <= seat.extra_attempts
        seat.reopened = seat.reopened or (extended and bool(seat.counted) and not seat.saw_solution)
        seat.name, seat.extra_minutes, seat.extra_attempts = values["name"], minutes, attempts
        seat.revision += 1  # marks.toml may name the student
    return extended


def reopen(site: Site, seat_id: int) -> None:
    """Let a student submit once more, whether the attempts are used or the solution was seen."""
    with site.database.writing() as session:
        seat, settings = locked_seat(session, seat_id), sitting(session, site.id)
        seat.saw_solution, seat.reopened = False, True
        if not attempts_left(settings, seat):
            seat.extra_attempts = seat.attempts + 1 - settings.attempts
