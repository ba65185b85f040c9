"""A teacher's text once it is read: what exam.json stores, and how a variant's numbers fill it."""

from __future__ import annotations

import base64
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, get_args

from exgen.document.blocks import Block, Cell, Formula, Heading, Outline, Paragraph, Table, Verbatim
from exgen.document.math_tree import to_latex
from exgen.document.pictures import Picture
from exgen.document.placeholders import Mention, Placeholder, continued, in_latex, in_words
from exgen.document.safe_math import SLOT, parse_math
from exgen.document.style import Style
from exgen.document.text import Span, SpanKind, Text, words
from exgen.errors import InputError
from exgen.lp.program import LinearProgram

# The nodes are nested tuples, and the same lists in exam.json:
#   ("paragraph", runs)   ("heading", runs)   ("formula", run)   ("code", text)   ("programme", line)
#   ("list", first number or None, (nodes, ...))   ("table", "lcr", ((runs, ...), ...))
#   ("picture", base64, "png" or "jpeg", width, height, description)
# A run is (kind of span, value, ((placeholder, line), ...)), with SLOT in its value for each placeholder.
Node = tuple[Any, ...]
Run = tuple[SpanKind, str, tuple[tuple[str, int], ...]]

_LINE, _LONG_CELL = 90, 15  # characters: in a table wider than the line, columns with long cells wrap
_UNIT = re.compile(r"(?<=\d) (?=[€$£%]|\d{3}(?!\d))")
_SIGNED = re.compile(r"(?<=\s)\+(\s*)\Z")


@dataclass(frozen=True)
class Prose:
    """Markdown with maths and placeholders, as `read_prose` gives it. Showing it needs no file or library."""

    nodes: tuple[Node, ...] = ()

    def __bool__(self) -> bool:
        return bool(self.nodes)

    @property
    def mentions(self) -> frozenset[Mention]:
        """The programme's numbers that the text uses: ("c", j), ("a", i, j) and ("b", i), from 0."""
        return frozenset(mention for each in self._placeholders() for mention in each.mentions)

    @property
    def shows_programme(self) -> bool:
        return any(node[0] == "programme" for node in _walk(self.nodes))

    def check(self, programme: LinearProgram | None) -> None:
        """Refuse a placeholder that this programme cannot fill."""
        for placeholder in self._placeholders():
            placeholder.value(programme)
        for node in _walk(self.nodes):
            if node[0] == "programme" and programme is None:
                cause = "{{ programme }} has no programme to show"
                raise InputError(cause, "Use it in an exercise that has one", place=f"line {node[1]}")

    def blocks(
        self, programme: LinearProgram | None, style: Style, shown: Sequence[Block] = ()
    ) -> tuple[Block, ...]:
        """The text with this programme's numbers, and with `shown` for {{ programme }}."""
        messages = style.catalogue.messages
        french = messages["locale.spacing"] == "french"
        return _Filler(programme, messages["locale.decimal"], french, tuple(shown)).blocks(self.nodes)

    def to_dict(self) -> dict[str, Any]:
        return {"blocks": _converted(self.nodes, list)}

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> Prose:
        """A stored text is checked again, since its file may have come from anywhere."""
        try:
            prose = cls(_converted(stored["blocks"], tuple))
            for kind, value, placeholders in _runs(prose.nodes):
                if kind not in get_args(SpanKind) or value.count(SLOT) != len(placeholders):
                    raise ValueError(kind)
                if kind == "math":
                    _check_stored(value)
            _Filler(None, ".", False, (), dry=True).blocks(prose.nodes)
        except (AttributeError, LookupError, RecursionError, TypeError, ValueError) as error:
            raise InputError("a stored text is damaged", "Build the exam again from its exam file") from error
        return prose

    def _placeholders(self) -> Iterator[Placeholder]:
        return (Placeholder(*each) for run in _runs(self.nodes) for each in run[2])


def _check_stored(latex: str) -> None:
    """What `safe_math` wrote has none of the spellings that it reads past or rewrites."""
    commands = re.compile(r"\\[A-Za-z]+|\\.|[%#$^]", re.DOTALL)
    if sorted(commands.findall(to_latex(parse_math(latex)))) != sorted(commands.findall(latex)):
        raise ValueError(latex)


def _converted(value: Any, sequence: type) -> Any:
    return (
        sequence(_converted(each, sequence) for each in value) if isinstance(value, list | tuple) else value
    )


