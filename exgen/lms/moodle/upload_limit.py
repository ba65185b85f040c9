"""Moodle usually takes uploads of 2 MB at most, so a larger file also comes in pieces."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TypeVar

from exgen.lms.export_file import Export

UPLOAD_LIMIT = 2_000_000  # bytes: PHP's default, rounded down

_Item = TypeVar("_Item")


def in_pieces(
    items: Sequence[_Item], packed: Callable[[Sequence[_Item]], bytes]
) -> tuple[bytes, tuple[bytes, ...]]:
    """The file of all the items and, if it is past the limit, files of consecutive items that are not."""
    whole = packed(items)
    if len(whole) <= UPLOAD_LIMIT:
        return whole, ()
    batches, room = list[list[_Item]](), 0
    for item in items:
        size = len(packed([item]))
        if size > room:
            batches.append([])
            room = UPLOAD_LIMIT
        batches[-1].append(item)
        room -= size
    return whole, tuple(map(packed, batches))


def advice(export: Export, name: str) -> list[str]:
    """What to do if the file of this name is past the limit."""
    pieces = list(export.named_pieces(name))
    if not pieces:
        return []
    said = f"{name} is past Moodle's usual upload limit of 2 MB. If your site refuses it, "
    if max(map(len, export.pieces)) > UPLOAD_LIMIT:
        return [said + "ask its administrator to raise the limit: even a piece of it is larger."]
    return [said + f"upload its {len(pieces)} pieces instead, in order: {pieces[0]} to {pieces[-1]}."]
