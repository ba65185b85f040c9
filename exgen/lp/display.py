"""What makes a notebook show a value as maths."""

from __future__ import annotations

from collections.abc import Callable
from typing import ClassVar, Literal

Markup = Literal["html", "latex"]


class Displayed:
    """The mathematics knows no typesetting: the package above it supplies `typeset`."""

    typeset: ClassVar[Callable[[Displayed, Markup], str | None]] = lambda value, markup: None

    def _repr_html_(self) -> str | None:
        return Displayed.typeset(self, "html")

    def _repr_latex_(self) -> str | None:
        return Displayed.typeset(self, "latex")
