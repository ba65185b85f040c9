"""HTML, SVG and the terminal."""

import io
from xml.etree import ElementTree

import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import Image

from exgen.document import lp_blocks
from exgen.document.blocks import Paragraph
from exgen.document.style import Style
from exgen.document.text import math, words
from exgen.render.glyphs import visible
from exgen.render.html import blocks_to_html, stylesheet, text_to_html, to_html
from exgen.render.svg import to_png, to_svg
from exgen.render.terminal import to_text
from tests.render.samples import FIGURE, PAINT, awkward, document, everything, tableaux


def parsed(fragment):
    return ElementTree.fromstring(f"<div>{fragment.replace('<br>', '<br/>')}</div>")


@pytest.mark.parametrize("sample", [everything, awkward])
def test_our_pages_use_classes_and_an_lms_gets_inline_styles(sample):
    ours, theirs = (list(parsed(blocks_to_html(sample().blocks, each)).iter()) for each in ("mathml", "tex"))
    assert not any("style" in node.attrib for node in ours)
    assert any(node.tag == "mfrac" for node in ours)
    assert all(f".{name} " in stylesheet() for node in ours for name in node.get("class", "").split())
    assert not any("class" in node.attrib or node.tag == "math" for node in theirs)


@given(st.text(st.sampled_from("<>&\"'\\()[]$ a\0é")), st.sampled_from(["mathml", "tex"]))
def test_users_text_stays_text(value, maths):
    fragment = text_to_html(words(value), maths)
    assert "".join(parsed(fragment).itertext()) == visible(value)
    assert maths == "mathml" or not any(start in fragment for start in ("\\(", "\\[", "$$"))


def test_maths_cannot_open_a_tag():
    element = parsed(text_to_html(math(r"a < b \text{<script>}")))
    assert "".join(element.itertext()) == "a<b<script>"


def test_a_page_is_self_contained_and_escaped():
    page = to_html(document(Paragraph(words("x")), title="</title><b>"))
    assert "<b>" not in page and "src=" not in page and stylesheet() in page


def test_the_caller_may_supply_figures():
    assert "<svg" not in blocks_to_html([FIGURE], "tex", lambda figure: '<img src="a.png">')


def test_svg_is_described_and_png_shows_the_same_way_up():
    root = ElementTree.fromstring(to_svg(FIGURE))
    assert root.get("aria-label") == str(FIGURE.description)
    dot = next(node for node in root if node.tag.endswith("circle"))
    picture = Image.open(io.BytesIO(to_png(FIGURE))).convert("L")
    # Two pixels to a point, and a margin of two points.
    assert picture.getpixel(tuple(2 * float(dot.get(name)) + 4 for name in ("cx", "cy"))) == 0
    assert picture.getpixel((60, 170)) in range(215, 235)


def test_the_terminal_aligns_columns_and_marks_the_pivot():
    lines = to_text(tableaux(Style.named())[:1]).splitlines()
    assert len({line.replace("┼", "│").index("│") for line in lines}) == 1
    assert "[6]" in lines[2]
    lines = to_text([lp_blocks.programme(PAINT, Style.named())]).splitlines()
    assert len({line.index("x2") for line in lines[:3]}) == 1
    assert "\x1b" not in to_text(awkward().blocks + everything().blocks)
