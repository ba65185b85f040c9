"""What a teacher changed on a form, so that saving it leaves a colleague's changes alone."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from exgen.server.schema import Fields


class Conflict(Exception):
    """Someone else has given these fields other values since the page was opened. Nothing was saved."""

    def __init__(self, stored: Fields) -> None:
        super().__init__(*stored)
        self.stored = stored


@dataclass(frozen=True)
class Edit:
    """A form as it was sent and as it was first shown. Equal values must be written alike.

    >>> edit = Edit(typed={"closes": "", "attempts": "2"}, seen={"closes": "", "attempts": "1"})
    >>> edit.onto({"closes": "noon", "attempts": "1"})
    {'closes': 'noon', 'attempts': '2'}
    >>> edit.conflicts({"closes": "noon", "attempts": "3"})
    {'attempts': '3'}
    """

    typed: Mapping[str, str]
    seen: Mapping[str, str] = field(default_factory=dict)

    @property
    def changes(self) -> Fields:
        return {name: text for name, text in self.typed.items() if text != self.seen.get(name)}

    def conflicts(self, stored: Mapping[str, str]) -> Fields:
        return {
            name: stored[name]
            for name, text in self.changes.items()
            if name in self.seen and stored[name] not in (self.seen[name], text)
        }

    def onto(self, stored: Mapping[str, str]) -> Fields:
        """The values to store. Call it with the row locked."""
        if conflicts := self.conflicts(stored):
            raise Conflict(conflicts)
        return {**stored, **self.changes}
