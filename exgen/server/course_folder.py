"""Keeping the course's assignments in step with the built exams in its folder."""

from __future__ import annotations

import logging
from collections.abc import Mapping
from pathlib import Path

from sqlalchemy import select, update

from exgen.errors import InputError
from exgen.exam.folder import Folder
from exgen.server import marks, moving_in, practice
from exgen.server.database import term
from exgen.server.schema import Sitting
from exgen.server.served_course import Course
from exgen.server.served_exam import Site
from exgen.server.web_paper import build_of

log = logging.getLogger(__name__)


def take_in(site: Site, *, same_exam: bool = False) -> None:
    if not (site.course.single or site.practice):
        moving_in.move_in(site)
    marks.reread(site, same_exam=same_exam)
    if site.practice:
        practice.deck(site, site.sitting().build).deal(1)  # refuses an exam that cannot be practised


def _stamps(course: Course) -> dict[str, str]:
    """Of each built exam's files, by its folder's name. A build in progress has a hidden folder."""
    stamps = {}
    for path in sorted(course.root.glob("*/teacher/exam.json")):
        name = path.parent.parent.name
        if not name.startswith(".") and name.isprintable() and path.is_file():
            files = (
                each.stat() for each in (path, moving_in.own_database(course.root / name)) if each.exists()
            )
            stamps[name] = " ".join(f"{each.st_mtime_ns} {each.st_size}" for each in files)
    return stamps


def refresh(
    course: Course, *, everything: bool = False, failed: bool = False, same_exam: bool = False
) -> None:
    """Take in what is new or built again. An exam that cannot be read stops no other: its row says why.

    `failed` tries those again.
    """
    if course.single:
        if everything:
            take_in(Site(course), same_exam=same_exam)
        return
    stamps, read = (
        _stamps(course),
        {each.folder: each.stamp for each in course.sittings() if not (failed and each.problem)},
    )
    for name, stamp in stamps.items():
        if everything or read.get(name) != stamp:
            site, problem = _site_of(course, name, stamps), ""
            try:
                take_in(site, same_exam=same_exam)
            except InputError as error:
                log.warning("%s", problem := str(error))
            with course.database.writing() as session:
                session.execute(
                    update(Sitting).where(Sitting.id == site.id).values(stamp=stamp, problem=problem)
                )


def _site_of(course: Course, name: str, present: Mapping[str, str]) -> Site:
    """The folder's assignment: its own, that of a folder which was renamed, or a new one."""
    with course.database.writing() as session:
        term(session, lock=True)
        known = session.scalars(select(Sitting).order_by(Sitting.id)).all()
        own = next((each for each in known if each.folder == name), None)
        if own is None and (gone := [each for each in known if each.build and each.folder not in present]):
            builds = _builds(course.root / name)
            own = next((each for each in gone if each.build in builds), None)
        if own is None:
            session.add(own := Sitting(id=known[-1].id + 1 if known else 1, practice=course.practice))
        own.folder = name
    return Site(course, own.id)


def _builds(root: Path) -> set[str]:
    try:
        return {build_of(exam).id for exam in Folder(root).exams()}
    except InputError:
        return set()
