"""Documents as LaTeX that pdflatex sets in one run. The macros are in templates/latex/."""

from __future__ import annotations

import re
from collections.abc import Iterable

from exgen.document.blocks import (
    Box,
    Boxes,
    Cell,
    Document,
    Formula,
    Heading,
    Items,
    Paragraph,
    Question,
    Section,
    Space,
    Verbatim,
)
from exgen.document.figure import Figure
from exgen.document.pictures import Picture
from exgen.document.text import Span, Text, words
from exgen.render.flow import Columns, Entry, Leaf, Piece, breakable, flow, is_long, needs_display_style
from exgen.render.glyphs import BREAK, MATHS, Speller, spell, typographic
from exgen.render.grid import Column, Grid
from exgen.render.look import PLAIN, Look, Raw, assets, fill
from exgen.render.tikz import to_tikz

__all__ = ["LatexWriter", "assets", "complete", "to_latex"]

BEGIN, END = "\\begin{document}\n", "\\end{document}\n"

# Names of hyphenation patterns. Without them a language is set unhyphenated.
_PATTERNS = {
    **{"en": "english", "fr": "french", "de": "ngerman", "es": "spanish", "it": "italian"},
    **{"pt": "portuguese", "nl": "dutch", "ca": "catalan", "pl": "polish", "ro": "romanian"},
}
_ESCAPES = str.maketrans(
    {
        **{character: rf"\ensuremath{{{maths}}}" for character, maths in MATHS.items()},
        **{character: "\\" + character for character in "#$%&_{}"},
        **{"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"},
        **{"'": r"\textquotesingle{}", "`": r"\textasciigrave{}", '"': r"\textquotedbl{}"},
        **{"\xa0": "~", "\u202f": r"\exgthin{}", "\u2003": r"\quad{}", BREAK: "\\exgcut\n"},
        "\n": "\\exgnewline{}%\n",
    }
)
_LIGATURE = re.compile(r"([-<>,])(?=\1)|[!?‘’–](?=[-‘’])")
_LONG_LINE = re.compile(r"(.{500,}?[^\s\\]) (?=\S)")  # TeX reads lines of a limited length
_FOREIGN = re.compile(r"[^\0-\x7f]+")
_FACES = {
    "bold-emph": r"\textbf{\emph{%s}}",
    "bold": r"\textbf{%s}",
    "emph": r"\emph{%s}",
    "code": r"\texttt{%s}",
    "text": "%s",
}
_MARKS = {"pivot": r"\exgpivot{%s}", "shaded": r"\exgshaded{%s}", "blank": "%s", "": "%s"}
# Lacking glyphs are noted in the LaTeX itself, so that it can be remembered. `body` takes the notes out.
_LACKING = re.compile("\x01([0-9a-f]*)\x01")
_HEADINGS = (Section, Heading)  # their macros keep them with what follows
_ALIGNED = {"l": r"#\hfil", "c": r"\hfil#\hfil", "r": r"\hfil#"}


def to_latex(document: Document, look: Look = PLAIN) -> str:
    """A complete .tex file. The files of `assets(look)` must lie beside it."""
    writer = LatexWriter(look)
    return complete(writer.preamble(), [writer.body(document)])


def complete(preamble: str, bodies: Iterable[str]) -> str:
    """One file that sets these documents one after another."""
    return "".join([preamble, BEGIN, *bodies, END])


def _text(text: Text) -> str:
    return "".join(map(_span, text.spans))


def _cell(cell: Cell) -> str:
    return _MARKS[cell.mark] % _text(cell.text)


def _span(span: Span) -> str:
    kind, value = span
    if not value:
        return ""
    if kind != "math":
        spelt, lacked = spell(value, "latex")
        return _escape(kind, spelt) + (_noted(value) if lacked else "")
    if "\\begin" in value:  # braces hide a matrix's & from the table that it may stand in
        return f"${{{_math(value)}}}$"
    if len(value) < 30:
        return f"${_math(value)}$"
    return "".join([f"${_math(v)}$" if k == "math" else v for k, v in breakable(value) if v])


def _noted(lacking: str) -> str:
    return f"\x01{lacking.encode('utf-8', 'surrogatepass').hex()}\x01"


def _math(latex: str) -> str:
    """A variable of the teacher's may have any letter in its name."""
    if latex.isascii():
        return latex
    return _FOREIGN.sub(lambda found: rf"\text{{{_span(Span('text', found[0]))}}}", latex)


def _escape(kind: str, value: str) -> str:
    value = typographic(value) if kind in ("text", "emph") else value
    escaped = _LIGATURE.sub("\\g<0>\0", value).translate(_ESCAPES).replace("\0", r"\/")
    escaped = escaped.replace("  ", r" \ ") if kind == "code" else escaped
    return _FACES[kind] % (_LONG_LINE.sub("\\1\n", escaped) if len(escaped) > 500 else escaped)


class LatexWriter(Speller):
    """Writes one document."""

    def __init__(self, look: Look) -> None:
        super().__init__("latex")
        self.look = look

    def preamble(self) -> str:
        return _preamble(self.look)

    def body(self, document: Document) -> str:
        label = _group(document.page_label)
        label = label.replace("<pages>", r"\exgpages{}").replace("<page>", r"\thepage{}")
        page = fill(
            self.look,
            "latex",
            "page.tex",
            _group,
            **self.title_block(document),
            logo=Raw("".join(assets(self.look))),
            page_label=Raw(label),
            body=Raw(_pieces(flow(document.blocks))),
        )
        page = _LACKING.sub(self._lacking, page) if "\x01" in page else page
        patterns = _PATTERNS.get(document.language[:2].lower(), "nohyphenation")
        return f"\\begin{{exgdocument}}{{{patterns}}}\n{page}\n\\end{{exgdocument}}\n"

    def _lacking(self, note: re.Match[str]) -> str:
        self.spell(bytes.fromhex(note[1]).decode("utf-8", "surrogatepass"))
        return ""


