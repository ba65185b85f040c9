"""Write docs/exercises.md, and the pictures of the docs and the server: python docs/gallery.py"""

import io
import json
import tempfile
from dataclasses import replace
from itertools import product
from pathlib import Path

import pypdfium2
from PIL import Image, ImageOps

from exgen.document.messages import languages
from exgen.exam import sheets
from exgen.exam.dealing import Dealer
from exgen.exam.exam_file import preset_text, presets
from exgen.exam.starter import sample
from exgen.exam.stored import Heading
from exgen.render.pdf import write_pdf
from exgen.topics.registry import TYPES

DOCS = Path(__file__).parent
THUMBNAILS = DOCS.parent / "exgen" / "server" / "static" / "gallery"
INTRODUCTION = """\
# Exercise types

<!-- Written by docs/gallery.py. Edit the types, then run it again. -->

Each picture is the start of a sheet beside the start of its solution. `exgen make TYPE` builds one type
alone. [The exam file](exam-file.md) has the keys that all types share.
"""


def dealt(name):
    exam = sample(name)
    return exam, Dealer(exam).deal(1)


def row(*cells):
    return "| " + " | ".join(str(cell).replace("|", r"\|").replace("*", r"\*") for cell in cells) + " |"


def section(name):
    exam, variant = dealt(name)
    exercise = exam.exercise(variant.exercises[0])
    lines = [f"## {name}", "", exercise.summary[0].upper() + exercise.summary[1:] + ".", ""]
    lines += [f"![A sheet and a solution of type {name}](images/{name}.png)", ""]
    lines += [row("Option", "Default", "Values", "Meaning"), "|---|---|---|---|"]
    for key, option in exercise.takes.items():
        lines.append(row(f"`{key}`", f"`{json.dumps(option.default)}`", option.allowed(), option.meaning))
    lines += ["", "Parts: " + ", ".join(f"`{p.id}` ({p.weight})" for p in exercise.parts.values()) + "."]
    return "\n".join(lines) + "\n"


def page():
    table = [row(f"`{name}`", preset_text(name).splitlines()[0][2:]) for name in presets()]
    index = " · ".join(f"[{name}](#{name})" for name in TYPES)
    parts = "Parts are listed for the default options, with their default points."
    overview = "\n".join([index, "", parts, "", row("Preset", "What it is"), "|---|---|", *table, ""])
    return "\n".join([INTRODUCTION, overview, *map(section, TYPES)])


def picture(documents, path, scale, height):
    """The top of each document's first page, side by side, in sixteen greys."""
    pages = []
    with tempfile.TemporaryDirectory() as folder:
        for document in documents:
            write_pdf(document, pdf := Path(folder, "page.pdf"))
            image = pypdfium2.PdfDocument(pdf.read_bytes())[0].render(scale=scale, grayscale=True).to_pil()
            pages.append(ImageOps.expand(image.crop((0, 0, image.width, int(image.height * height))), 1, 160))
    whole = Image.new("L", (sum(each.width + 8 for each in pages) - 8, pages[0].height), 255)
    for k, each in enumerate(pages):
        whole.paste(each, (k * (each.width + 8), 0))
    whole.quantize(16).save(buffer := io.BytesIO(), "PNG", optimize=True, bits=4)
    path.write_bytes(buffer.getvalue())


def thumbnails():
    """For the server's gallery: the start of each type's worked solution, in each language."""
    THUMBNAILS.mkdir(exist_ok=True)
    for name, language in product(TYPES, languages()):
        exam, variant = dealt(name)
        solution = sheets.solution(replace(exam, language=language), variant)
        with tempfile.TemporaryDirectory() as folder:
            write_pdf(
                replace(solution, blocks=solution.blocks[-1:], fields=()), pdf := Path(folder, "page.pdf")
            )
            image = pypdfium2.PdfDocument(pdf.read_bytes())[0].render(scale=1.84, grayscale=True).to_pil()
        left, top = (image.width - 960) // 2, 212
        image = (
            image.crop((left, top, left + 960, top + 800)).reduce(2).point(lambda grey: round(grey / 32) * 32)
        )
        image = image.quantize(16)
        image.save(THUMBNAILS / f"{name}-{language}.png", optimize=True, bits=4)


def main():
    thumbnails()
    (DOCS / "images").mkdir(exist_ok=True)
    (DOCS / "exercises.md").write_text(page(), encoding="utf-8", newline="\n")
    for name in TYPES:
        exam, variant = dealt(name)
        documents = (make(exam, variant) for make in (sheets.sheet, sheets.solution))
        alone = [replace(each, blocks=each.blocks[-1:], fields=()) for each in documents]
        picture(alone, DOCS / "images" / f"{name}.png", 0.85, 0.7)
    exam, variant = dealt("simplex")
    exam = replace(exam, heading=Heading("Linear programming: midterm", "MATH 340", "15 January 2027", "2 h"))
    picture(
        [sheets.sheet(exam, variant), sheets.solution(exam, variant)], DOCS / "images/sheet.png", 1.25, 0.86
    )


if __name__ == "__main__":
    main()
