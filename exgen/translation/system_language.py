"""The language in which this user's system speaks."""

from __future__ import annotations

import os
import re
import sys
from pathlib import Path

LANGUAGES = ("en", "fr")


def known_language(tag: str) -> str | None:
    """
    >>> known_language("fr_CA.UTF-8"), known_language("French_France.1252"), known_language("fy_NL")
    ('fr', 'fr', None)
    """
    code = re.split(r"[_.@-]", tag.strip().lower())[0]
    code = {"english": "en", "french": "fr", "français": "fr", "francais": "fr"}.get(code, code)
    return code if code in LANGUAGES else None


def system_language() -> str:
    """The first of the user's languages that exgen speaks, or else English."""
    return next(filter(None, map(known_language, _preferred())), "en")


def _preferred() -> list[str]:
    if os.environ.get("LC_ALL") in ("C", "POSIX"):  # how a script asks for untranslated output
        return []
    for name in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        if value := os.environ.get(name):
            return value.split(":")
    if sys.platform == "win32":
        import ctypes
        import locale

        return [locale.windows_locale.get(ctypes.windll.kernel32.GetUserDefaultUILanguage(), "")]
    return _apple_languages() if sys.platform == "darwin" else []


def _apple_languages() -> list[str]:
    import plistlib

    try:
        settings = plistlib.loads((Path.home() / "Library/Preferences/.GlobalPreferences.plist").read_bytes())
        return [str(tag) for tag in settings["AppleLanguages"]]
    except Exception:  # noqa: BLE001 - whatever is wrong with that file, English will do
        return []
