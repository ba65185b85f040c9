"""The cells of .xlsx, .xls and .ods workbooks, a row at a time, so that the caller can stop at its limits."""

from __future__ import annotations

import datetime
import io
from collections.abc import Iterator
from fractions import Fraction
from itertools import repeat
from typing import Any
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from exgen.errors import InputError

MAX_UNPACKED_BYTES = 50_000_000
SHEET_WIDTH = 16_384  # no spreadsheet program has more columns

Rows = Iterator[list[str]]

_TABLE, _OFFICE, _TEXT, _STYLE = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{space}:1.0}}" for space in ("table", "office", "text", "style")
)


def visible_sheets(data: bytes) -> Iterator[tuple[str, Rows]]:
    """Each sheet's name and rows. Its rows must be read before the next sheet is asked for."""
    if not data.startswith(b"PK"):
        yield from _xls(data)
        return
    with ZipFile(io.BytesIO(data)) as archive:
        if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
            cause = f"it unpacks to more than the limit of {MAX_UNPACKED_BYTES // 10**6} MB"
            raise InputError(cause, "Copy the table alone into a new file")
        yield from _ods(archive.read("content.xml")) if "content.xml" in archive.namelist() else _xlsx(data)


def _xlsx(data: bytes) -> Iterator[tuple[str, Rows]]:
    from openpyxl import load_workbook

    def rows(sheet: Any) -> Rows:
        sheet.reset_dimensions()  # some writers state a wrong size
        for row in sheet.iter_rows():
            yield ["" if cell.value is None else _cell(cell.value, cell.number_format) for cell in row]

    book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
    return ((sheet.title, rows(sheet)) for sheet in book.worksheets if sheet.sheet_state == "visible")


def _xls(data: bytes) -> Iterator[tuple[str, Rows]]:
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True, on_demand=True, formatting_info=True
    )

    def text(cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_DATE:
            return _cell(xlrd.xldate_as_datetime(cell.value, book.datemode))
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return str(xlrd.error_text_from_code[cell.value])
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            shown = book.format_map.get(book.xf_list[cell.xf_index].format_key)
            return _cell(cell.value, (shown and shown.format_str) or "")
        return str(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for number in range(book.nsheets):
        if not (sheet := book.sheet_by_index(number)).visibility:
            yield sheet.name, (list(map(text, row)) for row in sheet.get_rows())
        book.unload_sheet(number)


def _ods(xml: bytes) -> Iterator[tuple[str, Rows]]:
    """Read here because the libraries first unfold every repeated cell: one stray cell takes gigabytes."""
    if b"<!ENTITY" in xml.replace(b"\x00", b""):  # no spreadsheet program writes one, and they can explode
        raise ValueError("it declares entities")
    events, hidden = iterparse(io.BytesIO(xml), ("start", "end")), set[str]()

    def rows(table: Element) -> Rows:
        for event, node in events:
            if node is table:
                return
            if event == "end" and node.tag == f"{_TABLE}table-row":
                yield from repeat(_ods_row(node), int(node.get(f"{_TABLE}number-rows-repeated", 1)))
                node.clear()

    for event, node in events:
        if event == "end" and node.tag == f"{_STYLE}style":
            if any(look.get(f"{_TABLE}display") == "false" for look in node):
                hidden.add(node.get(f"{_STYLE}name", ""))
        elif (
            event == "start"
            and node.tag == f"{_TABLE}table"
            and node.get(f"{_TABLE}style-name") not in hidden
        ):
            yield node.get(f"{_TABLE}name", ""), rows(node)


def _ods_row(row: Element) -> list[str]:
    cells, at = list[str](), 0
    for cell in row:
        times = min(int(cell.get(f"{_TABLE}number-columns-repeated", 1)), SHEET_WIDTH)
        if (text := _ods_cell(cell)) and len(cells) < SHEET_WIDTH:
            cells += [""] * (min(at, SHEET_WIDTH) - len(cells)) + [text] * times
        at += times
    return cells


def _ods_cell(cell: Element) -> str:
    shown = "\n".join(_ods_text(line) for line in cell if line.tag == f"{_TEXT}p")
    if date := cell.get(f"{_OFFICE}date-value"):
        return date[:10]
    value = cell.get(f"{_OFFICE}value")
    if value is None or cell.get(f"{_OFFICE}value-type") == "string":
        return shown or cell.get(f"{_OFFICE}string-value", "")
    return _cell(float(value), "?/?" if "/" in shown else "0" * len(shown) if shown.isdigit() else "")


def _ods_text(node: Element) -> str:
    space = {f"{_TEXT}s": " ", f"{_TEXT}tab": " ", f"{_TEXT}line-break": "\n"}.get(node.tag, "")
    return space + (node.text or "") + "".join(_ods_text(child) + (child.tail or "") for child in node)


def _cell(value: object, shown_as: str = "") -> str:
    """The format counts too: the id 0042 is often 42 shown as "0000"."""
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if "?/" in shown_as:
        return str(Fraction(value).limit_denominator(10_000))
    if value == int(value):
        return str(int(value)).zfill(len(shown_as) if set(shown_as) == {"0"} else 0)
    return f"{value:.15g}"
