"""Writing zips."""

from __future__ import annotations

import io
from collections.abc import Iterable
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo


def zipped(files: Iterable[tuple[str, bytes]], level: int = 1) -> bytes:
    """A zip whose bytes do not depend on the clock. Scripts are executable."""
    with ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, data in files:
            entry = ZipInfo(name)
            entry.create_system = 3  # Unix, so that the mode counts
            entry.external_attr = (0o100755 if data.startswith(b"#!") else 0o100644) << 16
            archive.writestr(entry, data, ZIP_DEFLATED, level)
    return buffer.getvalue()
