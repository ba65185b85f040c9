"""Calling a full disk a full disk, whichever program met it."""

from __future__ import annotations

import errno
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from exgen.errors import ExgenError, InputError

NEARLY_NOTHING = 1_000_000  # free bytes; a failed write gives back what it had taken

_TOLD = re.compile(
    "no space left on device|or disk is full|disk quota exceeded|no usable temporary dir", re.I
)


def full_disk(error: BaseException, *folders: Path) -> ExgenError | None:
    """The error to show if this one comes of a full disk. TeX does not say so, so `folders` are looked at."""
    places = list(folders)
    with suppress(OSError):
        places += [Path(tempfile.gettempdir())] * bool(folders)
    full = next(filter(_is_full, places), None)
    number = error.errno if isinstance(error, OSError) else None
    told = number in (errno.ENOSPC, errno.EDQUOT) or _TOLD.search(str(error))
    if not told and (full is None or number or isinstance(error, InputError)):
        return None
    where = full or (
        folders[0] if folders else getattr(error, "filename", None) or getattr(error, "file", None)
    )
    cause = "the disk is full" + ", or your quota on it is used up" * (number == errno.EDQUOT)
    return ExgenError(cause, "Free some space there, then run the command again", where)


def _is_full(folder: Path) -> bool:
    with suppress(OSError):
        there = next(path for path in (folder, *folder.absolute().parents) if path.exists())
        return shutil.disk_usage(there).free < NEARLY_NOTHING
    return False


@contextmanager
def writing_in(folder: Path) -> Iterator[None]:
    try:
        yield
    except (OSError, ExgenError) as error:
        if full := full_disk(error, folder):
            raise full from None
        raise
