"""How much, and how often. Each worker counts requests by itself."""

from __future__ import annotations

import threading
import time
from collections import Counter

MAX_REQUEST_BYTES = 2_000_000
MAX_REQUEST_FIELDS = 10_000
# Requests a minute. Those counted by address are generous, since a class may share one.
PER_MINUTE = {
    "student": 600,
    "teacher": 1200,
    "submission": 20,
    "variant": 30,
    "photo": 12,
    "wrong link": 30,
    "stranger": 3000,
    "visitor": 300,
}


class Limiter:
    """
    >>> limiter = Limiter()
    >>> [limiter.allows("submission", "zoe") for _ in range(21)].count(False)
    1
    """

    def __init__(self) -> None:
        self._counts: Counter[tuple[str, str]] = Counter()
        self._since, self._lock = time.monotonic(), threading.Lock()

    def allows(self, what: str, who: str) -> bool:
        with self._lock:
            if time.monotonic() - self._since > 60:
                self._counts, self._since = Counter(), time.monotonic()
            self._counts[what, who] += 1
            return self._counts[what, who] <= PER_MINUTE[what]
