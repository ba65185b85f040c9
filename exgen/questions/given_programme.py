"""What the types share that can be set on any programme, drawn or given."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction
from typing import TypeVar

from exgen.answers.kind import Kind, Unreadable
from exgen.document.style import Style
from exgen.errors import InputError
from exgen.lp.numbers import Vector, dot
from exgen.questions.evidence import is_reordering, is_slip
from exgen.questions.exercise import Exercise
from exgen.questions.options import Options

V = TypeVar("V")


class Adoptive(Exercise):
    """`adopt` stores "given": such a programme is the teacher's, or is vetted by the type that drew it."""

    @property
    def given(self) -> bool:
        return bool(self.data.get("given"))

    def vet(self) -> None:
        if not self.given:
            super().vet()
            self.vet_drawn()

    def vet_drawn(self) -> None:
        """The promises of a programme that this type drew itself."""


def read_option(name: str, text: str, kind: Kind[V], example: str) -> V:
    """An option that the teacher types as a student would type an answer."""
    try:
        value = kind.read(text.strip())
    except Unreadable as problem:
        told = str(problem.told(Style.named())).rstrip(".")
        raise InputError(f"{name} cannot be read. {told}", f'Write it as {name} = "{example}"') from None
    assert value is not None
    return value


def refuse_if_drawn(options: Options, *names: str) -> None:
    for name in names:
        if options[name]:
            raise InputError(f"{name} needs your own programme", f"Add problem = ..., or remove {name}")


def is_solved_slip(given: Vector, right: Vector, equations: Sequence[tuple[Vector, Fraction]] = ()) -> bool:
    """`is_slip` for the solution of a system, which also goes wrong in ways of its own.

    It may have some signs flipped; or, as after a slip in elimination, meet all equations but one, or
    one of them with the right zeros.
    """
    if not any(given) or len(given) != len(right):
        return False
    pairs = [(mine, true) for mine, true in zip(given, right, strict=True) if mine or true]
    if len(pairs) > 1 and is_slip(given, right):
        return True
    if all(abs(mine) == abs(true) for mine, true in pairs):
        return True
    met = [b for a, b in equations if dot(a, given) == b]
    return any(met) and (len(met) + 1 >= len(equations) or all(mine and true for mine, true in pairs))


def vector_mistake(given: Vector, right: Vector, *, dual: bool) -> str | None:
    """`dual-sign` or `order`, for a wrong vector."""
    if dual and given == tuple(-value for value in right):
        return "dual-sign"
    return "order" if is_reordering(given, right) else None
