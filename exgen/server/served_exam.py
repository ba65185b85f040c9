"""What one running server works with: its folder, database and secrets."""

from __future__ import annotations

import json
import threading
from dataclasses import dataclass
from functools import cached_property, lru_cache
from pathlib import Path

from sqlalchemy import URL, select
from sqlalchemy.exc import IntegrityError

from exgen.errors import InputError
from exgen.exam.folder import Folder
from exgen.exam.stored import Exam, Variant
from exgen.server.database import Database, parsed, sitting
from exgen.server.schema import Build, Seat, Sitting
from exgen.server.secret_keys import Keys
from exgen.server.web_paper import Paper

CACHED_PAPERS = 1024


@dataclass(frozen=True)
class Config:
    folder: Path
    database: str | None = None
    practice: bool = False
    url: str = ""  # where browsers find the server, if that is not where it listens


class Site:
    def __init__(self, config: Config) -> None:
        self.config, self.practice = config, config.practice
        self.folder = Folder.find(config.folder)
        self.home = self.folder.teacher.resolve() / "server"
        self.home.mkdir(mode=0o700, exist_ok=True)
        self.mode = "practice" if self.practice else "exam"
        own = URL.create("sqlite", database=str(self.home / f"{self.mode}.sqlite"))
        self.database = Database(parsed(config.database) if config.database else own)
        self.last_submission = 0.0  # in this process, by the monotonic clock
        self.dealing = threading.Lock()
        self.exam = lru_cache(maxsize=16)(self._exam)
        self._papers = lru_cache(maxsize=CACHED_PAPERS)(self._paper)

    @cached_property
    def keys(self) -> Keys:
        return Keys.kept_in(self.home / f"{self.mode}-secrets.json")

    @property
    def teacher_token(self) -> str:
        return self.keys.derived("teacher")

    def prepare(self) -> None:
        """Make the database ready, and keep an exam's apart from a practice server's."""
        self.database.migrate()
        try:
            with self.database.writing() as session:
                if session.get(Sitting, 1) is None:
                    session.add(Sitting(id=1, practice=self.practice))
        except IntegrityError:
            pass  # another machine was first
        if self.sitting().practice != self.practice:
            cause = f"this database belongs to {'an exam' if self.practice else 'a practice server'}"
            raise InputError(cause, "Give the exam and the practice server a database each")

    def sitting(self) -> Sitting:
        with self.database.reading() as session:
            return sitting(session)

    def seat(self, seat_id: int) -> Seat | None:
        with self.database.reading() as session:
            return session.get(Seat, seat_id)

    def seats(self) -> list[Seat]:
        with self.database.reading() as session:
            return list(session.scalars(select(Seat).order_by(Seat.id)))

    def paper(self, seat: Seat) -> Paper:
        return self._papers(seat.build, seat.variant)

    def _paper(self, build: str, variant: str) -> Paper:
        return Paper(self.exam(build), Variant.from_dict(json.loads(variant)))

    def _exam(self, build: str) -> Exam:
        with self.database.reading() as session:
            return Exam.from_dict(json.loads(session.get_one(Build, build).exam))