def _preamble(look: Look) -> str:
    return fill(look, "latex", "preamble.tex", _group, paper=Raw(look.paper), preamble=Raw(look.preamble))


def _group(text: Text) -> str:
    """In braces, so that it cannot run into a command before it in a template."""
    return f"{{{_text(text)}}}"


def _pieces(pieces: Iterable[Piece]) -> str:
    lines = []
    for piece in pieces:
        line = _leaf(piece.block)
        kept = piece.sticky and type(piece.block) not in _HEADINGS
        lines.append(rf"\exgkeep {line}\exgkept" if kept else line)
    return "\n".join(lines)


def _leaf(block: Leaf) -> str:
    match block:
        case Paragraph():
            return rf"\exg{block.tone}{{{_text(block.text)}}}"
        case Grid():
            return _grid(block)
        case Question():
            return rf"\exgquestion{{{_text(block.label)}}}{{{_text(block.prompt)}}}{{{_text(block.aside)}}}"
        case Heading():
            return rf"\exgheading{{{_text(block.text)}}}"
        case Section(title, aside, _, new_page):
            return r"\clearpage" * new_page + rf"\exgsection{{{_text(title)}}}{{{_text(aside)}}}"
        case Formula(pieces):
            return r"\exgformula{" + "".join(map(_display, pieces)) + "}"
        case Items(items, numbered):
            marks = (f"{k}." if numbered else r"\textbullet" for k in range(1, len(items) + 1))
            return "\n".join(rf"\exgitem{{{m}}}{{{_text(t)}}}" for m, t in zip(marks, items, strict=True))
        case Entry(depth, mark, text):
            indent = rf"\advance\leftskip{1.6 * (depth - 1):g}em\llap{{{_text(words(mark))}\kern.5em}}"
            return rf"\exgitem{{}}{{{indent}{_text(text)}}}"
        case Verbatim(typed):
            return rf"\exgverbatim{{{_text(words(str(typed), 'code'))}}}"
        case _:
            return _drawn(block)


def _display(latex: str) -> str:
    return r"\exgpiece{" + r"\displaystyle " * needs_display_style(latex) + _math(latex) + "}"


def _drawn(block: Boxes | Space | Figure | Picture | Columns) -> str:
    match block:
        case Boxes(boxes):
            return r"\exgboxes{" + "%\n".join(map(_box, boxes)) + "}"
        case Space(lines):
            return rf"\exgspace{{{min(lines, 30)}}}"
        case Figure():
            return rf"\exgfigure{{{to_tikz(block, _text)}}}"
        case Picture():
            return rf"\exgfigure{{\includegraphics[width={block.width:g}cm]{{{block.file_name}}}}}"
        case Columns(columns):
            inner = "%\n".join(rf"\exgcolumn{{{_pieces(column)}}}" for column in columns)
            return rf"\exgcolumns{{{len(columns)}}}{{{inner}}}"


def _box(box: Box) -> str:
    if box.tick:
        return rf"\exgtick{{{_text(box.label)}}}"
    return rf"\exgbox{{{_text(box.label)}}}{{{box.width:g}}}{{{min(box.lines, 26)}}}"


def _grid(grid: Grid) -> str:
    blank, long = grid.kind == "blank", is_long(grid)
    lines = [_first_line(grid.columns, grid.rules_after, blank)]
    plain, ruled = (r"\cr" + rule + r"\exgrow" * long for rule in (r"\exghairh" * blank, r"\exgruleh"))
    for i, row in enumerate(grid.rows):
        lines.append("&".join(map(_cell, row)) + (ruled if i in grid.rules_below else plain))
    if grid.footer:
        start, span = r"\omit&" * grid.footer_column, len(grid.columns) - grid.footer_column
        lines.append(rf"{start}\multispan{{{span}}}\exgstrut\kern.25em {_text(grid.footer)}\hfil\cr")
    body = "\n".join(lines)
    command = rf"\exglonggrid{{{int(grid.kind != 'programme')}}}" if long else r"\exggrid"
    return rf"{command}{{\exg{grid.kind}rows\halign{{{body}}}}}"


def _first_line(columns: tuple[Column, ...], rules_after: tuple[int, ...], blank: bool) -> str:
    hair = r"\exghairv" * blank
    templates = (_template(c) + (r"\exgrulev" if j in rules_after else hair) for j, c in enumerate(columns))
    return rf"\exgstrut{hair}{'&'.join(templates)}\cr" + r"\exghairh" * blank


def _template(column: Column) -> str:
    """The column in the preamble of a \\halign, which is several times faster than a tabular."""
    if column.align == "p":
        inner = rf"\exgwrap{{{column.width:g}}}{{#}}"
    elif column.width:
        inner = _ALIGNED[column.align].replace("#", rf"\exgwide{{{column.width:g}}}{{#}}")
    else:
        inner = _ALIGNED[column.align]
    return rf"\kern{column.before:g}em{inner}\kern{column.after:g}em"
