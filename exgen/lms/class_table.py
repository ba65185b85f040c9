"""An LMS's own table of the class: Moodle's grading worksheet, or Canvas's gradebook."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path

from exgen.errors import InputError
from exgen.files.encodings import read_bytes
from exgen.files.tables import MAX_TABLE_BYTES, Sheet, read_tables
from exgen.lms.canvas import assignment as canvas
from exgen.lms.moodle import assignment as moodle

Table = moodle.Worksheet | canvas.Gradebook

TITLE_ROWS = 8  # a teacher may have put these above the headings


def recognised(source: str, sheets: Sequence[Sheet]) -> Table | None:
    kinds = (moodle.Worksheet.recognised, canvas.Gradebook.recognised)
    rows = [row for sheet in sheets[:1] for row in sheet.rows if any(row)]
    found = (kind(source, row, rows[k + 1 :]) for k, row in enumerate(rows[:TITLE_ROWS]) for kind in kinds)
    return next(filter(None, found), None)


def read_table(path: Path) -> Table:
    table = recognised(str(path), read_tables(str(path), read_bytes(path, MAX_TABLE_BYTES)))
    if table is None:
        cause = "it is neither a Moodle grading worksheet nor a Canvas gradebook"
        raise InputError(cause, "Give the file as it was downloaded, in English or French", path)
    return table
