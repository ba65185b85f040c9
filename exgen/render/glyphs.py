"""Which characters each PDF engine can print, and the nearest spelling of the others."""

from __future__ import annotations

import re
import unicodedata
from dataclasses import dataclass, field
from typing import Literal

from exgen.document.blocks import Document, Field
from exgen.document.text import Text, words

Engine = Literal["latex", "typst"]

BREAK = "\u200b"  # where a long word may be cut

_GREEK = (
    "αalpha βbeta γgamma δdelta εvarepsilon ϵepsilon ζzeta ηeta θtheta ιiota κkappa λlambda μmu νnu ξxi πpi "
    "ρrho σsigma ςvarsigma τtau υupsilon φvarphi ϕphi χchi ψpsi ωomega ΓGamma ΔDelta ΘTheta ΛLambda ΞXi ΠPi "
    "ΣSigma ΦPhi ΨPsi ΩOmega"
)
_SIGNS = (
    "≤le ≥ge ⩽leqslant ⩾geqslant ≠ne ≈approx ≡equiv ∈in ∉notin ⊂subset ⊆subseteq ∪cup ∩cap ∖setminus "
    "∅emptyset ∞infty ∂partial ∇nabla ∑sum √surd ∀forall ∃exists →to ←leftarrow ↑uparrow ↓downarrow "
    "↔leftrightarrow ⇒Rightarrow ⇐Leftarrow ⇔Leftrightarrow ⋅cdot ∗ast ⊤top ✓checkmark"
)
# Characters that LaTeX has only in maths.
MATHS = {
    **{entry[0]: "\\" + entry[1:] for entry in f"{_GREEK} {_SIGNS}".split()},
    **{digit: f"{{}}_{value}" for value, digit in enumerate("₀₁₂₃₄₅₆₇₈₉")},
    **{digit: f"{{}}^{value}" for value, digit in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")},
    **{"−": "-", "′": "'", "‖": r"\|", "ℝ": r"\mathbb{R}", "ℕ": r"\mathbb{N}", "ℤ": r"\mathbb{Z}"},
}
_BOTH = "\n -~\xa0-ĥĨ-ķĹ-ľŁ-ňŊ-ťŨ-žȘ-ț–—‘’‚“”„†‡•…‰‹›€™№\u2003\u202f\u200b" + "".join(MATHS)
_MISSING = {
    "latex": re.compile(f"[^{_BOTH}]"),
    "typst": re.compile(f"[^{_BOTH}Ā-ɏɐ-ʯ\u0300-\u030cΆΈ-ΊΌΎ-ΡΣ-ώЀ-џҐ-ӹḀ-ẛẞẠ-ỹ⅓-⅞←-↙∀-⋿]"),
}
_ALIKE = {
    **dict(zip("ĦħŦŧĸƏəƐɛƆɔƁɓƊɗƘƙʻʼʿʾ‐‑‒―⁄∕≦≧", "HhTtkEeEeOoBbDdKk‘’‘’--–—//≤≥", strict=True)),
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΥΧο", "ABEZHIKMNOPTYXo", strict=True)),
}
_UNKNOWN = "?"
_LONG_WORD = re.compile(r"\S{28,}")
_SPACES = re.compile("[\t\u2000-\u2002\u2004-\u200a\u205f\u3000]")
_INVISIBLE = re.compile(
    "[\0-\x08\x0b-\x1f\x7f-\x9f\xad\u200b-\u200f\u202a-\u202e\u2060-\u2069\ufe00-\ufe0f\ufeff]"
)


def visible(value: str) -> str:
    """The text without control characters."""
    return _INVISIBLE.sub("", value)


def spell(value: str, engine: Engine) -> tuple[str, str]:
    """The text in characters that the engine has, and the characters that it lacked.

    >>> spell("Nguyễn 李", "latex"), spell("Nguyễn 李", "typst")
    (('Nguyen ?', 'ễ李'), ('Nguyễn ?', '李'))
    """
    value = unicodedata.normalize("NFC", visible(_SPACES.sub(" ", value)))
    missing = _MISSING[engine]
    spelt = missing.sub(lambda found: _nearest(found[0], missing), value)
    lacked = "".join(c for c in missing.findall(value) if unicodedata.category(c) != "Pd")
    return _LONG_WORD.sub(lambda word: BREAK.join(word[0]), spelt), lacked


def _nearest(character: str, missing: re.Pattern[str]) -> str:
    parts = unicodedata.normalize("NFKD", character)
    bare = "".join(_ALIKE.get(part, part) for part in parts if not unicodedata.combining(part))
    return _UNKNOWN if missing.search(bare) else bare


def typographic(value: str) -> str:
    """Running text with curly apostrophes, single spaces and no line break before French punctuation."""
    value = re.sub(" +", " ", value).replace("« ", "«\xa0")
    return re.sub(r" (?=[:;?!»](?:\s|$))", "\xa0", re.sub(r"(?<=\w)'", "’", value))


@dataclass
class Speller:
    """Spells one document's text for an engine, and remembers what it had to change."""

    engine: Engine
    warnings: dict[str, None] = field(default_factory=dict)

    def spell(self, value: str) -> str:
        spelt, lacked = spell(value, self.engine)
        for word in value.split() if lacked else ():
            nearest, lacked = spell(word, self.engine)
            if lacked:
                self._warn(word, lacked, nearest)
        return spelt

    def title_block(self, document: Document) -> dict[str, object]:
        """What the page template of either engine can print."""
        names = ("title", "subtitle", "course", "details", "tag", "compact")
        fields = [Field(each.label, self._value(each)) for each in document.fields]
        derived = {"fields": fields, "short_title": words(_short(str(document.title)))}
        return {name: getattr(document, name) for name in names} | derived

    def _value(self, shown: Field) -> Text:
        """A name with letters missing gives way to its fallback."""
        value = str(shown.value)
        spelt, lacked = spell(value, self.engine)
        if shown.fallback and spelt.count(_UNKNOWN) > value.count(_UNKNOWN):
            self._warn(value, lacked, str(shown.fallback))
            value = str(shown.fallback)
        return words(value, "bold")

    def _warn(self, value: str, lacked: str, printed: str) -> None:
        name = {"latex": "LaTeX", "typst": "Typst"}[self.engine]
        helps = self.engine == "latex" and not spell(lacked, "typst")[1]
        listed = " ".join(list(dict.fromkeys(lacked))[:8])
        warning = f'{name} has no glyph for {listed}: "{_short(value)}" is printed as "{_short(printed)}".'
        warning += " The Typst engine can print it." * helps
        self.warnings[warning.encode("utf-8", "replace").decode("utf-8")] = None


def _short(value: str) -> str:
    value = " ".join(visible(value).split())
    return value if len(value) <= 60 else value[:59] + "…"
