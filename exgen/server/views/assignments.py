"""The teacher's pages for a whole course: its assignments, its own settings and the term's gradebook."""

from __future__ import annotations

from fractions import Fraction

from flask import Blueprint, request
from flask.typing import ResponseReturnValue
from sqlalchemy import case, func, select

from exgen.document.messages import decimal_text
from exgen.exam.folder import Folder
from exgen.files.workbook import Cell, workbook
from exgen.grading.gradebook import csv_bytes, inert
from exgen.server import course_folder, term_marks, visit
from exgen.server.database import term
from exgen.server.form_edits import Conflict
from exgen.server.lti import dynamic_registration
from exgen.server.people import tidy
from exgen.server.schema import LmsCourse, Seat
from exgen.server.served_exam import assignments
from exgen.server.views.staff_forms import Unsaved, attachment, back, edited, number
from exgen.server.visit import Refusal, course, page

pages = Blueprint("assignments", __name__, url_prefix="/teacher")
pages.before_request(visit.require_staff)


@pages.get("")
@visit.assistants_too
def listing() -> ResponseReturnValue:
    course_folder.refresh(course(), failed=True)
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


def _top() -> int:
    """What the term's mark is out of."""
    return 20 if visit.wording().language == "fr" else 100


@pages.get("/term")
def term_page() -> ResponseReturnValue:
    return _term_page(Unsaved())


def _term_page(unsaved: Unsaved) -> ResponseReturnValue:
    columns, rows = term_marks.gradebook(course())
    values = {"columns": columns, "rows": rows, "stored": term_marks.weight_fields(columns)}
    return page("teacher/term.html", unsaved.status, top=_top(), unsaved=unsaved, **values)


@pages.post("/term")
def weigh() -> ResponseReturnValue:
    typed = {}
    for name in term_marks.weight_fields(assignments(course())).keys() & request.form.keys():
        weight = number(request.form[name])
        if weight is None or not 0 <= weight <= term_marks.MAX_WEIGHT:
            raise Refusal(400, "number", most=term_marks.MAX_WEIGHT)
        typed[name] = str(weight)
    try:
        term_marks.edit_weights(course(), edit := edited("weights", typed))
    except Conflict as conflict:
        return _term_page(Unsaved(edit.changes, conflict.stored))
    return back(".term_page")


@pages.get("/term.<any(csv, xlsx):kind>")
def term_file(kind: str) -> ResponseReturnValue:
    """Every mark is out of the same number, so that the mean can be checked."""
    columns, rows = term_marks.gradebook(course())
    say, top = visit.wording().say, _top()
    titles = [course().exam(each.build).title for each in columns]
    head = [str(say(f"grades.column.{name}")) for name in ("name", "id", "email")]
    head += [
        f"{title} (/{top}, ×{decimal_text(Fraction(each.weight))})"
        for title, each in zip(titles, columns, strict=True)
    ]
    table: list[list[Cell]] = [
        [*head, f"{visit.say('teacher.term')} (/{top})", str(visit.say("course.provisional"))]
    ]
    for row in rows:
        shares = (*(entry.share for entry in row.entries), row.mean)
        waiting = ", ".join(
            title for title, entry in zip(titles, row.entries, strict=True) if entry.provisional
        )
        who = row.person.name, row.person.student_id, row.person.email
        table.append([*who, *(share and share * top for share in shares), waiting])
    if kind == "xlsx":
        return attachment("term.xlsx", workbook({str(say("grades.sheet")): table}))
    return attachment("term.csv", csv_bytes(map(_written, row) for row in table))


def _written(cell: Cell) -> str:
    return decimal_text(cell) if isinstance(cell, Fraction) else inert(cell or "")
