"""Asking for a preview, and keeping the process that makes them. No request waits for one."""

from __future__ import annotations

import time
from pathlib import Path
from typing import Any

from exgen import __version__
from exgen.server.editor.apart import Apart
from exgen.server.editor.drafts import Draft, version_of

MAX_SECONDS = 60
PATIENCE_SECONDS = 3  # with a text that has been changed meanwhile
IDLE_SECONDS = 900  # after which the process gives back its memory
LOOK_SECONDS = 0.05


def _wanted(course: Path) -> Path:
    """Holds an empty file for each draft's number, which any worker may add."""
    return course / "teacher" / "server" / "previews"


def want(course: Path, number: int = 0) -> None:
    """Without a number it only starts the process, while the teacher is still choosing."""
    _wanted(course).mkdir(exist_ok=True)
    (_wanted(course) / str(number)).touch()


def keep(draft: Draft, text: str, preview: dict[str, Any]) -> None:
    draft.keep("preview", {**preview, "of": [version_of(text), __version__]})


def preview_of(draft: Draft, text: str) -> dict[str, Any]:
    """Empty until it is made."""
    preview = draft.record("preview")
    return preview if preview.get("of") == [version_of(text), __version__] else {}


class Previewer:
    def __init__(self, course: Path) -> None:
        self._course, self._used = course, 0.0
        self._process: Apart | None = None

    def watch(self) -> None:
        try:
            while True:
                self.make_wanted()
                time.sleep(LOOK_SECONDS)
        finally:
            self.stop()

    def make_wanted(self) -> None:
        for mark in _wanted(self._course).glob("[0-9]*"):
            mark.unlink(missing_ok=True)
            if self._process is None or not self._process.is_alive:
                self._process = Apart("preview_process")
            if (draft := Draft(self._course, int(mark.name))).exists:
                self._make(draft, self._process)
            self._used = time.monotonic()
        if time.monotonic() - self._used > IDLE_SECONDS:
            self.stop()

    def stop(self) -> None:
        if self._process:
            self._process.stop()
        self._process = None

    def _make(self, draft: Draft, process: Apart) -> None:
        text, began = draft.text(), time.monotonic()
        if preview_of(draft, text):
            return
        draft.keep("previewing", {"text": text})
        process.order(draft)
        while draft.exists and not preview_of(draft, text):
            time.sleep(LOOK_SECONDS / 2)
            spent = time.monotonic() - began
            if spent > MAX_SECONDS or not process.is_alive:
                self.stop()
                keep(draft, text, {"failure": "too_long" if spent > MAX_SECONDS else "crashed"})
            elif spent > PATIENCE_SECONDS and draft.text() != text:
                self.stop()
                return
