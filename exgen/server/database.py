"""One database, SQLite or PostgreSQL, and its two kinds of transaction."""

from __future__ import annotations

import os
import sqlite3
import sys
import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from pathlib import Path

from sqlalchemy import URL, bindparam, create_engine, event, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.orm import Session

from exgen.errors import InputError
from exgen.server.schema import Seat, Sitting, Term

if sys.platform != "win32":
    import fcntl

THREADS = 4  # that answer requests, in each worker
WAIT_SECONDS = 30  # for another transaction's lock
_MIGRATION_LOCK = 0x657867656E  # "exgen"
_FORMS = "Write postgresql://USER:PASSWORD@HOST/NAME or sqlite:///FILE"


def parsed(address: str) -> URL:
    """
    >>> print(parsed("postgres://exam:hush@db/lp"))
    postgresql+psycopg://exam:***@db/lp
    """
    try:
        url = make_url(address)
    except (ArgumentError, ValueError):
        raise InputError("the database address cannot be read", _FORMS) from None
    if url.get_backend_name() in ("postgres", "postgresql"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername != "sqlite" or url.database in (None, "", ":memory:"):
        raise InputError("the database is neither PostgreSQL nor an SQLite file", _FORMS)
    return url


class _Turn:
    """A queue of writers: of this process's threads and, where the system can lock a folder, of all."""

    def __init__(self, file: Path) -> None:
        self._folder, self._threads, self._held = file.parent, threading.Lock(), -1

    def __enter__(self) -> None:
        self._threads.acquire()
        if sys.platform != "win32":
            with suppress(OSError):  # SQLite's own lock still holds
                self._held = os.open(self._folder, os.O_RDONLY)
                fcntl.flock(self._held, fcntl.LOCK_EX)

    def __exit__(self, *_: object) -> None:
        if sys.platform != "win32" and self._held >= 0:
            with suppress(OSError):  # closing is not enough if a process was forked meanwhile
                fcntl.flock(self._held, fcntl.LOCK_UN)
            os.close(self._held)
        self._held = -1
        self._threads.release()


class Database:
    def __init__(self, url: URL) -> None:
        self.url, self._sqlite = url, url.drivername == "sqlite"
        self.engine = create_engine(
            url,
            connect_args={"timeout": WAIT_SECONDS} if self._sqlite else {"connect_timeout": 10},
            pool_size=THREADS + 2,
            pool_pre_ping=not self._sqlite,
            hide_parameters=True,  # or an error would put tokens and answers in the log
        )
        # SQLite's own way of waiting is to sleep and try again, which starves some writers.
        self._turn: AbstractContextManager[object] = (
            _Turn(Path(str(url.database))) if self._sqlite else nullcontext()
        )
        if self._sqlite:
            event.listen(self.engine, "connect", _make_durable)

    def reading(self) -> Session:
        return Session(self.engine, expire_on_commit=False)

    @contextmanager
    def writing(self) -> Iterator[Session]:
        """On disk when the block ends. Lock a row before changing it, in the order term, sitting, seat."""
        with self._turn, self.reading() as session, session.begin():
            if self._sqlite:
                session.connection().exec_driver_sql("BEGIN IMMEDIATE")
            yield session

    def migrate(self, version: str = "head") -> None:
        """Create the tables, or bring those of an earlier release up to date."""
        from alembic import command
        from alembic.config import Config
        from alembic.util import CommandError

        config, name = Config(), str(self.url.set(query={}))
        config.set_main_option(
            "script_location", str(Path(__file__).parent / "migrations").replace("%", "%%")
        )
        try:
            with self.engine.begin() as connection:
                config.attributes["connection"] = connection
                if self._sqlite:  # which changes a table by making it anew, while others refer to it
                    connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                    connection.exec_driver_sql("BEGIN IMMEDIATE")
                else:
                    connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_MIGRATION_LOCK})")
                command.upgrade(config, version)
            self.engine.dispose()
        except CommandError:
            raise InputError("a later exgen, or another program, made it", "Upgrade exgen", name) from None
        except DBAPIError as error:
            cause = f"the database cannot be opened ({str(error.orig).splitlines()[0]})"
            raise InputError(cause, "Check its address, and that it is running", name) from None


def _make_durable(connection: sqlite3.Connection, _record: object) -> None:
    connection.isolation_level = None  # `writing` begins its own transactions
    for pragma in ("journal_mode = WAL", "synchronous = FULL", "foreign_keys = ON"):
        connection.execute(f"PRAGMA {pragma}")


# Built once, since a class that submits together runs them hundreds of times a second.
_LOCKED_SEAT = (
    select(Seat)
    .where(Seat.id == bindparam("seat"))
    .with_for_update(of=Seat)
    .execution_options(populate_existing=True)
)
_WITH_SETTINGS = _LOCKED_SEAT.add_columns(Sitting).join(Sitting)


def term(session: Session, *, lock: bool = False) -> Term:
    return session.get_one(Term, 1, with_for_update=lock or None)


def sitting(session: Session, assignment: int, *, lock: bool = False) -> Sitting:
    # A weaker lock than FOR UPDATE, which would hold up every row that refers to this one.
    return session.get_one(Sitting, assignment, with_for_update={"key_share": True} if lock else None)


def locked_seat(session: Session, seat_id: int) -> Seat:
    return session.execute(_LOCKED_SEAT, {"seat": seat_id}).scalars().one()


def locked_with_settings(session: Session, seat_id: int) -> tuple[Seat, Sitting]:
    seat, settings = session.execute(_WITH_SETTINGS, {"seat": seat_id}).one()
    return seat, settings
