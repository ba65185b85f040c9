"""The equations between the entries of two successive tableaux, and which entries they let one hide."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from exgen.generate.stream import Stream
from exgen.lp.numbers import ZERO
from exgen.lp.tableau import Tableau

Place = tuple[int, int, int]  # the tableau (0 or 1), the row and the column, in [B⁻¹A | B⁻¹b] above [c̄ | −z]
Values = Mapping[Place, Fraction]


class Equation(NamedTuple):
    """old = new + factor · scaled, where `scaled` is in the new pivot row. That row has no `new`."""

    old: Place
    new: Place | None
    factor: Place
    scaled: Place

    @property
    def places(self) -> set[Place]:
        return {place for place in self if place}

    def solved(self, place: Place, values: Values) -> Fraction | None:
        """For one entry, from the others; None if they do not determine it."""

        def gap(guess: int) -> Fraction:
            old, new, factor, scaled = (
                ZERO + guess if p == place else values[p] if p else ZERO for p in self
            )
            return old - new - factor * scaled

        slope = gap(1) - gap(0)
        return -gap(0) / slope if slope else None


def entries(pair: Sequence[Tableau]) -> dict[Place, Fraction]:
    grids = ((*tableau.body, (*tableau.reduced_costs, -tableau.value)) for tableau in pair)
    return {
        (k, i, j): a for k, grid in enumerate(grids) for i, row in enumerate(grid) for j, a in enumerate(row)
    }


def equations(pair: Sequence[Tableau]) -> list[Equation]:
    first, second = pair
    r, s = next((i, j) for i, j in enumerate(second.basis) if j != first.basis[i])
    return [
        Equation((0, i, j), None if i == r else (1, i, j), (0, i, s), (1, r, j))
        for i in (r, *(i for i in range(len(first.basis) + 1) if i != r))
        for j in range(first.width + 1)
        if j != s
    ]


def deductions(hidden: Iterable[Place], known: Sequence[Equation], values: Values) -> dict[Place, Equation]:
    """The hidden entries that can be found one at a time, in that order, each with its equation."""
    left, found = set(hidden), dict[Place, Equation]()
    while left:
        ready = ((min(e.places & left), e) for e in known if len(e.places & left) == 1)
        place, equation = next(((p, e) for p, e in ready if e.solved(p, values) is not None), (None, None))
        if place is None or equation is None:
            break
        found[place] = equation
        left.remove(place)
    return found


def hidden_entries(pair: Sequence[Tableau], count: int, stream: Stream) -> list[Place]:
    """So many that can be found again. Zeros and ones are hidden last, and basic columns never."""
    values, known, hidden = entries(pair), equations(pair), list[Place]()
    places = stream.shuffled(place for place in values if place[2] not in pair[place[0]].basis)
    for place in sorted(places, key=lambda each: (not values[each], values[each] == 1)):
        if len(hidden) < count and len(found := deductions([*hidden, place], known, values)) > len(hidden):
            hidden = list(found)
    if len(hidden) < count:  # the first tableau alone determines all of the second
        return list(deductions([place for place in places if place[0]][:count], known, values))
    return hidden
