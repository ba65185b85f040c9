"""What every export shares: its result, reproducible zips and XML, and writing whole or not at all."""

from __future__ import annotations

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from errno import ENOSPC
from fractions import Fraction
from pathlib import Path
from xml.sax.saxutils import escape, quoteattr

from exgen.errors import InputError
from exgen.files import zips

_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")


@dataclass(frozen=True)
class Export:
    data: bytes
    notes: tuple[str, ...]  # what the teacher should know, a line each
    pieces: tuple[bytes, ...] = ()  # the same in several files, if it may be too large to upload

    def named_pieces(self, name: str) -> dict[str, bytes]:
        """
        >>> list(Export(b"ab", (), (b"a", b"b")).named_pieces("bank.xml"))
        ['bank-1-of-2.xml', 'bank-2-of-2.xml']
        """
        whole, count = Path(name), len(self.pieces)
        return {
            f"{whole.stem}-{k:0{len(str(count))}}-of-{count}{whole.suffix}": piece
            for k, piece in enumerate(self.pieces, 1)
        }

    def write(self, path: Path) -> None:
        """The file, and its pieces beside it. An earlier export's pieces go, lest the two be mixed."""
        files = {path.name: self.data, **self.named_pieces(path.name)}
        partial = {name: path.parent / f".{k}.{name[:200]}.part" for k, name in enumerate(files)}
        piece = re.compile(f"{re.escape(path.stem)}-[0-9]+-of-[0-9]+{re.escape(path.suffix)}")
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
            try:
                for name, data in files.items():
                    partial[name].write_bytes(data)
                for earlier in [each for each in path.parent.iterdir() if piece.fullmatch(each.name)]:
                    earlier.unlink()
                for name in files:
                    partial[name].replace(path.parent / name)
            finally:
                for left in partial.values():
                    left.unlink(missing_ok=True)
        except OSError as error:
            remedy = "Give --out a file name in a folder that you can write to"
            remedy = (
                "Free some space, or give --out a file on another disk" if error.errno == ENOSPC else remedy
            )
            raise InputError(f"it cannot be written ({error.strerror})", remedy, path) from error


def zipped(files: Mapping[str, bytes]) -> bytes:
    return zips.zipped(sorted(files.items()), level=6)


def digest(data: bytes | str) -> str:
    """A short name for some content."""
    return hashlib.sha256(data if isinstance(data, bytes) else ascii(data).encode()).hexdigest()[:12]


class Element(bytes):
    """XML that is already written, as UTF-8. A tree of a large class's spellings takes twice the memory."""


def node(tag: str, /, *content: Element | str, **attributes: str) -> Element:
    r"""
    >>> node("name", node("text", "R&D"), format="html")
    b'<name format="html"><text>R&amp;D</text>\n</name>\n'
    """
    named = "".join([f" {key}={quoteattr(_NOT_XML.sub('', value))}" for key, value in attributes.items()])
    inside = [escape(_NOT_XML.sub("", each)).encode() if isinstance(each, str) else each for each in content]
    return Element(b"".join([f"<{tag}{named}>".encode(), *inside, f"</{tag}>\n".encode()]))


def xml(root: Element) -> bytes:
    return b'<?xml version="1.0" encoding="UTF-8"?>\n' + root


def decimal(value: Fraction) -> str:
    """To the seven places that Moodle keeps.

    >>> decimal(Fraction(2, 3)), decimal(Fraction(10))
    ('0.6666667', '10')
    """
    whole, rest = divmod(round(value * 10**7), 10**7)
    return f"{whole}.{rest:07}".rstrip("0").rstrip(".")
