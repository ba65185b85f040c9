"""What a teacher starts from: a commented exam file, and the list of what there is."""

from __future__ import annotations

import json
import re
from pathlib import Path

from exgen.document.messages import languages
from exgen.document.notation import notations
from exgen.errors import InputError
from exgen.exam.dealing import Dealer
from exgen.exam.exam_file import preset_text, presets
from exgen.exam.exercise_tables import read_plans
from exgen.exam.stored import Exam
from exgen.resources import shipped
from exgen.topics.registry import TYPES, exercise_type


def write_starter(preset: str, path: Path) -> None:
    """The preset, with every other setting and option as a comment. It never overwrites."""
    head, *exercises = preset_text(preset).split("[[exercise]]\n")
    settings = shipped("templates", "starter.toml").read_text(encoding="utf-8")
    for line in re.findall(r"^\w+ = .*", head, re.MULTILINE):
        settings = re.sub(rf"(?m)^(# )?{line.split()[0]} = \S.*?(?=  +#|$)", line, settings, count=1)
    text = settings + "".join(
        f"\n[[exercise]]\n{table.strip()}\n{_option_lines(table)}" for table in exercises
    )
    try:
        with path.open("x", encoding="utf-8", newline="\n") as file:
            file.write(text)
    except FileExistsError:
        raise InputError("it exists already and is left as it is", "Name another with --out", path) from None


def _option_lines(table: str) -> str:
    if (
        "[[exercise.question]]" in table or "like = " in table
    ):  # an added option would land in its last question
        return ""
    given = dict(re.findall(r'^(\w+) = "?([^"\n]*)', table, re.MULTILINE))
    return "".join(
        f"{f'# {key} = {json.dumps(option.default)}':28}# {option.meaning} ({option.allowed()})\n"
        for key, option in exercise_type(given["type"]).takes.items()
        if key not in given and "same_as" not in given
    )


def describe_all() -> str:
    lines = ["Exercise types (`exgen list TYPE` shows its options and parts)"]
    lines += [f"  {name:14}{exercise_type(name).summary}" for name in TYPES]
    lines += ["", "Presets", *(f"  {name:14}{preset_text(name).splitlines()[0][2:]}" for name in presets())]
    lines += ["", "Notations", "  " + ", ".join(notations()), "", "Languages", "  " + ", ".join(languages())]
    return "\n".join(lines)


def sample(name: str) -> Exam:
    """An exam of one exercise at its defaults, without variants."""
    return Exam("1", read_plans([{"type": name}], Path(), print))


def describe_type(name: str) -> str:
    kind, exam = exercise_type(name), sample(name)
    lines = [f"{name}: {kind.summary}", "", "Options"]
    for key, option in kind.takes.items():
        lines.append(f"  {f'{key} = {json.dumps(option.default)}':28}{option.meaning} ({option.allowed()})")
    lines += ["", "Parts at these defaults, with their points"]
    exercise = exam.exercise(Dealer(exam).deal(1).exercises[0])
    lines += [f"  {part.id:14}{part.weight}  {part.prompt}" for part in exercise.parts.values()]
    return "\n".join(lines)
