"""The files behind the paths that a teacher gives. No entry of a zip is written under its own name."""

from __future__ import annotations

import io
import os
import re
import shutil
import tempfile
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import IO, NamedTuple
from zipfile import ZipFile, ZipInfo

from exgen.errors import InputError
from exgen.files.documents.extracted import MAX_FILE_BYTES
from exgen.files.full_disk import full_disk
from exgen.files.page_images import is_pdf, is_picture

MAX_ZIP_ENTRIES = 20_000
MAX_ZIP_GROWTH = 200_000_000  # bytes that a zip, with the zips in it, may unpack to beyond its own size
MAX_ZIP_DEPTH = 3
MAX_NAME = 400
MAX_SCAN_BYTES = 4_000_000_000
MAX_SCAN_PACKING = 50  # times that a zip may have shrunk a scan larger than other files may be

_CLUTTER = re.compile(r"\.[^./].*|~\$.*|.*~|__MACOSX|thumbs\.db|desktop\.ini", re.IGNORECASE | re.DOTALL)


class Refusal(NamedTuple):
    """Why a file was not opened."""

    key: str  # a word for the cause, such as "too_large"
    detail: str = ""


class Upload(NamedTuple):
    source: str
    data: bytes = b""
    problem: Refusal | None = None
    path: Path | None = None  # of a picture or PDF that is left on the disk, in place of `data`


def uploads(
    paths: Sequence[Path], skipped: Callable[[Path], bool] = lambda path: False, spool: Path | None = None
) -> Iterator[Upload]:
    """Each file once, under the shortest name that tells it apart. `skipped` is asked within folders.

    Given a `spool` to unpack them in, pictures and PDFs may be far larger than other files.
    """
    for path in paths:
        if not path.exists():
            raise InputError("there is no such file or folder", "Check its name", path)
    names, seen, sources = Counter(path.name for path in paths), set[str](), Counter[str]()
    several = sum(path.is_dir() or _is_zip(path.name) for path in paths) > 1
    for path in paths:
        name = path.name if names[path.name] == 1 and path.name else path.as_posix()
        prefix = f"{name}/" * several
        inside = _walked(path, prefix, skipped) if path.is_dir() else [(path, name)]
        for file, source in inside:
            if (real := os.path.realpath(file)) in seen:
                continue
            seen.add(real)
            for upload in _opened(file, source, prefix if file is path else f"{source}/", spool):
                shown = _printable(upload.source)
                sources[shown] += 1
                yield upload._replace(source=shown if sources[shown] == 1 else f"({sources[shown]}) {shown}")


def _printable(source: str) -> str:
    composed = unicodedata.normalize("NFC", source)
    return composed if composed.isprintable() else "".join(c if c.isprintable() else " " for c in composed)


def _is_zip(name: str) -> bool:
    return name.lower().endswith(".zip")


def _natural(name: str) -> list[tuple[str, int, str]]:
    """So that "2.txt" comes before "10.txt", and "a.txt" before "a (1).txt" and "a-1.txt"."""
    stem, dot, suffix = name.casefold().rpartition(".")
    pieces = re.findall("([^0-9]*)([0-9]{0,30})", stem if dot else suffix)
    return [*((text, int(number or -1), "") for text, number in pieces), ("", -1, name)]


def _walked(folder: Path, prefix: str, skipped: Callable[[Path], bool]) -> Iterator[tuple[Path, str]]:
    for path in sorted(folder.iterdir(), key=lambda path: _natural(path.name)):
        if _CLUTTER.fullmatch(path.name) or skipped(path):
            continue
        if not path.is_dir():
            yield path, prefix + path.name
        elif not (path.is_symlink() and folder.resolve().is_relative_to(path.resolve())):
            yield from _walked(path, f"{prefix}{path.name}/", skipped)


def _opened(path: Path, source: str, prefix: str, spool: Path | None) -> Iterator[Upload]:
    try:
        if not path.is_file():
            raise OSError(0, "it is not a file")
        with path.open("rb") as file:
            if _is_zip(path.name):
                allowance = _Allowance(MAX_ZIP_ENTRIES, MAX_ZIP_GROWTH, spool)
                yield from _unzipped(file, source, prefix, allowance, 1)
            elif spool and _may_be_scan(file.peek(32)):
                yield _scan_refusal(source, path.stat().st_size) or Upload(source, path=path)
            else:
                yield _limited(source, file, os.fstat(file.fileno()).st_size)
    except OSError as error:
        yield Upload(source, problem=Refusal("unopened", error.strerror or ""))


