"""What people call the questions of an exercise: a), b), and b.1) where a question has several parts."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import groupby
from string import ascii_lowercase


def letter(index: int) -> str:
    """
    >>> [letter(index) for index in (0, 25, 26, 27)]
    ['a', 'z', 'aa', 'ab']
    """
    return (letter(index // 26 - 1) if index >= 26 else "") + ascii_lowercase[index % 26]


def labels(exercise: str, names: Sequence[str]) -> list[str]:
    """The labels of the parts that are asked. Where the teacher wrote no questions, each part is one.

    >>> labels("2", ["x", "z"]), labels("2", ["a.model", "b.x", "b.z"])
    (['2a', '2b'], ['2a', '2b.1', '2b.2'])
    """
    sizes = [len(list(parts)) for _, parts in groupby(names, lambda name: name.partition(".")[0])]
    return [
        exercise + letter(k) + (f".{i}" if size > 1 else "")
        for k, size in enumerate(sizes)
        for i in range(1, size + 1)
    ]
