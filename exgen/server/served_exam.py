"""One assignment of the course that is served: its folder, settings, seats and papers."""

from __future__ import annotations

import re
from dataclasses import dataclass

from sqlalchemy import select

from exgen.exam.folder import Folder
from exgen.exam.stored import Exam
from exgen.server.database import Database, sitting
from exgen.server.schema import Seat, Sitting
from exgen.server.served_course import Course
from exgen.server.web_paper import Paper

CORNER = 0  # the number of a course's practice by topic, which is served like an assignment but is none


@dataclass(frozen=True)
class Site:
    course: Course
    id: int = 1

    @property
    def database(self) -> Database:
        return self.course.database

    @property
    def practice(self) -> bool:
        return self.course.practice or self.id == CORNER

    @property
    def folder(self) -> Folder:
        return Folder(self.course.root / self.sitting().folder)

    def sitting(self) -> Sitting:
        with self.database.reading() as session:
            return sitting(session, self.id)

    def seat(self, seat_id: int) -> Seat | None:
        with self.database.reading() as session:
            seat = session.get(Seat, seat_id)
        return seat if seat and seat.assignment == self.id else None

    def seats(self) -> list[Seat]:
        with self.database.reading() as session:
            return list(session.scalars(select(Seat).where(Seat.assignment == self.id).order_by(Seat.id)))

    def exam(self, build: str) -> Exam:
        return self.course.exam(build)

    def paper(self, seat: Seat) -> Paper:
        return self.course.paper(seat.build, seat.variant)


def assignments(course: Course) -> list[Sitting]:
    """By title, with "Homework 2" before "Homework 10"."""

    def order(settings: Sitting) -> list[str]:
        words = re.split(r"(\d+)", f"{course.exam(settings.build).title.casefold()} {settings.folder}")
        return [word.zfill(20) if word.isdecimal() else word for word in words]

    return sorted((each for each in course.sittings() if each.build), key=order)


def sites(course: Course) -> list[Site]:
    return [Site(course, each.id) for each in course.sittings() if each.build]
