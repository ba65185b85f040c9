"""The text of a web page, such as an LMS's online text."""

from __future__ import annotations

import re
from html import escape, unescape
from html.parser import HTMLParser
from xml.etree.ElementTree import ParseError, fromstring

from exgen.files.documents.extracted import MAX_CHARACTERS, UNKNOWN, Extracted, Layout, Refused, mathml

_BLOCKS = {"p", "div", "br", "li", "pre", "table", "blockquote", "hr"}
_HEADINGS = {f"h{level}" for level in range(1, 7)}
_HIDDEN = {"script", "style", "title", "s", "del", "strike"}
_STRUCK = re.compile(r"line-through|display:\s*none")
_VOID = {"br", "hr", "img", "meta", "link", "input", "col", "wbr"}


class _Reader(HTMLParser):
    def __init__(self, layout: Layout) -> None:
        super().__init__()
        self.layout = layout
        self.pieces: list[str] = []
        self.rows: list[list[int]] = []  # of each open row, where its cells start in `pieces`
        self.hidden: list[str] = []  # the element that hides, once more for each of its kind within it
        self.heading_start = 0
        self.pictures = self.verbatim = self.wrapped = False

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        given = dict(attrs)
        if self.hidden:
            self.hidden += [tag] * (tag == self.hidden[0])
        elif tag in _HIDDEN or (tag not in _VOID and _STRUCK.search(given.get("style") or "")):
            self.hidden.append(tag)
        elif tag in _HEADINGS:
            self.pieces.append("\n")
            self.heading_start = len(self.pieces)
        elif tag == "img":
            formula = given.get("data-equation-content")  # Canvas's equation editor keeps its LaTeX here
            self.pieces.append(formula or "")
            self.pictures |= not formula
        elif tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th") and self.rows:
            self.rows[-1].append(len(self.pieces))
        else:
            self.verbatim |= tag == "pre"
            self.pieces.append("\n" if tag in _BLOCKS else "^" * (tag == "sup"))

    def handle_endtag(self, tag: str) -> None:
        if self.hidden:
            if tag == self.hidden[0]:
                self.hidden.pop()
        elif tag == "tr" and self.rows and (starts := self.rows.pop()):
            cells = ["".join(self.pieces[a:b]) for a, b in zip(starts, [*starts[1:], None], strict=True)]
            self.pieces[starts[0] :] = [self.layout.row(cells)]
        elif tag in _HEADINGS and self.heading_start:
            title = "".join(self.pieces[self.heading_start :])
            self.pieces[self.heading_start :] = [self.layout.heading(title)]
            self.heading_start = 0
        elif tag in _BLOCKS:
            self.verbatim &= tag != "pre"
            self.pieces.append("\n")

    def handle_data(self, data: str) -> None:
        if not self.hidden:
            data = data.replace("\u00a0", " ")
            self.pieces.append(data if self.verbatim else _flowed(data, self.wrapped))


def _flowed(data: str, wrapped: bool) -> str:
    """A line break in the source is a space, but a plain-text box sends its lines without tags."""
    opening = r"[0-9]{1,3}\.[A-Za-z][\w-]*\s?:" if wrapped else r"[0-9]{1,3}\.[A-Za-z]|\w+ ?:"
    return re.sub(rf"\n(?![ \t]*(?:#|{opening}))", " ", data)


def _formula(found: re.Match[str]) -> str:
    try:
        return escape(mathml(fromstring(re.sub(r"&[A-Za-z]+;", _numbered, found[0])))).replace("\n", "<br>")
    except ParseError:
        return UNKNOWN


def _numbered(entity: re.Match[str]) -> str:
    """XML does not know HTML's names for characters."""
    return "".join(f"&#{ord(character)};" for character in unescape(entity[0]))


def html_text(page: str, layout: Layout) -> Extracted:
    page = re.sub(r"data:image/[\w+]{1,20};base64,[\w+/=]*", "", page)
    if len(page) > MAX_CHARACTERS:
        raise Refused("too_long", str(MAX_CHARACTERS))
    page = re.sub(r"<math\b.*?(?:</math>|\Z)", _formula, page, flags=re.DOTALL)
    page = re.sub(r"<sup>([-−]?[0-9]+)</sup>(/|⁄|&frasl;)<sub>([0-9]+)</sub>", r" \1/\3", page)
    reader = _Reader(layout)
    reader.verbatim = not re.search(r"<(?:br|p|div|tr|li)\b", page, re.IGNORECASE)
    # Where tags make the lines, the source's own breaks are only a word processor's wrapping.
    reader.wrapped = len(re.findall(r"<(?:br|p|tr|li)\b", page, re.IGNORECASE)) > 2
    reader.feed(page[: page.rfind(">") + 1] + page[page.rfind(">") + 1 :].replace("<", "&lt;"))
    reader.close()
    return Extracted("".join(reader.pieces), reader.pictures)
