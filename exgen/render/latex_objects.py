"""The PyLaTeX objects that stand for the macros of templates/latex/. What they are given is LaTeX already."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from pylatex import UnsafeCommand
from pylatex.base_classes import Container, LatexObject, Options

from exgen.render.grid import Column

_NO_OPTIONS = Options()
_ALIGNED = {"l": r"#\hfil", "c": r"\hfil#\hfil", "r": r"\hfil#"}


def macro(name: str, *arguments: object) -> UnsafeCommand:
    r"""
    >>> print(macro("exgbox", "$x$", 2.5, 1).dumps())
    \exgbox{$x$}{2.5}{1}
    """
    return UnsafeCommand(name, arguments, _NO_OPTIONS)


def in_turn(items: Iterable[LatexObject | str], between: str = "") -> str:
    return between.join([item if isinstance(item, str) else item.dumps() for item in items])


class Path(LatexObject):  # type: ignore[misc]
    """A line through points, and the command that strokes or fills it."""

    def __init__(self, points: Sequence[tuple[str, str]], use: LatexObject) -> None:
        super().__init__()
        self.points, self.use = points, use

    def dumps(self) -> str:
        return in_turn([r"\exgfrom" + r"\exgto".join(f"{{{x}}}{{{y}}}" for x, y in self.points), self.use])


class Alignment(Container):  # type: ignore[misc]
    r"""A table as a \halign, which TeX sets several times faster than a tabular.

    >>> table = Alignment([Column("r", 0, 0)], rules_after=(), hairlines=False, breakable=False)
    >>> table.add_row(["$1$"], ruled=True)
    >>> print(table.dumps())
    \halign{\exgstrut\kern0em\hfil#\kern0em\cr
    $1$\cr\exgruleh}
    """

    content_separator = "\n"
    _default_escape = False

    def __init__(
        self, columns: Sequence[Column], rules_after: Sequence[int], hairlines: bool, breakable: bool
    ) -> None:
        self.width, self.hairlines, self.breakable = len(columns), hairlines, breakable
        hair = r"\exghairv" * hairlines
        templates = (
            _template(c) + (r"\exgrulev" if j in rules_after else hair) for j, c in enumerate(columns)
        )
        super().__init__(data=[rf"\exgstrut{hair}{'&'.join(templates)}\cr" + r"\exghairh" * hairlines])

    def add_row(self, cells: Iterable[LatexObject | str], ruled: bool = False) -> None:
        rule = r"\exgruleh" if ruled else r"\exghairh" * self.hairlines
        self.append(in_turn(cells, "&") + r"\cr" + rule + r"\exgrow" * self.breakable)

    def add_footer(self, text: str, column: int) -> None:
        """A last line that spans from this column to the end."""
        span = macro("multispan", self.width - column)
        self.append(in_turn([r"\omit&" * column, span, rf"\exgstrut\kern.25em {text}\hfil\cr"]))

    def dumps(self) -> str:
        return str(macro("halign", self.dumps_content()).dumps())


def _template(column: Column) -> str:
    if column.align == "p":
        inner = macro("exgwrap", f"{column.width:g}", "#").dumps()
    elif column.width:
        inner = _ALIGNED[column.align].replace("#", macro("exgwide", f"{column.width:g}", "#").dumps())
    else:
        inner = _ALIGNED[column.align]
    return rf"\kern{column.before:g}em{inner}\kern{column.after:g}em"
