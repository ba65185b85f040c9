"""A figure as plain shapes in greys, already laid out. Lengths are centimetres from its lower left."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Literal

from exgen.document.text import Text

Point = tuple[float, float]


@dataclass(frozen=True)
class Stroke:
    """A line through the points."""

    points: tuple[Point, ...]
    width: float = 0.6  # pt
    grey: float = 0.0  # 0 is black, 1 is white
    dash: Literal["solid", "dashed", "dotted"] = "solid"
    arrow: bool = False  # a head whose tip is the last point


@dataclass(frozen=True)
class Area:
    """A filled polygon without outline."""

    points: tuple[Point, ...]
    grey: float = 0.88


@dataclass(frozen=True)
class Disc:
    """A circle with a black outline."""

    centre: Point
    radius: float = 0.07
    grey: float = 0.0


@dataclass(frozen=True)
class Label:
    """Text in 9 pt, or 7 pt if small, centred on a point."""

    centre: Point
    text: Text
    small: bool = False
    backed: bool = False  # on a white ground


Shape = Stroke | Area | Disc | Label


@dataclass(frozen=True)
class Figure:
    """Later shapes cover earlier ones."""

    width: float
    height: float
    shapes: tuple[Shape, ...]
    description: Text  # for readers who cannot see it
