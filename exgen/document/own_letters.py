"""A teacher's names set in maths, and letters for all else that keep clear of them."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence

from exgen.document.math_symbols import GREEK

MAX_NAME = 24  # characters
_NAME = re.compile(r"([^\W\d_]+)([0-9]*)((?:_[^\W_]+)*)")
# A letter that stands alone: not in a command, a placeholder, a word or a subscript.
_LETTER = re.compile(r"\\text\w*\{[^{}]*\}|\\[A-Za-z]+|<\w+>|x_\{0\}|_\{[^{}]*\}|[A-Za-z]+")
_GREEK = {character: command for command, character in GREEK.items()}


def is_printable(name: str) -> bool:
    return len(name) <= MAX_NAME and _NAME.fullmatch(name) is not None


def in_maths(name: str) -> str:
    r"""
    >>> [in_maths(name) for name in ("x11", "x_A", "xB", "blé", "stock_1_a")]
    ['x_{11}', 'x_{A}', 'x_{B}', '\\textit{blé}', '\\textit{stock}_{1,a}']
    """
    found = _NAME.fullmatch(re.sub(r"\A([a-z])([A-Z][0-9]*)\Z", r"\1_\2", name))
    assert found is not None, "only printable names are kept"
    below = ",".join(map(_word, filter(None, (found[2], *found[3].split("_")))))
    return _word(found[1]) + (f"_{{{below}}}" if below else "")


def _word(word: str) -> str:
    if word in _GREEK or f"\\{word}" in GREEK:
        return _GREEK.get(word, f"\\{word}")
    return word if re.fullmatch("[A-Za-z]?[0-9]*", word) else rf"\textit{{{word}}}"


def row_label(name: str) -> str:
    """A row's name as upright words, without any sign that means something to TeX."""
    return r"\text{" + " ".join(re.findall(r"(?:[^\W_]|[-’])+", name.replace("'", "’"))) + "}"


def letters_in(names: Iterable[str]) -> set[str]:
    """Those that the names take, alone or with an index. Answers are read whatever their case.

    >>> sorted(letters_in(["Y1", "w", "tables", "s_A"]))
    ['s', 'w', 'y']
    """
    stems = (re.split(r"[_^]", in_maths(name))[0] for name in names)
    return {stem.lstrip("\\").lower() for stem in stems if "{" not in stem}


def family(names: Sequence[str]) -> str:
    """The letter of y1, y2, …; "" for any other names."""
    letter = names[0][0] if names and names[0][0].isascii() else ""
    return letter if all(re.fullmatch(f"{letter}_?{j}", name) for j, name in enumerate(names, 1)) else ""


def free_letter(wanted: Iterable[str], taken: set[str]) -> str:
    """The first that is not `taken`, which gains it."""
    letter = next(each for each in (*wanted, *"pqrghkluvtefno") if each.lower() not in taken)
    taken.add(letter.lower())
    return letter


def relettered(latex: str, letters: Mapping[str, str]) -> str:
    r"""
    >>> relettered(r"\max z = c \cdot x + <z>", {"x": "y", "z": "w"})
    '\\max w = c \\cdot y + <z>'
    """
    return _LETTER.sub(lambda found: letters.get(found[0], found[0]), latex) if letters else latex