def _walk(nodes: Sequence[Node]) -> Iterator[Node]:
    for node in nodes:
        yield node
        for entry in node[2] if node[0] == "list" else ():
            yield from _walk(entry)


def _runs(nodes: Sequence[Node]) -> Iterator[Run]:
    for node in _walk(nodes):
        match node:
            case ("paragraph" | "heading", runs):
                yield from runs
            case ("formula", run):
                yield "math", run[1], run[2]
            case ("table", _, rows):
                yield from (run for row in rows for cell in row for run in cell)


@dataclass(frozen=True)
class _Filler:
    programme: LinearProgram | None
    decimal: str
    french: bool
    shown: tuple[Block, ...]
    dry: bool = False  # leaves the placeholders unfilled

    def blocks(self, nodes: Sequence[Node]) -> tuple[Block, ...]:
        return tuple(
            b for node in nodes for b in (self.shown if node[0] == "programme" else [self._block(node)])
        )

    def _block(self, node: Node) -> Block:
        match node:
            case ("paragraph", runs):
                return Paragraph(self._text(runs))
            case ("heading", runs):
                return Heading(self._text(runs))
            case ("formula", run):
                return Formula((self._maths(run),))
            case ("code", str(typed)):
                return Verbatim(words(typed))
            case ("list", int() | None as start, entries):
                return Outline(tuple(map(self.blocks, entries)), start)
            case ("table", str(align), rows) if set(align) <= set("lcr"):
                return self._table(align, rows)
            case ("picture", data, "png" | "jpeg" as kind, width, height, str(description)):
                return Picture(base64.b64decode(data), kind, float(width), float(height), description)
        raise ValueError(node[0])

    def _table(self, align: str, rows: Sequence[Sequence[Sequence[Run]]]) -> Table:
        cells = tuple(tuple(Cell(self._text(runs)) for runs in row) for row in rows)
        longest = [max(len(str(cell.text)) for cell in column) for column in zip(*cells, strict=True)]
        limit = _LONG_CELL if sum(longest) + 3 * len(longest) > _LINE else _LINE
        align = "".join("p" if size > limit else side for side, size in zip(align, longest, strict=True))
        headed = any(cell.text for cell in cells[0]) or len(cells) == 1
        return Table(cells if headed else cells[1:], (0,) * headed, (), align)

    def _pieces(self, run: Run) -> tuple[str, list[tuple[Fraction, str, str]]]:
        """What precedes the first placeholder, then each one's value, its decimal mark and what follows."""
        first, *rest = run[1].split(SLOT)
        holders = [Placeholder(*each) for each in run[2]]
        values = [Fraction(1) if self.dry else each.value(self.programme) for each in holders]
        marks = ["" if each.is_fraction(self.programme) else self.decimal for each in holders]
        return first, list(zip(values, marks, rest, strict=True))

    def _maths(self, run: Run) -> str:
        written, rest = self._pieces(run)
        for value, mark, after in rest:
            written = continued(written, value, after, mark) + after
        return written

    def _text(self, runs: Sequence[Run]) -> Text:
        spans: list[Span] = []
        for run in runs:
            spans += [Span("math", self._maths(run))] if run[0] == "math" else self._words(run)
        return Text(tuple(span for span in spans if span.value))

    def _words(self, run: Run) -> Iterator[Span]:
        kind, (written, rest) = run[0], self._pieces(run)
        for value, mark, after in rest:
            if value < 0 and _SIGNED.search(written):
                written, value = _SIGNED.sub(r"−\1", written), -value
            if (number := in_words(value, mark)) is None:
                yield from (self._typeset(kind, written), Span("math", in_latex(value, mark)))
                written = after
            else:
                written += number + after
        yield self._typeset(kind, written)

    def _typeset(self, kind: SpanKind, value: str) -> Span:
        if kind == "code":
            return Span(kind, value)
        if self.french:
            value = re.sub(r"“\s*", "«\xa0", re.sub(r"\s*”", "\xa0»", value))
            value = re.sub(r" (?=[;?!])", "\u202f", re.sub(r" (?=[:»])|(?<=«) ", "\xa0", value))
            value = re.sub(r"(?<![\s;?!(])(?=[;?!]+(?:\s|\Z))", "\u202f", value)
            value = re.sub(r"(?<![\s:])(?=:(?:\s|\Z))|(?<=«)(?=\S)|(?<=\S)(?=»)", "\xa0", value)
        return Span(kind, _UNIT.sub("\xa0", value))
