r"""Blocks as HTML: with MathML and classes for our own pages, or with \( \) and inline styles for an LMS."""

from __future__ import annotations

import base64
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cache
from html import escape
from typing import Literal

from exgen.document.blocks import (
    Block,
    Box,
    Boxes,
    Cell,
    Document,
    Formula,
    Heading,
    Items,
    Outline,
    Paragraph,
    Programme,
    Question,
    Section,
    Space,
    Table,
    Together,
    Verbatim,
)
from exgen.document.figure import Figure
from exgen.document.pictures import Picture
from exgen.document.text import Text
from exgen.render.flow import breakable, needs_display_style
from exgen.render.glyphs import visible
from exgen.render.grid import Grid, grid_of
from exgen.render.look import PLAIN, Look, Raw, assets, fill
from exgen.render.mathml import to_mathml
from exgen.render.svg import to_svg
from exgen.resources import shipped

Math = Literal["mathml", "tex"]

_FACES = {"bold": "<strong>%s</strong>", "emph": "<em>%s</em>", "code": "<code>%s</code>", "text": "%s"}
_FACES["bold-emph"] = _FACES["bold"] % _FACES["emph"]
_PICTURE_TYPES = {"logo.png": "image/png", "logo.jpg": "image/jpeg"}
_PIXELS = 42  # to a cm, as text is larger on a screen
_DELIMITER = re.compile(r"\\(?=[()\[\]]|begin)|\$(?=\$)")


def text_to_html(text: Text, math: Math = "mathml") -> str:
    r"""
    >>> from exgen.document.text import math, words
    >>> print(text_to_html(words("R&D: ") + math("x < 1"), "tex"))
    R&amp;D: \(x &lt; 1\)
    """
    pieces: list[str] = []
    for kind, value in text.spans:
        if kind == "math":
            pieces += (_math(v, math) if k == "math" else v for k, v in breakable(value) if v)
            continue
        shown = escape(visible(value)).replace("\n", "<br>")
        if math == "tex":
            # MathJax would take these for the start of maths; it does not look across an element.
            shown = _DELIMITER.sub(r"<span>\g<0></span>", shown)
        pieces.append(_FACES[kind] % shown)
    return "".join(pieces)


def blocks_to_html(
    blocks: Iterable[Block], math: Math = "mathml", figure: Callable[[Figure | Picture], str] | None = None
) -> str:
    """A fragment. With "mathml" it needs `stylesheet()`. `figure` replaces the inline SVG and pictures."""
    return _Writer(math, figure or _embedded).blocks(blocks)


def stylesheet() -> str:
    """The rules for the classes of `blocks_to_html`, which all begin with "exg-"."""
    return shipped("templates", "html", "blocks.css").read_text(encoding="utf-8")


def to_html(document: Document, look: Look = PLAIN) -> str:
    """A page that needs no other file. A logo shows if it is a PNG or a JPEG."""
    logos = [
        f"data:{_PICTURE_TYPES[name]};base64,{base64.b64encode(data).decode('ascii')}"
        for name, data in assets(look).items()
        if name in _PICTURE_TYPES
    ]
    names = ("title", "subtitle", "course", "details", "tag", "fields", "compact", "language")
    values = {name: getattr(document, name) for name in names}
    body = Raw(blocks_to_html(document.blocks))
    return fill(look, "html", "document.html", text_to_html, **values, logo=Raw("".join(logos)), body=body)


def _embedded(figure: Figure | Picture) -> str:
    if isinstance(figure, Figure):
        return to_svg(figure)
    source = f"data:image/{figure.kind};base64,{base64.b64encode(figure.data).decode('ascii')}"
    size = f'width="{round(figure.width * _PIXELS)}" style="max-width:100%"'
    return f'<img src="{source}" alt="{escape(figure.description)}" {size}>'


def _math(latex: str, math: Math, display: bool = False) -> str:
    if math == "tex":
        return r"\(" + r"\displaystyle " * display + escape(latex, quote=False) + r"\)"
    return to_mathml(latex, display)


@cache
def _declarations() -> dict[str, str]:
    """What the stylesheet says of each class."""
    rules = re.findall(r"^\.exg-([\w-]+) \{([^}]*)\}", stylesheet(), re.MULTILINE)
    return {name: re.sub(r"(?<=[:;])\s+", "", body.strip()) for name, body in rules}


