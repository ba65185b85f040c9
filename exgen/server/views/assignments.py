"""The teacher's first page in a course: its assignments, and its own settings."""

from __future__ import annotations

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from sqlalchemy import case, func, select

from exgen.exam.folder import Folder
from exgen.server import course_folder, visit
from exgen.server.database import term
from exgen.server.lti import dynamic_registration
from exgen.server.people import tidy
from exgen.server.schema import LmsCourse, Seat
from exgen.server.served_exam import assignments
from exgen.server.views.staff_forms import back
from exgen.server.visit import course, page

pages = Blueprint("assignments", __name__, url_prefix="/teacher")
pages.before_request(visit.require_staff)


@pages.get("")
@visit.assistants_too
def listing() -> ResponseReturnValue:
    course_folder.refresh(course())
    tally = select(Seat.assignment, func.count(case((Seat.started, 1))), func.count(Seat.counted))
    with course().database.reading() as session:
        counts = {row[0]: row[1:] for row in session.execute(tally.group_by(Seat.assignment))}
        courses = list(session.scalars(select(LmsCourse).order_by(LmsCourse.id)))
    every = course().sittings()
    present = {each.id for each in every if Folder(course().root / each.folder).exam_json.is_file()}
    return page(
        "teacher/assignments.html",
        assignments=assignments(course()),
        counts=counts,
        present=present,
        problems=[each for each in every if each.problem and each.id in present],
        courses=courses,
        registration=dynamic_registration.address(course(), visit.base_url()),
    )


@pages.post("/course")
def describe() -> ResponseReturnValue:
    language = request.form.get("language", "")
    with course().database.writing() as session:
        settings = term(session, lock=True)
        settings.title = tidy(request.form.get("title"))
        settings.language = language if language in visit.LANGUAGES else ""
    return back(".listing")
