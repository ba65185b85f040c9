"""Listening, with Waitress, in one process or several; and the work that no request waits for."""

from __future__ import annotations

import logging
import multiprocessing
import os
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Sequence
from typing import Any

from waitress import create_server
from waitress.channel import HTTPChannel
from waitress.task import WSGITask

from exgen.errors import InputError
from exgen.server import handing_in, marks, practice
from exgen.server.app import create_app
from exgen.server.database import THREADS
from exgen.server.lti import outbox
from exgen.server.rate_limits import MAX_REQUEST_BYTES
from exgen.server.served_exam import Config, Site

MAX_CONNECTIONS = 500  # open at once in a worker, within what select() takes on Windows; others wait
BACKLOG = 2048
TICK_SECONDS = 1

log = logging.getLogger(__name__)


class _Task(WSGITask):  # type: ignore[misc]
    def build_response_header(self) -> Any:
        self.request.headers["CONNECTION"] = "close"
        return super().build_response_header()


class _Channel(HTTPChannel):  # type: ignore[misc]
    """Closes after one reply. Waitress visits every open connection at each turn, idle ones included."""

    task_class = _Task


def opened(config: Config, *, same_exam: bool = False) -> Site:
    """A site whose database is ready and has the folder's latest build."""
    site = Site(config)
    site.prepare()
    marks.reread(site, same_exam=same_exam)
    if site.practice:
        practice.deck(site, site.sitting().build).deal(1)  # refuses an exam that cannot be practised
    return site


def listening(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        return socket.create_server((host, port), family=family, backlog=BACKLOG)
    except OSError as error:
        reason = str(error.strerror).partition(" (")[0]
        cause = f"the server cannot listen on {host}, port {port} ({reason})"
        raise InputError(cause, "Choose another --port or --host") from None


def serve(site: Site, listener: socket.socket, workers: int = 1, proxy: str | None = None) -> None:
    """Until the process is stopped."""
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))  # a container's first process has no default
    context = multiprocessing.get_context("spawn")
    for _ in range(workers - 1):
        context.Process(target=_worker, args=(site.config, listener, proxy), daemon=True).start()
    _answer(site, listener, proxy)


def _worker(config: Config, listener: socket.socket, proxy: str | None) -> None:
    def end_with_parent() -> None:
        parent = multiprocessing.parent_process()
        assert parent is not None
        parent.join()
        os._exit(0)

    threading.Thread(target=end_with_parent, daemon=True).start()
    _answer(Site(config), listener, proxy)


def _answer(site: Site, listener: socket.socket, proxy: str | None) -> None:
    logging.basicConfig(format="%(asctime)s %(message)s")
    logging.getLogger("waitress").setLevel(logging.ERROR)  # it warns of every request that has to queue
    # Apart, so that an LMS that hangs delays no marking.
    for chores in ((handing_in.collect_overdue, marks.mark_when_calm), (outbox.send_due,)):
        threading.Thread(target=_repeat, args=(site, chores), daemon=True).start()
    trust = {"trusted_proxy": proxy, "trusted_proxy_headers": "x-forwarded-for"} if proxy else {}
    server = create_server(
        create_app(site),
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


def _repeat(site: Site, chores: Sequence[Callable[[Site], None]]) -> None:
    while True:
        time.sleep(TICK_SECONDS)
        try:
            for chore in chores:
                chore(site)
        except Exception:  # the database may come back, and then the work is still there
            log.exception("background work failed, and will be tried again")
            time.sleep(5 * TICK_SECONDS)