def _may_be_scan(start: bytes) -> bool:
    return is_picture(start) or is_pdf(start)


def _scan_refusal(source: str, size: int) -> Upload | None:
    too_large = Upload(source, problem=Refusal("too_large", str(MAX_SCAN_BYTES // 10**6)))
    return too_large if size > MAX_SCAN_BYTES else None


def loaded(upload: Upload) -> Upload:
    """With its `data`, as if there had been no spool."""
    return next(_opened(upload.path, upload.source, "", None)) if upload.path else upload


def _limited(source: str, file: IO[bytes], size: int) -> Upload:
    if size > MAX_FILE_BYTES:
        return Upload(source, problem=Refusal("too_large", str(MAX_FILE_BYTES // 10**6)))
    return Upload(source, file.read(size))


@dataclass
class _Allowance:
    entries: int
    growth: int
    spool: Path | None

    def refusal(self, entries: Sequence[ZipInfo], size: int, depth: int) -> Refusal | None:
        """None if the zip fits, and then it is charged."""
        growth = max(sum(e.file_size for e in entries if e.file_size <= MAX_FILE_BYTES) - size, 0)
        if len(entries) > self.entries:
            return Refusal("zip_entries", str(MAX_ZIP_ENTRIES))
        if growth > self.growth:
            return Refusal("zip_size", str(MAX_ZIP_GROWTH // 10**6))
        if depth > MAX_ZIP_DEPTH:
            return Refusal("zip_depth", str(MAX_ZIP_DEPTH))
        self.entries, self.growth = self.entries - len(entries), self.growth - growth
        return None


def _entry_name(entry: ZipInfo) -> str:
    name = entry.filename
    if not entry.flag_bits & 0x800:  # macOS writes UTF-8 without saying so
        with suppress(UnicodeError):
            name = name.encode("cp437").decode("utf-8")
    return name.replace("\\", "/")


def _unzipped(
    file: IO[bytes], source: str, prefix: str, allowance: _Allowance, depth: int
) -> Iterator[Upload]:
    try:
        archive = ZipFile(file)
    except Exception:  # noqa: BLE001 - zipfile has a different error for each kind of damage
        yield Upload(source, problem=Refusal("damaged"))
        return
    if refusal := allowance.refusal(archive.infolist(), file.seek(0, os.SEEK_END), depth):
        yield Upload(source, problem=refusal)
        return
    named = [(_entry_name(entry), entry) for entry in archive.infolist()]
    wanted = [(n, e) for n, e in named if n[-1:] != "/" and not any(map(_CLUTTER.fullmatch, n.split("/")))]
    if not wanted:
        yield Upload(source, problem=Refusal("no_answer"))
    for name, entry in sorted(wanted, key=lambda pair: _natural(pair[0])):
        upload = _entry(archive, entry, prefix + " ".join(name.split())[:MAX_NAME], allowance.spool)
        if _is_zip(name) and not (upload.problem or upload.path):
            yield from _unzipped(
                io.BytesIO(upload.data), upload.source, f"{upload.source}/", allowance, depth + 1
            )
        else:
            yield upload


def _entry(archive: ZipFile, entry: ZipInfo, source: str, spool: Path | None) -> Upload:
    size = entry.file_size
    is_bomb = size > max(MAX_FILE_BYTES, MAX_SCAN_PACKING * entry.compress_size)
    try:
        with archive.open(entry) as file:
            is_scan = spool and not is_bomb and _may_be_scan(file.read(32))
            file.seek(0)
            if not is_scan:
                return _limited(source, file, size)
            if refusal := _scan_refusal(source, size):
                return refusal
            with tempfile.NamedTemporaryFile(dir=spool, delete=False) as copy:
                shutil.copyfileobj(file, copy)
            return Upload(source, path=Path(copy.name))
    except Exception as error:  # noqa: BLE001 - as above; a password is a RuntimeError
        if full := full_disk(error):
            raise full from None
        return Upload(source, problem=Refusal("damaged"))
