"""Reading a teacher's LaTeX maths. Only what is on the list gets through, and TeX never sees her own text."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import replace
from difflib import get_close_matches

from exgen.document import math_symbols as known
from exgen.document.math_tree import Applied, Array, Fenced, Group, Node, Row, Scripted, Words, to_latex
from exgen.errors import InputError, suggest

MAX_LENGTH = 3000  # characters of one formula
MAX_DEPTH = 20
MAX_COLUMNS = 30
MAX_ROWS = 60
SLOT = "\ue000"  # stands for a placeholder's number
QUOTES = "Put the text between ''' and ''', where a backslash is just a backslash"

_TOKEN = re.compile(r"\\operatorname\*|\\[A-Za-z]+|\\.|.", re.DOTALL)
# Pasted arrays often set their spacing, which is the renderer's business.
_SETTING = re.compile(r"\\(?:renewcommand|setlength|def)\{?\\array(?:stretch|colsep)\}?\{[-\d. a-z]*\}")
_ATOMS = {*known.SYMBOLS, *known.SPACES, *known.FUNCTIONS, *known.STYLES, SLOT}
_ENDS = {"", "}", "&", "\\\\", r"\right", r"\end"}
_STRAY = {
    "": "the formula ends too soon",
    "}": "a } has no {",
    "&": r"& stands outside a matrix or an aligned environment (the sign itself is \&)",
    "\\\\": r"\\ stands outside a matrix or an aligned environment",
    r"\right": r"\right has no \left",
    r"\end": r"\end has no \begin",
}
_RENAMED = {
    **dict.fromkeys(("align", "split", "flalign", "alignat", "alignedat"), "aligned"),
    **dict.fromkeys(("gather", "multline", "equation", "displaymath"), "gathered"),
    **{"dcases": "cases", "eqnarray": "array"},
}
_TEXT_ACCENTS = dict(zip("'`^\"~c", "\u0301\u0300\u0302\u0308\u0303\u0327", strict=True))
_LIMITED = {*known.LARGE, *known.LIMITS, r"\operatorname*"}
_BROKEN_SIGNS = re.compile(r"[\\{}^\"`#$]|[^ -~]")


class FormulaError(InputError):
    """`position` counts the formula's characters."""

    position = 0


def safe_math(latex: str, display: bool = False) -> str:
    r"""The formula as exgen writes it. In a `display`, \\ and & need no environment.

    >>> print(safe_math(r"x^2 ≤ \frac12, x \in \R"))
    x^{2} \le \frac{1}{2}, x \in \mathbb{R}
    >>> safe_math(r"\input{marks}")  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    exgen.document.safe_math.FormulaError: a formula cannot hold \input. ...
    """
    if len(latex) > MAX_LENGTH:
        raise FormulaError(f"a formula has over {MAX_LENGTH} characters", "Cut it into several")
    return to_latex(parse_math(_SETTING.sub(lambda found: " " * len(found[0]), latex), display)) or "{}"


def parse_math(latex: str, display: bool = False) -> Row:
    return _Parser(latex).formula(display)


