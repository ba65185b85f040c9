"""What the three renderers of figures share, so that they draw the same picture."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from math import sqrt

from exgen.document.figure import Area, Figure, Shape, Stroke

DASHES = {"dashed": (3.5, 2.5), "dotted": (0.8, 1.6)}  # pt on, pt off


def decimal(value: float) -> str:
    """
    >>> decimal(2.0), decimal(1 / 3), decimal(-1e-9)
    ('2', '0.333', '0')
    """
    return f"{round(value, 3) + 0.0:g}"


def without_arrows(figure: Figure) -> Iterator[Shape]:
    """The shapes that show, with each arrow as a shorter stroke and a filled head."""
    for shape in figure.shapes:
        if isinstance(shape, Stroke | Area) and len(set(shape.points)) < 2:
            continue
        if isinstance(shape, Stroke) and shape.arrow:
            yield from _arrow(shape)
        else:
            yield shape


def _arrow(stroke: Stroke) -> tuple[Stroke, Area]:
    x, y = tip = stroke.points[-1]
    size = 0.15 + 0.07 * stroke.width

    def distance(point: tuple[float, float]) -> float:
        return sqrt((x - point[0]) * (x - point[0]) + (y - point[1]) * (y - point[1]))

    # A curve ends in short segments, which would show through the head.
    shaft = list(stroke.points[:-1])
    while len(shaft) > 1 and distance(shaft[-1]) < size:
        shaft.pop()
    start = shaft[-1] if shaft[-1] != tip else max(stroke.points, key=distance)
    dx, dy = ((end - begin) * size / distance(start) for begin, end in zip(start, tip, strict=True))
    notch = (x - 0.75 * dx, y - 0.75 * dy)
    head = (tip, (x - dx - 0.36 * dy, y - dy + 0.36 * dx), notch, (x - dx + 0.36 * dy, y - dy - 0.36 * dx))
    return replace(stroke, points=(*shaft, (x - 0.7 * dx, y - 0.7 * dy)), arrow=False), Area(
        head, stroke.grey
    )
