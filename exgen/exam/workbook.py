"""A plain .xlsx file of text and numbers.

It is written directly because openpyxl takes longer over a large class than marking it does. No cell
is ever a formula, and the same table gives the same bytes.
"""

from __future__ import annotations

import io
import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from html import escape
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

Cell = str | Fraction | None

MAX_CELL = 32_000  # Excel refuses a file with a longer one

_NOT_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_SCHEMAS = "http://schemas.openxmlformats.org"
_MAIN = f'xmlns="{_SCHEMAS}/spreadsheetml/2006/main"'
_LINK = f"{_SCHEMAS}/officeDocument/2006/relationships"
_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml"
_BLANK = ' s="1"/>'
_FONT = '<sz val="11"/><name val="Calibri"/>'
# Style 1 is text that stays text when it is edited, and style 2 is the bold heading.
_STYLES = (
    f"<styleSheet {_MAIN}><fonts><font>{_FONT}</font><font><b/>{_FONT}</font></fonts>"
    '<fills><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    "</fills><borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
    '<cellXfs><xf/><xf numFmtId="49" applyNumberFormat="1"/>'
    '<xf numFmtId="49" applyNumberFormat="1" fontId="1" applyFont="1"/></cellXfs>'
    '<cellStyles><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def zipped(files: Iterable[tuple[str, bytes]], level: int = 1) -> bytes:
    """A zip whose bytes do not depend on the clock. Scripts are executable."""
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in files:
            entry = ZipInfo(name)
            entry.create_system = 3  # Unix, so that the mode counts
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, ZIP_DEFLATED, level)
    return buffer.getvalue()


def workbook(sheets: Mapping[str, Sequence[Sequence[Cell]]], *, form: bool = False) -> bytes:
    """Each sheet's first row is its heading. A `form` is for typing in: its empty cells are text too."""
    parts = [("worksheet", f"sheet{k}.xml") for k in range(1, len(sheets) + 1)] + [("styles", "styles.xml")]
    types = "".join(
        f'<Override PartName="/xl/{name}" ContentType="{_TYPE}.{kind}+xml"/>'
        for kind, name in [("sheet.main", "workbook.xml"), *parts]
    )
    titles = (_text(re.sub(r"[][:*?/\\]", " ", title)[:31]) for title in sheets)
    listed = "".join(f'<sheet name="{t}" sheetId="{k}" r:id="r{k}"/>' for k, t in enumerate(titles, 1))
    files = {
        "[Content_Types].xml": f'<Types xmlns="{_SCHEMAS}/package/2006/content-types">'
        f'<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        f"{types}</Types>",
        "_rels/.rels": _links([("officeDocument", "xl/workbook.xml")]),
        "xl/workbook.xml": f'<workbook {_MAIN} xmlns:r="{_LINK}"><sheets>{listed}</sheets></workbook>',
        "xl/_rels/workbook.xml.rels": _links(parts),
        "xl/styles.xml": _STYLES,
        **{f"xl/sheet{k}.xml": _sheet(rows, form) for k, rows in enumerate(sheets.values(), 1)},
    }
    declaration = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
    return zipped((name, (declaration + xml).encode("utf-8")) for name, xml in files.items())


def _links(targets: Sequence[tuple[str, str]]) -> str:
    links = (
        f'<Relationship Id="r{k}" Type="{_LINK}/{kind}" Target="{name}"/>'
        for k, (kind, name) in enumerate(targets, 1)
    )
    return f'<Relationships xmlns="{_SCHEMAS}/package/2006/relationships">{"".join(links)}</Relationships>'


def _text(text: str) -> str:
    return escape(_NOT_XML.sub(" ", text[:MAX_CELL]))


def _letters(column: int) -> str:
    """
    >>> _letters(0), _letters(26)
    ('A', 'AA')
    """
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _sheet(rows: Sequence[Sequence[Cell]], form: bool) -> str:
    letters = [_letters(k) for k in range(len(rows[0]))]
    longest = (max([len(c) for c in column if type(c) is str]) for column in zip(*rows, strict=True))
    least, style, kept = (14, ' style="1"', 3) if form else (8, "", 1)
    widths = "".join(
        f'<col min="{k}" max="{k}" width="{min(max(length + 3, least), 60)}" customWidth="1"{style}/>'
        for k, length in enumerate(longest, 1)
    )
    lines = []
    for number, row in enumerate(rows, 1):
        pairs = zip(letters, map(_cell if number > 1 else _heading, row), strict=True)
        cells = [f'<c r="{letter}{number}"{rest}' for letter, rest in pairs if form or rest is not _BLANK]
        lines.append(f'<row r="{number}">{"".join(cells)}</row>')
    frozen = f'xSplit="{kept}" ySplit="1" topLeftCell="{_letters(kept)}2" activePane="bottomRight"'
    return (
        f'<worksheet {_MAIN}><dimension ref="A1:{letters[-1]}{len(rows)}"/>'
        f'<sheetViews><sheetView workbookViewId="0"><pane {frozen} state="frozen"/></sheetView></sheetViews>'
        f"<cols>{widths}</cols><sheetData>{''.join(lines)}</sheetData></worksheet>"
    )


def _cell(cell: Cell, style: int = 1) -> str:
    """Its XML, from after its address."""
    if isinstance(cell, Fraction):
        return f"><v>{_hundredths(cell) / 100:.10g}</v></c>"
    return f' s="{style}" t="inlineStr"><is><t>{_text(cell)}</t></is></c>' if cell else _BLANK


def _heading(cell: Cell) -> str:
    return _cell(cell, 2)


def _hundredths(mark: Fraction) -> int:
    """Rounded half up, as every other output rounds."""
    return (200 * mark.numerator + mark.denominator) // (2 * mark.denominator)
