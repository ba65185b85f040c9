import ctypes
import plistlib
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from exgen.translation.system_language import system_language


@pytest.fixture(autouse=True)
def no_locale(monkeypatch):
    monkeypatch.delenv("LANG")


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({"LANG": "fr_FR.UTF-8"}, "fr"),
        ({"LANG": "fr_BE@euro", "LANGUAGE": "", "LC_ALL": ""}, "fr"),
        ({"LANG": "fr_FR", "LC_MESSAGES": "en_GB"}, "en"),
        ({"LC_MESSAGES": "en_GB", "LC_ALL": "fr_CH"}, "fr"),
        ({"LC_ALL": "en_GB", "LANGUAGE": "br:fr:en"}, "fr"),
        ({"LANG": "fr_FR", "LANGUAGE": "en:fr"}, "en"),
        ({"LANGUAGE": "fr", "LC_ALL": "C"}, "en"),
        ({"LANG": "de_FR"}, "en"),
        ({"LANG": "frr_DE"}, "en"),
    ],
)
def test_the_variables_rank_as_for_gettext(variables, expected, monkeypatch):
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert system_language() == expected


@pytest.mark.parametrize(("number", "expected"), [(0x040C, "fr"), (0x0C0C, "fr"), (0x0409, "en"), (0, "en")])
def test_windows_is_asked_for_its_display_language(number, expected, monkeypatch):
    kernel = SimpleNamespace(GetUserDefaultUILanguage=lambda: number)
    monkeypatch.setattr(ctypes, "windll", SimpleNamespace(kernel32=kernel), raising=False)
    monkeypatch.setattr(sys, "platform", "win32")
    assert system_language() == expected


def test_macos_keeps_its_languages_in_the_preferences(tmp_path, monkeypatch):
    monkeypatch.setattr(Path, "home", lambda: tmp_path)
    monkeypatch.setattr(sys, "platform", "darwin")
    assert system_language() == "en"
    (folder := tmp_path / "Library" / "Preferences").mkdir(parents=True)
    settings = plistlib.dumps({"AppleLanguages": ["fr-CA", "en-CA"]}, fmt=plistlib.FMT_BINARY)
    (folder / ".GlobalPreferences.plist").write_bytes(settings)
    assert system_language() == "fr"
