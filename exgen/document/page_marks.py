"""What makes a page recognisable on a scan: four corner marks and a QR code, and where they lie.

Lengths are in points, from the page's top left corner.
"""

from __future__ import annotations

import re
from typing import NamedTuple

Rect = tuple[float, float, float, float]  # left, top, right, bottom

MM = 72 / 25.4
EDGE = 10 * MM  # nothing is printed nearer to an edge
MARK_SIDE = 6.6 * MM
CODE_SIDE = 13 * MM

# Markers 0 to 3 of ArUco's DICT_4X4_50, clockwise from the top left corner; # is black.
MARKS = (
    ("######", "#.#..#", "##.#.#", "###..#", "###.##", "######"),
    ("######", "######", "#....#", "#.##.#", "#.#.##", "######"),
    ("######", "###..#", "###..#", "###.##", "#..#.#", "######"),
    ("######", "#.##.#", "#.##.#", "##.###", "##..##", "######"),
)

_PAYLOAD = re.compile(r"EX:([0-9]{3,9}-[0-9A-Z]{3}):([0-9]{1,4}):([A-Z2-7]{6})")


def mark_rects(width: float, height: float) -> list[Rect]:
    """In the order of `MARKS`."""
    right, bottom = width - EDGE - MARK_SIDE, height - EDGE - MARK_SIDE
    corners = (EDGE, EDGE), (right, EDGE), (right, bottom), (EDGE, bottom)
    return [(x, y, x + MARK_SIDE, y + MARK_SIDE) for x, y in corners]


def code_rect(width: float, height: float) -> Rect:
    """In the middle of the footer."""
    return (width - CODE_SIDE) / 2, height - EDGE - CODE_SIDE, (width + CODE_SIDE) / 2, height - EDGE


class PageCode(NamedTuple):
    """What a QR code says. `build` differs between exams, and whenever a sheet or a box's place does.

    >>> PageCode.read(str(PageCode("007-K4F", 3, "ABC234")))
    PageCode(variant='007-K4F', page=3, build='ABC234')
    >>> PageCode.read("https://example.org") is None
    True
    """

    variant: str
    page: int  # from 1
    build: str

    def __str__(self) -> str:
        return f"EX:{self.variant}:{self.page}:{self.build}"

    @classmethod
    def read(cls, payload: str) -> PageCode | None:
        found = _PAYLOAD.fullmatch(payload)
        return cls(found[1], int(found[2]), found[3]) if found else None
