"""A linear function, such as the objective in the non-basic variables."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from exgen.answers.expressions import CONSTANT, coefficient, linear, written
from exgen.answers.kind import Unreadable
from exgen.answers.variable_names import lexicon
from exgen.answers.vectors import Numbers
from exgen.document import formulas
from exgen.document.notation import Name, Names, latex_of
from exgen.document.style import Style
from exgen.document.text import Text, math
from exgen.lp.numbers import Vector, split_m

_LABEL = re.compile(r"^(?:(?:max|min) )?[a-z]\*?(?: ?\([a-z0-9, ]*\))?\*? ?= ?(?=[^=]*$)")


@dataclass(frozen=True)
class LinearForm(Numbers):
    """Its constant, then its coefficients. It is typed as an expression, or as the numbers of its boxes.

    >>> from exgen.document.notation import numbered
    >>> form = LinearForm.over(numbered("x", 2), Style.named())
    >>> form.write(form.read("z = 21 - x2/2"))
    '21; 0; -1/2'
    """

    @classmethod
    def over(cls, variables: Names, style: Style) -> LinearForm:
        constant = Name(rf"\text{{{style.catalogue.messages['answer.constant']}}}", "const")
        return cls((constant, *variables))

    def _read(self, text: str) -> Vector:
        known, bare = lexicon(self.names[1:]), _LABEL.sub("", text)
        if (
            "=" not in bare
            and ";" not in bare
            and (known.pattern.search(bare) or not re.search("[ ,]", bare))
        ):
            with suppress(Unreadable):
                terms = linear(bare, known)
                return tuple(split_m(coefficient(terms, j))[0] for j in (CONSTANT, *range(len(known.names))))
        return super()._read(text)

    def _show(self, value: Vector, style: Style) -> Text:
        return math(formulas.linear(value, ["", *latex_of(self.names[1:])]))

    def _hint(self, style: Style) -> Text:
        example = written([Fraction(7), Fraction(-2)], ["", self.names[-1].typed])
        return style.say("hint.linear_form", example=example)
