"""Exam generator and exact grader for linear programming.

>>> import exgen
>>> paint = exgen.LinearProgram.from_arrays(c=[5, 4], A=[[6, 4], [1, 2]], b=[24, 6])
>>> exgen.solve(paint).value
Fraction(21, 1)
"""

from importlib import import_module
from typing import TYPE_CHECKING

from exgen.lp.display import Displayed, Markup

if TYPE_CHECKING:
    from exgen.api import grade
    from exgen.errors import ExgenError, InputError
    from exgen.exam.build import make
    from exgen.files.programmes.dialects import parse_program, read_program
    from exgen.lp.certificates import slackness_conditions
    from exgen.lp.geometry import bases_at, optimal_bases, vertices
    from exgen.lp.program import Constraint, LinearProgram
    from exgen.lp.solver import Solution, solve
    from exgen.lp.tableau import Tableau

__version__ = "0.2.0"
__all__ = [
    "Constraint",
    "ExgenError",
    "InputError",
    "LinearProgram",
    "Solution",
    "Tableau",
    "__version__",
    "bases_at",
    "grade",
    "make",
    "optimal_bases",
    "parse_program",
    "read_program",
    "slackness_conditions",
    "solve",
    "vertices",
]

_HOMES = {
    "errors": ("ExgenError", "InputError"),
    "exam.build": ("make",),
    "api": ("grade",),
    "lp.certificates": ("slackness_conditions",),
    "files.programmes.dialects": ("parse_program", "read_program"),
    "lp.geometry": ("bases_at", "optimal_bases", "vertices"),
    "lp.program": ("Constraint", "LinearProgram"),
    "lp.solver": ("Solution", "solve"),
    "lp.tableau": ("Tableau",),
}


def _typeset(value: Displayed, markup: Markup) -> str | None:
    """The renderers are loaded only when a notebook asks."""
    from exgen.notebook import as_html, as_latex

    return as_html(value) if markup == "html" else as_latex(value)


Displayed.typeset = _typeset


def __getattr__(name: str) -> object:
    """Each name is imported on first use, so that the command starts at once."""
    for module, names in _HOMES.items():
        if name in names:
            globals()[name] = getattr(import_module(f"exgen.{module}"), name)
            return globals()[name]
    raise AttributeError(f"module 'exgen' has no attribute {name!r}")


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})
