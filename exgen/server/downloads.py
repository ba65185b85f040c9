"""The gradebook and the class report, as `exgen grade` writes them."""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from exgen.exam.stored import Exam, Student
from exgen.grading.gradebook import gradebook_csv, gradebook_xlsx
from exgen.grading.report import report_html
from exgen.grading.results import Result
from exgen.server import marks
from exgen.server.people import student_of
from exgen.server.served_exam import Site


def _class(site: Site) -> tuple[Exam, list[Result], Fraction | None]:
    """The exam with a variant for each seat, the results, and the scale."""
    marks.mark_stale(site)
    exam, variants, results, listed = site.exam(site.sitting().build), [], [], set[Student | None]()
    for seat in site.seats():
        if (seat.dropped or seat.person.removed) and not seat.counted:
            continue
        student: Student | None = student_of(seat)
        # The gradebook has one row for a student, so namesakes and the unnamed must differ.
        if not str(student) or student in listed:
            number = exam.style.say("server.teacher.unnamed", number=seat.number)
            name = f"{seat.name} ({number})" if seat.name else str(number)
            student = Student(seat.student_id, name, seat.email) if seat.started or seat.name else None
        listed.add(student)
        variants.append(replace(site.paper(seat).variant, student=student))
        if seat.counted:
            results.append(replace(marks.result(site, seat), student=student, review=tuple(seat.review)))
    return replace(exam, variants=tuple(variants)), results, marks.corrections(site).scale


def gradebook(site: Site, suffix: str) -> bytes:
    return (gradebook_csv if suffix == "csv" else gradebook_xlsx)(*_class(site))


def report(site: Site, back: str) -> str:
    return report_html(*_class(site), back=back)
