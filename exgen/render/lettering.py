"""Words in a script that an engine's own fonts lack, set by Typst as small PDFs in the machine's fonts."""

from __future__ import annotations

import hashlib
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from typst import Fonts

HEIGHT, DEPTH = 2.0, 0.75  # em: the whole picture, and its part below the baseline

# The words come in as an input, so they are never markup.
_PAGE = b"""
#set page(width: auto, height: auto, margin: (x: 0.3pt, y: 5pt), fill: none)
#set text(font: ("New Computer Modern", "Libertinus Serif"), size: 10pt, top-edge: 7.5pt, bottom-edge: -2.5pt)
#let (words, weight, style, dir) = sys.inputs
#set text(weight: weight, style: style, dir: if dir == "rtl" { rtl } else { ltr })
#words
"""


class Lettering(NamedTuple):
    file_name: str
    data: bytes


@lru_cache(maxsize=512)  # a name is on the sheet, the solution and the key, and takes longer than any of them
def lettering(words: str, face: str, right_to_left: bool) -> Lettering | None:
    """None if no font on this machine has one of the characters."""
    import typst

    inputs = {
        "words": words,
        "weight": "bold" if "bold" in face else "regular",
        "style": "italic" if "emph" in face else "normal",
        "dir": "rtl" if right_to_left else "ltr",
    }
    try:
        # PDF/A forbids the box that stands for a missing glyph.
        data = typst.compile(_PAGE, font_paths=_fonts(), sys_inputs=inputs, pdf_standards="a-2b", timestamp=0)
    except typst.TypstError:
        return None
    assert isinstance(data, bytes)
    return Lettering(f"words-{hashlib.sha256(data).hexdigest()[:16]}.pdf", data)


@cache  # finding them reads every font file
def _fonts() -> Fonts:
    import typst

    return typst.Fonts()
