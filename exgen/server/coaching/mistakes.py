"""Which mistakes a student keeps making, and which the class does."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from sqlalchemy import func, select

from exgen.questions.grader import PartMark
from exgen.server.database import locked_seat
from exgen.server.schema import Mistake, Seat
from exgen.server.served_exam import Site


class Tally(NamedTuple):
    code: str  # of the grader's mistake; without one, `topic` says where the wrong answers were
    topic: str
    times: int
    students: int


def note(site: Site, seat: Seat, found: Iterable[tuple[str, str, str]]) -> None:
    """(part, type, code) each. Checking the same wrong answer again counts nothing more."""
    if rows := list(found):
        with site.database.writing() as session:
            locked_seat(session, seat.id)
            for part, topic, code in rows:
                session.merge(Mistake(seat=seat.id, round=seat.number, part=part, topic=topic, code=code))


def note_marks(site: Site, seat: Seat, marks: Iterable[PartMark]) -> None:
    paper = site.paper(seat)
    lost = (mark for mark in marks if mark.verdict in ("partial", "wrong"))
    note(site, seat, ((mark.id, paper.type_of(mark.id), mark.mistake or "") for mark in lost))


def tally(site: Site, seat: Seat | None = None) -> list[Tally]:
    """Of one student, or of all: the named mistakes first, and the commonest first."""
    counts = func.count(), func.count(Mistake.seat.distinct())
    whose = Seat.id == seat.id if seat else Seat.assignment == site.id
    named = select(Mistake.code, *counts).join(Seat).where(whose, Mistake.code != "").group_by(Mistake.code)
    others = (
        select(Mistake.topic, *counts).join(Seat).where(whose, Mistake.code == "").group_by(Mistake.topic)
    )
    with site.database.reading() as session:
        found = [Tally(code, "", times, students) for code, times, students in session.execute(named)]
        found += [Tally("", topic, times, students) for topic, times, students in session.execute(others)]
    return sorted(found, key=lambda each: (not each.code, -each.students, -each.times, each))
