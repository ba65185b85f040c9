"""Running text with inline maths. Users' words are spans of their own, so they never become markup."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from operator import itemgetter
from typing import Literal, NamedTuple

SpanKind = Literal["text", "math", "bold", "emph", "bold-emph", "code"]


class Span(NamedTuple):
    """`value` is LaTeX in a "math" span, and literal characters in every other."""

    kind: SpanKind
    value: str


@dataclass(frozen=True)
class Text:
    """
    >>> str(words("So ") + math(r"x_{1} \\le \\frac{3}{2}") + ".")
    'So x1 ≤ 3/2.'
    """

    spans: tuple[Span, ...] = ()

    @cached_property
    def length(self) -> int:
        """In characters, maths counting as its LaTeX."""
        return sum(map(len, map(_VALUE, self.spans)))

    def __add__(self, other: Text | str) -> Text:
        return Text(self.spans + (words(other) if isinstance(other, str) else other).spans)

    def __bool__(self) -> bool:
        return any(map(_VALUE, self.spans))

    def __str__(self) -> str:
        """Plain Unicode, for terminals, answer files and JSON."""
        return _plain(self.spans)


EMPTY = Text()
_VALUE = itemgetter(1)


def _plain(spans: tuple[Span, ...]) -> str:
    return "".join([plain_math(value) if kind == "math" else value for kind, value in spans])


def words(value: str, kind: SpanKind = "text") -> Text:
    """Literal characters: safe for anything that a user wrote."""
    return Text((Span(kind, value),))


def math(latex: str) -> Text:
    """Inline maths. A user's text must go through `safe_math` first."""
    return Text((Span("math", latex),))


def joined(pieces: Iterable[Text], separator: str = " ") -> Text:
    spans: list[Span] = []
    between = words(separator).spans[0]
    for piece in pieces:
        if (more := piece.spans) and (more[0][1] or piece):
            spans.append(between)
            spans += more
    return Text(tuple(spans[1:]))


_SYMBOLS = {
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "in": "∈", "notin": "∉"},
    **{"cdot": "·", "times": "×", "to": "→", "Rightarrow": "⇒", "leftarrow": "←", "pm": "±"},
    **{"infty": "∞", "emptyset": "∅", "top": "T", "partial": "∂", "nabla": "∇", "sum": "Σ", "sqrt": "√"},
    **{"dots": "…", "ldots": "…", "cdots": "…", "mid": "|", "cup": "∪", "cap": "∩", "setminus": "∖"},
    **{"alpha": "α", "beta": "β", "gamma": "γ", "delta": "δ", "Delta": "Δ", "theta": "θ", "pi": "π"},
    **{"lambda": "λ", "mu": "μ", "rho": "ρ", "sigma": "σ", "varepsilon": "ε", "approx": "≈"},
    **{"min": "min", "max": "max", "det": "det", "quad": " ", "qquad": " ", "ast": "*", "langle": "<"},
    **{",": " ", ";": " ", " ": " ", "\\": "; ", "{": "{", "}": "}", "%": "%", "|": "‖", "rangle": ">"},
}
_GROUP = r"\{((?:[^{}]|\{[^{}]*\})*)\}"
_TWO_GROUPS = re.compile(rf"\\[dt]?(frac|binom){_GROUP}{_GROUP}(?=( ?[A-Za-z])?)")
_TOKEN = re.compile(r"\\([A-Za-z]+|.)|[{}_&]")


def plain_math(latex: str) -> str:
    r"""The maths that exgen writes, as a student would type it.

    >>> plain_math(r"\bar{c}_{2} = -\frac{1}{2} x_{1}"), plain_math(r"z^{*} \in \{1, 2\}")
    ('c̄2 = -(1/2) x1', 'z* ∈ {1, 2}')
    """
    if "\\" in latex:
        latex = re.sub(r"\\begin\{[pb]matrix\}\s*", "(", re.sub(r"\s*\\end\{[pb]matrix\}", ")", latex))
        latex = re.sub(r"\\(?:bar|overline)\{(\w)\}", "\\1\u0304", latex)
        while (simpler := _TWO_GROUPS.sub(_plain_fraction, latex)) != latex:
            latex = simpler
    latex = latex.replace("^{*}", "*").replace("^*", "*")
    return " ".join(_TOKEN.sub(lambda token: _SYMBOLS.get(token[1] or "", ""), latex).split())


def _plain_fraction(found: re.Match[str]) -> str:
    command, above, below, factor = found.groups()
    if command == "binom":
        return f"C({above}, {below})"
    quotient = "/".join(f"({side})" if re.search(r".[-+ /]", side) else side for side in (above, below))
    return f"({quotient})" if factor else quotient
