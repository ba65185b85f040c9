"""Where each key of an exam file stands in its text, which no TOML reader tells; and edits in place."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import NamedTuple

Address = tuple[str | int, ...]  # ("exercise", 2, "question", 1, "type"), counted from 1

_TOKEN = re.compile(
    r'''"""(?:\\.|[^\\])*?(?:"{3,5}|\\?\Z)|\'\'\'.*?(?:'{3,5}|\Z)|"(?:\\[^\n]|[^"\\\n])*"?|'[^'\n]*'?'''
    r"""|\#[^\n]*|[^\s"'\#=\[\]{}]+|\S|\n""",
    re.DOTALL,
)


class Statement(NamedTuple):
    """A table's header, or a key with its value. A comment at its end is not a part of it."""

    table: Address
    key: Address  # empty for a header
    start: int
    value: int  # where that starts
    end: int

    @property
    def address(self) -> Address:
        return self.table + self.key


def _runs(text: str) -> Iterator[list[re.Match[str]]]:
    run, depth = list[re.Match[str]](), 0
    for token in _TOKEN.finditer(text):
        if token[0] == "\n" and depth <= 0 and run:
            yield run
            run, depth = [], 0
        elif token[0][0] not in "#\n":
            run.append(token)
            depth += (token[0] in "[{") - (token[0] in "]}")
    if run:
        yield run


def _names(dotted: str) -> Address:
    return tuple(name.strip().strip("\"'") for name in dotted.split("."))


def statements(text: str) -> list[Statement]:
    r"""In order. It also gets through a text that is not TOML.

    >>> [each.address for each in statements('title = "[a]" # b\n[[exercise]]\npoints.x = 2')]
    [('title',), ('exercise', 1), ('exercise', 1, 'points', 'x')]
    """
    found, table, counts = list[Statement](), Address(), dict[Address, int]()
    for run in _runs(text):
        start, end = run[0].start(), run[-1].end()
        if run[0][0] == "[":
            names, table = _names(text[start:end].strip("[]"))[:8], ()
            for k, name in enumerate(names, 1):
                table += (name,)
                if k == len(names) and text.startswith("[[", start):
                    counts[table] = counts.get(table, 0) + 1
                table += (counts[table],) if table in counts else ()
            found.append(Statement(table, (), start, start, end))
        else:
            equals = next((k for k, token in enumerate(run[:-1]) if token[0] == "="), len(run) - 2)
            key = _names(text[start : run[equals].start()])
            found.append(Statement(table, key, start, run[equals + 1].start(), end))
    return found


def line_at(text: str, position: int) -> int:
    return text.count("\n", 0, position) + 1


def _line_start(text: str, position: int) -> int:
    return text.rfind("\n", 0, position) + 1


def _next_line(text: str, position: int) -> int:
    return text.find("\n", position) + 1 or len(text)


def quoted(value: str) -> str:
    r"""As a teacher would write it, with no doubled backslash where that can be avoided.

    >>> print(quoted("Été"), quoted(r"$\top$"))
    "Été" '$\top$'
    """
    if not re.search(r"[\0-\x08\x0b-\x1f\x7f]|'''", value):
        if "\n" in value or ("\\" in value and "'" in value):
            return f"'''\n{value}'''"
        if "\\" in value:
            return f"'{value}'"
    return json.dumps(value, ensure_ascii=False).replace("\x7f", r"\u007f")


def with_value(text: str, address: Address, written: str | None) -> str:
    r"""With this key set to a TOML value, or removed. The rest stays as it is, to the character.

    >>> with_value("paper = 'a4'  # ours\n", ("paper",), '"letter"')
    'paper = "letter"  # ours\n'
    """
    every = statements(text)
    if own := next((each for each in every if each.key and each.address == address), None):
        if written is not None:
            return text[: own.value] + written + text[own.end :]
        after = _next_line(text, own.end)
        comment = text[own.end : after].lstrip()
        return text[: own.start if comment else _line_start(text, own.start)] + comment + text[after:]
    if written is None:
        return text
    siblings = [each for each in every if each.table == address[:-1]]
    at = _next_line(text, siblings[-1].end) if siblings else 0
    before = text[:at].removesuffix("\n") + "\n" if at else ""
    gap = "\n" * (not siblings and not text.startswith("\n"))
    return f"{before}{address[-1]} = {written}\n{gap}{text[at:]}"


def span(text: str, table: Address) -> tuple[int, int] | None:
    """The lines of a table and of those within it, with the comments that touch it."""
    every = statements(text)
    own = [k for k, each in enumerate(every) if each.table[: len(table)] == table]
    if not own or own[-1] - own[0] >= len(own):  # it is missing, or another table stands within it
        return None
    start, end = _line_start(text, every[own[0]].start), _next_line(text, every[own[-1]].end)
    floor = _next_line(text, every[own[0] - 1].end) if own[0] else 0
    above = start
    while above > floor and text[_line_start(text, above - 1) : above].lstrip().startswith("#"):
        above = _line_start(text, above - 1)
    below = re.compile(r"(?:[ \t]*#.*(?:\n|\Z))*").match(text, end)
    # Comments that touch both this table and the one before are that one's.
    return (above if above > floor else start), below.end() if below else end
