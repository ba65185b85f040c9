"""Users' tables, whatever they were saved as, as rows of text."""

from __future__ import annotations

import csv
import datetime
import io
import re
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import islice
from typing import Any

from exgen.errors import InputError
from exgen.files.encodings import decode, is_other_script, unicode_encoding

SUFFIXES = (".csv", ".tsv", ".tab", ".xlsx", ".xlsm", ".xls", ".ods")
MAX_TABLE_BYTES = 20_000_000
MAX_UNPACKED_BYTES = 200_000_000
MAX_ROWS = 20_000
MAX_COLUMNS = 1_000
_ONE_HEADING = r"(full )?names?|noms?( complet)?"
_SAVE_AGAIN = "Open it in a spreadsheet program and save it again as .xlsx or .csv"


@dataclass(frozen=True)
class Sheet:
    """Every row is kept, blank ones too, so that row k is what the user sees as row k + 1."""

    name: str
    rows: tuple[tuple[str, ...], ...]


def read_tables(name: str, data: bytes) -> list[Sheet]:
    """The sheets of a workbook, or the one of a text table. The content decides which, not the name.

    >>> read_tables("class.csv", "Nom;N°\\nZoé;007".encode("cp1252"))[0].rows
    (('Nom', 'N°'), ('Zoé', '007'))
    """
    try:
        if len(data) > MAX_TABLE_BYTES:
            raise InputError(f"it is larger than the limit of {MAX_TABLE_BYTES // 10**6} MB", "Split it")
        if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
            return _workbook(data)
        return [_text_table(data)]
    except InputError as error:
        raise error.within(name) from None


def _text_table(data: bytes) -> Sheet:
    text = decode(data, unicode_encoding(data) or _other_script(data))
    if "\0" in text or text.startswith("%PDF"):
        raise InputError("it is not a table", _SAVE_AGAIN)
    declared = re.match(r'"?sep=(.)"?\n', text)
    text = text[declared.end() - 1 :] if declared else text
    # The comma loses a tie, since it also stands within cells: "Roux, Lina;0042".
    delimiter = declared[1] if declared else max("\t;,|", key=lambda mark: _regularity(text, mark))
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=delimiter != "\t")
    try:
        return Sheet("", _tidy(reader))
    except csv.Error as error:
        raise InputError(
            str(error), "Look there for a quote that is not closed", place=f"line {reader.line_num}"
        ) from None


def _other_script(data: bytes) -> str | None:
    """The likeliest code page of a script that is not Western."""
    if not is_other_script(data):
        return None
    from charset_normalizer import from_bytes

    best = from_bytes(data).best()
    return best.encoding if best else None


def _regularity(text: str, delimiter: str) -> tuple[bool, int, int]:
    """How well a delimiter cuts the first rows into one width. A heading must be among those rows."""
    try:
        rows = [row for row in islice(csv.reader(io.StringIO(text), delimiter=delimiter), 50) if any(row)]
    except csv.Error:
        return False, 0, 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    width, count = max(widths.items(), key=lambda item: (item[1], item[0]), default=(0, 0))
    one_heading = rows and len(rows[0]) == 1 and re.fullmatch(_ONE_HEADING, rows[0][0].strip(), re.IGNORECASE)
    if delimiter == "," and width == 2 and one_heading and not re.search(r"[0-9@]", text):
        return False, 0, -1  # one column of names such as Roux, Lina
    return 2 * count >= len(rows), count, width


def _workbook(data: bytes) -> list[Sheet]:
    try:
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if sum(entry.file_size for entry in archive.infolist()) > MAX_UNPACKED_BYTES:
                    raise InputError(f"it unpacks to more than {MAX_UNPACKED_BYTES // 10**6} MB", "Split it")
                if "xl/workbook.xml" in archive.namelist():
                    return _xlsx(data)
        from python_calamine import CalamineWorkbook

        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names
        }
        return [Sheet(name, _tidy(map(_cell, row) for row in grid)) for name, grid in grids.items()]
    except InputError:
        raise
    except Exception as error:  # noqa: BLE001 - a damaged workbook fails in as many ways as it has parts
        raise InputError(f"it cannot be opened as a spreadsheet ({error})", _SAVE_AGAIN) from None


def _xlsx(data: bytes) -> list[Sheet]:
    """By openpyxl, which gives each cell's format: the id 0042 is often 42 shown as "0000"."""
    from openpyxl import load_workbook

    def rows(sheet: Any) -> Iterator[list[str]]:
        sheet.reset_dimensions()  # some writers state a wrong size
        for row in sheet.iter_rows():
            yield ["" if cell.value is None else _cell(cell.value, cell.number_format) for cell in row]

    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        book = load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        return [Sheet(s.title, _tidy(rows(s))) for s in book.worksheets if s.sheet_state == "visible"]


def _cell(value: object, shown_as: str = "") -> str:
    if isinstance(value, datetime.date):
        return value.isoformat()[:10]
    if isinstance(value, bool) or not isinstance(value, int | float):
        return str(value)
    if "?/" in shown_as:
        return str(Fraction(value).limit_denominator(10_000))
    if value == int(value):
        return str(int(value)).zfill(len(shown_as) if set(shown_as) == {"0"} else 0)
    return f"{value:.15g}"


def _tidy(rows: Iterable[Iterable[str]]) -> tuple[tuple[str, ...], ...]:
    """Stripped cells, in rows of one length."""
    kept: list[list[str]] = []
    for number, row in enumerate(rows):
        cells = [cell.strip().strip("\u200b") for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if len(cells) > MAX_COLUMNS or (cells and number >= MAX_ROWS):
            raise InputError(f"it is past the limit of {MAX_ROWS} rows and {MAX_COLUMNS} columns", "Split it")
        if number < MAX_ROWS:
            kept.append(cells)
    width = max(map(len, kept), default=0)
    return tuple((*cells, *[""] * (width - len(cells))) for cells in kept)
