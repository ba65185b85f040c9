"""The dates of a grading worksheet. Moodle writes them in the teacher's language, and reads only English."""

from __future__ import annotations

import re

from exgen.exam.person_names import name_key

_FRENCH = "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre"
_ENGLISH = re.compile(r"(?i)\b(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\b.*[0-9]:[0-9]{2}")
_DAY_FIRST = re.compile(
    r"(?:[^\W\d]+\.?,?\s+)?(?P<day>[0-9]{1,2})(?:er)?\s+(?P<month>[^\W\d]{3,})\.?\s+(?P<year>[0-9]{4})"
    r",?\s+(?:à\s+)?(?P<hour>[0-9]{1,2})\s*[:h]\s*(?P<minute>[0-9]{2})"
)


def importable(cell: str) -> str | None:
    """The date as Moodle can read it back, or None. It skips a grade whose date it cannot read.

    >>> importable("jeudi 24 décembre 2026, 16:53"), importable("Thursday, 24 December 2026, 4:53 PM")
    ('2026-12-24 16:53', 'Thursday, 24 December 2026, 4:53 PM')
    """
    if found := _DAY_FIRST.fullmatch(cell):
        months = [k for k, name in enumerate(_FRENCH.split(), 1) if name.startswith(name_key(found["month"]))]
        if len(months) == 1:
            day, hour = int(found["day"]), int(found["hour"])
            return f"{found['year']}-{months[0]:02}-{day:02} {hour:02}:{found['minute']}"
    readable = cell in ("", "-") or re.match("[0-9]{4}-", cell) or (cell.isascii() and _ENGLISH.search(cell))
    return cell if readable else None
