"""Blocks as aligned plain text."""

from __future__ import annotations

import re
import textwrap
import unicodedata
from collections.abc import Iterable
from itertools import chain, cycle, repeat, zip_longest

from exgen.document.blocks import (
    Block,
    Boxes,
    Cell,
    Formula,
    Heading,
    Items,
    Outline,
    Paragraph,
    Programme,
    Question,
    Section,
    Space,
    Table,
    Together,
    Verbatim,
)
from exgen.document.figure import Figure
from exgen.document.pictures import Picture
from exgen.document.text import Text, joined, plain_math
from exgen.render.glyphs import visible
from exgen.render.grid import Grid, grid_of

UNBROKEN = 30  # maths of up to this many characters stays on one line

_POWER = re.compile(r"\^\{([-+0-9]+|T|\\top)\}")
_RAISED = str.maketrans("-+0123456789T", "⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹ᵀ")
_ARRAY = re.compile(
    r"\\begin\{(\w+)\}(?:\{([lcr|]+)\})?((?:(?!\\begin|\\substack).)*?)\\end\{\1\}", re.DOTALL
)
# Around the first row, a middle one, the last, and one that is alone.
_BRACKETS = {
    **dict.fromkeys(("pmatrix", "bmatrix"), ("⎡⎤", "⎢⎥", "⎣⎦", "[]")),
    **{"cases": ("⎧ ", "⎨ ", "⎩ ", "{ "), "Bmatrix": ("⎧⎫", "⎨⎬", "⎩⎭", "{}")},
    **{"vmatrix": ("||",) * 4, "Vmatrix": ("‖‖",) * 4},
}


def to_text(blocks: Iterable[Block], width: int | None = None) -> str:
    """The blocks with a blank line between them, and running text wrapped to `width` if it is given.

    A pivot stands in square brackets.

    >>> from exgen.document.lp_blocks import table
    >>> print(to_text([table([["", "x_{1}", "b"], ["z", -12, 3]])]))
        │  x1  b
      ──┼───────
      z │ -12  3
    """
    return "\n\n".join(filter(None, (visible(_block(block, width)) for block in blocks)))


def _block(block: Block, width: int | None) -> str:
    match block:
        case Paragraph(text) | Heading(text):
            return _wrapped(text, width)
        case Table() | Programme():
            return _grid(grid_of(block))
        case Formula(pieces):
            return "\n".join(f"  {line}".rstrip() for piece in pieces for line in _formula(piece))
        case Items(items, numbered):
            return "\n".join(
                _wrapped(item, width, f"  {k}. " if numbered else "  - ") for k, item in enumerate(items, 1)
            )
        case Outline(entries):
            return "\n".join(
                _entry(mark, each, width) for mark, each in zip(block.marks(), entries, strict=True)
            )
        case Together(blocks):
            return to_text(blocks, width)
        case Question(label, prompt, aside, blocks):
            return to_text([Paragraph(joined((label, prompt, aside), "  ")), *blocks], width)
        case Section(title, aside, blocks):
            heading = str(joined((title, aside), "  "))
            return f"{heading}\n{'=' * _width(heading)}\n\n{to_text(blocks, width)}".rstrip()
        case _:
            return _drawn(block)


def _entry(mark: str, blocks: Iterable[Block], width: int | None) -> str:
    bullet = f"  {mark.replace('•', '-')} "
    lines = "\n".join(_block(block, width and max(width - len(bullet), 20)) for block in blocks)
    return bullet + textwrap.indent(lines, " " * len(bullet))[len(bullet) :]


def _maths(latex: str) -> str:
    return plain_math(_POWER.sub(lambda power: plain_math(power[1]).translate(_RAISED), latex))


def _shown(text: Text) -> str:
    return "".join(_maths(value) if kind == "math" else value for kind, value in text.spans)


