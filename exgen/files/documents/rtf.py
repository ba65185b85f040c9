"""The text of an RTF file, as TextEdit, WordPad and Word write it."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from exgen.files.documents.extracted import UNKNOWN, Extracted, Layout, Refused

MAX_TOKENS = 300_000

_TOKEN = re.compile(r"\\([a-zA-Z]{1,32})(-?[0-9]{1,10})? ?|\\'([0-9a-fA-F]{2})|\\(.)|([{}])|([^\\{}]+)", re.S)
_HIDDEN = re.compile(
    r"fonttbl|colortbl|stylesheet|info|pict|object|footnote|listtext|pntext|(head|foot)er[lrf]?"
)
_PICTURES = ("pict", "NeXTGraphic")
_FORMULAS = ("mmath", "object")
_WORDS = {
    **dict.fromkeys(("par", "line", "sect", "page"), "\n"),
    **dict.fromkeys(("tab", "emspace", "enspace"), " "),
    **dict.fromkeys(("endash", "emdash"), "-"),
    **{"lquote": "'", "rquote": "'", "ldblquote": '"', "rdblquote": '"', "bullet": "•", "super": "^"},
}
_SYMBOLS = {"\n": "\n", "\r": "\n", "~": " ", "_": "-", "\\": "\\", "{": "{", "}": "}"}


@dataclass(frozen=True)
class _Group:
    hidden: bool = False
    struck: bool = False
    fallback: int = 1  # characters after a \u, for readers without Unicode


class _Reader:
    def __init__(self, layout: Layout) -> None:
        self.layout = layout
        self.groups, self.code_page, self.to_skip, self.pictures = [_Group()], "cp1252", 0, False
        self.pieces: list[str] = []
        self.cells: list[str] = []
        self.cell_start = 0  # in `pieces`

    def take(self, token: re.Match[str]) -> None:
        word, number, code, symbol, brace, text = token.groups()
        if brace == "{":
            self.groups.append(self.groups[-1])
        elif brace:
            self.groups, self.to_skip = self.groups[:-1] or self.groups, 0
        elif word:
            self._word(word, int(number) if number else None)
        elif symbol == "*":
            self._set(hidden=True)
        elif symbol:
            self._write(_SYMBOLS.get(symbol, ""))
        else:
            data = bytes.fromhex(code) if code else re.sub("[\r\n]", "", text).encode("latin-1")
            skipped = min(self.to_skip, len(data))
            self.to_skip -= skipped
            self._write(data[skipped:].decode(self.code_page, errors="replace"))

    def _word(self, word: str, number: int | None) -> None:
        self.pictures |= word in _PICTURES
        if word in _FORMULAS:
            self._write(UNKNOWN)
        if word in _WORDS:
            self._write(_WORDS[word])
        elif word == "mmath" or _HIDDEN.fullmatch(word):
            self._set(hidden=True)
        elif word == "u" and number is not None:
            self._write(chr(number % 65536))
            self.to_skip = self.groups[-1].fallback
        elif word == "uc":
            self._set(fallback=max(number or 0, 0))
        elif word in ("strike", "striked", "deleted", "plain"):
            self._set(struck=word != "plain" and number != 0)
        elif word == "ansicpg" and number in range(1250, 1259):
            self.code_page = f"cp{number}"
        else:
            self._table(word)

    def _table(self, word: str) -> None:
        if word == "trowd" and not self.cells:
            self.cell_start = len(self.pieces)
        elif word == "cell":
            self.cells.append("".join(self.pieces[self.cell_start :]))
            del self.pieces[self.cell_start :]
        elif word == "row":
            self.pieces.append(self.layout.row(self.cells))
            self.cells, self.cell_start = [], len(self.pieces)

    def _set(self, **changes: int) -> None:
        self.groups[-1] = replace(self.groups[-1], **changes)  # type: ignore[arg-type]

    def _write(self, text: str) -> None:
        group = self.groups[-1]
        if not group.hidden and (text == "\n" or not group.struck):
            self.pieces.append(text)


def rtf_text(data: bytes, layout: Layout) -> Extracted:
    r"""
    >>> plain = Layout(" ".join, str, str)
    >>> rtf_text(rb"{\rtf1{\fonttbl{\f0 Arial;}}1.z: \u8722?3{\strike 4}\par r\'e9el}", plain).text
    '1.z: −3\nréel'
    """
    reader = _Reader(layout)
    for count, token in enumerate(_TOKEN.finditer(data.decode("latin-1"))):
        if count > MAX_TOKENS:
            raise Refused("too_complex", str(MAX_TOKENS))
        if len(reader.groups) > 200:
            raise Refused("damaged")
        reader.take(token)
    # \u gives the halves of a character beyond the basic plane one at a time.
    text = "".join(reader.pieces).encode("utf-16", "surrogatepass").decode("utf-16", "replace")
    return Extracted(text.replace("\u2028", "\n"), reader.pictures)
