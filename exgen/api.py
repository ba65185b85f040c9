"""`exgen.grade`. It stands above `exgen.grading` because it also takes an LMS's downloads."""

from __future__ import annotations

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from exgen.exam.folder import Folder
from exgen.files.encodings import reading_as
from exgen.grading import grade_files
from exgen.grading.last_files import Files, or_last, remember
from exgen.lms.round_trip import Assignment


def grade(
    folder: str | PathLike[str],
    *submissions: str | PathLike[str],
    out: str | PathLike[str] | None = None,
    feedback: bool = False,
    assignment: str | None = None,
    encoding: str | None = None,
) -> dict[str, Any]:
    """Mark and write the grades as `exgen grade` does, and return what its `--json` prints.

    Scans among the files are read first. Without files, what was scanned or last given is marked again.
    The command's notes become warnings, and bad input raises `InputError`.
    `assignment` names the column of a Canvas gradebook.

    >>> import exgen, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     built = exgen.make("quiz", seed=42, variants=1, out=folder, engine="none")
    ...     (blank,) = exgen.grade(folder, built.folder / "students")["submissions"]
    >>> blank["score"], blank["max"], blank["parts"][0]["verdict"]
    (0, 10, 'blank')
    """
    guesses: list[str] = []
    built = Folder.find(Path(folder))
    given = or_last(built, Files(tuple(map(Path, submissions)), column=assignment))
    with reading_as(encoding, guesses.append):
        graded = grade_files.grade(
            built,
            given.files,
            Assignment(given.table, given.column),
            out=None if out is None else Path(out),
            engine="auto" if feedback else "none",
        )
    remember(built, given, needs_files=graded.needs_files)
    for note in (*guesses, *graded.notes):
        warnings.warn(note, stacklevel=2)
    if graded.failure:
        raise graded.failure
    return graded.to_dict()
