"""Who gets which variant: the roster's students, the build's spare variants, then further ones."""

from __future__ import annotations

import json
import logging
import time
from collections.abc import Sequence
from functools import lru_cache

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from exgen.errors import InputError
from exgen.exam.dealing import Dealer
from exgen.exam.stored import Exam, Student, Variant
from exgen.server import people
from exgen.server.database import locked_seat, sitting, term
from exgen.server.people import Account, find, student_of, tidy
from exgen.server.schema import Build, Person, Seat
from exgen.server.served_exam import Site
from exgen.server.web_paper import asks_the_same, build_of, repointed, variant_text

log = logging.getLogger(__name__)


def _give(seat: Seat, build: str, variant: Variant) -> Seat:
    seat.build, seat.variant, seat.number = build, variant_text(variant), variant.number
    return seat


def is_spare(seat: Seat) -> bool:
    return not (seat.person.issued or seat.started or seat.account or str(student_of(seat)))


def load_folder(site: Site, exam: Exam, corrections: str) -> None:
    """Take in a build. A student who has started keeps the variant, with the new points if they apply."""
    build = build_of(exam)
    with site.database.writing() as session:
        term(session, lock=True)
        settings = sitting(session, site.id, lock=True)
        if session.get(Build, build.id) is None:
            session.add(build)
            session.flush()
        settings.build, settings.corrections = build.id, corrections
        if site.practice:
            return
        own = select(Seat).where(Seat.assignment == site.id).order_by(Seat.id)
        seats = list(session.scalars(own.with_for_update(of=Seat)))
        for seat in seats:
            if seat.started and seat.build != build.id and asks_the_same(site.exam(seat.build), exam):
                _give(seat, build.id, repointed(site.paper(seat).variant, exam))
            if seat.counted:  # even if the folder is unchanged: the grader may be a later release
                seat.revision += 1
        for seat in _seat_the_build(session, site, seats, exam, build.id):
            if is_spare(seat):
                session.delete(seat)
                session.delete(seat.person)


def _seat_the_build(session: Session, site: Site, seats: list[Seat], exam: Exam, build: str) -> list[Seat]:
    """Give each built variant a seat; return the seats that the build says nothing of."""
    left, has_roster = list(seats), any(variant.student for variant in exam.variants)
    for each in seats:  # a build without a roster says nothing of who has left
        each.dropped = each.listed if has_roster else each.dropped
    seated = {seat.person_id for seat in seats}
    elsewhere = [each for each in people.students(session) if each.id not in seated]
    for variant in exam.variants:
        seat, student = _holder(left, variant), variant.student
        if seat is None:
            seat = Seat(assignment=site.id, person=people.nobody())
            session.add(_give(seat, build, variant))
        else:
            left.remove(seat)
            if not seat.started:
                _give(seat, build, variant)
        if student is None:
            continue
        if is_spare(seat) and (person := find(elsewhere, student)):
            elsewhere.remove(person)
            _hand_over(session, seat, person)
        elif site.course.single:  # the roster may have corrected them, or changed to another kind of id
            seat.student_id, seat.email = (
                tidy(student.id) or seat.student_id,
                tidy(student.email) or seat.email,
            )
        seat.listed, seat.dropped = True, False
        people.complete(seat.person, student)
    return left


def _hand_over(session: Session, spare: Seat, person: Person) -> None:
    session.flush()
    vacant, spare.person = spare.person, person
    session.delete(vacant)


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
    return own or find(seats, student) or renumbered or next(filter(is_spare, holders), None)


def admit(site: Site, student: Student, account: Account | None = None) -> Seat:
    """The student's seat, found or made. The teacher's word, or an LMS's, outweighs the roster's."""
    seat = seat_for(site, people.enrol(site.course, student, account))
    if seat.dropped:
        readmit(site, seat.id)
    return seat


def seat_for(site: Site, person: Person) -> Seat:
    """Any student of the course may have one, whether or not this assignment was built for them."""
    drawn: tuple[str, Variant] | None = None
    while True:
        with site.database.writing() as session:
            term(session, lock=True)
            build, own = sitting(session, site.id).build, select(Seat).where(Seat.assignment == site.id)
            if seat := session.scalar(own.where(Seat.person_id == person.id)):
                return seat
            person = session.get_one(Person, person.id)
            if seat := session.scalar(own.join(Person).where(people.is_nobody()).order_by(Seat.id).limit(1)):
                _hand_over(session, seat, person)
                return seat
            if drawn and drawn[0] == build and drawn[1].number == _next_number(session, site):
                seat = _give(Seat(assignment=site.id, person=person), *drawn)
                session.add(seat)
                return seat
        drawn = build, _further(site, build)  # slow, so outside the transaction


def readmit(site: Site, seat_id: int) -> None:
    with site.database.writing() as session:
        seat = locked_seat(session, seat_id)
        if seat.dropped:  # no longer the roster's, or the next start would drop the student again
            seat.listed = seat.dropped = False


def _next_number(session: Session, site: Site) -> int:
    return (session.scalar(select(func.max(Seat.number)).where(Seat.assignment == site.id)) or 0) + 1


@lru_cache(maxsize=16)
def _dealer(site: Site, build: str) -> tuple[Dealer, dict[int, Variant]]:
    """A build's dealer, and the variants that it knows of, by number."""
    return Dealer(site.exam(build)), {}


def _further(site: Site, build: str) -> Variant:
    """The variant with the next number, unlike all that the database holds."""
    with site.course.dealing:
        dealer, known = _dealer(site, build)
        with site.database.reading() as session:
            number = _next_number(session, site)
            query = select(Seat.variant).where(
                Seat.assignment == site.id, Seat.build == build, Seat.number.not_in(known)
            )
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
            term(session, lock=True)
            current = sitting(session, site.id).build
            seat = locked_seat(session, seat.id)
            if (
                fresh
                and not seat.started
                and current == build
                and fresh.number == _next_number(session, site)
            ):
                _give(seat, build, fresh)
            seat.started = seat.started or seat.build == current
    return seat


def start_timer(site: Site, seat: Seat) -> None:
    start(site, seat)
    with site.database.writing() as session:
        seat = locked_seat(session, seat.id)
        seat.began = seat.began or time.time()
