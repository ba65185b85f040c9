"""The term's gradebook: a student's mark in each assignment, and their weighted mean."""

from __future__ import annotations

from dataclasses import dataclass
from fractions import Fraction

from sqlalchemy import select
from sqlalchemy.orm import defer

from exgen.server import handing_in, marks, people
from exgen.server.database import sitting
from exgen.server.form_edits import Edit
from exgen.server.schema import Fields, Person, Seat, Sitting
from exgen.server.served_course import Course
from exgen.server.served_exam import Site, assignments

MAX_WEIGHT = 10_000


@dataclass(frozen=True)
class Entry:
    seat: Seat
    share: Fraction | None  # of the maximum; None where the assignment is left out of the mean
    provisional: bool = False


@dataclass(frozen=True)
class Row:
    person: Person
    entries: tuple[Entry, ...]
    mean: Fraction | None  # as a share


def _entry(settings: Sitting, seat: Seat) -> Entry:
    """Missing work earns 0 once the student can no longer hand it in, or marks are out with no closing."""
    if seat.counted:
        known = seat.score and Fraction(seat.maximum)
        return Entry(seat, Fraction(seat.score) / Fraction(seat.maximum) if known else None, seat.incomplete)
    state = handing_in.state(settings, seat, handing_in.GRACE_SECONDS)
    over = state == "closed" or (state == "open" and settings.released and settings.closes is None)
    return Entry(seat, Fraction(0) if over and not (seat.dropped or seat.drafted) else None)


def weighted_mean(pairs: list[tuple[Fraction, Fraction]]) -> Fraction | None:
    """
    >>> weighted_mean([(Fraction(1), Fraction(1)), (Fraction(3), Fraction(1, 2))]), weighted_mean([])
    (Fraction(5, 8), None)
    """
    total = sum(weight for weight, _ in pairs)
    return sum((weight * share for weight, share in pairs), Fraction(0)) / total if total else None


def gradebook(course: Course) -> tuple[list[Sitting], list[Row]]:
    columns, rows = assignments(course), []
    for each in columns:
        marks.mark_stale(Site(course, each.id))
    light = select(Seat).options(defer(Seat.variant), defer(Seat.draft), defer(Seat.typed_at))
    with course.database.reading() as session:
        seats = {(seat.person_id, seat.assignment): seat for seat in session.scalars(light)}
    for person in people.roster(course):
        own = [seats.get((person.id, each.id)) or people.unopened_seat(person) for each in columns]
        entries = tuple(map(_entry, columns, own))
        pairs = zip(columns, entries, strict=True)
        counted = [(Fraction(each.weight), entry.share) for each, entry in pairs if entry.share is not None]
        if not person.removed or any(seat.counted for seat in own):
            rows.append(Row(person, entries, weighted_mean(counted)))
    return columns, rows


def weight_fields(columns: list[Sitting]) -> Fields:
    return {f"weight:{each.id}": each.weight for each in columns}


def edit_weights(course: Course, edit: Edit) -> None:
    numbers = [each.id for each in course.sittings()]
    with course.database.writing() as session:
        columns = [sitting(session, number, lock=True) for number in numbers]
        values = edit.onto(weight_fields(columns))
        for each in columns:
            each.weight = values[f"weight:{each.id}"]
