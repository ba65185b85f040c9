"""A question's HTML, kept short: Canvas limits its length, and Moodle the size of an upload."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from html import escape

from exgen.document.blocks import Block
from exgen.document.figure import Figure
from exgen.document.pictures import Picture
from exgen.document.text import Text
from exgen.lms.banks.gaps import Field, Form, Gap
from exgen.lms.export_file import digest
from exgen.render.html import blocks_to_html, text_to_html
from exgen.render.svg import to_png

_PIXELS = 46  # to a cm
_NEEDLESS = re.compile(r"border:0;|overflow-wrap:anywhere;|white-space:nowrap;|(?<=[ :])0(?=\.)")
_STYLE = re.compile(r'<\w+ style="[^"]*"')
_EMPTY_CELL = re.compile(r'<td style="padding:[^;]*;text-align:\w+;"></td>')
# What Moodle or Canvas would take for a gap, should a teacher's own words hold it.
_GAP_LIKE = re.compile(r"\{(?=[0-9]*:[A-Z]|#)|\[(?=gap[0-9])")
# Moodle's question is a flex box, which grows with its widest content unless that claims no width.
_SCROLLS = "overflow-x:auto;width:0;min-width:100%;"
_TABLES = {
    "grid": '<table border="1" cellpadding="3" style="border-collapse:collapse;text-align:center">',
    "plain": '<table cellpadding="3" role="presentation" style="width:auto;text-align:right">',
}


def _inert(html: str) -> str:
    return _GAP_LIKE.sub(lambda found: found[0] + "\u2060", html)


@dataclass
class Page:
    """Collects the figures of the HTML that it writes. `folder` is what their addresses begin with."""

    folder: str
    pictures: dict[str, bytes] = field(default_factory=dict)

    def blocks(self, blocks: Iterable[Block]) -> str:
        html = blocks_to_html(blocks, "tex", self._figure)
        html = _STYLE.sub(
            lambda found: _NEEDLESS.sub("", found[0]).replace("overflow-x:auto;", _SCROLLS), html
        )
        return _inert(_EMPTY_CELL.sub("<td></td>", html))

    def _figure(self, figure: Figure | Picture) -> str:
        picture, kind = (figure.data, figure.kind) if isinstance(figure, Picture) else (to_png(figure), "png")
        name = f"figure-{digest(picture)}.{kind}"
        self.pictures[name] = picture
        size = f'width="{round(figure.width * _PIXELS)}" style="max-width:100%;height:auto"'
        return f'<img src="{self.folder}/{name}" alt="{escape(str(figure.description))}" {size}>'


def inline(text: Text) -> str:
    return _inert(text_to_html(text, "tex"))


def form_html(form: Form, box: Callable[[Gap], str]) -> str:
    """`box` writes each gap, and is called in the order of `form.gaps()`."""

    def shown(pieces: Field) -> str:
        return " ".join(box(piece) if isinstance(piece, Gap) else inline(piece) for piece in pieces if piece)

    note = f"<p>{inline(form.note)}</p>" if form.note else ""
    if form.look == "line":
        look = "display:inline-block;margin-right:1.5em"
        spans = (f'<span style="{look}">{shown(pieces)}</span>' for row in form.rows for pieces in row)
        return f"{note}<div>{' '.join(spans)}</div>"
    rows = ("".join(f"<td>{shown(pieces)}</td>" for pieces in row) for row in form.rows)
    table = _TABLES[form.look] + "".join(f"<tr>{row}</tr>" for row in rows)
    return f'{note}<div style="{_SCROLLS}white-space:nowrap">{table}</table></div>'


def unstyled(html: str) -> str:
    r"""The same content in about a quarter of the characters. Tables keep rules, and a pivot its frame.

    >>> unstyled(r'<td style="padding:0">\(-3\)</td>')
    '<td>−3</td>'
    """
    html = re.sub(r'<(p|h3|div|t[dh]|[ou]l) style="[^"]*"(?: scope="col")?', r"<\1", html)
    html = re.sub(
        r'<table style="[^"]*"( role="presentation")?>', lambda m: _TABLES["plain" if m[1] else "grid"], html
    )
    return re.sub(r"<td>\\\((-?[0-9]+)\\\)", lambda found: "<td>" + found[1].replace("-", "−"), html)
