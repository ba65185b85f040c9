"""The course's one roster: who its students and assistants are, and their links."""

from __future__ import annotations

import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import TypeVar

from sqlalchemy import ColumnElement, select, update
from sqlalchemy.orm import Session

from exgen.errors import InputError
from exgen.exam.person_names import name_key
from exgen.exam.stored import Student
from exgen.server.database import term
from exgen.server.form_edits import Edit
from exgen.server.schema import Fields, Person, Seat
from exgen.server.secret_keys import new_token
from exgen.server.served_course import Course

MAX_STUDENTS = 5000
MAX_NAME_LENGTH = 200

Someone = TypeVar("Someone", Person, Seat)


def tidy(text: object, limit: int = MAX_NAME_LENGTH) -> str:
    r"""A name from outside, as one printable line.

    >>> tidy(" Zoé\0\n Roux"), tidy(None)
    ('Zoé Roux', '')
    """
    line = "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(text or ""))
    return " ".join(line.split())[:limit]


def student_of(who: Person | Seat) -> Student:
    return Student(who.student_id, who.name, who.email)


@dataclass(frozen=True)
class Account:
    """Who an LMS says that a student is, besides their name, id and email."""

    key: str = ""  # "issuer subject"
    login: str = ""  # which a roster may have as the id
    number: str = ""  # Canvas's own, which a roster may have too; it may equal someone else's id


def find(people: Sequence[Someone], student: Student, account: Account | None = None) -> Someone | None:
    """The one with this email or id; else the one with this name, if no email or id says otherwise."""
    lms: Account = account or Account()
    email, name = student.email.casefold(), name_key(student.name)
    named = [each for each in people if name and name_key(each.name) == name]
    ids = [known.casefold() for known in (student.id, lms.login) if known]
    clues = [
        [each for each in people if email and each.email.casefold() == email],
        [each for each in named if lms.number and each.student_id == lms.number],
    ]
    clues += [[each for each in people if each.student_id.casefold() == known] for known in ids]
    for found in clues:
        if len(found) == 1:
            return found[0]
    if len(named) != 1 or (email and named[0].email) or (student.id and named[0].student_id):
        return None
    return named[0]


def nobody() -> Person:
    return Person(token=new_token(), student_id="", name="", email="")


def unopened_seat(person: Person | None) -> Seat:
    """Stands for the seat that a student would get, and is never stored."""
    holder = Person(
        extra_minutes=person.extra_minutes if person else 0,
        extra_percent=person.extra_percent if person else 0,
    )
    return Seat(person=holder, attempts=0, extra_attempts=0, extra_minutes=0)


def complete(person: Person, student: Student) -> None:
    person.student_id = person.student_id or tidy(student.id)
    person.name, person.email = person.name or tidy(student.name), person.email or tidy(student.email)


def is_nobody() -> ColumnElement[bool]:
    """The holder of a spare seat, which the next newcomer may have."""
    started = select(Seat.id).where(Seat.person_id == Person.id, Seat.started).correlate(Person).exists()
    unnamed = (Person.name == "") & (Person.student_id == "") & (Person.email == "")
    return unnamed & ~Person.issued & Person.account.is_(None) & ~started


def students(session: Session) -> list[Person]:
    return list(session.scalars(select(Person).where(~Person.assistant, ~is_nobody()).order_by(Person.id)))


def roster(course: Course, *, assistants: bool = False) -> list[Person]:
    with course.database.reading() as session:
        found = (
            list(session.scalars(select(Person).where(Person.assistant))) if assistants else students(session)
        )
    return sorted(found, key=lambda each: (not each.name, each.name.casefold(), each.id))


def known(session: Session, student: Student, account: Account | None) -> Person | None:
    if account is None:
        return find(students(session), student)
    if person := session.scalar(select(Person).where(Person.account == account.key)):
        return person
    free = [each for each in students(session) if not each.account]
    person = find(free, student, account)
    if person is None or (account.number and person.student_id == account.number):
        return person
    if session.scalar(select(Seat.id).where(Seat.person_id == person.id, Seat.started).limit(1)):
        # Students can edit their own names, so a name alone never opens work that is under way.
        return find(free, replace(student, name=""), account)
    return person


def enrol(course: Course, student: Student, account: Account | None = None) -> Person:
    """The student, found or added. An LMS does not bring back one whom the teacher has removed."""
    with course.database.writing() as session:
        term(session, lock=True)
        person = known(session, student, account) or _newcomer(session)
        person.account, person.issued = account.key if account else person.account, True
        person.removed = bool(person.removed and account)
        complete(person, student)
    return person


def enrol_all(course: Course, listed: Sequence[Student]) -> None:
    """Two entries of one list are two students, even if they have only a name, and the same one."""
    with course.database.writing() as session:
        term(session, lock=True)
        left = students(session)
        room = MAX_STUDENTS - len(left)
        for student in _without_repeats(listed):
            person = find(left, student) or next((each for each in left if student_of(each) == student), None)
            if person:
                left.remove(person)
            elif (room := room - 1) < 0:
                raise _full()
            else:
                session.add(person := nobody())
            person.issued, person.removed = True, False
            complete(person, student)


def _without_repeats(listed: Sequence[Student]) -> list[Student]:
    return list({(each.id or each.email.casefold() or k): each for k, each in enumerate(listed)}.values())


def _full() -> InputError:
    return InputError(f"the class has reached the limit of {MAX_STUDENTS} students", "Split it in two")


def _newcomer(session: Session) -> Person:
    if len(students(session)) >= MAX_STUDENTS:
        raise _full()
    person = session.scalar(select(Person).where(is_nobody()).order_by(Person.id).limit(1)) or nobody()
    session.add(person)
    return person


def appoint(course: Course, who: Student, account: str = "") -> Person:
    """An assistant. With an LMS's `account`, the same one at each launch."""
    key = f"{account} assistant" if account else None  # who may be a student too, and is then someone else
    with course.database.writing() as session:
        term(session, lock=True)
        person = session.scalar(select(Person).where(Person.account == key)) if key else None
        if person is None:
            session.add(person := nobody())
        person.account, person.assistant, person.issued = key, True, True
        complete(person, who)
    return person


def renew_link(course: Course, person_id: int) -> None:
    with course.database.writing() as session:
        session.execute(update(Person).where(Person.id == person_id).values(token=new_token()))


def remove(course: Course, person_id: int, *, removed: bool) -> None:
    """Their work is kept, and their marks stay in the gradebooks."""
    with course.database.writing() as session:
        session.execute(update(Person).where(Person.id == person_id).values(removed=removed))


def person_fields(person: Person) -> Fields:
    details = {"name": person.name, "id": person.student_id, "email": person.email}
    return details | {"minutes": str(person.extra_minutes), "percent": str(person.extra_percent)}


def edit_person(course: Course, person_id: int, edit: Edit) -> None:
    with course.database.writing() as session:
        term(session, lock=True)
        # marks.toml may name the student, and more time may lift a penalty.
        session.execute(update(Seat).where(Seat.person_id == person_id).values(revision=Seat.revision + 1))
        person = session.get_one(Person, person_id)
        values = edit.onto(person_fields(person))
        person.name, person.student_id, person.email = values["name"], values["id"], values["email"]
        person.extra_minutes, person.extra_percent = int(values["minutes"]), int(values["percent"])
