"""The one place where users' bytes become text. Standard library only: the marking path reads here."""

from __future__ import annotations

import codecs
import json
import re
import sys
import unicodedata
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

from exgen.errors import InputError, Warn
from exgen.files.code_pages import accented_words, likeliest_code_page

MAX_SETTINGS_BYTES = 1_000_000

# UTF-32 comes first: its little-endian mark begins with that of UTF-16.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


# How a line of TOML is usually mistyped, and what to do about it.
_SLIPS = (
    (r"[^=]*=[^\"']*\d,\d+\s*(#|,|}|$)", "Write a decimal with a point: 2.5, not 2,5"),
    (r"\[(marks|files)\.[^\"']*\]", 'Put the name in straight quotes, once in the file: [marks."Ada Byron"]'),
    (
        r'[^=]*=\s*"[^"\\]*$',
        'Close the quotes on this line; text of several lines goes in """three quotes"""',
    ),
)


def unicode_encoding(data: bytes) -> str | None:
    """The Unicode encoding that the bytes mark or plainly are in; None for a legacy code page."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:2000]
    if head and head.count(0) * 4 > len(head):
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    text = data.decode("utf-8", errors="replace")
    damaged = text.count("\ufffd") - data.count("\ufffd".encode())
    # One stray byte must not turn every accent of a UTF-8 file into two wrong letters.
    return "utf-8" if not damaged or sum(c > "\x7f" for c in text) > 3 * damaged else None


@dataclass
class _Reading:
    named: str | None = None
    guesses: dict[str, dict[str, str]] = field(default_factory=dict)  # by code page, a word of each file


_READING: ContextVar[_Reading] = ContextVar("reading")


@contextmanager
def reading_as(encoding: str | None, warn: Warn) -> Iterator[None]:
    """Within this, files that are not Unicode are in `encoding`. Where it is guessed, `warn` is told."""
    try:
        b"a".decode(encoding or "ascii", "replace")
    except (LookupError, ValueError):
        remedy = "Give one such as windows-1252 (Western), windows-1250 (Central European) or macintosh"
        raise InputError(f'there is no encoding "{encoding}"', remedy, place="--encoding") from None
    token = _READING.set(reading := _Reading(encoding))
    try:
        yield
    finally:
        _READING.reset(token)
    for page, words in reading.guesses.items():
        (name, word), more = next(iter(words.items())), len(words) - 1
        shown = re.sub("^cp(?=125|874)", "windows-", page)
        warn(
            f"{name}{f' (and {more} more)' * bool(more)} is not in {encoding or 'UTF-8'}. Its encoding was "
            f'guessed to be {shown}, which gives "{word}". If that is wrong, save it as UTF-8, or name the '
            f"encoding, as in --encoding windows-{1252 if page == 'cp1250' else 1250}."
        )


def decode(data: bytes, name: str = "") -> str:
    r"""Composed text with "\n" line ends, from any usual encoding. `name` is the file's.

    >>> decode("coût\r\n".encode("utf-16")), decode("coûté\r".encode("mac_roman"))
    ('coût\n', 'coûté\n')
    """
    encoding = unicode_encoding(data) or _code_page(data, name)
    text = data.decode(encoding, errors="replace").replace("\ufeff", "").rstrip("\x1a\x00")
    if "\r" in text or "\u2028" in text or "\u2029" in text:
        text = re.sub("(?<!\r)\r+\n|[\r\u2028\u2029]", "\n", text)
    return unicodedata.normalize("NFC", text)


def _code_page(data: bytes, name: str) -> str:
    reading = _READING.get(_Reading())
    if reading.named:
        with suppress(UnicodeError):
            data.decode(reading.named)
            return reading.named
    page = likeliest_code_page(data)
    if name and b"\0" not in data:  # else it is not text at all
        words = (word.decode(page, "replace") for word in accented_words(data))
        telling = max(words, key=lambda word: sum(not c.isascii() for c in word), default="")
        reading.guesses.setdefault(page, {})[name] = "".join(filter(str.isprintable, telling))
    return page


def nearest(path: Path) -> str:
    """A remedy for a name that lacks its ending, which Windows hides, or has the wrong case; else ""."""
    with suppress(OSError):
        for other in sorted(path.parent.iterdir()):
            if path.name.casefold() in (other.name.casefold(), other.stem.casefold()) and other != path:
                return f'Did you mean "{other.name}"?'
    return ""


def read_bytes(path: Path, limit: int) -> bytes:
    """A file's bytes, refused past `limit` without reading the rest."""
    try:
        with path.open("rb") as file:
            data = file.read(limit + 1)
    except FileNotFoundError:
        raise InputError(
            "there is no such file", nearest(path) or "Check its name and folder", path
        ) from None
    except (OSError, ValueError) as error:
        cause = "this is a folder" if path.is_dir() else f"it cannot be read ({error})"
        raise InputError(cause, "Name a file that you can open", path) from None
    if len(data) > limit:
        raise InputError(f"it is larger than the limit of {limit / 1e6:g} MB", "Give a smaller file", path)
    return data


def read_text(path: Path, limit: int) -> str:
    return decode(read_bytes(path, limit), str(path))


def read_settings(path: Path) -> dict[str, Any]:
    """A TOML or JSON file as a table, its decimals as exact `Decimal`s."""
    try:
        return parse_settings(read_text(path, MAX_SETTINGS_BYTES), is_json=path.suffix == ".json")
    except InputError as error:
        raise error.within(path) from None


def parse_settings(text: str, is_json: bool = False) -> dict[str, Any]:
    text = re.sub(r"(?s)\A\s*```\w*(\n.*\n)```\s*\Z", r"\1", text)  # as pasted from a chat
    # A French keyboard easily puts a no-break space beside the equals sign.
    text = re.sub(r"(?m)^([\w.-]+)(?=[ =]*[\u00a0\u202f])[ \u00a0\u202f]*=[ \u00a0\u202f]*", r"\1 = ", text)
    try:
        table = json.loads(text, parse_float=Decimal) if is_json else _parse_toml(text)
    except (ValueError, ArithmeticError, RecursionError) as error:
        found = re.fullmatch(r"(.*) \(at (.*)\)", str(error), re.DOTALL)
        cause, place = found.groups() if found else (str(error), "")
        raise InputError(f"it cannot be read ({cause})", _remedy(text, place), place=place) from None
    if not isinstance(table, dict):
        raise InputError("it holds no settings", "Give a table of keys and values")
    return table


def _remedy(text: str, place: str) -> str:
    number = re.match(r"line (\d+)", place)
    line = text.split("\n")[int(number[1]) - 1 if number else -1].strip()
    general = (
        'Write each setting once, as key = "text" or key = 3, with straight quotes; '
        "text that holds a backslash goes in 'single quotes'"
    )
    return next((remedy for slip, remedy in _SLIPS if re.match(slip, line[:500])), general)


def _parse_toml(text: str) -> dict[str, Any]:
    # Imported here because an LMS sandbox has Python 3.10 and no TOML reader; it is given JSON.
    if sys.version_info >= (3, 11):
        import tomllib
    else:
        import tomli as tomllib
    table: dict[str, Any] = tomllib.loads(text, parse_float=Decimal)
    return table
