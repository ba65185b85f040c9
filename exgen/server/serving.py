"""Listening, with Waitress, in one process or several; and the work that no request waits for."""

from __future__ import annotations

import gc
import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable
from itertools import product
from typing import Any

from sqlalchemy import select
from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.task import WSGITask

from exgen.errors import InputError
from exgen.parallel import cores
from exgen.server import course_folder, handing_in, marks
from exgen.server.app import create_app
from exgen.server.database import THREADS
from exgen.server.editor import jobs, previews
from exgen.server.lti import outbox
from exgen.server.rate_limits import MAX_REQUEST_BYTES
from exgen.server.schema import Seat, Sitting
from exgen.server.served_course import CACHED_PAPERS, Config, Course
from exgen.server.served_exam import Site, sites

MAX_CONNECTIONS = 500  # open at once in a worker, within what select() takes on Windows; others wait
BACKLOG = 2048
TICK_SECONDS = 1
USUAL_WORKERS = 4  # at most, and one for each core

log = logging.getLogger(__name__)


class _Task(WSGITask):  # type: ignore[misc]
    def build_response_header(self) -> Any:
        self.request.headers["CONNECTION"] = "close"
        return super().build_response_header()


class _Channel(HTTPChannel):  # type: ignore[misc]
    """Closes after one reply. Waitress visits every open connection at each turn, idle ones included."""

    task_class = _Task

    def writable(self) -> bool:
        """A task sends its own reply. Waitress would spin meanwhile, and keep the interpreter from it."""
        left_to_task = self.requests and self.total_outbufs_len <= self.adj.outbuf_high_watermark
        return bool(super().writable() and not left_to_task)


def opened(config: Config, *, same_exam: bool = False) -> Course:
    """A course whose database is ready and has the folder's latest builds."""
    course = Course(config)
    course.prepare()
    course_folder.refresh(course, everything=True, same_exam=same_exam)
    return course


def listening(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        cause = f"the server cannot listen on {host}, port {port} ({reason})"
        raise InputError(cause, "Choose another --port or --host") from None


def serve(
    course: Course, listener: socket.socket, workers: int | None = None, proxy: str | None = None
) -> None:
    """Until the process is stopped."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # a container's first process has no default
    context = multiprocessing.get_context("spawn")
    for _ in range((workers or min(cores(), USUAL_WORKERS)) - 1):
        context.Process(target=_worker, args=(course.config, listener, proxy), daemon=True).start()
    # Apart, so that an LMS that hangs delays no marking.
    marking = _in_each(handing_in.collect_overdue, marks.mark_when_calm)
    chores = [marking, _in_each(outbox.send_due), course_folder.refresh]
    if course.sets_exams:
        chores += [lambda _: jobs.run_next(course.root), lambda _: previews.Previewer(course.root).watch()]
    _answer(course, listener, proxy, *chores)


def _worker(config: Config, listener: socket.socket, proxy: str | None) -> None:
    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    _answer(Course(config), listener, proxy)


def _answer(
    course: Course, listener: socket.socket, proxy: str | None, *chores: Callable[[Course], None]
) -> None:
    gc.set_threshold(50_000, 20, 100)  # or it walks through every cached paper in the middle of a rush
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("waitress").setLevel(logging.ERROR)  # it warns of every request that has to queue
    for chore in (*chores, _Preparer()):
        threading.Thread(target=_repeat, args=(course, chore), daemon=True).start()
    trust = {"trusted_proxy": proxy, "trusted_proxy_headers": "x-forwarded-for"} if proxy else {}
    server = create_server(
        create_app(course),
        sockets=[listener],
        threads=THREADS,
        backlog=BACKLOG,
        connection_limit=MAX_CONNECTIONS,
        channel_timeout=10,
        cleanup_interval=2,
        asyncore_use_poll=True,
        max_request_body_size=2 * MAX_REQUEST_BYTES,  # a little too much still gets our own page
        max_request_header_size=65_536,
        ident="exgen",
        **trust,
    )
    server.channel_class = _Channel
    # In a rush, newcomers wait in the system's backlog, where they cost nothing at each of Waitress's turns.
    has_room, queue = server.readable, server.task_dispatcher.queue
    server.readable = lambda: has_room() and len(queue) < THREADS
    server.run()


class _Preparer:
    """Sets up the papers of those at work, which a worker that has not shown them would do in the rush."""

    def __init__(self) -> None:
        self._ready: set[int] = set()

    def __call__(self, course: Course) -> None:
        if course.practice:
            return
        is_open = (
            ~Sitting.practice
            & Sitting.published
            & (Sitting.closes.is_(None) | (Sitting.closes > time.time()))
        )
        at_work = select(Seat.id).join(Sitting).where(is_open, Seat.started, Seat.attempts == 0)
        with course.database.reading() as session:
            seats = set(session.scalars(at_work.order_by(Seat.id.desc()).limit(CACHED_PAPERS)))
        for seat_id in seats - self._ready:
            with course.database.reading() as session:
                seat = session.get_one(Seat, seat_id)
            course.paper(seat.build, seat.variant).boxes  # noqa: B018
        self._ready = seats


def _in_each(*chores: Callable[[Site], None]) -> Callable[[Course], None]:
    def in_each_assignment(course: Course) -> None:
        for chore, site in product(chores, sites(course)):
            chore(site)

    return in_each_assignment


def _repeat(course: Course, chore: Callable[[Course], None]) -> None:
    while True:
        time.sleep(TICK_SECONDS)
        try:
            chore(course)
        except Exception:  # the database may come back, and then the work is still there
            log.exception("background work failed, and will be tried again")
            time.sleep(5 * TICK_SECONDS)
