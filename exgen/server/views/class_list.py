"""The teacher's pages about people: students and their links, assistants, and the LMS's courses."""

from __future__ import annotations

from pathlib import Path, PurePath
from tempfile import TemporaryDirectory

from flask import Blueprint, redirect, request
from flask.typing import ResponseReturnValue
from sqlalchemy import update

from exgen.errors import InputError
from exgen.exam.roster import read_roster
from exgen.exam.stored import Student
from exgen.files.encodings import reading_as
from exgen.grading.gradebook import csv_bytes, inert
from exgen.server import enrolment, people, schedule, visit
from exgen.server.database import term
from exgen.server.form_edits import Conflict
from exgen.server.people import tidy
from exgen.server.schema import LmsCourse, Person
from exgen.server.student_lines import students_in
from exgen.server.views.staff_forms import MAX_ID, Unsaved, attachment, back, edited, whole
from exgen.server.visit import Refusal, course, page, site, told

MAX_ADDED = 200  # students in one request, where each may need a variant drawn

pages = Blueprint("roster", __name__, url_prefix="/teacher")


@pages.before_request
def _guard() -> None:
    visit.require_staff()
    if course().practice and request.endpoint != "roster.admit_course":
        raise Refusal(404, "not_found")


@pages.post("/courses")
def admit_course() -> ResponseReturnValue:
    with course().database.writing() as session:
        chosen = update(LmsCourse).where(LmsCourse.id == whole("course"))
        session.execute(chosen.values(admitted=request.form["admitted"] == "yes"))
    return redirect("/teacher", 303)


def _most() -> int:
    return MAX_ADDED if course().single else people.MAX_STUDENTS


def _linked() -> list[tuple[Person, str]]:
    """Students, each with the variant if there is one exam. Then each spare variant has a link too.

    Once that is shown, the variant can no longer go to a student who comes from the LMS.
    """
    if not course().single:
        return [(person, "") for person in people.roster(course())]
    with course().database.writing() as session:
        term(session, lock=True)
        session.execute(update(Person).where(~Person.issued).values(issued=True))
    return [(seat.person, site().paper(seat).variant.id) for seat in site().seats() if not seat.dropped]


@pages.get("/links")
def links() -> ResponseReturnValue:
    return page("teacher/links.html", linked=_linked(), address=visit.base_url(), most=_most())


@pages.get("/links.csv")
def links_file() -> ResponseReturnValue:
    columns = ("name", "id", "email", "variant")[: 4 if course().single else 3]
    head = [str(visit.wording().say(f"grades.column.{column}")) for column in columns]
    rows = [
        [
            *[each.name, each.student_id, each.email, variant][: len(head)],
            f"{visit.base_url()}/enter?key={each.token}",
        ]
        for each, variant in _linked()
        if not each.removed
    ]
    table = [[*head, str(visit.say("teacher.link")).lower()], *(map(inert, row) for row in rows)]
    return attachment("links.csv", csv_bytes(table))


def _uploaded() -> tuple[Student, ...]:
    """A roster, as `exgen make` reads one. Of the file's name only a known ending is used."""
    file = request.files.get("roster")
    if not file:
        return ()
    suffix = PurePath(file.filename or "").suffix.lower()
    with TemporaryDirectory() as scratch, reading_as(course().config.encoding, lambda _: None):
        file.save(
            path := Path(scratch, "roster" + (suffix if suffix in (".xlsx", ".xls", ".ods") else ".csv"))
        )
        try:
            return read_roster(path)
        except InputError as error:
            why = told(str(error).replace(str(path), tidy(file.filename)))
            raise Refusal(400, "told", why=why) from None


@pages.post("/links")
def add_students() -> ResponseReturnValue:
    students = [each for each in (*_uploaded(), *students_in(request.form.get("students", ""))) if str(each)]
    if len(students) > _most():
        raise Refusal(400, "too_many", most=_most())
    if course().single:
        for each in students:
            enrolment.admit(site(), each)
    else:
        people.enrol_all(course(), students)
    return back(".links")


@pages.get("/assistants")
def assistants() -> ResponseReturnValue:
    team = people.roster(course(), assistants=True)
    return page("teacher/assistants.html", team=team, address=visit.base_url())


@pages.post("/assistants")
def add_assistant() -> ResponseReturnValue:
    for each in students_in(tidy(request.form["assistant"])):
        people.appoint(course(), each)
    return back(".assistants")


def _person(person_id: int) -> Person:
    person = course().person(person_id) if person_id <= MAX_ID else None
    if person is None:
        raise Refusal(404, "not_found")
    return person


def _list_of(person: Person) -> ResponseReturnValue:
    return back(".assistants" if person.assistant else ".links")


@pages.get("/people/<int:person_id>")
def person(person_id: int) -> ResponseReturnValue:
    return _person_page(_person(person_id), Unsaved())


def _person_page(person: Person, unsaved: Unsaved) -> ResponseReturnValue:
    values = {"person": person, "stored": people.person_fields(person), "address": visit.base_url()}
    return page("teacher/person.html", unsaved.status, unsaved=unsaved, **values)


@pages.post("/people/<int:person_id>")
def details(person_id: int) -> ResponseReturnValue:
    most = {"minutes": schedule.MAX_EXTRA_MINUTES, "percent": schedule.MAX_EXTRA_PERCENT}
    typed = {name: str(whole(name, 0, top)) for name, top in most.items() if name in request.form}
    edit = edited("person", typed | {name: tidy(request.form.get(name)) for name in ("name", "id", "email")})
    try:
        people.edit_person(course(), _person(person_id).id, edit)
    except Conflict as conflict:
        return _person_page(_person(person_id), Unsaved(edit.changes, conflict.stored))
    return _list_of(_person(person_id))


@pages.post("/people/<int:person_id>/link")
def renew_link(person_id: int) -> ResponseReturnValue:
    people.renew_link(course(), _person(person_id).id)
    return _list_of(_person(person_id))


@pages.post("/people/<int:person_id>/remove")
def remove(person_id: int) -> ResponseReturnValue:
    people.remove(course(), _person(person_id).id, removed=request.form["removed"] == "yes")
    return _list_of(_person(person_id))
