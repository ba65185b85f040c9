"""The plug-ins that an exam file names, and their messages, which the built exam then stores."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from inspect import getfile
from pathlib import Path
from typing import Any

from exgen.document.messages import read_messages
from exgen.errors import InputError, Warn
from exgen.exam.plan import Plan
from exgen.exam.teachers_text import Origin
from exgen.questions.exercise import Exercise
from exgen.topics.plugin_loader import trust
from exgen.topics.registry import TYPES


def named_plugins(table: Mapping[str, Any], origin: Origin) -> list[str]:
    names = table.get("plugins", [])
    names = [names] if isinstance(names, str) else names
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError("plugins is not a list of files", 'Write it as plugins = ["value.py"]')
    return [trust(origin.path("plugins", name)) for name in names]


def foreign_types(plans: Iterable[Plan]) -> list[type[Exercise]]:
    """Those that come from a file or from another package."""
    questions = (question for plan in plans for question in plan.members.values())
    return list(dict.fromkeys(question.kind for question in questions if question.type not in TYPES))


def message_files(kind: type[Exercise]) -> dict[str, Path]:
    """By language: value.en.toml and value.fr.toml stand beside value.py."""
    code = Path(getfile(kind))
    found = {path.suffixes[-2][1:]: path for path in sorted(code.parent.glob(f"{code.stem}.*.toml"))}
    if not found:
        raise InputError("it has no messages", f"Write them in {code.stem}.en.toml beside it", code)
    return found


def plugin_messages(plans: Iterable[Plan], language: str, warn: Warn) -> dict[str, str]:
    messages: dict[str, str] = {}
    for kind in foreign_types(plans):
        files = message_files(kind)
        fallback = files.get("en") or next(iter(files.values()))
        if language not in files:
            warn(
                f'type "{kind.name}" has no messages in "{language}", so those of {fallback.name} are printed'
            )
        own = read_messages(fallback) | read_messages(files.get(language, fallback))
        for key in (f"{kind.name}.title", f"{kind.name}.task"):
            if key not in own:
                raise InputError(f"the message {key} is missing", f"Add it under [{kind.name}]", fallback)
        messages |= own
    return messages
