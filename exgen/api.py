"""`exgen.grade`. It stands above `exgen.grading` because it also takes an LMS's downloads."""

from __future__ import annotations

import warnings
from os import PathLike
from pathlib import Path
from typing import Any

from exgen.exam.folder import Folder
from exgen.files.encodings import reading_as
from exgen.grading import grade_files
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
    with reading_as(encoding, guesses.append):
        graded = grade_files.grade(
            Folder.find(Path(folder)),
            [Path(path) for path in submissions],
            Assignment(column=assignment),
            out=None if out is None else Path(out),
            engine="auto" if feedback else "none",
        )
    for note in (*guesses, *graded.notes):
        warnings.warn(note, stacklevel=2)
    if graded.failure:
        raise graded.failure
    return graded.to_dict()
