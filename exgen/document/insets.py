"""Finding the formulas and placeholders in a text, which Markdown must not read."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from exgen.document import math_symbols as known
from exgen.document.placeholders import Placeholder
from exgen.document.prose import Node
from exgen.document.safe_math import QUOTES, SLOT, FormulaError, safe_math
from exgen.errors import InputError

INSET = re.compile("\ue001(\\d+)\ue002")  # where one stood, by its number

_START = re.compile(
    r"(?P<code>^[ \t]*(?P<fence>```+|~~~+)[^`\n]*\n.*?(?:^[ \t]*(?P=fence)|\Z)"
    r"|(?<!`)(?P<ticks>`+)(?!`)(?:(?!\n\s*\n).)+?(?<!`)(?P=ticks)(?!`))"
    r"|\$\$?|\\[(\[]|\\begin\{(?P<name>[A-Za-z]+\*?)\}|\{\{|\\.",
    re.MULTILINE | re.DOTALL,
)
_CLOSERS = {"$$": "$$", r"\(": r"\)", r"\[": r"\]"}
_PLACEHOLDER = re.compile(r"\{\{(?!\{)([^{}]*)\}\}")
_NOT_LATEX = re.compile(r"^\s|[A-Za-z]\s*\[|^[abc]\d|^program")  # since \frac{{a}}{2} is LaTeX
_TEXT = r"\\(?:text|mbox)\{[^{}]*\}"  # which may hold dollars of its own
_INLINE = re.compile(rf"\$((?:{_TEXT}|(?!{_TEXT})\\.|(?!\n\s*\n)[^$\\])+)\$", re.DOTALL)
_AMOUNT = re.compile(r"\d|\{\{")
_AFTER_AMOUNT = re.compile(r"(?:\d|\}\})[ \xa0\u202f]?[kM]?\Z")
_MATHS = re.compile(r"[\\^_=<>\0-\x09]")
_WORD = re.compile(r"(?<!\w)(?:[^\W\d_]{3,}|or|in|to|of|by|is|et|ou|en|de|le|la|à)(?![\w\[])")
_COMMANDS = {
    *(*known.SYMBOLS, *known.FUNCTIONS, *known.ARGUMENTS, *known.SYNONYMS, *known.TEXT_FACES, *known.SIZES),
    *(r"\right", r"\not", r"\tag", r"\rm", r"\bf", r"\begin"),
}
_ESCAPED = {"\b": "b", "\t": "t", "\n": "n", "\f": "f", "\r": "r", "\x1b": "e", "\a": "a", "\v": "v"}


@dataclass
class Insets:
    """`found` holds a "formula" or "programme" node, or a run of "math" or "text", for each mark."""

    source: str
    first_line: int
    found: list[Node] = field(default_factory=list)

    def marked(self) -> str:
        """The source with a numbered mark in place of each."""
        for control in re.finditer("[\b\f\r\x1b\a\v]([A-Za-z]+)", self.source):
            raise self._swallowed(control[0], control.start())
        pieces, done, position = [], 0, 0
        while start := _START.search(self.source, position):
            position = start.end()
            if not start["code"] and (inset := self._inset(start)):
                pieces += [self.source[done : start.start()], f"\ue001{len(self.found)}\ue002"]
                self.found.append(inset[0])
                done = position = inset[1]
        return "".join([*pieces, self.source[done:]])

    def line(self, position: int) -> int:
        return self.first_line + self.source.count("\n", 0, position)

    def _error(self, cause: str, remedy: str, position: int) -> InputError:
        return InputError(cause, remedy, place=f"line {self.line(position)}")

    def _swallowed(self, written: str, position: int) -> InputError:
        what = {"\t": "a tab", "\n": "a line break"}.get(written[0], "a control character")
        command = f"\\{_ESCAPED[written[0]]}{written[1:30]}"
        return self._error(f'a """ string has turned the start of {command} into {what}', QUOTES, position)

    def _inset(self, start: re.Match[str]) -> tuple[Node, int] | None:
        """What begins here, and where it ends."""
        opener, (begin, inside) = start[0], start.span()
        if opener == "{{":
            if not (found := _PLACEHOLDER.match(self.source, begin)):
                raise self._error("a {{ is never closed", "End the placeholder with }}", begin)
            if found[1].strip() in ("programme", "program"):
                return ("programme", self.line(begin)), found.end()
            return ("text", SLOT, (self._placeholder(found[1], begin),)), found.end()
        if opener == "$":
            end = self._inline_end(begin)
            return (self._run(inside, end - 1, False), end) if end else None
        closer = rf"\end{{{start['name']}}}" if start["name"] else _CLOSERS.get(opener)
        if closer is None:
            return None
        if (stop := self.source.find(closer, inside)) < 0:
            raise self._error(f"{opener} is never closed", f"End the formula with {closer}", begin)
        end = stop + len(closer)
        run = self._run(*((begin, end) if start["name"] else (inside, stop)), opener != r"\(")
        return run if opener == r"\(" else ("formula", run), end

    def _inline_end(self, begin: int) -> int:
        """Where the formula that this dollar opens ends, or 0 if it is money."""
        before, found = self.source[max(begin - 4, 0) : begin], _INLINE.match(self.source, begin)
        if found and _is_formula(before, found[1], self.source[found.end() : found.end() + 2]):
            return found.end()
        if re.match(r"\\[A-Za-z]|[A-Za-z] ?[_^=<>\\]", self.source[begin + 1 : begin + 4]):
            raise self._error(
                "a $ is never closed", r"End the formula with $, or write \$ for a dollar", begin
            )
        return 0

    def _placeholder(self, source: str, position: int) -> tuple[str, int]:
        placeholder = Placeholder(" ".join(source.split()), self.line(position))
        if not placeholder.mentions:
            placeholder.value(None)
        return placeholder.source, placeholder.line

    def _run(self, begin: int, end: int, display: bool) -> Node:
        latex, placeholders = self.source[begin:end], []
        for control in re.finditer("[\t\n]([A-Za-z]+)", latex):
            # A line of a display may well begin with u or e, but then the one before ends in no space.
            previous = latex[: control.start()][-1:]
            doubtful = display and len(control[1]) == 1 and previous != " "
            if f"\\{_ESCAPED[control[0][0]]}{control[1]}" in _COMMANDS and not doubtful:
                raise self._swallowed(control[0], begin + control.start())

        def slot(found: re.Match[str]) -> str:
            if not _NOT_LATEX.search(found[1]) or "\\" in found[1]:
                return found[0]
            if found[1].strip() in ("programme", "program"):
                cause = "{{ programme }} is inside a formula"
                raise self._error(cause, "Give it a line of its own", begin + found.start())
            placeholders.append(self._placeholder(found[1], begin + found.start()))
            return SLOT + "\n" * found[1].count("\n")

        latex = _PLACEHOLDER.sub(slot, latex)
        try:
            written = safe_math(latex, display)
        except FormulaError as error:
            line = self.line(begin) + latex.count("\n", 0, error.position)
            raise InputError(error.cause, error.remedy, place=f"line {line}") from None
        if written.count(SLOT) != len(placeholders):
            raise self._error("a placeholder stands where no number is printed", "Remove it", begin)
        return ("math", written, tuple(placeholders))


def _is_formula(before: str, inner: str, after: str) -> bool:
    """Whether two dollars enclose maths. In "5 $ and 3 $", "$5 or $3" and "($) | ($)" they are money."""
    bare = re.sub(r"\\[A-Za-z]+|\{[^{}]*\}+", " ", inner)
    words, mathematical = len(_WORD.findall(bare)), bool(_MATHS.search(inner))
    spaced = inner != inner.strip(" \n\xa0\u202f")
    padded = inner[0] == inner[-1] == " " and mathematical
    if re.match(r"[/,;)]|[.?!*]\s", inner):
        return False
    if "|" in inner and not mathematical and (inner.count("|") % 2 or re.search(r"\n|\s\||^\d", inner)):
        return False  # the dollars are in two cells of a table
    if _AFTER_AMOUNT.search(before) and re.match(r"[\s.:*]", inner):
        return padded and not words
    if _AMOUNT.match(inner):
        opens = re.match(r"[\w\\]|\{\{", after) and (_AMOUNT.match(after) or " " in inner)
        return not opens and not (spaced and (words or not mathematical))
    if not spaced or (mathematical and "\\" in inner):
        return True
    return words <= padded and (mathematical or bool(re.search(r"[^\W\d]", inner)))