class _Parser:
    def __init__(self, source: str) -> None:
        self._source, self._position, self._depth = source, 0, 0
        self._tokens = [(found[0], found.start()) for found in _TOKEN.finditer(source)][::-1]

    def formula(self, display: bool) -> Row:
        nodes = (self._array("", ""),) if display else self._row()
        if token := self._take():
            raise self._error(_STRAY[token])
        return nodes[0].nodes if display and isinstance(nodes[0], Group) else nodes

    def _error(self, cause: str, remedy: str = "Mend the formula") -> FormulaError:
        error = FormulaError(cause, remedy)
        error.position = self._position
        return error

    def _peek(self) -> str:
        """The next token, past spaces and in its usual spelling; "" at the end."""
        while self._tokens:
            token, position = self._tokens[-1]
            if token not in known.SYNONYMS and not token.isspace():
                return token
            self._tokens[-1:] = [(t, position) for t in _TOKEN.findall(known.SYNONYMS.get(token, ""))][::-1]
        return ""

    def _take(self) -> str:
        return self._raw() if self._peek() else ""

    def _raw(self) -> str:
        token, self._position = self._tokens.pop() if self._tokens else ("", self._position)
        return token

    def _accept(self, token: str) -> bool:
        return self._peek() == token and bool(self._take())

    def _close(self, token: str, cause: str, opened: int) -> None:
        if (found := self._take()) != token:
            self._position = self._position if found in ("&", "\\\\") else opened
            raise self._error(_STRAY[found] if found in ("&", "\\\\") else cause)

    def _name(self) -> str:
        """An argument that is not maths, as it is written."""
        if not self._accept("{"):
            raise self._error("a { is missing")
        name, depth = "", 1
        while token := self._raw():
            depth += (token == "{") - (token == "}")
            if not depth:
                return name.strip()
            name += token
        raise self._error("a { is never closed")

    def _deeper(self) -> None:
        self._depth += 1
        if self._depth > 2 * MAX_DEPTH:
            raise self._error(f"a formula is nested over {MAX_DEPTH} deep", "Simplify it")

    def _row(self, until: str = "") -> Row:
        self._deeper()
        nodes: list[Node] = []
        while (token := self._peek()) not in _ENDS and token != until:
            if token in ("_", "^", "'", r"\limits"):
                nodes.append(self._scripted(nodes.pop() if nodes else Group(())))
            else:
                nodes += self._nodes()
        self._depth -= 1
        return tuple(nodes)

    def _scripted(self, base: Node) -> Node:
        operator = base.command if isinstance(base, Applied) else base
        limits = self._accept(r"\limits") and operator in _LIMITED
        scripts: dict[str, Row] = {}
        primes: Row = ()
        while (sign := self._peek()) in ("_", "^", "'"):
            self._take()
            if sign == "'":
                primes += (r"\prime",)
            elif sign in scripts:
                raise self._error(f"one symbol has two {sign}", f"Group them, as in x{sign}{{ab}}")
            else:
                scripts[sign] = self._argument(sign)
        above = primes + scripts.get("^", ()) if primes else scripts.get("^")
        if not (scripts or primes):
            return base
        bare = isinstance(base, Scripted | Array) or base in (*known.STYLES, *known.SPACES, r"\bmod")
        return Scripted(Group((base,)) if bare else base, scripts.get("_"), above, limits)

    def _argument(self, owner: str) -> Row:
        if self._peek() in (*_ENDS, "_", "^"):
            raise self._error(f"{owner} lacks an argument")
        braced, nodes = self._peek() == "{", self._nodes()
        return nodes[0].nodes if braced and isinstance(nodes[0], Group) else nodes

    def _nodes(self) -> Row:
        """What the next token begins."""
        self._deeper()
        token, opened = self._take(), self._position
        if token == "{":
            nodes: Row = (Group(self._row()),)
            self._close("}", "a { is never closed", opened)
        elif token in _ATOMS or not _BROKEN_SIGNS.search(token):
            nodes = (r"\prime" if token == "'" else token,)
        elif token in known.TEXT_FACES:
            nodes = self._text(token)
        elif token in known.ARGUMENTS:
            nodes = (self._applied(token),)
        elif len(token) == 1 and token.isprintable() and token not in "\\#$":
            nodes = (Words(r"\text", {'"': "”", "`": "‘"}.get(token, token)),)
        else:
            nodes = self._structure(token) or self._adapted(token)
        self._depth -= 1
        return nodes

    def _applied(self, command: str) -> Node:
        index: Row = ()
        if command == r"\sqrt" and self._accept("["):
            index = self._row("]")
            self._close("]", "a [ is never closed", self._position)
        arguments = tuple(self._argument(command) for _ in range(known.ARGUMENTS[command]))
        capitals = all(isinstance(node, str) and node.isupper() for node in arguments[0])
        if command in (r"\mathbb", r"\mathcal") and not capitals:  # TeX's fonts have no other such glyphs
            command = r"\mathbf" if command == r"\mathbb" else r"\mathit"
        return Applied(command, arguments, index)

    def _structure(self, token: str) -> Row:
        opened = self._position
        if token == r"\left":
            left, nodes = self._delimiter(token), self._row()
            self._close(r"\right", r"\left has no \right", opened)
            return (Fenced(left, nodes, self._delimiter(r"\right")),)
        if token == r"\begin":
            return (self._environment(),)
        if token == r"\substack" and self._accept("{"):
            stack = self._array("substack", "")
            self._close("}", "a { is never closed", opened)
            return (stack,)
        return (Applied(token, ((self._delimiter(token),),)),) if token in known.SIZES else ()

    def _adapted(self, token: str) -> Row:
        """Commands that some renderer lacks, in terms of those that all have."""
        if token in known.SWITCHES:
            self._tokens += [("{", self._position), (known.SWITCHES[token], self._position)]
            self._tokens.insert(self._group_end(len(self._tokens) - 2), ("}", self._position))
            return self._nodes()
        if token == r"\not" and (self._peek() in known.RELATIONS or self._peek() in known.NEGATIONS):
            relation = self._take()
            return (known.NEGATIONS.get(relation) or Applied(token, ((relation,),)),)
        if token == r"\tag":
            return (r"\qquad", "(", *self._text(r"\text"), ")")
        if token == r"\pmod":
            return (r"\quad", "(", Words(r"\text", "mod "), *self._argument(token), ")")
        if token in (r"\label", r"\hspace", r"\vspace"):
            self._accept("*")
            self._name()
            return (r"\quad",) if token == r"\hspace" else (Group(()),)
        if len(token) == 1:
            raise self._error(
                f"a formula cannot hold {token!r}", r"Remove it, or write \# or \$ for the sign"
            )
        close = get_close_matches(token[:40], [*_ATOMS, *known.ARGUMENTS, *known.TEXT_FACES], 1, 0.85)
        usual = "Use the usual commands of amsmath and amssymb, and write your own macros out"
        raise self._error(
            f"a formula cannot hold {token[:40]}", f"Did you mean {close[0]}?" if close else usual
        )

    def _group_end(self, start: int) -> int:
        """Where, in the tokens still to come, the present group or cell ends."""
        depth = 0
        for k in range(start - 1, -1, -1):
            token = self._tokens[k][0]
            if not depth and token in _ENDS:
                return k + 1
            depth += (token in ("{", r"\left", r"\begin")) - (token in ("}", r"\right", r"\end"))
        return 0

    def _delimiter(self, owner: str) -> str:
        token = self._take()
        token = {"<": r"\langle", ">": r"\rangle"}.get(token, token)
        if token not in (*"()[]|./", *known.DELIMITERS):
            raise self._error(f"{owner} is not followed by a bracket", rf"Write {owner}( or {owner}\{{")
        return token

    def _text(self, face: str) -> Row:
        """Signs that TeX and MathJax escape differently in text are set as maths between its pieces."""
        if self._peek() != "{":
            raise self._error(f"{face} lacks an argument in braces")
        self._take()
        self._deeper()
        nodes: list[Node] = []
        while (token := self._raw()) != "}":
            for node in self._in_text(token, face):
                last = nodes[-1] if nodes else None
                if isinstance(node, Words) and isinstance(last, Words) and last.face == node.face:
                    nodes[-1] = replace(last, value=re.sub(" +", " ", last.value + node.value))
                else:
                    nodes.append(node)
        self._depth -= 1
        return tuple(nodes) or (Group(()),)

    def _in_text(self, token: str, face: str) -> Row:
        usual = known.SYNONYMS.get(token, token)
        if token == "$":
            nodes = self._row("$")
            self._close("$", "a $ is never closed", self._position)
            return nodes
        if token == "{":
            self._tokens.append((token, self._position))
            return self._text(face)
        if usual in known.TEXT_FACES:
            return self._text(usual)
        if token.isspace() or usual == "\\ ":
            return (Words(face, " "),)
        if token[1:] in _TEXT_ACCENTS:
            letter = self._name() if self._peek() == "{" else self._take()
            if len(letter) == 1 and letter.isalpha():
                return (Words(face, unicodedata.normalize("NFC", letter + _TEXT_ACCENTS[token[1:]])),)
        if token in _ATOMS or (len(token) == 1 and token in "%&#_"):
            return (token if token in _ATOMS else "\\" + token,)
        if (len(token) == 1 and token.isprintable() and token not in "\\^") or usual == "€":
            return (Words(face, {"'": "’", '"': "”", "`": "‘", r"\euro": "€"}.get(token, token)),)
        raise self._error(f"{face} cannot hold {token[:40]}" if token else "a { is never closed")

    def _environment(self) -> Node:
        opened, written = self._position, self._name()
        bare = written.removesuffix("*")
        name = _RENAMED.get(bare, bare)
        if name not in known.ENVIRONMENTS:
            remedy = suggest(written, [*known.ENVIRONMENTS, *_RENAMED])
            raise self._error(f'a formula cannot hold the environment "{written[:40]}"', remedy)
        if bare.startswith(("alignat", "alignedat")):
            self._name()
        array = self._array(name, self._columns() if bare == "array" else "rcl" * (bare == "eqnarray"))
        self._close(r"\end", rf"\begin{{{written}}} has no \end", opened)
        if (closed := self._name()) != written:
            raise self._error(rf"\begin{{{written}}} ends with \end{{{closed[:40]}}}")
        return array

    def _columns(self) -> str:
        written = re.sub(r"@\{[^{}]*\}|\s", "", self._name())
        written = re.sub(r"\*\{?(\d\d?)\}?\{([lcr|]*)\}", lambda found: found[2] * int(found[1]), written)
        if not re.fullmatch(r"\|*([lcr]\|*)+", written):
            raise self._error("the columns of an array are not l, c, r and |", r"Write \begin{array}{rl|c}")
        return re.sub(r"\|+", "|", written)

    def _array(self, name: str, columns: str) -> Node:
        """Rows of cells. Those of a display have no name, and one cell alone needs no environment."""
        rows: list[list[Row]] = []
        rules, start = [], self._position
        while True:
            while self._accept(r"\hline"):
                rules.append(len(rows))
            rows.append(self._cells())
            if not self._accept("\\\\"):
                break
            if gap := re.match(r"\\\\(\[-?[\d.]+ ?[a-z]{2}\])", self._source[self._position :]):
                del self._tokens[-len(gap[1]) :]
        if len(rows) > 1 and rows[-1] == [()]:
            rows.pop()
        width = max(map(len, rows))
        if name in ("", "gathered") and width == len(rows) == 1:
            return Group(rows[0][0])
        if "matrix" in name and len(rows) == 1 and " \\ " in self._source[start : self._position]:
            raise self._error(r'a row of a matrix ends in \ and not \\: a """ string halves them', QUOTES)
        name = name or ("aligned" if width > 1 else "gathered")
        most = {"cases": 2, "gathered": 1, "substack": 1}.get(name, MAX_COLUMNS)
        most = min(most, len(columns.replace("|", "")) or most)
        if width > most or len(rows) > MAX_ROWS:
            raise self._error(
                f"this {name} has room for {most} columns and {MAX_ROWS} rows", "Count its & signs"
            )
        width = most if columns else width
        filled = tuple((*row, *[()] * (width - len(row))) for row in rows)
        return Array(name, filled, columns, tuple(dict.fromkeys(rules)) if name == "array" else ())

    def _cells(self) -> list[Row]:
        r"""MathJax has no \multicolumn, so such a cell takes the first of its columns."""
        cells: list[Row] = []
        while not cells or self._accept("&"):
            count = "1"
            if self._accept(r"\multicolumn"):
                count, _ = self._name(), self._name()
            if not re.fullmatch("[1-9][0-9]?", count):
                raise self._error(r"\multicolumn lacks its number of columns")
            cells += [self._row(), *[()] * (int(count) - 1)]
        return cells
