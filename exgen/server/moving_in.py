"""An exam that was served alone joins a course, with its students, settings, work and marks."""

from __future__ import annotations

from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, TypeVar

from sqlalchemy import delete, func, inspect, select
from sqlalchemy.orm import Session

from exgen.errors import InputError
from exgen.server import people
from exgen.server.course_archive import snapshot, sqlite_file
from exgen.server.database import sitting, term
from exgen.server.schema import (
    Base,
    Build,
    Delivery,
    HandMark,
    HandMarkChange,
    LmsCourse,
    Person,
    Photo,
    Platform,
    Query,
    Seat,
    Sitting,
    Submission,
)
from exgen.server.secret_keys import new_token
from exgen.server.served_exam import Site

Row = TypeVar("Row", bound=Base)


def own_database(root: Path) -> Path:
    return root / "teacher" / "server" / "exam.sqlite"


def move_in(site: Site) -> None:
    """Once, and all or nothing. The exam's own database is left as it was."""
    source = own_database(site.folder.root)
    if not source.exists():
        if source.with_name("exam-secrets.json").exists() and not site.sitting().build:
            remedy = (
                "Run `exgen backup` on it with its --database, and `exgen restore` into the course's folder; "
                "or, if nobody has sat it, delete its teacher/server"
            )
            raise InputError(
                "it was served alone, from a database that is elsewhere", remedy, site.folder.root
            )
        return
    with TemporaryDirectory(dir=site.course.home) as scratch:
        snapshot(source, copy := Path(scratch, "exam.sqlite"))
        alone = sqlite_file(copy)
        try:
            alone.migrate()
            with alone.reading() as old, site.database.writing() as new:
                term(new, lock=True)
                _merge(old, new, sitting(new, site.id, lock=True), source)
        finally:
            alone.engine.dispose()


def _values(row: Base) -> dict[str, Any]:
    return {
        column.key: getattr(row, column.key) for column in inspect(type(row)).columns if column.key != "id"
    }


def _copied(new: Session, row: Row, **changes: Any) -> Row:
    new.add(copy := type(row)(**_values(row) | changes))
    new.flush()
    return copy


def _merge(old: Session, new: Session, settings: Sitting, source: Path) -> None:
    before, count = old.get(Sitting, 1), old.scalar(select(func.count(Submission.id))) or 0
    here = Seat.assignment == settings.id
    if settings.moved is not None or new.scalar(select(Seat.id).where(here, Seat.started).limit(1)):
        if count > (settings.moved or 0):
            remedy = "Stop that server, and move this file out of the folder; serve it apart to see them"
            raise InputError("it holds submissions that were made outside the course", remedy, source)
        return
    if before is None or not before.build:
        return
    new.execute(delete(Delivery).where(Delivery.seat.in_(select(Seat.id).where(here))))
    for seat in new.scalars(select(Seat).where(here)).all():  # seated while the folder was being copied
        new.delete(seat)
    for build in old.scalars(select(Build)):
        new.merge(Build(id=build.id, exam=build.exam))
    for name, value in (_values(before) | {"folder": settings.folder, "moved": count}).items():
        setattr(settings, name, value)
    _copy_work(old, new, settings)


def _copy_work(old: Session, new: Session, settings: Sitting) -> None:
    holders, platforms = _people(old, new), _platforms(old, new)
    seats = {
        seat.id: _copied(
            new, seat, assignment=settings.id, person_id=holders[seat.person_id], counted=None, reviewed=0
        )
        for seat in old.scalars(select(Seat).order_by(Seat.id))
    }
    work: dict[int | None, int] = {}
    for each in old.scalars(select(Submission).order_by(Submission.id)):
        work[each.id] = _copied(new, each, seat=seats[each.seat].id).id
    for seat in old.scalars(select(Seat)):
        seats[seat.id].counted, seats[seat.id].reviewed = work.get(seat.counted), work.get(seat.reviewed, 0)
    for mark in old.scalars(select(HandMark)):
        _copied(new, mark, submission=work[mark.submission])
    for change in old.scalars(select(HandMarkChange).order_by(HandMarkChange.id)):
        _copied(new, change, submission=work[change.submission])
    for query in old.scalars(select(Query).order_by(Query.id)):
        _copied(new, query, seat=seats[query.seat].id)
    for photo in old.scalars(select(Photo).execution_options(yield_per=20)):
        new.expunge(_copied(new, photo, seat=seats[photo.seat].id))
    for sent in old.scalars(select(Delivery)):
        _copied(
            new,
            sent,
            seat=seats[sent.seat].id,
            platform=platforms[sent.platform],
            submission=work.get(sent.submission),
        )


def _people(old: Session, new: Session) -> dict[int, int]:
    """Each one's id in the course. Someone whom it does not know yet keeps their link."""
    everyone, left, ids = new.scalars(select(Person)).all(), people.students(new), {}
    accounts, tokens = {each.account for each in everyone}, {each.token for each in everyone}
    for person in old.scalars(select(Person).where(~Person.assistant).order_by(Person.id)):
        student = people.student_of(person)
        same = (
            each
            for each in left
            if each.token == person.token or (each.account and each.account == person.account)
        )
        unlike = [each for each in left if not (each.account and person.account)]
        known = next(same, None) or people.find(unlike, student)
        account = None if person.account in accounts else person.account
        if known:
            left.remove(known)
            people.complete(known, student)
            known.account = known.account or account
        else:
            known = _copied(
                new, person, account=account, token=new_token() if person.token in tokens else person.token
            )
        ids[person.id] = known.id
    return ids


def _platforms(old: Session, new: Session) -> dict[int, int]:
    ids = {}
    for each in old.scalars(select(Platform)):
        same = select(Platform).filter_by(issuer=each.issuer, client_id=each.client_id)
        ids[each.id] = (new.scalar(same) or _copied(new, each)).id
    for course in old.scalars(select(LmsCourse)):
        if not new.scalar(select(LmsCourse).filter_by(platform=ids[course.platform], context=course.context)):
            _copied(new, course, platform=ids[course.platform])
    return ids
