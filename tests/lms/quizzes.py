"""Moodle's and Canvas's parts in a quiz, acted from their documented rules, and a student who takes it."""

import html
import io
import re
import zipfile
from dataclasses import dataclass, replace
from fractions import Fraction
from xml.etree import ElementTree

from exgen.lp.numbers import BigM, split_m

BOX = "\0"
_GAP = re.compile(r"\{([0-9]*):([A-Z_]+):(.+?)(?<!\\)\}", re.DOTALL)
_ALTERNATIVE = re.compile(r"(?:(=)|%(-?[0-9]+)%)?(.+?)(?:(?<!\\)#.*)?", re.DOTALL)
_PART = re.compile(r"<strong>([a-z]+(?:\.[0-9]+)?)\)</strong>\u2003")


@dataclass
class Box:
    weight: int
    answers: list  # (text, credit)
    menu: bool = False

    def credit(self, typed):
        if self.menu:
            (credit,) = [credit for label, credit in self.answers if label == typed]
            return credit
        matches = (
            credit for answer, credit in self.answers if answer.lower() == typed.strip(" \t\n").lower()
        )
        return next(matches, 0)


@dataclass
class Question:
    name: str
    text: str  # with BOX in place of each box
    boxes: list
    points: Fraction
    feedback: str
    files: dict
    ids: dict | None = None  # by label

    @property
    def parts(self):
        """The HTML and the boxes under each part's id."""
        _, *pieces = _PART.split(self.text)
        boxes = iter(self.boxes)
        return {
            self.ids[label]: (text, [next(boxes) for _ in range(text.count(BOX))])
            for label, text in zip(pieces[::2], pieces[1::2], strict=True)
            if BOX in text
        }

    def of(self, exam):
        stored = exam.variants[0].exercises[int(re.search("[0-9]+", self.name)[0]) - 1]
        return replace(self, ids={part.label.removeprefix(stored.id): part.id for part in stored.parts})


def share(boxes, typed):
    earned = sum(box.weight * box.credit(text) for box, text in zip(boxes, typed, strict=True))
    return Fraction(earned) / sum(box.weight for box in boxes)


def moodle_categories(data):
    """The question elements under each category's path."""
    categories = {}
    for question in ElementTree.fromstring(data):
        if question.get("type") == "category":
            current = categories[question.findtext("category/text")] = []
        else:
            current.append(question)
    return categories


def moodle_import(data):
    return {path: list(map(_cloze, questions)) for path, questions in moodle_categories(data).items()}


def _cloze(question):
    assert question.get("type") == "cloze"
    source = question.findtext("questiontext/text")
    assert "{#" not in source
    boxes = [_cloze_box(*found) for found in _GAP.findall(source)]
    files = {}
    for field in ("questiontext", "generalfeedback"):
        own = {file.get("name"): file.text for file in question.findall(f"{field}/file")}
        assert set(re.findall(r'"@@PLUGINFILE@@/([^"]+)"', question.findtext(f"{field}/text"))) == set(own)
        files |= own
    name, feedback = question.findtext("name/text"), question.findtext("generalfeedback/text")
    points = Fraction(question.findtext("defaultgrade"))
    return Question(name, _GAP.sub(BOX, source), boxes, points, feedback, files)


def _cloze_box(weight, kind, alternatives):
    assert kind in ("SHORTANSWER", "MULTICHOICE")  # NUMERICAL would take 3/4 for 3
    menu, answers = kind == "MULTICHOICE", []
    for alternative in re.split(r"(?<!\\)~", alternatives):
        right, percent, text = _ALTERNATIVE.fullmatch(alternative).groups()
        text = html.unescape(text).replace("\\}", "}").replace("\\#", "#")
        answers.append((html.unescape(text) if menu else text, 1 if right else Fraction(percent or 0) / 100))
    assert menu or "*" not in alternatives  # a wildcard would let wrong answers through
    assert any(credit == 1 for _, credit in answers) and len(answers) > menu
    return Box(int(weight or 1), answers, menu)


def canvas_import(data):
    archive = zipfile.ZipFile(io.BytesIO(data))
    manifest = ElementTree.fromstring(archive.read("imsmanifest.xml"))
    listed = {file.get("href") for file in manifest.iterfind(".//{*}file")}
    assert listed == set(archive.namelist()) - {"imsmanifest.xml"}
    path = manifest.find(".//{*}resource[@type='imsqti_xmlv1p2']/{*}file").get("href")
    quiz, groups = ElementTree.fromstring(archive.read(path)), {}
    idents = [item.get("ident") for item in quiz.iterfind(".//{*}item")]
    assert len(set(idents)) == len(idents)
    for group in quiz.iterfind("{*}assessment/{*}section/{*}section"):
        assert group.findtext(".//{*}selection_number") == "1"
        points = Fraction(group.findtext(".//{*}points_per_item"))
        groups[group.get("title")] = [_item(item, points, archive) for item in group.iterfind("{*}item")]
    return groups