def _wrapped(text: Text, width: int | None, bullet: str = "") -> str:
    if width is None:
        return bullet + _shown(text)
    pieces = ((span.kind, _shown(Text((span,)))) for span in text.spans)
    line = "".join(
        s.replace(" ", "\u00a0") if kind == "math" and len(s) <= UNBROKEN else s for kind, s in pieces
    )
    return textwrap.fill(
        line,
        width,
        initial_indent=bullet,
        subsequent_indent=" " * len(bullet),
        break_long_words=False,
        break_on_hyphens=False,
    )


def _formula(latex: str) -> list[str]:
    """Its lines: each matrix has one for each row, and the rest stands at mid-height."""
    cut = _ARRAY.split(latex)  # by turns: maths, then an environment's name, columns and body
    pieces = [[_maths(cut[0])]]
    for k in range(1, len(cut), 4):
        pieces += [_array(*cut[k : k + 3]), [_maths(cut[k + 3])]]
    height = max(map(len, pieces))
    columns = []
    for lines in filter(any, pieces):
        above, blank = (height - len(lines)) // 2, " " * _width(lines[0])
        columns.append([blank] * above + lines + [blank] * (height - above - len(lines)))
    return [" ".join(row) for row in zip(*columns, strict=True)]


def _array(name: str, columns: str | None, body: str) -> list[str]:
    rows = [[_maths(entry) for entry in re.split(r"(?<!\\)&", row)] for row in body.split(r"\\")]
    widths = [max(map(_width, column)) for column in zip_longest(*rows, fillvalue="")]
    sides = cycle((columns or "").replace("|", "") or {"aligned": "rl", "cases": "l"}.get(name, "r"))
    places = list(zip(widths, sides, strict=False))
    first, middle, last, alone = _BRACKETS.get(name, ("  ",) * 4)
    lines = []
    for row, pair in zip(
        rows, [first, *[middle] * (len(rows) - 2), last] if rows[1:] else [alone], strict=True
    ):
        cells = (
            cell + " " * (width - _width(cell)) if side == "l" else " " * (width - _width(cell)) + cell
            for cell, (width, side) in zip(chain(row, repeat("")), places, strict=False)
        )
        lines.append(f"{pair[0]} {(' ' if name == 'aligned' else '  ').join(cells)} {pair[1]}")
    return lines


def _drawn(block: Figure | Picture | Boxes | Space | Verbatim) -> str:
    match block:
        case Figure() | Picture():
            return f"[{block.description}]"
        case Boxes(boxes):
            return "  " + "   ".join(
                f"[ ] {box.label}" if box.tick else f"{box.label} ________" for box in boxes
            )
        case Verbatim(typed):
            return "\n".join(f"    {line}" for line in str(typed).splitlines())
        case Space():
            return ""


def _width(text: str) -> int:
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 1 + (unicodedata.east_asian_width(c) in "WF") for c in text)


def _cell(cell: Cell) -> str:
    shown = " ".join(_shown(cell.text).split())
    return f"[{shown}]" if cell.mark == "pivot" else shown or "___" * (cell.mark == "blank")


def _grid(grid: Grid) -> str:
    rows = [[_cell(cell) for cell in row] for row in grid.rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    gap = " " if grid.kind == "programme" else "  "
    gaps = [" │ " if j in grid.rules_after else gap for j in range(len(widths) - 1)] + [""]
    lines = []
    for i, row in enumerate(rows):
        line = ""
        for shown, width, column, after in zip(row, widths, grid.columns, gaps, strict=False):
            padding = " " * (width - _width(shown))
            line += (
                "  " * (column.before > 1)
                + (shown + padding if column.align in "lp" else padding + shown)
                + after
            )
        lines.append(line)
        if i in grid.rules_below:
            rule = "".join(" " * width + after for width, after in zip(widths, gaps, strict=True))
            lines.append(rule.replace(" ", "─").replace("│", "┼"))
    if grid.footer:
        indent = sum(width + 1 for width in widths[: grid.footer_column])
        lines.append(" " * indent + _shown(grid.footer).replace("\u2003", "  "))
    return "\n".join(f"  {line}".rstrip() for line in lines)
