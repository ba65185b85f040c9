"""Reading a teacher's Markdown, with its LaTeX maths, placeholders and pictures."""

from __future__ import annotations

import base64
import re
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING
from urllib.parse import unquote

from exgen.document.insets import INSET, Insets
from exgen.document.pictures import read_picture
from exgen.document.prose import Node, Prose
from exgen.errors import InputError

if TYPE_CHECKING:
    from markdown_it.tree import SyntaxTreeNode

__all__ = ["Prose", "read_prose"]

MAX_LENGTH = 20_000  # characters
MAX_PICTURES = 8
MAX_LIST_DEPTH = 5

_SPANS = ("text", "math", "bold", "emph", "bold-emph", "code")
_FACES = {(False, False): "text", (True, False): "bold", (False, True): "emph", (True, True): "bold-emph"}
_LETTERED = re.compile(r"\(?(?:[a-z]|[ivx]+)\) |\(\d+\) ")
_WIDTH = re.compile(r"\{\s*width\s*=\s*(\d+(?:\.\d+)?)\s*(cm|%)\s*\}")


def read_prose(source: str, folder: Path | None, *, first_line: int = 1) -> Prose:
    r"""The text, which starts at `first_line` of its file. Pictures come from `folder`, if there is one.

    >>> from exgen.document.style import Style
    >>> prose = read_prose(r"*Show* that $x \le {{ 3 / 2 }}$.", None)
    >>> [str(block.text) for block in prose.blocks(None, Style.named("fr"))]
    ['Show that x ≤ 1,5.']
    """
    from markdown_it import MarkdownIt
    from markdown_it.tree import SyntaxTreeNode

    if len(source) > MAX_LENGTH:
        cause = f"a text has over {MAX_LENGTH} characters"
        raise InputError(cause, "Share it among several questions", place=f"line {first_line}")
    source = unicodedata.normalize("NFC", re.sub("[\ue000-\ue002]", "", source)).replace("\r\n", "\n")
    insets = Insets(source, first_line)
    # Indentation makes no code, since texts are often indented in their file.
    parser = MarkdownIt("commonmark", {"html": False, "typographer": True, "maxNesting": 40})
    parser.enable(["table", "smartquotes"]).disable(["code", "reference"])
    tree = SyntaxTreeNode(parser.parse(_dedented(insets.marked())))
    return Prose(tuple(_Reader(insets, folder).blocks(tree.children)))


def _dedented(source: str) -> str:
    """The first line may follow the opening quotes, and then says nothing of the others' indentation."""
    first, _, rest = source.partition("\n")
    if first[:1].isspace() or not first or re.match(r"([-*+]|\d+[.)]) ", first):
        return textwrap.dedent(source)
    return f"{first}\n{textwrap.dedent(rest)}"


