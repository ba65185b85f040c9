"""A count of the arithmetic done so far: a clock that reads the same on every machine and under any load."""

from __future__ import annotations

import threading


class _Tally(threading.local):
    """Each thread has its own, and only differences mean anything. A step is about one product."""

    steps = 0


tally = _Tally()
