"""What the readers of documents share."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from xml.etree.ElementTree import Element

MAX_FILE_BYTES = 20_000_000
MAX_CHARACTERS = 1_000_000

# Stands for a formula or symbol that cannot be read, so that its answer is unreadable, not misread.
UNKNOWN = "\ufffd"


class Layout(NamedTuple):
    """How the caller wants a document's structure as lines of text."""

    row: Callable[[Sequence[str]], str]  # of a table, from its cells
    heading: Callable[[str], str]
    pages: Callable[[Sequence[list[str]]], str]  # of a PDF, from the lines of each


class Extracted(NamedTuple):
    text: str
    pictures: bool = False


class Refused(Exception):
    """A file that cannot be read: a word for the cause, such as "too_large", and then any limit."""


def fraction(above: str, below: str) -> str:
    """
    >>> fraction("1", "2"), fraction("3-M", "2")
    (' 1/2', ' (3-M)/2')
    """
    sides = (side.strip() for side in (above, below))
    # The space keeps a whole number before it apart: 1½ is not 11/2.
    return " " + "/".join(side if re.fullmatch(r"[-−]?\w+", side) else f"({side})" for side in sides)


def tag_of(node: Element) -> str:
    return node.tag.rpartition("}")[2]


def mathml(node: Element) -> str:
    tag, inner = tag_of(node), [mathml(child) for child in node]
    if tag in ("mi", "mn", "mo", "mtext"):
        return node.text or ""
    if tag == "mfrac":
        return fraction(*inner)
    if tag in ("annotation", "mspace"):
        return " "
    separators = {"msup": "^", "mtr": " & ", "mtable": "\n"}
    if tag in ("math", "semantics", "mrow", "mstyle", "msub", "mtd", *separators):
        return separators.get(tag, "").join(inner)
    return UNKNOWN
