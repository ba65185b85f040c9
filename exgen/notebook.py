"""Programmes, tableaux and solutions as maths in a notebook. The package hands this to `lp.display`."""

from __future__ import annotations

from exgen.document import formulas
from exgen.document.blocks import Block, Paragraph, Programme, Table
from exgen.document.lp_blocks import Frame, programme
from exgen.document.notation import numbered
from exgen.document.result_blocks import renaming, summary
from exgen.document.style import Style
from exgen.document.text import Text, words
from exgen.errors import InputError
from exgen.lp.numbers import ZERO
from exgen.lp.program import LinearProgram
from exgen.lp.solver import Solution
from exgen.lp.tableau import Tableau
from exgen.render.grid import grid_of
from exgen.render.html import blocks_to_html, stylesheet

MAX_SHOWN = 40  # columns or rows of a programme or tableau; a larger one is left to its plain form


def as_html(value: object) -> str | None:
    """With MathML, which needs no script. A solution made with `steps=True` is worked in full."""
    blocks = _worked(value) or _blocks(value)
    return f"<style>{stylesheet()}</style>{blocks_to_html(blocks)}" if blocks else None


def as_latex(value: object) -> str | None:
    r"""For notebooks that are turned into LaTeX. Variables are x₁, x₂, … or single letters.

    >>> from exgen.lp.examples import paint
    >>> print(as_latex(paint)[:30])
    $\displaystyle \begin{array}{l
    """
    if isinstance(value, Solution):
        vectors = {"x": value.x, "y": value.y or value.farkas, "d": value.ray}
        pieces = [rf"\text{{{value.status}}}"]
        pieces += [] if value.value is None else [f"z = {formulas.number(value.value)}"]
        pieces += [f"{name} = {formulas.vector(vector)}" for name, vector in vectors.items() if vector]
        return "$" + r", \quad ".join(pieces) + "$"
    arrays = [_array(block) for block in _blocks(value) if isinstance(block, Programme | Table)]
    return rf"$\displaystyle {arrays[0]}$" if arrays else None


def _blocks(value: object) -> tuple[Block, ...]:
    style = Style.named()
    if isinstance(value, Solution):
        return summary(value, style)
    if isinstance(value, LinearProgram) and 0 < value.n <= MAX_SHOWN and value.m <= MAX_SHOWN:
        return (programme(value, style), *renaming(value, style))
    if isinstance(value, Tableau) and value.width <= MAX_SHOWN:
        frame = Frame(style, numbered("x", value.width), value.sense, (ZERO,) * value.width)
        return (frame.show(value),)
    return ()


def _worked(value: object) -> tuple[Block, ...]:
    if not isinstance(value, Solution) or value.steps is None:
        return ()
    from exgen.topics.simplex.worked_solution import worked_solution

    try:
        return (*renaming(value.program, Style.named()), *worked_solution(value.program, Style.named()))
    except InputError as refusal:
        return (*_blocks(value), Paragraph(words(str(refusal)), "note"))


def _array(block: Programme | Table) -> str:
    grid = grid_of(block)
    columns = "".join(c.align + "|" * (j in grid.rules_after) for j, c in enumerate(grid.columns))
    rows = (" & ".join(_in_maths(cell.text) for cell in row) for row in grid.rows)
    body = "".join(row + r" \\ " + r"\hline " * (i in grid.rules_below) for i, row in enumerate(rows))
    array = rf"\begin{{array}}{{{columns}}} {body}\end{{array}}"
    return (
        rf"\begin{{array}}{{l}} {array} \\ {_in_maths(grid.footer)} \end{{array}}" if grid.footer else array
    )


def _in_maths(text: Text) -> str:
    """Only the catalogue's words come here, never a user's."""
    pieces = (value if kind == "math" else rf"\text{{{value}}}" for kind, value in text.spans)
    return "".join(pieces).replace("\u2003", " ")
