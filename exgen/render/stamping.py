"""Finishing a typeset sheet: its boxes are located and become form fields, and its pages get their marks.

Both engines leave a link over each box, so its place is the typeset one whatever the templates do.
"""

from __future__ import annotations

import re
from base64 import b32encode
from collections.abc import Iterator, Mapping, Sequence
from hashlib import sha256
from typing import NamedTuple

import segno
from pikepdf import Array, Dictionary, Name, Object, Page, Pdf, String

from exgen.document.page_marks import MARKS, PageCode, Rect, code_rect, mark_rects
from exgen.files.documents.pdf_fields import VARIANT, field_name
from exgen.render.box_lines import linked_box

_PRINTED, _HIDDEN, _READ_ONLY, _MULTILINE = 4, 2, 1, 1 << 12
_MASK = 2  # trying all eight would take most of the time spent here
_FONT = b"<</Font <</Helv <</Type/Font/Subtype/Type1/BaseFont/Helvetica/Encoding/WinAnsiEncoding>>>>>>"
_TALL = 45  # points; a text field that is taller takes several lines


class Place(NamedTuple):
    page: int  # from 1
    rect: Rect


class Stamped(NamedTuple):
    build: str
    size: tuple[float, float]
    pages: int
    places: dict[str, Place]  # by the name of the box


def stamp(pdf: Pdf, variant: str, kinds: Mapping[str, str], digest: str) -> Stamped:
    """`kinds` has the kind of each box, in the order in which they are filled in."""
    pages = list(pdf.pages)
    width, height = (float(side) for side in pages[0].mediabox.as_list()[2:])
    places = {name: Place(k, rect) for k, page in enumerate(pages, 1) for name, rect in _links(page, height)}
    build = b32encode(sha256(repr((digest, sorted(places.items()))).encode()).digest())[:6].decode()
    corners = "".join(map(_squares, MARKS, mark_rects(width, height)))
    for number, page in enumerate(pages, 1):
        code = segno.make_qr(str(PageCode(variant, number, build)), error="m", mask=_MASK)
        rows = ["".join(".#"[dark] for dark in row) for row in code.matrix]
        page.contents_add(b"q\n", prepend=True)
        page.contents_add(
            f"\nQ 0 g\n{_flipped(height, corners + _squares(rows, code_rect(width, height)))}".encode()
        )
    order = [*(name for name in places if name not in kinds), *(name for name in kinds if name in places)]
    _add_fields(pdf, variant, [(name, kinds.get(name, "text"), places[name]) for name in order], height)
    return Stamped(build, (round(width, 2), round(height, 2)), len(pages), places)


def _links(page: Page, height: float) -> Iterator[tuple[str, Rect]]:
    """They are taken off the page."""
    others = []
    for link in page.obj.get("/Annots", Array()).as_list():
        target = str(link.A.get("/URI", "") if "/A" in link else link.get("/NM", ""))
        if (name := linked_box(target)) is None:
            others.append(link)
            continue
        x0, y0, x1, y1 = map(float, link.Rect.as_list())
        top, bottom = (round(height - y, 2) for y in (max(y0, y1), min(y0, y1)))
        yield name, (round(x0, 2), top, round(x1, 2), bottom)
    page.obj.Annots = Array(others)


def _flipped(height: float, drawing: str) -> str:
    return f"q 1 0 0 -1 0 {height:.3f} cm\n{drawing}Q\n"


def _squares(rows: Sequence[str], rect: Rect) -> str:
    """One path, so that no seam shows between its squares."""
    side = (rect[2] - rect[0]) / len(rows)
    runs = (f"{r.start()} {i} {len(r[0])} 1 re" for i, row in enumerate(rows) for r in re.finditer("#+", row))
    return f"q {side:.4f} 0 0 {side:.4f} {rect[0]:.2f} {rect[1]:.2f} cm {' '.join(runs)} f Q\n"


def _add_fields(pdf: Pdf, variant: str, boxes: Sequence[tuple[str, str, Place]], height: float) -> None:
    """They have no border and no background, so that they print nothing until they are filled in."""

    def look(drawing: bytes) -> Object:
        return pdf.make_stream(drawing, Type=Name.XObject, Subtype=Name.Form, BBox=[0, 0, 10, 10])

    cross = look(b"1 J 1 w 2 2 m 8 8 l 2 8 m 8 2 l S")
    squares = pdf.make_indirect(Dictionary(N=Dictionary(Yes=cross, Off=look(b""))))
    fields, pages = list[Object](), [page.obj for page in pdf.pages]

    def add(name: str, page: int, entries: str) -> Object:
        field = pdf.make_indirect(Object.parse(f"<</Type/Annot/Subtype/Widget{entries}>>".encode()))
        field.T, field.P = field_name(name), pages[page - 1]
        pages[page - 1].Annots.append(field)
        fields.append(field)
        return field

    add(VARIANT, 1, f"/FT/Tx/F {_HIDDEN}/Ff {_READ_ONLY}/Rect[0 0 0 0]").V = variant
    for name, kind, (page, (left, top, right, bottom)) in boxes:
        common = f"/F {_PRINTED}/Rect[{left} {height - bottom:.2f} {right} {height - top:.2f}]"
        if kind == "tick":
            add(name, page, f"/FT/Btn/V/Off/AS/Off/MK<</CA(8)>>{common}").AP = squares
        else:
            flags = _MULTILINE * (kind == "text" and bottom - top > _TALL)
            add(name, page, f"/FT/Tx/DA(/Helv 11 Tf 0 g)/Q {int(kind == 'number')}/Ff {flags}{common}")
    pdf.Root.AcroForm = Dictionary(Fields=fields, DR=Object.parse(_FONT), DA=String("/Helv 11 Tf 0 g"))
