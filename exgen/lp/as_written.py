"""How a teacher wrote her programme: its names, and which numbers are decimals. No result depends on it."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from fractions import Fraction
from typing import Any

MAX_PLACES = 6  # a number that needs more is written as a fraction


@dataclass(frozen=True)
class AsWritten:
    variables: tuple[str, ...] = ()  # none for x1, x2, …
    rows: tuple[str, ...] = ()  # "" for a row that has no name
    decimals: bool = False
    fractions: tuple[int, ...] = ()  # the places in `LinearProgram.entries` of those typed as p/q

    def __bool__(self) -> bool:
        return bool(self.variables or self.rows or self.decimals or self.fractions)

    def to_dict(self) -> dict[str, Any]:
        return {key: value is True or list(value) for key, value in asdict(self).items() if value}

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> AsWritten:
        def listed(key: str) -> list[Any]:
            return data[key] if isinstance(data.get(key), list) else []

        variables, rows = (tuple(map(str, listed(key))) for key in ("variables", "rows"))
        places = tuple(k for k in listed("fractions") if isinstance(k, int))
        return cls(variables, rows, bool(data.get("decimals")), places)


class WithPoint(Fraction):
    """A datum that is printed as a decimal. What is computed from it is a plain fraction again.

    >>> half = WithPoint(1, 2)
    >>> (-half).digits, half + 1
    ('-0.5', Fraction(3, 2))
    """

    __slots__ = ()
    mark = "."

    @property
    def digits(self) -> str:
        whole, rest = divmod(abs(self.numerator) * 10**MAX_PLACES // self.denominator, 10**MAX_PLACES)
        return "-" * (self < 0) + f"{whole}{self.mark}" + f"{rest:0{MAX_PLACES}}".rstrip("0")

    def __neg__(self) -> WithPoint:
        return type(self)(-self.numerator, self.denominator)

    def __abs__(self) -> WithPoint:
        return -self if self < 0 else self

    def __repr__(self) -> str:
        return repr(Fraction(self.numerator, self.denominator))


class WithComma(WithPoint):
    __slots__ = ()
    mark = ","


def as_decimal(value: Fraction, mark: str) -> Fraction:
    """The same number, to be printed with this decimal mark if it has a short decimal form."""
    if value.denominator == 1 or 10**MAX_PLACES % value.denominator:
        return value
    return (WithComma if mark == "," else WithPoint)(value.numerator, value.denominator)
