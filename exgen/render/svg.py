"""A figure as SVG, or as PNG for the places that take no SVG."""

from __future__ import annotations

import re
from html import escape

from exgen.document.figure import Area, Disc, Figure, Label, Point, Shape, Stroke
from exgen.document.text import Text, plain_math
from exgen.render.glyphs import visible
from exgen.render.grid import text_width
from exgen.render.look import PLAIN
from exgen.render.shapes import DASHES, decimal, without_arrows

_PT = 72 / 2.54  # to a cm
_PIXELS = 46  # to a cm: a little over life size, since screens are read from further away
_SCRIPT = re.compile(r"([_^])(\{[^{}]*\}|\w)")


def to_svg(figure: Figure) -> str:
    """One element that needs no stylesheet, and that a screen reader announces by its description."""
    description = escape(visible(str(figure.description)))
    width, height = decimal(figure.width * _PT), decimal(figure.height * _PT)
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" role="img" aria-label="{description}" '
        f'width="{round(figure.width * _PIXELS)}" height="{round(figure.height * _PIXELS)}" '
        f'viewBox="0 0 {width} {height}" stroke-linejoin="round" text-anchor="middle" '
        f'font-family="Latin Modern Roman, Cambria, Times New Roman, serif"><title>{description}</title>'
        f'<rect width="{width}" height="{height}" fill="#fff"/>'
        + "".join(_shape(shape, figure.height) for shape in without_arrows(figure))
        + "</svg>"
    )


def to_png(figure: Figure) -> bytes:
    """The figure on white, at 144 pixels to the inch."""
    import typst

    from exgen.render.typst import TypstWriter

    writer = TypstWriter(PLAIN)
    source = (
        f"{writer.preamble()}#set page(width: auto, height: auto, margin: 2pt)\n#{writer.picture(figure)}"
    )
    picture = typst.compile(source.encode("utf-8"), format="png", ppi=144, ignore_system_fonts=True)
    assert isinstance(picture, bytes)
    return picture


def _shape(shape: Shape, height: float) -> str:
    def at(point: Point) -> tuple[float, float]:
        return round(point[0] * _PT, 2), round((height - point[1]) * _PT, 2)

    if isinstance(shape, Label):
        return _label(shape, *at(shape.centre))
    if isinstance(shape, Disc):
        x, y = at(shape.centre)
        paint = f'fill="{_grey(shape.grey)}" stroke="#000" stroke-width="0.6"'
        return f'<circle cx="{x:g}" cy="{y:g}" r="{decimal(shape.radius * _PT)}" {paint}/>'
    points = " ".join(f"{x:g},{y:g}" for x, y in map(at, shape.points))
    if isinstance(shape, Area):
        return f'<polygon points="{points}" fill="{_grey(shape.grey)}"/>'
    return f'<polyline points="{points}" fill="none" {_pen(shape)}/>'


def _pen(stroke: Stroke) -> str:
    dash = ' stroke-dasharray="{} {}"'.format(*DASHES[stroke.dash]) if stroke.dash in DASHES else ""
    return f'stroke="{_grey(stroke.grey)}" stroke-width="{decimal(stroke.width)}"{dash}'


def _label(label: Label, x: float, y: float) -> str:
    size = 7 if label.small else 9
    text = (
        f'<text x="{x:g}" y="{decimal(y + 0.32 * size)}" font-size="{size}">{_spans(label.text, size)}</text>'
    )
    if not label.backed:
        return text
    width = text_width(label.text) * _PT * size / 11 + 2
    corner = f'x="{decimal(x - width / 2)}" y="{decimal(y - size / 2)}"'
    return f'<rect {corner} width="{decimal(width)}" height="{size}" fill="#fff"/>{text}'


def _spans(text: Text, size: int) -> str:
    """Maths is imitated with italics and shifted indices, which every viewer of SVG can draw."""
    runs: list[tuple[str, float]] = []  # markup, and how far below the baseline
    for kind, value in text.spans:
        if kind != "math":
            runs.append((escape(visible(value)), 0))
            continue
        pieces = _SCRIPT.split(value) if not re.search(r"frac\{[^}]*[_^]", value) else [value]
        for k in range(0, len(pieces), 3):
            runs.append((" " * pieces[k].startswith(" ") + _italic(pieces[k]), 0))
            if k + 2 < len(pieces):
                runs.append((_italic(pieces[k + 2]), size * (0.2 if pieces[k + 1] == "_" else -0.3)))
    spans, level = [], 0.0
    for markup, drop in filter(lambda run: run[0], runs):
        smaller = f' font-size="{decimal(0.72 * size)}"' if drop else ""
        spans.append(
            f'<tspan dy="{decimal(drop - level)}"{smaller}>{markup}</tspan>' if drop or level else markup
        )
        level = drop
    return "".join(spans)


def _italic(latex: str) -> str:
    plain = escape(plain_math(latex).replace("-", "−"), quote=False)
    return re.sub(r"(?<![A-Za-z])[A-Za-z](?![A-Za-z])", r'<tspan font-style="italic">\g<0></tspan>', plain)


def _grey(level: float) -> str:
    return "#" + f"{round(255 * level):02x}" * 3
