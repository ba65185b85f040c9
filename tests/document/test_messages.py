import ast
import re

import pytest

from exgen.document.messages import PLACEHOLDER, catalogue, languages
from exgen.document.style import Style
from exgen.document.text import Span
from exgen.questions.parts import MISTAKES
from exgen.topics.registry import TYPES
from tests.support import ROOT

ENGLISH = catalogue("en").messages
SYMBOLS = {"y", "cbar", "basis", "nonbasis"}


def plurals(messages):
    return {
        key: text
        for key, text in messages.items()
        if key.removesuffix("_one") not in messages or not key.endswith("_one")
    }


@pytest.mark.parametrize("language", languages())
def test_no_message_is_missing_and_the_placeholders_agree(language):
    messages = catalogue(language).messages
    assert plurals(messages).keys() == plurals(ENGLISH).keys()
    for key, text in plurals(messages).items():
        assert set(PLACEHOLDER.findall(text)) - SYMBOLS == set(PLACEHOLDER.findall(ENGLISH[key])) - SYMBOLS, (
            key
        )
    for key, text in messages.items():
        assert text.count("$") % 2 == 0, key
        assert not re.search(r"[\x00-\x09\x0b-\x1f]", text), f"{key} has a backslash in double quotes"


def test_every_message_that_the_code_names_exists():
    calls = [
        node
        for path in (ROOT / "exgen").rglob("*.py")
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8")))
        if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant)
    ]
    speakers = ("say", "paragraph", "Unreadable")
    keys = {c.args[0].value for c in calls if getattr(c.func, "attr", getattr(c.func, "id", "")) in speakers}
    keys |= {f"advice.{code}" for code in MISTAKES} | {f"{name}.title" for name in TYPES}
    assert len(keys) > 200
    within_a_table = {key.rpartition(".")[2] for key in ENGLISH}  # a type's own `say` adds its prefix
    within_a_table |= {key.removeprefix("server.") for key in ENGLISH}  # as the server's does
    assert keys - ENGLISH.keys() - within_a_table == set()


def test_french_spacing_and_users_text():
    text = Style.named("fr").say("sheet.duration", duration="$x$ <page> : **2**")
    assert text.spans == (Span("text", "Durée\u00a0: "), Span("text", "$x$ <page> : **2**"))


def test_french_has_a_space_before_every_double_mark():
    for key, text in catalogue("fr").messages.items():
        prose = re.sub(r"\$[^$]+\$|`[^`]+`|<\w+>", "x", text)
        assert "spelling" in key or not re.search(r"\w[;?!]|\w:(\s|$)", prose), key
