"""Who gets which variant: the roster's students, the build's spare variants, then further ones."""

from __future__ import annotations

import json
import logging
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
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


@dataclass(frozen=True)
class Account:
    """Who an LMS says that a student is, besides their name, id and email."""

    key: str = ""  # "issuer subject"
    login: str = ""  # which a roster may have as the id
    number: str = ""  # Canvas's own, which a roster may have too; it may equal someone else's id


def find(seats: Sequence[Seat], student: Student, account: Account | None = None) -> Seat | None:
    """The one seat with this email or id; else the one with this name, if no email or id says otherwise."""
    account, email, name = account or Account(), student.email.casefold(), name_key(student.name)
    named = [seat for seat in seats if name and name_key(seat.name) == name]
    for found in (
        [seat for seat in seats if email and seat.email.casefold() == email],
        [seat for seat in named if account.number and seat.student_id == account.number],
        *(
            [seat for seat in seats if seat.student_id.casefold() == known.casefold()]
            for known in (student.id, account.login)
            if known
        ),
    ):
        if len(found) == 1:
            return found[0]
    if len(named) != 1 or (email and named[0].email) or (student.id and named[0].student_id):
        return None
    return named[0]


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
        for seat in _seat_the_build(session, seats, exam, build.id):
            if _is_spare(seat):
                session.delete(seat)


def _seat_the_build(session: Session, seats: list[Seat], exam: Exam, build: str) -> list[Seat]:
    """Give each built variant a seat; return the seats that the build says nothing of."""
    left, has_roster = list(seats), any(variant.student for variant in exam.variants)
    for each in seats:  # a build without a roster says nothing of who has left
        each.dropped = each.listed if has_roster else each.dropped
    for variant in exam.variants:
        seat = _holder(left, variant)
        if seat is None:
            seat = Seat(token=new_token())
            session.add(_give(seat, build, variant))
        else:
            left.remove(seat)
            if not seat.started:
                _give(seat, build, variant)
        if student := variant.student:
            seat.listed, seat.dropped = True, False
            # The roster may have corrected them, or have changed from one kind of id to another.
            seat.student_id, seat.email = (
                tidy(student.id) or seat.student_id,
                tidy(student.email) or seat.email,
            )
            _name(seat, student)
    return left


def _holder(seats: Sequence[Seat], variant: Variant) -> Seat | None:
    text, student = variant_text(variant), variant.student
    holders = [seat for seat in seats if seat.variant == text]
    numbered = [seat for seat in seats if seat.number == variant.number]
    if student is None:
        vacant = (seat for seat in numbered if not (seat.started or seat.dropped))
        return next(iter(holders), None) or next(vacant, None)
    # The holder of this very variant first, which keeps namesakes apart and outlasts a change of id.
    own = find(holders, student) or find(
        [seat for seat in holders if seat.listed], Student(name=student.name)
    )
    renumbered = find([seat for seat in numbered if seat.listed], Student(name=student.name))
    return own or find(seats, student) or renumbered or next(filter(_is_spare, holders), None)


def admit(site: Site, student: Student, account: Account | None = None) -> Seat:
    """The student's seat, found or made. The teacher's word, or an LMS's, outweighs the roster's."""
    drawn: tuple[str, Variant] | None = None
    while True:
        with site.database.writing() as session:
            build = sitting(session, lock=True).build
            seat = _own(session, student, account) or _spare(session)
            if seat is not None:
                seat = locked_seat(session, seat.id)
            elif drawn and drawn[0] == build and drawn[1].number == _next_number(session):
                seat = Seat(token=new_token())
                session.add(_give(seat, *drawn))
            if seat is not None:
                seat.account, seat.issued = account.key if account else seat.account, True
                _restore(seat)
                _name(seat, student)
                return seat
        drawn = build, _further(site, build)  # slow, so outside the transaction


def has_seat(site: Site, student: Student, account: Account) -> bool:
    with site.database.reading() as session:
        return _own(session, student, account) is not None


def readmit(site: Site, seat_id: int) -> None:
    with site.database.writing() as session:
        _restore(locked_seat(session, seat_id))


def _restore(seat: Seat) -> None:
    if seat.dropped:  # no longer the roster's, or the next start would drop the student again
        seat.listed = seat.dropped = False


def _light_seats(session: Session) -> list[Seat]:
    unread = defer(Seat.variant), defer(Seat.draft), defer(Seat.typed_at)
    return list(session.scalars(select(Seat).options(*unread).order_by(Seat.id)))


def _own(session: Session, student: Student, account: Account | None) -> Seat | None:
    if account is None:
        return find(_light_seats(session), student)
    if seat := session.scalar(select(Seat).where(Seat.account == account.key)):
        return seat
    free = [seat for seat in _light_seats(session) if not seat.account]
    seat = find(free, student, account)
    if seat and seat.started and not (account.number and seat.student_id == account.number):
        # Students can edit their own names, so a name alone never opens work that is under way.
        return find(free, replace(student, name=""), account)
    return seat


def _spare(session: Session) -> Seat | None:
    seats = _light_seats(session)
    seat = next(filter(_is_spare, seats), None)
    if seat is None and len(seats) >= MAX_SEATS:
        raise InputError(f"the class has reached the limit of {MAX_SEATS} students", "Split it in two")
    return seat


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