@dataclass
class _Reader:
    insets: Insets
    folder: Path | None
    pictures: int = 0

    def blocks(self, nodes: Sequence[SyntaxTreeNode], depth: int = 0) -> Iterator[Node]:
        for node in nodes:
            match node.type:
                case "paragraph" | "heading":
                    yield from _grouped(node.type, self._inline(node.children[0].children))
                case "bullet_list" | "ordered_list":
                    if depth == MAX_LIST_DEPTH:
                        raise self._error(f"lists are nested over {depth} deep", "Flatten them", "")
                    start = int(node.attrs.get("start", 1)) if node.type == "ordered_list" else None
                    yield (
                        "list",
                        start,
                        tuple(tuple(self.blocks(e.children, depth + 1)) for e in node.children),
                    )
                case "table":
                    yield self._table([row for part in node.children for row in part.children])
                case "fence":
                    yield ("code", self._unmarked(node.content).rstrip("\n"))
                case _:
                    yield from self.blocks(node.children, depth)

    def _error(self, cause: str, remedy: str, near: str) -> InputError:
        return InputError(
            cause, remedy, place=f"line {self.insets.line(max(self.insets.source.find(near), 0))}"
        )

    def _unmarked(self, value: str) -> str:
        return INSET.sub("…", value)

    def _table(self, rows: Sequence[SyntaxTreeNode]) -> Node:
        sides = [str(cell.attrs.get("style", "")).partition(":")[2][:1] for cell in rows[0].children]
        align = "".join(side or ("c" if j else "l") for j, side in enumerate(sides))
        return ("table", align, tuple(tuple(map(self._cell, row.children)) for row in rows))

    def _cell(self, cell: SyntaxTreeNode) -> tuple[Node, ...]:
        pieces = [p[1] if p[0] == "formula" else p for p in self._inline(cell.children[0].children)]
        if any(piece[0] not in _SPANS for piece in pieces):
            raise self._error("a table holds a picture or {{ programme }}", "Put it before the table", "|")
        return _merged(pieces)

    def _inline(
        self, nodes: Sequence[SyntaxTreeNode], bold: bool = False, emph: bool = False
    ) -> Iterator[Node]:
        """Runs, and between them the nodes that interrupt a paragraph."""
        face = _FACES[bold, emph]
        for k, node in enumerate(nodes):
            after = nodes[k + 1].content if nodes[k + 1 :] and nodes[k + 1].type == "text" else ""
            match node.type:
                case "text":
                    sized = k and nodes[k - 1].type == "image"
                    yield from self._words(_WIDTH.sub("", node.content, 1) if sized else node.content, face)
                case "softbreak" | "hardbreak":
                    yield (face, "\n" if node.type == "hardbreak" or _LETTERED.match(after) else " ", ())
                case "code_inline":
                    yield ("code", self._unmarked(node.content), ())
                case "image":
                    yield self._picture(node, _WIDTH.match(after))
                case _:
                    yield from self._inline(
                        node.children, bold or node.type == "strong", emph or node.type == "em"
                    )
                    if node.type == "link" and node.markup != "autolink":  # paper cannot be clicked
                        yield from self._words(f" ({unquote(str(node.attrs['href']))})", face)

    def _words(self, value: str, face: str) -> Iterator[Node]:
        for k, piece in enumerate(INSET.split(value)):
            if k % 2 and int(piece) < len(self.insets.found):
                inset = self.insets.found[int(piece)]
                yield (face, *inset[1:]) if inset[0] == "text" else inset
            elif piece:
                yield (face, re.sub("[\ue000-\ue002]", "", piece), ())

    def _picture(self, node: SyntaxTreeNode, size: re.Match[str] | None) -> Node:
        name = unquote(str(node.attrs["src"]))
        width = float(size[1]) * (0.17 if size[2] == "%" else 1) if size else 0
        self.pictures += 1
        try:
            if self.pictures > MAX_PICTURES:
                raise InputError(f"a text has over {MAX_PICTURES} pictures", "Join some of them")
            picture = read_picture(name, self.folder, self._unmarked(node.content), width)
        except InputError as error:
            near = next((s for s in (f"]({name}", name) if s in self.insets.source), "![")
            raise self._error(error.cause, error.remedy, near) from None
        data = base64.b64encode(picture.data).decode("ascii")
        return ("picture", data, picture.kind, picture.width, picture.height, picture.description)


def _grouped(kind: str, pieces: Iterator[Node]) -> Iterator[Node]:
    for is_run, some in groupby(pieces, lambda piece: piece[0] in _SPANS):
        if not is_run:
            yield from some
        elif (runs := _merged(list(some))) and (len(runs) > 1 or runs[0][1] != "."):
            yield (kind, runs)


def _merged(runs: Sequence[Node]) -> tuple[Node, ...]:
    """Neighbours in one face as one run, and no space at either end."""
    merged: list[Node] = []
    for kind, value, placeholders in runs:
        if merged and merged[-1][0] == kind != "math":
            _, earlier, theirs = merged.pop()
            value, placeholders = earlier + value, theirs + placeholders
        merged.append((kind, value, placeholders))
    for end, strip in ((0, str.lstrip), (-1, str.rstrip)):
        if merged and merged[end][0] != "math":
            merged[end] = (merged[end][0], strip(merged[end][1]), merged[end][2])
    return tuple(run for run in merged if run[1])
