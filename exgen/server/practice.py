"""Practice variants: without end, and never the exam's own."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from secrets import token_hex

from sqlalchemy import func, select

from exgen.errors import InputError
from exgen.exam.chain import Chain, digest
from exgen.exam.dealing import variant_id
from exgen.exam.sources import MAX_REPEATS, chains
from exgen.exam.stored import Exam, StoredExercise, Student, Variant
from exgen.grading.corrections import Corrections
from exgen.server.coaching import topic_menu
from exgen.server.database import locked_seat, term
from exgen.server.people import nobody, tidy
from exgen.server.schema import Person, Seat, Sitting
from exgen.server.served_course import Course
from exgen.server.served_exam import CORNER, Site
from exgen.server.web_paper import build_of, variant_text

MAX_VISITORS = 100_000

Choice = tuple[str, str]  # a topic and a level; an empty topic is the assignment's own exercises


@dataclass(frozen=True)
class Deck:
    exam: Exam
    chains: list[Chain]
    secret: set[bytes]  # the traits of every exercise in the exam's builds

    @classmethod
    def beside(cls, exam: Exam, builds: list[Exam]) -> Deck:
        # The teacher's own programme is the same for everyone, so its solution is the exam's key.
        return cls(exam, [chain for chain in chains(exam) if not chain.is_fixed], _secret(builds))

    def deal(self, number: int) -> Variant:
        """From a seed of its own, which leaves the exam's seed unused."""
        seed, exercises = token_hex(16), list[StoredExercise]()
        for chain in self.chains:
            for drawn in islice(chain.candidates(seed, number), MAX_REPEATS):
                fresh = [stored for stored in drawn.exercises if stored.type != "open"]
                if not all(self.exam.exercise(stored).varies for stored in fresh):
                    break
                if all(self.secret.isdisjoint(_traits(self.exam, stored)) for stored in fresh):
                    exercises += filter(None, (_varying(self.exam, stored) for stored in fresh))
                    break
        if not exercises:
            cause = "no exercise can be drawn afresh, so practising would give the exam's answers away"
            raise InputError(cause, "Serve an exam with an exercise that has no `problem` of its own")
        exercises.sort(key=lambda exercise: int(exercise.id))
        return Variant(variant_id(self.exam, number, exercises), tuple(exercises))


def _varying(exam: Exam, stored: StoredExercise) -> StoredExercise | None:
    """Without the questions that are the same for everyone, such as a proof among others."""
    fixed = tuple(prefix for prefix, each in exam.exercise(stored).members.items() if not each.varies)
    parts = tuple(part for part in stored.parts if not part.name.startswith(fixed))
    return replace(stored, parts=parts) if parts else None


def _secret(builds: list[Exam]) -> set[bytes]:
    return {
        trait
        for build in builds
        for variant in build.variants
        for stored in variant.exercises
        for trait in _traits(build, stored)
    }


def _traits(exam: Exam, stored: StoredExercise) -> list[bytes]:
    """Its numbers up to order and scale. Its keys may recur: "yes" gives nothing away."""
    questions = exam.exercise(stored).members.values()
    return [digest(each.fingerprint()) for each in questions if each.varies]  # an open one has no numbers


@lru_cache(maxsize=256)
def _secret_of(site: Site, build: str, stamp: str) -> set[bytes]:
    with suppress(InputError):  # the folder has left the course
        return _secret(site.folder.exams())
    return set()


@lru_cache(maxsize=128)
def _open_deck(course: Course, build: str) -> Deck:
    return Deck.beside(course.exam(build), [])


def deck(site: Site, build: str) -> Deck:
    """It avoids the variants of every assignment, hidden ones included."""
    course = site.course
    secrets = (
        _secret_of(Site(course, each.id), each.build, each.stamp) for each in course.sittings() if each.build
    )
    return replace(_open_deck(course, build), secret=set().union(*secrets))


def _stored(course: Course, exam: Exam) -> str:
    build = build_of(exam)
    with course.database.writing() as session:
        term(session, lock=True)
        session.merge(build)
    return build.id


def _dealt(site: Site, number: int, choice: Choice | None) -> tuple[str, str]:
    build, (topic, level) = site.sitting().build, choice or ("", "")
    if topic or site.id == CORNER:
        exam = topic_menu.exam_on(topic or "simplex", level or "easy", site.exam(build))
        build = _stored(site.course, exam)
    return build, variant_text(deck(site, build).deal(number))


def open_corner(course: Course) -> None:
    """In the language and notation of the latest assignment that students can see."""
    shown = [course.exam(each.build) for each in course.sittings() if each.build and each.published]
    language = course.language() or "en"
    like = next((exam for exam in reversed(shown) if exam.language == language), None)
    like = like or replace(shown[-1] if shown else Exam("", ()), language=language, messages={})
    build = _stored(course, topic_menu.bare(like))
    with course.database.writing() as session:
        term(session, lock=True)
        if (settings := session.get(Sitting, CORNER)) is None:
            none = json.dumps(Corrections().to_dict())
            session.add(settings := Sitting(id=CORNER, practice=True, published=True, corrections=none))
        settings.build = build


def corner_is_shown(course: Course) -> bool:
    with course.database.reading() as session:
        return session.scalar(select(Sitting.published).where(Sitting.id == CORNER)) is not False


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


def join(site: Site, person: Person, choice: Choice | None = None) -> Seat:
    build, variant = _dealt(site, 1, choice)
    with site.database.writing() as session:
        term(session, lock=True)
        seat = session.scalar(select(Seat).where(Seat.assignment == site.id, Seat.person_id == person.id))
        if seat is None:
            seat = Seat(assignment=site.id, person=session.get_one(Person, person.id), started=True)
            seat.build, seat.variant, seat.number = build, variant, 1
            session.add(seat)
    return seat


def next_round(site: Site, seat: Seat, choice: Choice | None = None) -> None:
    """Without a choice, of the same topic and level."""
    build, variant = _dealt(site, seat.number + 1, choice or topic_menu.choice_of(site.exam(seat.build)))
    with site.database.writing() as session:
        stored = locked_seat(session, seat.id)
        stored.build, stored.variant, stored.number, stored.draft = build, variant, seat.number + 1, {}
