"""Guessing the code page of text that is not Unicode, by how much its words look like words."""

from __future__ import annotations

import re
import unicodedata
from itertools import pairwise

MAX_WORDS = 300  # that are judged

# A tie goes to the earlier, so Western Windows wins unless its reading is worse than another's.
_LATIN = ("cp1252", "cp1250", "mac_roman", "cp1254", "cp1257", "cp850")
_REGIONAL = ("cp1250", "cp1254", "cp1257")
# The accented letters of each language. One word keeps to one language, though a class list does not.
_ALPHABETS = (
    *("àâæçéèêëîïôœùûüÿ", "äöüßé", "áéíñóúü", "áàâãçéêíóôõú", "àèéìòù", "àçèéíïòóúü", "åäöéü", "åæøé"),
    *("ąćęłńóśźż", "áčďéěíňóřšťúůýž", "áäčďéíľňóôšťúýž", "áéíóöőúüű", "ăâîşţ", "čćđšž", "çğıöşüâ"),
    *("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
)
_ICELANDIC = "áðéíóúýþæö"  # rarer than the Turkish that it looks like
# The pages of other scripts, each with its commonest letters.
_SCRIPTS = {
    "cp1251": "оеаинтсрвлкмдпуяйі",
    "cp1253": "αοιετσνηυρπκμλςάέίόήύγδω",
    "cp1255": "יוהלמרתבאנשדכןםע",
    "cp1256": "اليمونربدعتسحةفهأ",
    "cp874": "านรอกเงมยวสัดทีิลตช่้์",
}
_EAST_ASIAN = ["cp932", "gb18030", "cp949", "cp950"]
_BETWEEN_WORDS = "’–—…·×÷«»“”°\u00a0"
_SIGNS = _BETWEEN_WORDS + "‘½¼¾²³±€£§≤≥•"


def accented_words(data: bytes) -> list[bytes]:
    """The first words that code pages read differently."""
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", data[:1_000_000]))
    return [word[:40] for word in words if not word.isascii()][:MAX_WORDS]


def likeliest_code_page(data: bytes) -> str:
    """
    >>> [likeliest_code_page(name.encode(page)) for name, page in [("CÔTÉ", "cp1252"), ("Paweł", "cp1250")]]
    ['cp1252', 'cp1250']
    """
    words, pages = accented_words(data), [*_LATIN, *_SCRIPTS]
    if b"\r" in data and b"\n" not in data:  # as an old Mac ends its lines
        pages.insert(1, "mac_roman")
    oddness = {page: sum(_oddness(word.decode(page, "replace"), page) for word in words) for page in pages}
    for page in _REGIONAL:  # whoever has such a page writes mostly one language
        letters = _accented(b" ".join(words).decode(page, "replace"))
        oddness[page] += 0 if any(letters <= set(alphabet) for alphabet in _ALPHABETS) else 0.25
    best = min(oddness, key=oddness.__getitem__)
    high = [len(run) for word in words for run in re.findall(rb"[\x80-\xff]+", word)]
    if 2 * len(high) <= sum(high) < 5 * oddness[best]:  # pairs of bytes, and no alphabet fits them
        return _east_asian(data) or best
    return best


def _east_asian(data: bytes) -> str | None:
    try:
        from charset_normalizer import from_bytes
    except ImportError:  # in an LMS's sandbox
        return None
    best = from_bytes(data, cp_isolation=_EAST_ASIAN).best()
    return best.encoding if best else None


def _is_letter(character: str) -> bool:
    return unicodedata.category(character)[0] in "LM" and character not in "ªºˆˇƒµ"


def _oddness(text: str, page: str) -> float:
    """0 for what a person might write."""
    odd = sum(_odd_sign(text, k) for k, character in enumerate(text) if not _is_letter(character))
    for word in "".join(c if _is_letter(c) else " " for c in text).split():
        if not word.isascii():
            odd += _odd_case(word) + (_odd_script(word, page) if page in _SCRIPTS else _odd_latin(word, page))
    return odd


def _odd_sign(text: str, at: int) -> float:
    sign, before, after = text[at], text[:at], text[at + 1 :]
    if unicodedata.category(sign)[0] == "C" or sign == "\ufffd":
        return 8
    if sign in _BETWEEN_WORDS or (sign in "ªº" and len(text) < 4):
        return 0
    if before and after:
        return 3
    return (sign not in _SIGNS) + (len(text) > 3 and sign != "‘")


def _odd_case(word: str) -> float:
    """Capitals in the wrong places, as in "LÈa" and "ZoŽ"."""
    rising = any(
        a.islower() and b.isupper() and not (a + b).isascii() and a != "ß" for a, b in pairwise(word)
    )
    falling = word[:2].isupper() and not word[1:2].isascii() and word[2:].islower()
    return 3 * (rising or falling)


def _accented(text: str) -> set[str]:
    return {c for c in text.replace("İ", "ı").lower() if c.isalpha() and not c.isascii()}


def _odd_latin(word: str, page: str) -> float:
    accented = _accented(word)
    if page == "cp1252":
        accented -= set("šž")  # it has them for Slavic names
    runs = sum(len(run) - 2 for run in re.findall(r"[^\x00-\x7f]{3,}", word))
    if any(accented <= set(alphabet) for alphabet in _ALPHABETS):
        return runs
    return runs + (0.5 if accented <= set(_ICELANDIC) else 2)


def _odd_script(word: str, page: str) -> float:
    if re.search("[A-Za-z]", word):
        return 5
    if len(re.findall("[άέήίόύώΐΰ]", word)) > 1 or "ς" in word[:-1]:  # no Greek word is so
        return 3
    return sum(0.3 for letter in word.lower() if letter not in _SCRIPTS[page])
