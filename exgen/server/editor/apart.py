"""A process for work that must not hold up students: it has limits, and ends with the server."""

from __future__ import annotations

import json
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from queue import SimpleQueue

from exgen.server.editor.drafts import Draft

GRACE_SECONDS = 5  # in which to tidy up, or to finish moving a build into place


class Apart:
    """Runs a module of this package, which takes its drafts from `orders`."""

    def __init__(self, module: str) -> None:
        self._process = subprocess.Popen(
            [sys.executable, "-m", f"{__package__}.{module}"],
            stdin=subprocess.PIPE,
            stdout=subprocess.DEVNULL,
            bufsize=0,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(map(os.path.abspath, sys.path))},
            start_new_session=True,
        )

    @property
    def is_alive(self) -> bool:
        return self._process.poll() is None

    def order(self, draft: Draft) -> None:
        assert self._process.stdin
        with suppress(OSError):  # it has died, which its keeper sees next
            self._process.stdin.write(json.dumps([str(draft.course), draft.number]).encode() + b"\n")

    def stop(self) -> None:
        assert self._process.stdin
        self._process.stdin.close()
        try:
            self._process.wait(GRACE_SECONDS + 1)
        except subprocess.TimeoutExpired:
            _kill(self._process.pid)
            self._process.wait()


def _kill(leader: int) -> None:
    """With the typesetters and workers that it started."""
    if sys.platform == "win32":
        os.kill(leader, signal.SIGTERM)
    else:
        os.killpg(leader, signal.SIGKILL)


def _limit(memory: int, niceness: int) -> None:
    if sys.platform != "win32":
        import resource

        os.nice(niceness)
        with suppress(OSError, ValueError):  # the system's own limit is lower, or it has no such limit
            resource.setrlimit(resource.RLIMIT_DATA, (memory, memory))


def orders(memory: int, niceness: int) -> Iterator[Draft]:
    """In the process itself. Its input closes when it is stopped, and also when the server is killed."""
    _limit(memory, niceness)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    waiting, main = SimpleQueue[Draft | None](), threading.get_ident()

    def listen() -> None:
        with open(0, "rb", buffering=0, closefd=False) as lines:  # a buffer's lock would hold up the exit
            for line in lines:
                course, number = json.loads(line)
                waiting.put(Draft(Path(course), number))
        waiting.put(None)
        if sys.platform == "win32":
            signal.raise_signal(signal.SIGTERM)
        else:
            signal.pthread_kill(main, signal.SIGTERM)
        time.sleep(GRACE_SECONDS)
        _kill(os.getpid())

    threading.Thread(target=listen, daemon=True).start()
    return iter(waiting.get, None)
