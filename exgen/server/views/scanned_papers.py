"""The pages of `exgen review`, for the scans in an assignment's folder. They are the teacher's alone."""

from __future__ import annotations

from dataclasses import replace
from functools import lru_cache, partial

from flask import Blueprint
from flask.typing import ResponseReturnValue

from exgen.exam.stored import Student
from exgen.grading.corrections import Corrections
from exgen.lms.round_trip import Assignment
from exgen.scan.store import Store
from exgen.server import marks, paper_marks, people, visit
from exgen.server.review import host, steps
from exgen.server.review.under_review import Review
from exgen.server.served_exam import Site

pages = Blueprint("papers", __name__, url_prefix="/teacher/papers")
pages.before_request(visit.require_staff)
steps.add_to(pages)


def has_scans() -> bool:
    return Store(visit.site().folder).path.exists()


@lru_cache(maxsize=2)
def _review(site: Site) -> Review:
    def corrections() -> Corrections:
        """The points as the site has them. It applies the hand marks of marks.toml itself."""
        return replace(marks.corrections(site), marks={})

    def students() -> list[Student]:
        return [people.student_of(person) for person in people.roster(site.course)]

    return Review(site.folder, corrections, Assignment(), students)


@pages.before_request
def _lend() -> None:
    host.lend(_review(visit.site()), partial(visit.page, frame="teacher/base.html"))


@pages.post("/grades")
def finish() -> ResponseReturnValue:
    fates = list(paper_marks.entered(visit.site(), host.review(), visit.author()))
    left = [(who, fate) for who, fate in fates if fate != "entered"]
    return host.page("review/entered.html", count=len(fates) - len(left), left=left)