def _item(item, points, archive):
    fields = {field[0].text: field[1].text for field in item.iterfind(".//{*}qtimetadatafield")}
    assert fields["question_type"] == "fill_in_multiple_blanks_question"
    assert Fraction(fields["points_possible"]) == points
    text, places = item.findtext("{*}presentation/{*}material/{*}mattext"), []
    assert len(text) <= 16_384 and len(item.findtext("{*}itemfeedback//{*}mattext")) <= 5 * 1024
    blanks = item.findall(".//{*}response_lid")
    for blank in blanks:
        # Canvas takes every label for right; the standard asks the conditions. They must agree.
        labels = {
            each.get("ident"): each.findtext(".//{*}mattext")
            for each in blank.iterfind(".//{*}response_label")
        }
        scored = item.iterfind(f".//{{*}}varequal[@respident='{blank.get('ident')}']")
        assert {test.text for test in scored} == set(labels)
        mark = f"[{blank.get('ident').removeprefix('response_')}]"
        assert text.count(mark) == 1
        places.append((text.index(mark), mark, Box(1, [(typed, 1) for typed in labels.values()])))
    assert abs(sum(Fraction(add.text) for add in item.iterfind(".//{*}setvar")) - 100) < Fraction(1, 1000)
    for _, mark, _ in places:
        text = text.replace(mark, BOX)
    feedback = item.findtext("{*}itemfeedback[@ident='general_fb']//{*}mattext")
    files = {path: archive.read(path) for path in re.findall(r'FILEBASE%24/([^"]+)"', text + feedback)}
    return Question(item.get("title"), text, [box for *_, box in sorted(places)], points, feedback, files)


def filled(kind, value, style, text, boxes, spell=str):
    """What a student who holds this value enters in the part's boxes, by the notes on the question."""
    menu, none = boxes[0].menu, str(style.say("answer.none"))
    if kind.name == "choice" and "<br>A. " in text:
        return ["ABCDEFGHIJ"[[*kind.options, None].index(value)]]
    if value is None:
        return [none] * len(boxes)
    if kind.name == "choice" or (menu and kind.name in ("set", "pivot")):
        return [str(kind.show(value, style))]
    if kind.name in ("set", "pivot"):
        return [_names(kind, sorted(value) if kind.name == "set" else value)]
    if kind.name == "sets":
        members = sorted(map(sorted, value))
        sets = [str(kind.show({frozenset(m)}, style)) if menu else _names(kind, m) for m in members]
        return sets + [none] * (len(boxes) - len(sets))
    if kind.name == "programme":
        return _programme(value, style, menu)
    if kind.name == "interval":
        return [far if end is None else spell(end) for end, far in zip(value, ("-inf", "+inf"), strict=True)]
    numbers = list(map(spell, _numbers(kind, value, style, text)))
    return numbers + [none] * (len(boxes) - len(numbers))


def _names(kind, positions):
    return ", ".join(kind.names[j].typed for j in positions) or "{}"


def _programme(value, style, menu):
    typed = [value.sense, *(row.rel for row in value.rows), *value.signs]
    shown = {"<=": "≤", ">=": "≥", "<=0": "≤ 0", ">=0": "≥ 0", "free": str(style.say("bank.free"))}
    shown[value.sense] = str(style.say(f"programme.{value.sense}"))
    return [shown.get(word, word) for word in typed] if menu else typed


def _numbers(kind, value, style, text):
    if kind.name == "number":
        return [value]
    if kind.name == "vector":
        return value[: len(kind.names)]
    if kind.name == "tableau":
        return _tableau(kind, value, style.notation, str(style.say("bank.column", k=1)) in text)
    return [x for row in (sorted(value) if kind.name == "points" else value) for x in row]


def _tableau(kind, grid, notation, non_basic):
    *body, objective = grid

    def basic(row):
        return next(j for j, x in enumerate(row) if x == 1 and sum(bool(other[j]) for other in grid) == 1)

    body = sorted(body, key=basic)
    left_out = set(map(basic, body)) if non_basic else ()
    if notation.layout == "dictionary":
        body = [(*(0 if j == basic(row) else -x for j, x in enumerate(row[:-1])), row[-1]) for row in body]
    *body, objective = ([x for j, x in enumerate(row) if j not in left_out] for row in (*body, objective))
    if notation.layout == "dictionary":
        body = [(row[-1], *row[:-1]) for row in body]
        objective = (objective[-1], *objective[:-1])
    if any(isinstance(cost, BigM) for cost in kind.frame.c):
        objective = [split_m(entry)[term] for term in (0, 1) for entry in objective]
    first = notation.objective_row == "first" and notation.layout != "cj-zj"
    return [Fraction(x) for row in ([objective, *body] if first else [*body, objective]) for x in row]
