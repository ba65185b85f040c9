"""What the kinds share in turning the contents of their boxes into one typed answer."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence

from exgen.document.answer_boxes import TICKED, box_cell
from exgen.document.blocks import Box, Cell, Table
from exgen.document.text import Text

Held = Mapping[str, str]  # the text of one part's boxes, by name; those that are empty are left out
GAP = "_"  # stands for an empty box among filled ones; no kind reads it as a value


def ticks(names: Iterable[object]) -> dict[str, str]:
    return dict.fromkeys(map(str, names), TICKED)


def one_of(texts: Iterable[str]) -> str:
    """The only text. Several, or none, make one that no kind reads, and that so goes to a person.

    >>> one_of(["x1"]), one_of(["x1", "x2"]), one_of([])
    ('x1', 'x1 _ x2', '_')
    """
    return f" {GAP} ".join(texts) or GAP


def entries_of(held: Held, names: Iterable[object]) -> str:
    """Between semicolons, since a space or a comma may be part of a number."""
    return "; ".join(held.get(str(name), GAP) for name in names)


def members_of(held: Held) -> list[int]:
    """The numbers of the members of a list that have anything in their boxes, which are named "member.k"."""
    return sorted({int(member) for name in held if (member := name.partition(".")[0]).isdecimal()})


def room_for(count: int, usual: int) -> int:
    """Boxes for the usual number of members, and for twice as many only where those would not do.

    >>> room_for(1, 8), room_for(8, 8), room_for(9, 8)
    (8, 8, 16)
    """
    return usual if count <= usual else room_for(count, 2 * usual)


def members_table(heads: Sequence[Text], members: Sequence[Sequence[Box]], across: int) -> Table:
    """The boxes of a list, up to `across` members to a row, under a heading for each box of a member."""
    across = next(k for k in range(max(across, 1), 0, -1) if len(members) % k == 0)
    rows = [
        tuple(box_cell(box) for member in members[start : start + across] for box in member)
        for start in range(0, len(members), across)
    ]
    rules = tuple(k * len(heads) - 1 for k in range(1, across))
    return Table((tuple(map(Cell, heads)) * across, *rows), (), rules)
