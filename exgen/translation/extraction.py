"""What the source can say to a teacher, as templates, found in its syntax tree.

`python -m exgen.translation.extraction` prints those that the French phrasebook lacks, as lines to complete.
Every string that reads like words counts, so the phrasebook also lists the few that are no messages.
"""

from __future__ import annotations

import ast
import json
import re
from collections.abc import Iterator
from functools import cache
from itertools import count
from pathlib import Path

from exgen.resources import shipped
from exgen.translation.phrasebook import tables

PACKAGE = Path(__file__).resolve().parent.parent
# These read students' words, or write another language than English.
_SILENT = re.compile(
    r"answers/|translation/|document/math_symbols|render/(html|latex|stamping|svg|tikz|typst)|server/migrations"
)
_UNSEEN = re.compile(r"re\.\w+|log\.\w+|.*\.execute|(Attribute|Lookup|Type|Value)Error|Lti\w*Exception")
_SPOKEN = re.compile(r"(Exgen|Input)Error|tell|watch|progress")  # even a single word is a message there
_WORDS = re.compile(r"(?<![\\\w<#-])([A-Za-z]{2,}|\Aa)[,:]? +[\w\"(`<-]|[\w\"),:>] [a-z]{2,}(?![\w=(-])")
_CODE = re.compile(
    r"\(\?[:=!<]|\w\??\|\w|\A\s*(#|<[a-z]+ |/|(SELECT|CREATE|INSERT|PRAGMA|BEGIN|SET|import) )"
)


@cache
def templates() -> dict[str, str]:
    """Each template, with a place where it stands."""
    found: dict[str, str] = {}
    for path in sorted(PACKAGE.rglob("*.py")):
        name = path.relative_to(PACKAGE).as_posix()
        if not _SILENT.match(name):
            for template, line in in_source(path.read_text(encoding="utf-8")):
                found.setdefault(template, f"exgen/{name}:{line}")
    for path in sorted(shipped("templates", "exams").glob("*.toml")):
        summary = path.read_text(encoding="utf-8").partition("\n")[0].removeprefix("# ")
        found.setdefault(summary, f"templates/exams/{path.name}:1")
    return found


def in_source(source: str) -> Iterator[tuple[str, int]]:
    """The templates of a module, with their lines.

    >>> list(in_source('fail(f"there is no {name!r}", "Choose from: " + known, key="x")'))
    [('there is no <1>', 1), ('Choose from: <1>', 1)]
    """
    return _within(ast.parse(source), spoken=False)


def _within(node: ast.AST, spoken: bool) -> Iterator[tuple[str, int]]:
    if isinstance(node, ast.Assert) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)):
        return
    if isinstance(node, ast.FunctionDef) and _is_command(node):
        yield ast.get_docstring(node) or "", node.lineno
    children = list(ast.iter_child_nodes(node))
    if isinstance(node, ast.expr) and any(isinstance(piece, str) for piece in _pieces(node)):
        pieces, numbers = _pieces(node), count(1)
        template = "".join(piece if isinstance(piece, str) else f"<{next(numbers)}>" for piece in pieces)
        is_word = spoken and re.fullmatch(r"[A-Z][a-z]+\.?", template)
        if is_word or (_WORDS.search(template) and not _CODE.search(template)):
            yield template, node.lineno
        children = [piece for piece in pieces if not isinstance(piece, str)]
    elif isinstance(node, ast.Call):
        if _UNSEEN.fullmatch(called := ast.unparse(node.func)):
            return
        spoken = bool(_SPOKEN.fullmatch(called))
    elif isinstance(node, ast.keyword):
        spoken = node.arg == "help"
    for child in children:
        yield from _within(child, spoken)


def _is_command(function: ast.FunctionDef) -> bool:
    """Its docstring is its `--help`."""
    typed = (ast.unparse(each.annotation) for each in function.args.args if each.annotation)
    return bool(ast.get_docstring(function)) and any(each.startswith("Annotated[") for each in typed)


def _pieces(node: ast.expr) -> list[str | ast.expr]:
    """The fixed text and the arguments of a string, an f-string or a sum of them."""
    if isinstance(node, ast.Constant) and isinstance(node.value, str):
        return [node.value]
    if isinstance(node, ast.JoinedStr):
        return [v.value if isinstance(v, ast.FormattedValue) else _pieces(v)[0] for v in node.values]
    if isinstance(node, ast.BinOp) and isinstance(node.op, ast.Add):
        return _pieces(node.left) + _pieces(node.right)
    return [node]


def lacking(language: str) -> list[str]:
    """A line of the phrasebook for each template that it does not have."""
    known = tables(language)["source"]
    return [
        f'{json.dumps(template, ensure_ascii=False)} = ""  # {place}'
        for template, place in templates().items()
        if template not in known
    ]


if __name__ == "__main__":
    print("\n".join(lacking("fr")))
