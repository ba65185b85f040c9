"""A figure as a TikZ picture.

Its commands, in templates/latex/blocks.tex, use TikZ's basic layer: parsing \\draw takes far longer.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence

from exgen.document.figure import Area, Disc, Figure, Point, Shape, Stroke
from exgen.document.text import Text
from exgen.render.shapes import DASHES, decimal, without_arrows


def to_tikz(figure: Figure, write: Callable[[Text], str]) -> str:
    """`write` turns a label into LaTeX."""
    lines = [rf"\begin{{tikzpicture}}\exgcanvas{_at((figure.width, figure.height))}"]
    held = ""
    for shape in without_arrows(figure):
        pen = _pen(shape) or held
        lines.append(pen * (pen != held) + _shape(shape, write))
        held = pen
    return "\n".join([*lines, r"\end{tikzpicture}"])


def _pen(shape: Shape) -> str:
    if isinstance(shape, Disc):
        return _pen(Stroke(()))
    if not isinstance(shape, Stroke):
        return ""
    dash = "".join(f"{{{length}pt}}" for length in DASHES.get(shape.dash, ()))
    return rf"\exgpen{{{decimal(shape.width)}}}{{{decimal(shape.grey)}}}{{{dash}}}"


def _shape(shape: Shape, write: Callable[[Text], str]) -> str:
    if isinstance(shape, Stroke):
        return rf"{_path(shape.points)}\exgstroke"
    if isinstance(shape, Area):
        return rf"{_path(shape.points)}\exgfill{{{decimal(shape.grey)}}}"
    if isinstance(shape, Disc):
        return rf"\exgdisc{_at(shape.centre)}{{{decimal(shape.radius)}}}{{{decimal(shape.grey)}}}"
    text = rf"\exgbacked{{{write(shape.text)}}}" if shape.backed else write(shape.text)
    return rf"\exglabel{_at(shape.centre)}{{{7 if shape.small else 9}}}{{{text}}}"


def _path(points: Sequence[Point]) -> str:
    return r"\exgfrom" + r"\exgto".join(map(_at, points))


def _at(point: Point) -> str:
    return f"{{{decimal(point[0])}}}{{{decimal(point[1])}}}"
