"""Collecting the shapes of a figure, and finding each label a place of its own.

Only +, −, ×, ÷ and square roots are used, which IEEE 754 rounds alike on every machine.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from math import sqrt
from typing import NamedTuple

from exgen.document.figure import Area, Disc, Figure, Label, Point, Shape, Stroke
from exgen.document.text import Text

_NARROW, _WIDE = " ,.()*", "-=∇ABCDEFGHKMN"
_GAPS = (0.1, 0.2, 0.35, 0.6, 1.0, 1.5, 2.2, 3.0)  # cm from a point to its label, nearest first
_CLEARANCE = 0.12  # cm by which a line's label is nearer to it than to any other line
_LEADER_GAP = 0.5  # cm: a label further off is tied to its point by a thin line
_DOT = 0.03  # cm: the radius of the dot with which that line picks one line of several


def compass(per_quarter: int) -> list[Point]:
    """Points round the unit circle, from its rational parametrisation.

    >>> compass(2)[:3]
    [(1.0, 0.0), (0.6, 0.8), (-0.0, 1.0)]
    """
    halves = [k / per_quarter for k in range(per_quarter)]
    points = [((1 - t * t) / (1 + t * t), 2 * t / (1 + t * t)) for t in halves]
    for _ in range(3):
        points += [(-y, x) for x, y in points[-per_quarter:]]
    return points


def moved(point: Point, direction: Point, distance: float) -> Point:
    return point[0] + distance * direction[0], point[1] + distance * direction[1]


def heading(start: Point, end: Point) -> tuple[Point, float]:
    """The unit vector from one point to another, and their distance."""
    dx, dy = end[0] - start[0], end[1] - start[1]
    length = sqrt(dx * dx + dy * dy)
    return ((dx / length, dy / length) if length else (1.0, 0.0)), length


def _rounded(point: Point) -> Point:
    return round(point[0], 3) + 0.0, round(point[1], 3) + 0.0


class Extent(NamedTuple):
    """A box, by its centre and half its sides."""

    x: float
    y: float
    across: float
    up: float

    def meets(self, other: Extent) -> bool:
        beside = abs(self.x - other.x) >= self.across + other.across
        return not beside and abs(self.y - other.y) < self.up + other.up

    def distance(self, start: Point, end: Point) -> float:
        """From its edge to a segment, roughly."""
        (dx, dy), length = heading(start, end)
        run = min(max((self.x - start[0]) * dx + (self.y - start[1]) * dy, 0), length)
        (nx, ny), apart = heading((self.x, self.y), moved(start, (dx, dy), run))
        return apart - self.across * abs(nx) - self.up * abs(ny)

    def is_crossed(self, start: Point, end: Point) -> bool:
        dx, dy = (end[0] - start[0]) / 2, (end[1] - start[1]) / 2
        x, y = start[0] + dx - self.x, start[1] + dy - self.y
        if abs(x) > self.across + abs(dx) or abs(y) > self.up + abs(dy):
            return False
        return abs(x * dy - y * dx) <= self.across * abs(dy) + self.up * abs(dx)


def extent(label: Label) -> Extent:
    """The box that a label of one line fits in, with any renderer."""
    ems = sum(30 if c in _NARROW else 80 if c in _WIDE else 53 for c in str(label.text))
    em = 0.28 if label.small else 0.325  # cm; small type is cut wider
    return Extent(*label.centre, ems * em / 200 + 0.03, 0.55 * em)


@dataclass
class Canvas:
    """Draw the lines and discs first: a label avoids only what is already there."""

    width: float
    height: float
    shapes: list[Shape] = field(default_factory=list)
    _taken: list[Extent] = field(default_factory=list)
    _lines: list[tuple[Point, Point]] = field(default_factory=list)

    def stroke(self, stroke: Stroke, *, faint: bool = False) -> None:
        """A `faint` stroke, such as a line of the grid, may run behind labels."""
        points = tuple(map(_rounded, stroke.points))
        self.shapes.append(Stroke(points, stroke.width, stroke.grey, stroke.dash, stroke.arrow))
        if not faint:
            self._lines += pairwise(points)
        if stroke.arrow:
            self._taken.append(Extent(*points[-1], 0.07, 0.07))

    def area(self, points: Iterable[Point], grey: float) -> None:
        self.shapes.append(Area(tuple(map(_rounded, points)), grey))

    def disc(self, centre: Point, radius: float = 0.06, grey: float = 0.0) -> None:
        self.shapes.append(Disc(_rounded(centre), radius, grey))
        self._taken.append(Extent(*centre, radius, radius))

    def write(self, label: Label) -> None:
        """A label at a place that the caller has kept for it."""
        placed = Label(_rounded(label.centre), label.text, label.small, label.backed)
        self.shapes.append(placed)
        self._taken.append(extent(placed))

    def name_point(self, point: Point, text: Text, *, small: bool = False) -> None:
        self._place([(point, direction) for direction in compass(4)], text, small)

    def name_line(
        self, start: Point, end: Point, text: Text, places: Sequence[float], *, small: bool = True
    ) -> None:
        """A label beside the line, at the first of these shares of its length that has room."""
        along, length = heading(start, end)
        sides = [(-along[1], along[0]), (along[1], -along[0])]
        spots = [(moved(start, along, share * length), side) for share in places for side in sides]

        def is_apart(point: Point) -> bool:
            return abs((point[0] - start[0]) * along[1] - (point[1] - start[1]) * along[0]) > 0.01

        self._place(spots, text, small, [line for line in self._lines if any(map(is_apart, line))])

    def name_curve(self, points: Sequence[Point], text: Text) -> None:
        """A label outside a closed curve that runs anticlockwise."""
        tangents = [(point, heading(points[k - 1], point)[0]) for k, point in enumerate(points)]
        self._place([(point, (dy, -dx)) for point, (dx, dy) in tangents], text, False)

    def _place(
        self,
        spots: Sequence[tuple[Point, Point]],
        text: Text,
        small: bool,
        rivals: Sequence[tuple[Point, Point]] = (),
    ) -> None:
        """Never on a label or a disc; then as near, and across as few lines, as can be.

        A label as near to one of the `rivals` as to its own line could be theirs, and so needs a leader.
        """
        size = extent(Label((0, 0), text, small))
        best: tuple[float, Point, Stroke | None] | None = None
        for gap in _GAPS:
            for anchor, direction in spots:
                if best is not None and best[0] <= gap:
                    break
                reach = size.across * abs(direction[0]) + size.up * abs(direction[1])
                box = Extent(*_rounded(moved(anchor, direction, gap + reach)), size.across, size.up)
                led = gap > _LEADER_GAP
                blotted = led and rivals and self._is_taken(Extent(*anchor, _DOT, _DOT))
                if self._is_free(box) and not blotted:
                    doubtful = any(box.distance(*line) < gap + _CLEARANCE for line in rivals)
                    cost = gap + 0.7 * sum(box.is_crossed(*line) for line in self._lines)
                    cost += doubtful * (0.1 if led else 1.2)
                    if best is None or cost < best[0]:
                        leader = Stroke((anchor, moved(anchor, direction, gap)), 0.3) if led else None
                        best = cost, (box.x, box.y), leader
        if best is None:  # a figure this crowded is better off without the label
            return
        _, centre, leader = best
        if leader:
            self.stroke(leader)
            if rivals:  # it may cross other lines on its way
                self.disc(leader.points[0], _DOT)
        self.write(Label(centre, text, small, backed=True))

    def _is_free(self, box: Extent) -> bool:
        inside = box.across <= box.x <= self.width - box.across and box.up <= box.y <= self.height - box.up
        return inside and not self._is_taken(box)

    def _is_taken(self, box: Extent) -> bool:
        return any(map(box.meets, self._taken))

    def figure(self, description: Text) -> Figure:
        return Figure(round(self.width, 3), round(self.height, 3), tuple(self.shapes), description)
