"""The last step of `exgen review`: `exgen grade`, run behind the page."""

from __future__ import annotations

import logging
import threading
from collections.abc import Callable

from exgen.errors import ExgenError
from exgen.grading.decisions import Decisions
from exgen.grading.grade_files import Graded
from exgen.parallel import Progress

log = logging.getLogger(__name__)


class Writing:
    """One run at a time. `decisions` are those that the last one started from."""

    def __init__(self, grade: Callable[[Progress], Graded]) -> None:
        self._grade, self._thread = grade, threading.Thread()
        self.decisions: Decisions | None = None
        self.graded: Graded | None = None
        self.failure, self.step, self.done, self.size = "", "Marking", 0, 0

    @property
    def running(self) -> bool:
        return self._thread.is_alive()

    def start(self, decisions: Decisions) -> None:
        if not self.running:
            self.decisions, self.graded, self.failure, self.done = decisions, None, "", 0
            self._thread = threading.Thread(target=self._run, daemon=True)
            self._thread.start()

    def wait(self, seconds: float | None = None) -> None:
        if self.running:
            self._thread.join(seconds)

    def _run(self) -> None:
        try:
            self.graded = self._grade(self._watch)
            self.failure = str(self.graded.failure or "")
        except Exception as error:  # the page must say so, and not wait for ever
            self.failure = str(error) or type(error).__name__
            if not isinstance(error, ExgenError | OSError):
                log.exception("the grades were not written")

    def _watch(self, step: str, size: int) -> Callable[[int], None]:
        def advance(more: int) -> None:
            self.done += more

        self.step, self.done, self.size = step, 0, size
        return advance
