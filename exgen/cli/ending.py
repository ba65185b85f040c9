"""Making sure that a command ends when it is told to."""

from __future__ import annotations

import os
import select
import signal
import time
from contextlib import suppress

GRACE_SECONDS = 5.0


def end_on_signals(grace: float = GRACE_SECONDS) -> None:
    """SIGTERM and SIGHUP clean up as Ctrl-C does. A run that is still there after `grace` is killed."""
    known = (getattr(signal, name) for name in ("SIGTERM", "SIGHUP") if hasattr(signal, name))
    numbers = {n for n in known if signal.getsignal(n) is not signal.SIG_IGN}  # as SIGHUP is under nohup
    # Python runs no handler, and no other thread, while native code holds the interpreter. It does
    # write each signal's number to a pipe at once, so another process can watch for it.
    if hasattr(os, "fork"):
        with suppress(OSError):  # the command can run without its watchdog
            signals, wakeup = os.pipe()
            parent = os.getpid()
            if os.fork() == 0:
                try:
                    _watch(parent, signals, numbers, grace)
                finally:
                    os._exit(0)
            os.close(signals)
            os.set_blocking(wakeup, False)
            signal.set_wakeup_fd(wakeup, warn_on_full_buffer=False)
    for number in numbers:
        signal.signal(number, signal.default_int_handler)


def _watch(parent: int, signals: int, numbers: set[int], grace: float) -> None:
    """The pipe closes when the command ends, and then so does this."""
    for number in (signal.SIGINT, *numbers):
        signal.signal(number, signal.SIG_IGN)
    os.closerange(0, signals)
    os.closerange(signals + 1, 1024)
    while received := os.read(signals, 1):
        if received[0] in numbers:
            deadline = time.monotonic() + grace
            while select.select([signals], [], [], max(deadline - time.monotonic(), 0))[0]:
                if not os.read(signals, 100):
                    return
            if os.getppid() == parent:
                os.kill(parent, signal.SIGKILL)
            return
