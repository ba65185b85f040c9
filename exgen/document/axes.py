"""Squared paper: a window on the plane, and drawing on it in the plane's own coordinates."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import count
from math import ceil, floor

from exgen.document.canvas import Canvas, extent, heading, moved
from exgen.document.figure import Figure, Label, Point, Stroke
from exgen.document.text import Text, math
from exgen.lp.numbers import ONE, ZERO, Vector
from exgen.lp.plane import clipped
from exgen.lp.program import Constraint

MAX_SQUARES = 16  # along one side of a fitted window
_SIDE, _LARGEST_SQUARE = 8.4, 1.2  # cm
_BELOW, _BEYOND = 0.7, 0.9  # cm of margin, for the numbers and for the names of the axes
_HATCH = 0.25  # cm between the marks on the excluded side of a line


@dataclass(frozen=True)
class Scale:
    """One side of a window: from `low` to `high`, with a line of the grid at every `step`."""

    low: Fraction
    high: Fraction
    step: Fraction = ONE

    @classmethod
    def around(cls, values: Sequence[Fraction], step: Fraction) -> Scale:
        """With 0 and a square to spare beyond these values."""
        low, high = floor(min(ZERO, *values) / step), ceil(max(ZERO, *values) / step)
        return cls((low - (low < 0)) * step, max(high + 1, low + 4) * step, step)

    @property
    def squares(self) -> int:
        return int((self.high - self.low) / self.step)

    def ticks(self) -> list[Fraction]:
        return [self.low + k * self.step for k in range(self.squares + 1)]


def _round_step(span: Fraction) -> Fraction:
    """The least of 1/4, 1/2, 1, 2, 3, 5, 10, 20, … that covers the span in few enough squares."""
    if span <= 3:
        return Fraction(1, 4) if span <= 1 else Fraction(1, 2)
    steps = (digit * 10**power for power in count() for digit in (1, 2, 3, 5))
    return Fraction(next(step for step in steps if span <= (MAX_SQUARES - 3) * step))


@dataclass(frozen=True)
class Window:
    across: Scale
    up: Scale

    @classmethod
    def square(cls, low: int, high: int) -> Window:
        side = Scale(Fraction(low), Fraction(high))
        return cls(side, side)

    @classmethod
    def around(cls, points: Iterable[Vector]) -> Window:
        """One scale serves both axes, so that right angles look right, unless one is far longer.

        >>> Window.around([(Fraction(40), Fraction(-12))]).up
        Scale(low=Fraction(-20, 1), high=Fraction(5, 1), step=Fraction(5, 1))
        """
        sides = list(zip((ZERO, ZERO), *points, strict=True))
        spans = [max(side) - min(side) for side in sides]
        alike = max(spans) <= 5 * min(spans) or not min(spans)
        steps = [_round_step(max(spans) if alike else span) for span in spans]
        return cls(*(Scale.around(side, step) for side, step in zip(sides, steps, strict=True)))

    def holds(self, point: Vector) -> bool:
        """Whether the point is inside, clear of the top and the right, where a region may run on."""
        return all(s.low <= value < s.high for s, value in zip((self.across, self.up), point, strict=True))

    def outline(self) -> list[Vector]:
        x, y = self.across, self.up
        return [(x.low, y.low), (x.high, y.low), (x.high, y.high), (x.low, y.high)]


def coordinates(point: Vector) -> str:
    """On one line, since a stacked fraction is too small to read in a figure."""
    return "(" + ", ".join(map(str, point)) + ")"


class Paper:
    """A canvas with a grid and two named axes."""

    def __init__(
        self, window: Window, names: Sequence[str], shaded: Iterable[Constraint] | None = None
    ) -> None:
        """The region of the `shaded` rows lies under the grid."""
        self.window = window
        squares = (window.across.squares, window.up.squares)
        self._square = min(_SIDE / max(squares), _LARGEST_SQUARE)
        self._left = max(_BELOW, *(2 * extent(_tick((0, 0), y)).across + 0.15 for y in window.up.ticks()))
        across, up = (self._square * side + _BEYOND for side in squares)
        # A name that is a word needs more margin than a letter.
        self._overhang, half = (max(extent(Label((0, 0), math(name))).across - 0.25, 0) for name in names)
        self._left = max(self._left, half + 0.3)
        self.canvas = Canvas(self._left + across + 2.2 * self._overhang, _BELOW + up)
        self.region = [] if shaded is None else clipped(window.outline(), shaded)
        if len(self.region) > 2:
            self.canvas.area(map(self.at, self.region), 0.84)
        self._rule()
        self._number()
        self._draw_axes(names)

    def at(self, point: Sequence[Fraction | float]) -> Point:
        x, y = self.window.across, self.window.up
        across, up = (point[0] - x.low) / x.step, (point[1] - y.low) / y.step
        return self._left + self._square * float(across), _BELOW + self._square * float(up)

    def _rule(self) -> None:
        x, y = self.window.across, self.window.up
        lines = [((t, y.low), (t, y.high)) for t in x.ticks()] + [
            ((x.low, t), (x.high, t)) for t in y.ticks()
        ]
        for start, end in lines:
            self.canvas.stroke(Stroke((self.at(start), self.at(end)), 0.3, 0.72), faint=True)

    def _number(self) -> None:
        x, y = self.window.across, self.window.up
        widest = max(2 * extent(_tick((0, 0), t)).across for t in x.ticks())
        every = ceil((widest + 0.05) / self._square)
        for t in x.ticks():
            if t / x.step % every == 0:
                self.canvas.write(_tick((self.at((t, y.low))[0], _BELOW - 0.32), t))
        for t in y.ticks():
            half = extent(_tick((0, 0), t)).across
            if t / y.step % ceil(0.35 / self._square) == 0:
                self.canvas.write(_tick((self._left - 0.12 - half, self.at((x.low, t))[1]), t))

    def _draw_axes(self, names: Sequence[str]) -> None:
        x, y = self.window.across, self.window.up
        ends = [((x.low, ZERO), (x.high, ZERO), (1.0, 0.0)), ((ZERO, y.low), (ZERO, y.high), (0.0, 1.0))]
        for name, (start, end, direction) in zip(names, ends, strict=True):
            tip = moved(self.at(end), direction, 0.35)
            self.canvas.stroke(Stroke((self.at(start), tip), 0.6, arrow=True))
            self.canvas.write(
                Label(moved(tip, direction, 0.3 + 1.1 * self._overhang * direction[0]), math(name))
            )

    def chord(self, row: Constraint) -> tuple[Point, Point] | None:
        """The ends of a row's line within the window, from left to right."""
        ends = sorted(clipped(self.window.outline(), [replace(row, rel="=")])) if any(row.a) else []
        return (self.at(ends[0]), self.at(ends[-1])) if len(ends) > 1 else None

    def uphill(self, a: Vector) -> Point:
        """The direction on paper in which a·x grows fastest."""
        x, y = a[0] * self.window.across.step, a[1] * self.window.up.step
        size = max(abs(x), abs(y))
        return heading((0, 0), (float(x / size), float(y / size)))[0]

    def draw_rows(self, rows: Iterable[Constraint]) -> None:
        """Each row's line, hatched on the side that it excludes."""
        for row in rows:
            if (ends := self.chord(row)) is None:
                continue
            along, length = heading(*ends)
            reach = 0.15 if row.rel == "<=" else -0.15
            for k in range(1, int(length / _HATCH) if row.rel != "=" else 0):
                foot = moved(ends[0], along, k * _HATCH)
                mark = (foot, moved(moved(foot, self.uphill(row.a), reach), along, 0.08))
                self.canvas.stroke(Stroke(mark, 0.45, 0.1), faint=True)
            self.canvas.stroke(Stroke(ends, 0.7))

    def number_rows(self, rows: Iterable[Constraint]) -> None:
        for i, row in enumerate(rows, 1):
            if ends := self.chord(row):
                self.canvas.name_line(*ends, math(f"({i})"), (0.93, 0.07, 0.85, 0.15, 0.75, 0.25, 0.6, 0.4))


def _tick(centre: Point, value: Fraction) -> Label:
    return Label(centre, math(str(value)), small=True)


def blank_grid(window: Window, names: Sequence[str], description: Text) -> Figure:
    """Squared paper for the student to draw on."""
    return Paper(window, names).canvas.figure(description)
