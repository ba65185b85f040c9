"""A window on the plane in the coordinates of an SVG, for the grids that are drawn on in a browser."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from exgen.document.axes import Scale, Window
from exgen.document.notation import Names

SIDE, MARGIN = 360, 34  # of the longer side, and around it


@dataclass(frozen=True)
class SquaredPaper:
    """
    >>> paper = SquaredPaper(Window.square(0, 12), ())
    >>> paper.points([(0, 0), (12, Fraction(1, 2))])
    '34,394 394,379'
    """

    window: Window
    names: Names

    @property
    def square(self) -> float:
        return SIDE / max(self.window.across.squares, self.window.up.squares)

    @property
    def size(self) -> tuple[float, float]:
        return self.x(self.window.across.high) + MARGIN, self.y(self.window.up.low) + MARGIN

    def x(self, value: Fraction) -> float:
        across = self.window.across
        return round(MARGIN + self.square * float((value - across.low) / across.step), 2)

    def y(self, value: Fraction) -> float:
        up = self.window.up
        return round(MARGIN + self.square * float((up.high - value) / up.step), 2)

    def points(self, points: Iterable[Sequence[Fraction]]) -> str:
        return " ".join(f"{self.x(point[0]):g},{self.y(point[1]):g}" for point in points)

    def numbered(self, scale: Scale) -> list[Fraction]:
        """The ticks whose numbers have room."""
        every = 1 + int(7.5 * max(len(str(tick)) for tick in scale.ticks()) // self.square)
        return [tick for tick in scale.ticks() if tick / scale.step % every == 0]
