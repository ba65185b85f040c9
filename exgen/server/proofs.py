"""An answer in words: its formulas, typeset through the allow-list, and the names of its photos."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NamedTuple

from exgen.document.safe_math import SLOT, FormulaError, safe_math
from exgen.document.text import Span, Text

MAX_FORMULAS = 200  # of one answer; further ones stay as they were typed
MAX_PHOTOS = 4  # of one answer

_FORMULA = re.compile(
    r"\\\$|\$\$(?P<display>[^$]+)\$\$|\\\[(?P<bracketed>(?:(?!\\\[).)+?)\\\]"
    r"|\\\((?P<inline>(?:(?!\\\().)+?)\\\)"
    # In "$5 or $3" and "5 $ and 3 $" the dollars are money.
    r"|\$(?P<tight>[^$\s](?:[^$\n]*[^$\s])?)\$(?!\d)|\$(?= )(?=[^$\n]*[\\^_=<>])(?P<padded>[^$\n]+ )\$",
    re.DOTALL,
)
_NAME = "[0-9a-f]{32}"
_PHOTO = re.compile(rf"\n?^\[photo ({_NAME})\]$", re.MULTILINE)


class Proof(NamedTuple):
    typed: str
    photos: list[str]
    typeset: Text
    refused: list[str]  # formulas that stay as they were typed

    @property
    def has_maths(self) -> bool:
        return any(span.kind == "math" for span in self.typeset.spans)


def photo_names(listed: str) -> list[str]:
    return list(dict.fromkeys(re.findall(_NAME, listed)))[:MAX_PHOTOS]


def with_photos(typed: str, names: Iterable[str]) -> str:
    """A photo is a line of the answer, so that the answer is not blank and each submission keeps its own."""
    return "\n".join(filter(None, [typed, *(f"[photo {name}]" for name in names)]))


def read_proof(answer: str) -> Proof:
    r"""
    >>> proof = read_proof(r"For $5 or $3, $x \le 1$ and $\input{key}$.")
    >>> str(proof.typeset), proof.refused
    ('For $5 or $3, x ≤ 1 and $\\input{key}$.', ['$\\input{key}$'])
    """
    typed, spans, refused, done = _PHOTO.sub("", answer), list[Span](), [], 0
    for found, _ in zip(_FORMULA.finditer(typed), range(MAX_FORMULAS), strict=False):
        if found.lastgroup is None:
            continue
        spans.append(Span("text", typed[done : found.start()]))
        done, apart = found.end(), found.lastgroup in ("display", "bracketed")
        try:
            formula = Span("math", safe_math(found[found.lastgroup].replace(SLOT, ""), apart))
            spans += [Span("text", "\n"), formula, Span("text", "\n")] if apart else [formula]
        except FormulaError:
            spans.append(Span("code", found[0]))
            refused.append(found[0])
    return Proof(typed, _PHOTO.findall(answer), Text((*spans, Span("text", typed[done:]))), refused)
