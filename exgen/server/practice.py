"""Practice variants: without end, and never the exam's own."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from secrets import token_hex

from sqlalchemy import func, select

from exgen.errors import InputError
from exgen.exam.chain import Chain, digest
from exgen.exam.dealing import variant_id
from exgen.exam.sources import MAX_REPEATS, chains
from exgen.exam.stored import Exam, StoredExercise, Student, Variant
from exgen.server.database import locked_seat, term
from exgen.server.people import nobody, tidy
from exgen.server.schema import Person, Seat
from exgen.server.served_course import Course
from exgen.server.served_exam import Site
from exgen.server.web_paper import variant_text

MAX_VISITORS = 100_000


@dataclass(frozen=True)
class Deck:
    exam: Exam
    chains: list[Chain]
    secret: set[bytes]  # the traits of every exercise in the exam's builds

    @classmethod
    def beside(cls, exam: Exam, builds: list[Exam]) -> Deck:
        secret = {
            trait
            for build in builds
            for variant in build.variants
            for stored in variant.exercises
            for trait in _traits(build, stored)
        }
        # The teacher's own programme is the same for everyone, so its solution is the exam's key.
        return cls(exam, [chain for chain in chains(exam) if not chain.is_fixed], secret)

    def deal(self, number: int) -> Variant:
        """From a seed of its own, which leaves the exam's seed unused."""
        seed, exercises = token_hex(16), list[StoredExercise]()
        for chain in self.chains:
            for drawn in islice(chain.candidates(seed, number), MAX_REPEATS):
                fresh = [stored for stored in drawn.exercises if stored.type != "open"]
                if not all(self.exam.exercise(stored).varies for stored in fresh):
                    break
                if all(self.secret.isdisjoint(_traits(self.exam, stored)) for stored in fresh):
                    exercises += fresh
                    break
        if not exercises:
            cause = "no exercise can be drawn afresh, so practising would give the exam's answers away"
            raise InputError(cause, "Serve an exam with an exercise that has no `problem` of its own")
        exercises.sort(key=lambda exercise: int(exercise.id))
        return Variant(variant_id(self.exam, number, exercises), tuple(exercises))


def _traits(exam: Exam, stored: StoredExercise) -> list[bytes]:
    """Its numbers up to order and scale. Its keys may recur: "yes" gives nothing away."""
    questions = exam.exercise(stored).members.values()
    return [digest(each.fingerprint()) for each in questions if each.varies]  # an open one has no numbers


@lru_cache(maxsize=16)
def deck(site: Site, build: str) -> Deck:
    return Deck.beside(site.exam(build), site.folder.exams())


def _dealt(site: Site, number: int) -> tuple[str, str]:
    build = site.sitting().build
    return build, variant_text(deck(site, build).deal(number))


def visitor(course: Course, student: Student, account: str | None = None) -> Person:
    """Someone new, or the one that an LMS account already is."""
    with course.database.writing() as session:
        term(session, lock=True)
        person = session.scalar(select(Person).where(Person.account == account)) if account else None
        if person is None:
            if (session.scalar(select(func.count(Person.id))) or 0) >= MAX_VISITORS:
                raise InputError(f"the limit of {MAX_VISITORS} visitors is reached", "Use a new database")
            session.add(person := nobody())
            person.account, person.name, person.issued = account, tidy(student.name), True
    return person


def join(site: Site, person: Person) -> Seat:
    build, variant = _dealt(site, 1)
    with site.database.writing() as session:
        term(session, lock=True)
        seat = session.scalar(select(Seat).where(Seat.assignment == site.id, Seat.person_id == person.id))
        if seat is None:
            seat = Seat(assignment=site.id, person=session.get_one(Person, person.id), started=True)
            seat.build, seat.variant, seat.number = build, variant, 1
            session.add(seat)
    return seat


def next_round(site: Site, seat: Seat) -> None:
    build, variant = _dealt(site, seat.number + 1)
    with site.database.writing() as session:
        stored = locked_seat(session, seat.id)
        stored.build, stored.variant, stored.number, stored.draft = build, variant, seat.number + 1, {}
