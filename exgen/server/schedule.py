"""The teacher's settings for the sitting."""

from __future__ import annotations

from datetime import datetime

from exgen.errors import InputError
from exgen.server.database import sitting
from exgen.server.served_exam import Site

MAX_ATTEMPTS = 100
MAX_EXTRA_MINUTES = 100_000


class Backwards(InputError):
    """The exam would close before it opens."""


def moment(text: str) -> float | None:
    """Without an offset, it is this machine's local time. "never" and nothing are None.

    >>> moment("1970-01-02 01:00+01:00"), moment("never")
    (86400.0, None)
    """
    if text.strip() in ("", "never"):
        return None
    try:
        parsed = datetime.fromisoformat(text.strip().replace("Z", "+00:00"))
        if not 1970 <= parsed.year < 3000:
            raise ValueError
        return parsed.timestamp()
    except (ValueError, OSError):
        remedy = 'Write it as "2027-01-15 09:00" or "2027-01-15 09:00+01:00", or write never'
        raise InputError(f'"{text[:40]}" is not a date and time', remedy) from None


def arrange(site: Site, opens: str | None, closes: str | None, attempts: int | None) -> None:
    """None leaves a setting as it is."""
    with site.database.writing() as session:
        settings = sitting(session, lock=True)
        start = settings.opens if opens is None else moment(opens)
        end = settings.closes if closes is None else moment(closes)
        if start is not None and end is not None and end <= start:
            raise Backwards("the exam would close before it opens", "Change --opens or --closes")
        settings.opens, settings.closes, settings.attempts = start, end, attempts or settings.attempts
