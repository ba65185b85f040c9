"""The answer file: whose it is, and what was typed for each part. Nothing here knows the exam."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

_ID = r"(?:[a-z]\.)?[a-z][a-z0-9_-]{0,40}"  # "y", or "b.y" in the second question of an exercise
_BULLET = r"(?:[-*+>•–—·◦▪] +)?"
_BOLD = r"[*_`]{0,3}"
_PART = re.compile(
    rf"{_BULLET}(?P<bold>{_BOLD})(?:(?:question|part|partie|q) ?)?[(\[]?"
    rf"(?P<exercise>[0-9]{{1,3}}) ?\. ?(?P<id>{_ID}?)\*??{_BOLD} {{0,20}}"
    rf"(?:[)\]] ?[:=]?|:=?|=(?![<>]))(?:(?P=bold)(?![*_`]))?",
    re.IGNORECASE,
)
# A label needs its colon or bracket: "2b = 4" may be a line of an answer.
LABEL = r"(?P<number>[0-9]{1,3}) ?[-.)]? ?\(?(?P<letter>[a-z]|a[a-z])(?:\)? ?[-.]? ?(?P<sub>[0-9]{1,2}))?"
_LABEL_END = rf"{_BOLD} {{0,20}}(?:[)\]] ?[:=]?|:=?)(?:(?P=bold)(?![*_`]))?"
_LABELLED = re.compile(
    rf"{_BULLET}(?P<bold>{_BOLD})(?:(?:question|part|partie|q|exerci[cs]e|exo?\.?) ?)?"
    rf"[(\[]?{LABEL}{_LABEL_END}",
    re.IGNORECASE,
)
_LETTERED = re.compile(  # under the heading of its exercise
    rf"{_BULLET}(?P<bold>{_BOLD})(?:question )?\(?(?P<letter>[a-z])(?:\.?(?P<sub>[0-9]{{1,2}}))?"
    rf"(?:\) ?:?|\.(?= |$))(?:(?P=bold)(?![*_`]))?",
    re.IGNORECASE,
)
_HEADING = re.compile(
    r"[#=*_ ]{0,12}(?:exerci[cs]e|exo?\.?) ?(?:n[°o] ?)?([0-9]{1,3})(?![0-9a-z])", re.IGNORECASE
)
_PLAIN_PART = re.compile(rf"([1-9][0-9]{{0,2}}\.{_ID}): ")  # as in the blank file: most lines are so
_VARIANT = "variante?|sujet"
_STUDENT = (
    r"(?:(?:full|first|last|family|student) )?name|surname|nom"
    r"(?: de famille| complet|(?: et|,)? pr[ée]nom)?|pr[ée]nom"
    r"|e-?mail|mail|courriel|id|identifiant|matricule|student(?: id| number)?"
    r"|(?:(?:num[ée]ro|n[°o]) (?:d['’])?)?[ée]tudiante?"
)
_FIELD = re.compile(rf"{_BULLET}{_BOLD}(?:({_VARIANT})|{_STUDENT}){_BOLD} {{0,20}}[:=]", re.IGNORECASE)
_TITLE = r"(?: ?[-:.)] [^0-9=]{1,80}?| ?[:.])?(?: \(?[0-9][0-9.,]{0,5} p(?:oin)?ts?\)?)?"
_DECORATION = re.compile(
    rf"```\w*|([-~=_*])\1\1+|{_BOLD}(?:exerci[cs]e|exo?\.?) ?(?:n[°o] ?)?[0-9]+{_TITLE}{_BOLD}", re.IGNORECASE
)
# What may be meant as a part, but is a comment or lacks its point: "# 1.z: 3", "1-z: 3".
_NEARLY_PART = re.compile(
    rf"[#*\s]{{0,9}}([0-9]{{1,3}})[-_.,/ ]{{0,2}}({_ID})[* ]{{0,4}}[:=] ?[^\s]", re.IGNORECASE
)
# A label within a line, where a word processor has joined lines; and an answer that lacks its colon.
_INNER_PART = re.compile(rf"(?<![\w.])([1-9][0-9]{{0,2}}\.{_ID})\s?:")
_COMMENT = re.compile(
    r"(?:^|\s)#[#*\s]{0,20}[^#*\s]"
)  # with its first character: "# 1.z: 3" is commented out
_INNER_VARIANT = re.compile(rf"(?<=\s)(?:{_VARIANT})\s?:\s?[0-9]{{3,6}}-\w{{3}}\b", re.IGNORECASE)
_MENTIONED_PART = re.compile(rf"(?<![\w.])([1-9][0-9]{{0,2}}\.{_ID})(?:\s?[:=]\s*\S|\s[^#]{{0,12}}?[0-9])")
_FAREWELL = re.compile(
    r"(?:(?:bien |tr[èe]s )?cordialement|cdl?t|respectueusement|bien [àa] vous|bonne (?:journ|soir)[ée]e"
    r"|merci(?: beaucoup| d['’]avance)?|(?:many )?thanks|thank you|(?:best|kind) (?:regards|wishes)|regards"
    r"|(?:yours )?sincerely|cheers|(?:sent from my|envoy[ée] de(?:puis)? mon) \w+)[ ,.!]*",
    re.IGNORECASE,
)
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200c\u200d\u200e\u200f\u2060\u00ad"))


class Entry(NamedTuple):
    part: str  # an id, "1.y", or a label, "1b"
    typed: str  # empty where the part was left blank
    line: int  # from 1


@dataclass(frozen=True)
class AnswerFile:
    variants: tuple[str, ...] = ()
    student: tuple[str, ...] = ()  # names, ids and addresses, in the order given
    entries: tuple[Entry, ...] = ()  # repeats included
    stray: tuple[str, ...] = ()  # lines that belong to no part
    nearly: tuple[Entry, ...] = ()  # whole lines that were not taken for the part that they seem to answer


def as_label(name: str) -> str:
    """
    >>> [as_label(name) for name in ("2 b)", "2.B.1", "2.dual")]
    ['2b', '2b.1', '']
    """
    found = re.fullmatch(rf"\(?{LABEL}\)?", name.strip(), re.IGNORECASE)
    return _label(found["number"], found) if found else ""


def _label(exercise: str, found: re.Match[str]) -> str:
    return f"{int(exercise)}{found['letter'].lower()}" + (f".{int(found['sub'])}" if found["sub"] else "")


def parse_answers(text: str) -> AnswerFile:
    r"""
    >>> found = parse_answers("Sujet : 007-K4F\n# the dual\n**1.Y**: 1/2\n  2")
    >>> found.variants, found.entries
    (('007-K4F',), (Entry(part='1.y', typed='1/2\n2', line=3),))
    """
    variants: list[str] = []
    student: list[str] = []
    stray: list[str] = []
    parts: list[tuple[str, int, list[str]]] = []
    nearly: list[Entry] = []
    going_on = stray
    under = ""  # the exercise whose heading a bare "b)" would stand under; after a full id it is a row's tag
    for number, line in _unjoined(text):
        nearly += _mentions(line, number)
        if plain := _PLAIN_PART.match(line):
            going_on = [line[plain.end() :].strip()]
            parts.append((plain[1], number, going_on))
            under = ""
            continue
        folded = _fold(line)
        part = _PART.match(folded)
        if not part and (near := _NEARLY_PART.match(folded)):
            nearly.append(Entry(f"{int(near[1])}.{near[2].lower()}", line, number))
        label = None if part else _LABELLED.match(folded)
        if not label and (title := _HEADING.match(folded)):
            under = title[1]
        if not line or line[0] == "#" or _DECORATION.fullmatch(folded):
            continue
        if label or (under and not part and (label := _LETTERED.match(folded))):
            going_on = [line[label.end() :].strip()]
            parts.append((_label(label.groupdict().get("number", under), label), number, going_on))
            under = "" if label.re is _LABELLED else under
        elif part:
            under = ""
            going_on = [line[part.end() :].strip()]
            parts.append((f"{int(part['exercise'])}.{part['id'].lower()}", number, going_on))
        elif heading := _FIELD.match(folded):
            value = re.split(r"(?:^|\s)#(?![0-9])", line[heading.end() :])[0].strip().strip("*_`").strip()
            (variants if heading[1] else student).extend(filter(None, [value]))
            going_on = stray
        elif _FAREWELL.fullmatch(folded):  # what follows is a signature, not more of the last answer
            going_on = stray
            stray.append(line)
        else:
            going_on.append(line)
    entries = tuple([Entry(part, _typed(lines), number) for part, number, lines in parts])
    return AnswerFile(tuple(variants), tuple(student), entries, tuple(stray), tuple(nearly))


def _unjoined(text: str) -> Iterator[tuple[int, str]]:
    """The numbered lines. A label after a comment starts one, if the file has no line of its own for it."""
    lines = [
        (raw if raw.isascii() else unicodedata.normalize("NFC", raw).translate(_INVISIBLE)).strip()
        for raw in text.splitlines()
    ]
    inner = {
        k: found
        for k, line in enumerate(lines)
        if (comment := _COMMENT.search(line))
        and (
            found := [
                m for label in (_INNER_PART, _INNER_VARIANT) for m in label.finditer(line, comment.end())
            ]
        )
    }
    folded = list(map(_fold, lines)) if inner else []
    own = {f"{int(m['exercise'])}.{m['id'].lower()}" for m in map(_PART.match, folded) if m}
    named = any(m[1] for m in map(_FIELD.match, folded) if m)
    for k, line in enumerate(lines):
        cuts = sorted(m.start() for m in inner.get(k, ()) if (m[1] not in own if m.lastindex else not named))
        for start, end in pairwise([0, *cuts, len(line)]):
            yield k + 1, line[start:end].strip()


def _mentions(line: str, number: int) -> Iterator[Entry]:
    """The parts that a line may answer besides the one that it is read for."""
    label = _PLAIN_PART.match(line) or _PART.match(_fold(line))
    rest = line[label.end() :] if label else line
    if label and re.match(r"\s*#\s+[-(\[]?[0-9]", rest):
        rest = line  # "1.z: # 21"
    for found in _MENTIONED_PART.finditer(rest):
        yield Entry(found[1], rest[found.start() : found.start() + 200], number)


def _fold(line: str) -> str:
    return line.replace("\t", " ") if line.isascii() else "".join(map(_folded, line))


def _typed(lines: list[str]) -> str:
    first = lines[0]
    is_blank = not first or (first[0] == "#" and not re.match("#[0-9]", first))
    return "\n".join(lines[1:] if is_blank else lines)


def _folded(character: str) -> str:
    """One character for one, so that places in the folded line are places in the line."""
    if character.isspace():
        return " "
    if unicodedata.category(character) == "Pd":
        return "-"
    plain = unicodedata.normalize("NFKC", character)
    return plain if len(plain) == 1 else character
