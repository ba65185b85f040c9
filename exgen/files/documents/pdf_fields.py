"""What was typed into a PDF's form fields, read with the standard library so that an LMS's sandbox can.

Viewers save by writing the file anew or by appending the objects that changed. Either way an object's
last definition is the current one, so the objects are read in turn and no cross-reference table is needed.
"""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator
from typing import Any, NamedTuple

from exgen.files.documents.extracted import MAX_FILE_BYTES, Refused

VARIANT = "variant"  # the hidden field that names the sheet
MAX_UNPACKED = 20_000_000  # bytes, in all the object streams
MAX_TOKENS = 2_000_000

_PREFIX = "exgen/"
_OBJECT = re.compile(rb"(?<![0-9])([0-9]{1,9})\s{1,9}[0-9]{1,5}\s{1,9}obj")
_STREAM = re.compile(rb"\s*stream\r?\n?")
_TOKEN = re.compile(
    rb"(?P<skip>[\s\0]+|%[^\r\n]*)|(?P<open><<|\[)|(?P<close>>>|\])|(?P<string>\()|<(?P<hex>[0-9A-Fa-f\s]*)>"
    rb"|(?P<reference>[0-9]{1,9})\s+[0-9]+\s+R\b|(?P<word>/[^][\s()<>/%]*|[^][\s()<>/%]+)"
)
_IN_STRING = re.compile(rb"\\.|[()]", re.DOTALL)
_ESCAPE = re.compile(rb"\\(?:([0-7]{1,3})|\r\n?|\n|(.))", re.DOTALL)
_ESCAPED = {b"n": b"\n", b"r": b"\r", b"t": b"\t", b"b": b"", b"f": b""}
# Where PDFDocEncoding differs from Latin-1, from 0x80 on.
_DOC_ENCODING = dict(enumerate("•†‡…—–ƒ⁄‹›−‰„“”‘’‚™ﬁﬂŁŒŠŸŽıłœšž\ufffd€", 0x80))


class _Reference(NamedTuple):
    number: int


def field_name(box: str) -> str:
    """A dot would make the field the child of another.

    >>> field_name("1.x:2")
    'exgen/1/x:2'
    """
    return _PREFIX + box.replace(".", "/")


class Form(NamedTuple):
    fields: dict[str, str]  # the text of each of exgen's, by box: "x" for a tick
    drawn_on: bool = False  # with a pen, a text box or a stamp


def filled_form(data: bytes) -> Form:
    """It has no fields unless this is one of exgen's sheets. Only `Refused` is ever raised."""
    try:
        is_pdf = b"%PDF-" in data[:20] and len(data) <= MAX_FILE_BYTES
        objects = _Parser().objects(data) if is_pdf else {}
    except (ValueError, LookupError, TypeError):
        return Form({})

    def resolved(value: Any) -> Any:
        return objects.get(value.number) if isinstance(value, _Reference) else value

    found = {}
    for field in objects.values():
        title = resolved(field.get("/T")) if isinstance(field, dict) else None
        if isinstance(title, bytes) and (name := _text(title)).startswith(_PREFIX):
            value = resolved(field.get("/V"))
            kids = resolved(field.get("/Kids"))
            # Some viewers record a tick only in how its square looks, and some only in its value.
            widgets = [field, *(map(resolved, kids) if isinstance(kids, list) else ())]
            states = [value, *(each.get("/AS") for each in widgets if isinstance(each, dict))]
            if field.get("/FT") == "/Btn":
                text = "x" * any(state in ("/Yes", b"Yes", "/On", "/1") for state in states)
            else:
                text = _text(value) if isinstance(value, bytes) else ""
            found[name.removeprefix(_PREFIX).replace("/", ".")] = re.sub(r"\r\n?", "\n", text)
    kinds = (each.get("/Subtype") for each in objects.values() if isinstance(each, dict))
    return Form(found, any(kind in ("/Ink", "/FreeText", "/Stamp", "/Text") for kind in kinds))


def _text(string: bytes) -> str:
    for mark, encoding in (
        (b"\xfe\xff", "utf-16-be"),
        (b"\xff\xfe", "utf-16-le"),
        (b"\xef\xbb\xbf", "utf-8"),
    ):
        if string.startswith(mark):
            return string[len(mark) :].decode(encoding, "replace")
    return string.decode("latin-1").translate(_DOC_ENCODING)


class _Parser:
    """Strings are bytes; names and numbers are `str`."""

    def __init__(self) -> None:
        self._tokens, self._room = MAX_TOKENS, MAX_UNPACKED

    def objects(self, data: bytes) -> dict[int, Any]:
        """By number, in the order of their last definitions."""
        found: dict[int, Any] = {}
        at = 0
        while start := _OBJECT.search(data, at):
            value, at = self._value(data, start.end())
            defined = [(int(start[1]), value)]
            if isinstance(value, dict) and (stream := _STREAM.match(data, at)):
                at = end if (end := data.find(b"endstream", stream.end())) >= 0 else len(data)
                defined += self._packed(value, data[stream.end() : at])
            for number, each in defined:
                found.pop(number, None)
                found[number] = each
        return found

    def _packed(self, head: dict[str, Any], data: bytes) -> Iterator[tuple[int, Any]]:
        if head.get("/Type") != "/ObjStm":
            return
        if "/Filter" in head:
            try:
                data = zlib.decompressobj().decompress(data, self._room + 1)
            except zlib.error:  # encrypted, as none of our sheets is
                return
        self._room -= len(data)
        if self._room < 0:
            raise Refused("too_large", str(MAX_UNPACKED // 10**6))
        first = int(head["/First"])
        index = list(map(int, data[:first].split()))
        for number, offset in zip(index[::2], index[1::2], strict=True):
            yield number, self._value(data, first + offset)[0]

    def _value(self, data: bytes, at: int) -> tuple[Any, int]:
        """The value that starts there, and where it ends."""
        opened: list[list[Any]] = []
        value: Any
        while token := _TOKEN.match(data, at):
            self._spend()
            kind, at = token.lastgroup, token.end()
            if kind in ("skip", "open"):
                opened += [[]] * (kind == "open")
                continue
            if kind == "close":
                items = opened.pop() if opened else []
                value = (
                    items if token[0] == b"]" else dict(zip(map(str, items[::2]), items[1::2], strict=False))
                )
            elif kind == "string":
                value, at = self._string(data, at)
            elif kind == "hex":
                digits = b"".join(token["hex"].split()).decode()
                value = bytes.fromhex(digits + "0" * (len(digits) % 2))
            else:
                value = (
                    _Reference(int(token["reference"])) if kind == "reference" else token[0].decode("latin-1")
                )
            if not opened:
                return value, at
            opened[-1].append(value)
        return None, at

    def _string(self, data: bytes, start: int) -> tuple[bytes, int]:
        depth = 1
        for mark in _IN_STRING.finditer(data, start):
            self._spend()
            depth += {b"(": 1, b")": -1}.get(mark[0], 0)
            if not depth:
                return _ESCAPE.sub(_unescaped, data[start : mark.start()]), mark.end()
        return b"", len(data)

    def _spend(self) -> None:
        self._tokens -= 1
        if self._tokens < 0:
            raise Refused("too_long", str(MAX_TOKENS))


def _unescaped(escape: re.Match[bytes]) -> bytes:
    return bytes([int(escape[1], 8) % 256]) if escape[1] else _ESCAPED.get(escape[2], escape[2] or b"")
