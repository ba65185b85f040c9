"""The text of Word and OpenDocument files, formulas included. Deleted and struck-out text is left out."""

from __future__ import annotations

import io
import posixpath
import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

from exgen.files.documents.extracted import UNKNOWN, Extracted, Layout, Refused, fraction, mathml, tag_of

MAX_XML_BYTES = 10_000_000
MAX_XML_TAGS = 300_000

_WORD_SKIPPED = {"del", "moveFrom", "Fallback", "instrText", "pPr", "rPr"}
_WORD_CHARACTERS = {"tab": " ", "br": "\n", "cr": "\n", "noBreakHyphen": "-", "object": UNKNOWN}
_WORD_UNREAD = {"rad", "nary"}  # roots and sums: their digits alone would be another number
_WORD_HEADING = re.compile("(?:Heading|Titre)[1-9]")
_SYMBOL_FONT = {"2D": "-", "A3": "≤", "B3": "≥", "A5": "∞", "C6": "∅", "CE": "∈", "6C": "λ"}
_OPEN_SKIPPED = {"tracked-changes", "annotation", "note", "desc", "title", "image"}


def office_text(data: bytes, layout: Layout) -> Extracted:
    with ZipFile(io.BytesIO(data)) as archive:
        parts = _Parts(archive)
        for name in ("word/document.xml", "word/document2.xml"):
            if name in parts.names:
                root = parts.tree(name)
                return Extracted(
                    _word(root, layout), any(tag_of(n) in ("blip", "contentPart") for n in root.iter())
                )
        if "mimetype" in parts.names and b"opendocument.text" in archive.open("mimetype").read(100):
            root = parts.tree("content.xml")
            frames = [{tag_of(child) for child in node} for node in root.iter() if tag_of(node) == "frame"]
            pictures = any("image" in frame and "object" not in frame for frame in frames)
            return Extracted(
                "".join(map(_OpenText(parts, root, layout).text, _children(root, "body"))), pictures
            )
    raise Refused("format")


class _Parts:
    """The XML files of one document, which share its limits."""

    def __init__(self, archive: ZipFile) -> None:
        self.names, self._archive = set(archive.namelist()), archive
        self._bytes, self._tags = MAX_XML_BYTES, MAX_XML_TAGS

    def tree(self, name: str) -> Element:
        with self._archive.open(name) as file:
            xml = file.read(self._bytes + 1)
        self._bytes, self._tags = self._bytes - len(xml), self._tags - xml.count(b"<")
        if self._bytes < 0:
            raise Refused("too_large", str(MAX_XML_BYTES // 10**6))
        if self._tags < 0:
            raise Refused("too_complex", str(MAX_XML_TAGS))
        if b"<!ENTITY" in xml.replace(b"\x00", b""):  # no word processor writes one, and they can explode
            raise Refused("damaged")
        return fromstring(xml)


def _children(node: Element, tag: str) -> Iterator[Element]:
    return (child for child in node if tag_of(child) == tag)


def _attribute(node: Element, name: str, default: str = "") -> str:
    return next((value for key, value in node.attrib.items() if key.rpartition("}")[2] == name), default)


def _properties(node: Element) -> dict[str, str]:
    found = _children(node, f"{tag_of(node)}Pr")
    return {tag_of(setting): _attribute(setting, "val", "true") for group in found for setting in group}


def _word(node: Element, layout: Layout) -> str:
    tag = tag_of(node)
    if tag in _WORD_SKIPPED:
        return ""
    if tag in _WORD_CHARACTERS:
        return _WORD_CHARACTERS[tag]
    if tag == "t":
        return node.text or ""
    if tag == "sym":
        return _SYMBOL_FONT.get(_attribute(node, "char")[-2:].upper(), UNKNOWN)
    if tag == "tr":
        return layout.row([_word(cell, layout) for cell in _children(node, "tc")])
    if (formula := _word_formula(node, tag, layout)) is not None:
        return formula
    text = "".join(_word(child, layout) for child in node)
    if tag == "r":
        look = _properties(node)
        if any(look.get(key, "0") not in ("0", "false") for key in ("strike", "dstrike", "vanish")):
            return ""
        return _raised(text) if look.get("vertAlign") == "superscript" else text
    if tag == "p":
        is_heading = _WORD_HEADING.fullmatch(_properties(node).get("pStyle", ""))
        return layout.heading(text) if is_heading else text + "\n"
    return text


def _raised(text: str) -> str:
    return f"^{text}" if text.strip() else text


def _word_formula(node: Element, tag: str, layout: Layout) -> str | None:
    def pieces(name: str, parent: Element = node) -> list[str]:
        return [_word(child, layout) for child in _children(parent, name)]

    if tag == "f":
        return fraction("".join(pieces("num")), "".join(pieces("den")))
    if tag == "sup":
        return _raised("".join(_word(child, layout) for child in node))
    if tag == "d":
        marks = _properties(node)
        inner = marks.get("sepChr", "|").join(pieces("e"))
        return marks.get("begChr", "(") + inner + marks.get("endChr", ")")
    if tag == "m":
        return "\n".join(" & ".join(pieces("e", row)) for row in _children(node, "mr"))
    if tag == "eqArr":
        return "\n".join(pieces("e"))
    return UNKNOWN if tag in _WORD_UNREAD else None


class _OpenText:
    def __init__(self, parts: _Parts, root: Element, layout: Layout) -> None:
        self.parts, self.layout, self.formulas = parts, layout, dict[str, str]()
        self.looks = {
            _attribute(style, "name"): look
            for style in root.iter()
            if tag_of(style) == "style"
            for look in _children(style, "text-properties")
        }

    def text(self, node: Element) -> str:
        tag = tag_of(node)
        if tag in _OPEN_SKIPPED:
            return ""
        if tag in ("s", "tab", "line-break"):
            return "\n" if tag == "line-break" else " "
        if tag == "object":
            return self._formula(posixpath.normpath(_attribute(node, "href") + "/content.xml"))
        if tag == "table-row":
            return self.layout.row([self.text(cell) for cell in _children(node, "table-cell")])
        if tag not in ("p", "h", "span", "a"):
            return "".join(map(self.text, node))
        text = (node.text or "") + "".join(self.text(child) + (child.tail or "") for child in node)
        if (look := self.looks.get(_attribute(node, "style-name"))) is not None:
            if _attribute(look, "text-line-through-style", "none") != "none":
                text = ""
            elif _attribute(look, "text-position").startswith("super"):
                text = _raised(text)
        return self.layout.heading(text) if tag == "h" else text + "\n" * (tag == "p")

    def _formula(self, name: str) -> str:
        if name not in self.formulas:
            self.formulas[name] = mathml(self.parts.tree(name)) if name in self.parts.names else UNKNOWN
        return self.formulas[name]