@dataclass(frozen=True)
class _Writer:
    math: Math
    figure: Callable[[Figure | Picture], str]

    def blocks(self, blocks: Iterable[Block]) -> str:
        return "\n".join(map(self._block, blocks))

    def _text(self, text: Text) -> str:
        return text_to_html(text, self.math)

    def _tag(self, name: str, classes: str, inner: str = "", more: str = "") -> str:
        if self.math == "tex":
            look = f'style="{"".join(_declarations()[each] for each in classes.split())}"'
        else:
            look = f'class="{" ".join(f"exg-{each}" for each in classes.split())}"'
        return f"<{name} {look}{more}>{inner}</{name}>"

    def _aside(self, aside: Text) -> str:
        return self._tag("span", "aside", self._text(aside)) if aside else ""

    def _block(self, block: Block) -> str:
        match block:
            case Paragraph(text, tone):
                return self._tag("p", tone, self._text(text))
            case Heading(text):
                return self._tag("h3", "heading", self._text(text))
            case Items(items, numbered):
                entries = "".join(f"<li>{self._text(item)}</li>" for item in items)
                return self._tag("ol" if numbered else "ul", "plain", entries)
            case Outline(_, start):
                entries = "".join(f"<li>{self.blocks(entry)}</li>" for entry in block.entries)
                more = "" if start is None else f' start="{start}"'
                return self._tag("ol" if more else "ul", "plain", entries, more)
            case Formula(pieces):
                shown = (
                    self._tag("span", "piece", _math(piece, self.math, needs_display_style(piece)))
                    for piece in pieces
                )
                return self._tag("div", "display", " ".join(shown))
            case Table() | Programme():
                return self._tag("div", "display", self._grid(grid_of(block)))
            case Together(blocks, beside):
                inner = (self._tag("div", "column", self._block(each)) for each in blocks)
                return self._tag("div", "beside", "".join(inner)) if beside else self.blocks(blocks)
            case Question(label, prompt, aside, blocks):
                line = f"{self._aside(aside)}<strong>{self._text(label)}</strong>\u2003{self._text(prompt)}"
                return self._tag("p", "question", line) + self.blocks(blocks)
            case Section(title, aside, blocks):
                heading = self._tag("h2", "section", f"{self._text(title)} {self._aside(aside)}")
                return f"<section>{heading}\n{self.blocks(blocks)}</section>"
            case _:
                return self._drawn(block)

    def _drawn(self, block: Figure | Picture | Boxes | Space | Verbatim) -> str:
        match block:
            case Figure() | Picture():
                return self._tag("div", "display", self.figure(block))
            case Boxes(boxes, lead):
                return self._tag("div", "boxes", self._text(lead) + "".join(map(self._box, boxes)))
            case Space(lines):
                return self._tag("div", "space", "<br>" * lines)
            case Verbatim(typed):
                return self._tag("pre", "verbatim", "\n" + escape(visible(str(typed))))

    def _box(self, box: Box) -> str:
        label = f"<span>{self._text(box.label)}</span>"
        if box.tick:
            return self._tag("div", "box", self._tag("span", "tick") + label)
        frame = self._tag("span", "frame frame-wide" if box.width > 4 else "frame", "<br>" * box.lines)
        return self._tag("div", "box" if box.width else "box box-rest", label + frame)

    def _grid(self, grid: Grid) -> str:
        rows = [
            "".join(self._cell(grid, i, j, cell) for j, cell in enumerate(row))
            for i, row in enumerate(grid.rows)
        ]
        if grid.footer:
            span = f' colspan="{len(grid.columns) - grid.footer_column}"'
            footer = self._tag("td", "term l", self._text(grid.footer), span)
            rows.append(self._tag("td", "term") * grid.footer_column + footer)
        role = ' role="presentation"' if grid.kind == "programme" else ""
        return self._tag("table", "grid", "".join(f"<tr>{row}</tr>" for row in rows), role)

    def _cell(self, grid: Grid, i: int, j: int, cell: Cell) -> str:
        column, shown = grid.columns[j], self._text(cell.text)
        shown += "".join(self._drawn(Boxes(line)) for line in cell.boxes)
        if cell.mark in ("pivot", "shaded"):
            shown = self._tag("strong" if cell.mark == "pivot" else "span", cell.mark, shown)
        classes = [{"blank": "cell blank", "programme": "term"}.get(grid.kind, "cell"), column.align]
        classes += ["below"] * (i in grid.rules_below) + ["after"] * (j in grid.rules_after)
        classes += ["apart"] * (column.before > 1) + ["lead"] * (column.after > 0.8)
        if i == 0 and 0 in grid.rules_below and cell.text:
            return self._tag("th", " ".join(classes), shown, ' scope="col"')
        return self._tag("td", " ".join(classes), shown)
