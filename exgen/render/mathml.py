"""LaTeX maths as MathML, by latex2mathml, mended for what it and the browsers lack."""

from __future__ import annotations

import re
from functools import lru_cache
from html import escape, unescape
from itertools import pairwise
from xml.etree.ElementTree import Element, tostring

from exgen.document.math_symbols import SYMBOLS
from exgen.document.text import plain_math

# What latex2mathml does not know, in terms of what it does.
_REWRITTEN = {
    r"\{aligned\}": "{align*}",
    r"\\begin\{gathered\}": r"\\begin{array}{c}",
    r"\\end\{gathered\}": r"\\end{array}",
    r"\\arg(?![A-Za-z])": r"\\operatorname{arg}",
    # It miscounts the rules of an array that has a frame.
    r"(\\begin\{array\}\{)\|?([lcr|]*[lcr])\|?\}(?: \\hline)?": r"\1\2}",
    r"\\\\ \\hline (?=\\end)": "",
}
_LIMITS = re.compile(r"\\(?:sum|prod|bigcup|bigcap|min|max|inf|sup|lim)(?=_)")
_BRACKETS = ("(", ")", "[", "]", "{", "}", "|", "‖", "⌊", "⌋", "⌈", "⌉", "⟨", "⟩")


@lru_cache(maxsize=16384)
def to_mathml(latex: str, display: bool = False) -> str:
    """
    >>> to_mathml("x < 1")
    '<math><mrow><mi>x</mi><mo>&lt;</mo><mn>1</mn></mrow></math>'
    """
    from latex2mathml.converter import convert_to_element

    source = _LIMITS.sub(r"\g<0>\\limits", latex) if display and "\\begin" not in latex else latex
    for pattern, replacement in _REWRITTEN.items():
        source = re.sub(pattern, replacement, source)
    try:
        root = convert_to_element(source)
    except Exception:  # noqa: BLE001 - latex2mathml's errors share no base class
        return escape(plain_math(latex))
    tall = any(node.tag == "mtable" for node in root.iter())
    for node in reversed(list(root.iter())):  # each after its children
        _mend(node, tall)
    for node in root.iter():
        _mark_signs(node)
        if node.tag == "mtable":
            _mark_rules(node)
    if display:
        root.set("displaystyle", "true")
    # latex2mathml's own way unescapes the text of a formula, "<" included.
    return tostring(root, encoding="unicode", short_empty_elements=False)


def _mend(node: Element, tall: bool) -> None:
    node.attrib = {k: v for k, v in node.attrib.items() if k not in ("style", "href", "xmlns", "display")}
    node.text = node.text and unescape(node.text)
    node.text = SYMBOLS.get(node.text or "", node.text)
    if node.tag == "mrow" and len(node) == 1 and node[0].text == ",":  # a decimal comma
        node[0].tag = "mn"
    if node.tag in ("mover", "munder") and node[-1].text == "―":  # which no browser stretches
        node.tag, node.attrib = "mrow", {"class": "exg-above" if node.tag == "mover" else "exg-below"}
        del node[-1]
    if node.tag != "mo":
        return
    if node.text in _BRACKETS and not (tall or node.get("fence") == "true" or node.get("minsize")):
        node.set("stretchy", "false")
    if node.text in ("∞", "∅", "⊤", "/"):
        node.tag = "mi"


def _mark_signs(parent: Element) -> None:
    for before, sign in pairwise(parent):
        if before.tag == "mo" and before.text not in (")", "]", "}", "|", "‖") and sign.text in ("−", "+"):
            sign.set("form", "prefix")


def _mark_rules(table: Element) -> None:
    """Browsers ignore `columnlines` and `rowlines`, so the cells get the classes of our tables."""
    after, below = (table.get(name, "").split() for name in ("columnlines", "rowlines"))
    for i, row in enumerate(table):
        for j, cell in enumerate(row):
            classes = ["exg-after"] * (after[j : j + 1] == ["solid"] and j < len(row) - 1)
            classes += ["exg-below"] * (below[i : i + 1] == ["solid"] and i < len(table) - 1)
            if classes:
                cell.set("class", " ".join(classes))
