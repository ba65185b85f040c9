"""Who gets which variant: the roster's students, the build's spare variants, then further ones."""

from __future__ import annotations

import json
import logging
import unicodedata
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from sqlalchemy import func, select
from sqlalchemy.orm import Session, defer

from exgen.errors import InputError
from exgen.exam.dealing import Dealer
from exgen.exam.person_names import name_key
from exgen.exam.stored import Exam, Student, Variant
from exgen.server.database import locked_seat, sitting
from exgen.server.schema import Build, Seat
from exgen.server.secret_keys import new_token
from exgen.server.served_exam import Site
from exgen.server.web_paper import asks_the_same, build_of, repointed, variant_text

MAX_SEATS = 5000
MAX_NAME_LENGTH = 200

log = logging.getLogger(__name__)


def tidy(text: object, limit: int = MAX_NAME_LENGTH) -> str:
    r"""A name from outside, as one printable line.

    >>> tidy(" Zoé\0\n Roux"), tidy(None)
    ('Zoé Roux', '')
    """
    line = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(text or ""))
    return " ".join(line.split())[:limit]


def student_of(seat: Seat) -> Student:
    return Student(seat.student_id, seat.name, seat.email)


def find(seats: Sequence[Seat], student: Student, aliases: Sequence[str] = ()) -> Seat | None:
    """The one seat with this email or id; else the one with this name, if no email or id says otherwise."""
    email, ids = student.email.casefold(), {each.casefold() for each in (student.id, *aliases) if each}
    for found in (
        [seat for seat in seats if email and seat.email.casefold() == email],
        [seat for seat in seats if seat.student_id.casefold() in ids],
    ):
        if len(found) == 1:
            return found[0]
    name = name_key(student.name)
    found = [seat for seat in seats if name and name_key(seat.name) == name]
    if len(found) != 1 or (email and found[0].email) or (student.id and found[0].student_id):
        return None
    return found[0]


def _give(seat: Seat, build: str, variant: Variant) -> Seat:
    seat.build, seat.variant, seat.number = build, variant_text(variant), variant.number
    return seat


def _name(seat: Seat, student: Student) -> None:
    seat.student_id = seat.student_id or tidy(student.id)
    seat.name, seat.email = seat.name or tidy(student.name), seat.email or tidy(student.email)


def _is_spare(seat: Seat) -> bool:
    return not (seat.issued or seat.started or seat.account or str(student_of(seat)))


def load_folder(site: Site, exam: Exam, corrections: str) -> None:
    """Take in a build. A student who has started keeps the variant, with the new points if they apply."""
    build = build_of(exam)
    with site.database.writing() as session:
        settings = sitting(session, lock=True)
        if session.get(Build, build.id) is None:
            session.add(build)
            session.flush()
        settings.build, settings.corrections = build.id, corrections
        if site.practice:
            return
        seats = list(session.scalars(select(Seat).order_by(Seat.id).with_for_update()))
        for seat in seats:
            if seat.started and seat.build != build.id and asks_the_same(site.exam(seat.build), exam):
                _give(seat, build.id, repointed(site.paper(seat).variant, exam))
            if seat.counted:  # even if the folder is unchanged: the grader may be a later release
                seat.revision += 1
        left = _seat_the_build(session, seats, exam, build.id)
        for seat in left:
            if _is_spare(seat):
                session.delete(seat)


def _seat_the_build(session: Session, seats: list[Seat], exam: Exam, build: str) -> list[Seat]:
    """Give each built variant a seat; return the seats that the build says nothing of."""
    left = list(seats)
    for variant in exam.variants:
        text, student = variant_text(variant), variant.student
        holders = [seat for seat in left if seat.variant == text]
        if student:
            # The holder of this very variant first, which keeps namesakes apart.
            seat = find(holders, student) or find(left, student) or next(filter(_is_spare, holders), None)
        else:
            vacant = (seat for seat in left if seat.number == variant.number and not seat.started)
            seat = next(iter(holders), None) or next(vacant, None)
        if seat is None:
            seat = Seat(token=new_token())
            session.add(_give(seat, build, variant))
        else:
            left.remove(seat)
            if not seat.started:
                _give(seat, build, variant)
        _name(seat, student or Student())
    return left


def admit(site: Site, student: Student, account: str | None = None, aliases: Sequence[str] = ()) -> Seat:
    """The student's seat, found or made. `account` is who an LMS says that they are."""
    drawn: tuple[str, Variant] | None = None
    while True:
        with site.database.writing() as session:
            build = sitting(session, lock=True).build
            seat = _existing(session, student, account, aliases)
            if seat is None and drawn and drawn[0] == build and drawn[1].number == _next_number(session):
                seat = Seat(token=new_token())
                session.add(_give(seat, *drawn))
            if seat is not None:
                seat.account, seat.issued = account or seat.account, True
                _name(seat, student)
                return seat
        drawn = build, _further(site, build)  # slow, so outside the transaction


def _existing(session: Session, student: Student, account: str | None, aliases: Sequence[str]) -> Seat | None:
    seat = session.scalar(select(Seat).where(Seat.account == account)) if account else None
    if seat is None:
        query = select(Seat).options(defer(Seat.variant), defer(Seat.draft)).order_by(Seat.id)
        seats = list(session.scalars(query))
        if account:
            # Students can edit their own names, so a name alone never opens work that is under way.
            free = [seat for seat in seats if not seat.account]
            seat = find(free, student, aliases)
            seat = find(free, replace(student, name=""), aliases) if seat and seat.started else seat
        else:
            seat = find(seats, student)
        seat = seat or next(filter(_is_spare, seats), None)
        if seat is None and len(seats) >= MAX_SEATS:
            raise InputError(f"the class has reached the limit of {MAX_SEATS} students", "Split it in two")
    return seat and locked_seat(session, seat.id)


def _next_number(session: Session) -> int:
    return (session.scalar(select(func.max(Seat.number))) or 0) + 1


@lru_cache(maxsize=2)
def _dealer(site: Site, build: str) -> tuple[Dealer, dict[int, Variant]]:
    """A build's dealer, and the variants that it knows of, by number."""
    return Dealer(site.exam(build)), {}


def _further(site: Site, build: str) -> Variant:
    """The variant with the next number, unlike all that the database holds."""
    with site.dealing:
        dealer, known = _dealer(site, build)
        with site.database.reading() as session:
            number = _next_number(session)
            query = select(Seat.variant).where(Seat.build == build, Seat.number.not_in(known))
            for text in session.scalars(query).all():
                variant = Variant.from_dict(json.loads(text))
                known[variant.number] = variant
                dealer.remember(variant)
        if number not in known:
            try:
                known[number] = dealer.deal(number)
            except InputError as error:  # a repeated variant is better than a student who cannot sit
                log.warning("variant %s repeats another's exercise: %s", number, error)
                known[number] = Dealer(dealer.exam).deal(number)
        return known[number]


def start(site: Site, seat: Seat) -> Seat:
    """Fix the variant, at the first sight of it. One that was drawn for an earlier build is drawn again."""
    while not seat.started:
        build = site.sitting().build
        fresh = None if seat.build == build else _further(site, build)
        with site.database.writing() as session:
            current = sitting(session, lock=True).build
            seat = locked_seat(session, seat.id)
            if fresh and not seat.started and current == build and fresh.number == _next_number(session):
                _give(seat, build, fresh)
            seat.started = seat.started or seat.build == current
    return seat
