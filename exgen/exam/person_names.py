"""People's names and tables' headings, made comparable or fit for a file name."""

from __future__ import annotations

import re
import unicodedata

_LETTERS = str.maketrans(
    {"ß": "ss", "æ": "ae", "Æ": "Ae", "œ": "oe", "Œ": "Oe", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
    | {"đ": "d", "Đ": "D", "ı": "i"}
)


def _unaccented(text: str) -> str:
    return "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))


def fold(text: str) -> str:
    """Lower-case words without accents or punctuation.

    >>> fold(" N° d’Étudiant ")
    'n d etudiant'
    """
    return " ".join(re.findall(r"[^\W_]+", _unaccented(text).casefold()))


def name_key(text: str) -> str:
    """Equal for spellings of one name: any case, accents, punctuation and order of words.

    >>> name_key("ROUX, Léa") == name_key("Lea Roux")
    True
    """
    return " ".join(sorted(fold(text[:200]).split()))


def safe_name(text: str) -> str:
    """Letters that every file system and zip keeps.

    >>> safe_name("Agrippa D'Aubigné"), safe_name("../R&D_100%")
    ('Agrippa-D-Aubigne', 'R-D-100')
    """
    return "-".join(re.findall("[A-Za-z0-9]+", _unaccented(text.translate(_LETTERS))))[:60].rstrip("-")
