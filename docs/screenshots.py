"""Take the manual's pictures from the real pages: python -m docs.screenshots

It needs the extra `test` and Chromium. The handwriting is simulated.
"""

import shutil
import tempfile
from pathlib import Path

import numpy as np
import pypdfium2
from PIL import Image, ImageOps
from playwright.sync_api import sync_playwright

import exgen
from exgen.exam.exam_file import preset_text
from exgen.exam.folder import Folder
from exgen.server import schedule
from exgen.server.review import loopback
from exgen.server.served_course import Config
from tests.scan.test_intake import written
from tests.server.harness import in_process, in_thread, threaded
from training import papers

IMAGES = Path(__file__).parent / "images"
CLASS = ("Lina Roux", "Ada Byron", "Omar Haddad", "Mei Chen", "Jon Berg", "Eva Novak")
Z = "1.z:1"


def keep(name, image):
    image.convert("RGB").quantize(64, Image.Quantize.FASTOCTREE).save(IMAGES / f"{name}.png", optimize=True)


def pages(pdf, scale):
    return [ImageOps.expand(page.render(scale).to_pil(), 1, "grey") for page in pypdfium2.PdfDocument(pdf)]


def printed(home):
    (home / "story.toml").write_text(preset_text("story").replace('"questions"', '"answer-sheet"'), "utf-8")
    exgen.make(home / "story.toml", seed=1, variants=1, out=home / "story")
    questions, *_, answers = pages(next((home / "story/students").glob("*.pdf")), 1)[:3]
    both = Image.new("RGB", (2 * questions.width + 8, questions.height), "white")
    both.paste(questions), both.paste(answers, (questions.width + 8, 0))
    keep("print", both)


def marked(folder, home):
    """The first student gives −z for z on paper, and the last in a typed file. The others err at random."""
    *on_paper, typed = folder.exam().variants
    (pile := home / "pile").mkdir()
    rng = np.random.default_rng(0)
    for k, variant in enumerate(on_paper):
        keys = {b["id"]: b["key"] for b in papers.boxes_of(folder.root, variant.id) if b["kind"] == "number"}
        errors = {box: f"{rng.integers(-20, 40)}{'/2' * (len(key) > 2)}" for box, key in keys.items() if key}
        for number, page in enumerate(written(folder, variant.id, k, errors if k else {Z: f"-{keys[Z]}"})):
            Image.fromarray(papers.taken(page, rng, "grey", 200)).save(pile / f"{k}-{number}.png")
    lines = [f"{part.id}: {'-' * (part.id == '1.z')}{part.answer}" for part in typed.parts]
    (pile / "typed.txt").write_text("\n".join([f"variant: {typed.id}", *lines]), "utf-8")
    exgen.grade(folder.root, pile, feedback=True)
    for name, variant, k, height in (("marked", on_paper[0], 1, 1), ("feedback", typed, 0, 0.8)):
        page = pages(next((folder.root / "grades/feedback").glob(f"{variant.id}*")), 1.2)[k]
        keep(name, page.crop((0, 0, page.width, int(page.height * height))))


def shoot(name, page):
    page.screenshot(path=IMAGES / f"{name}.png")
    keep(name, Image.open(IMAGES / f"{name}.png"))


def in_the_browser(folder, page):
    with threaded(loopback.review_app(*loopback.opened(folder, None, print), "secret")) as port:
        page.set_viewport_size({"width": 1100, "height": 460})
        page.goto(f"http://127.0.0.1:{port}/secret/boxes")
        shoot("review", page)
    page.set_viewport_size({"width": 1200, "height": 720})
    with in_process(folder.root.parent, "--workers", 1) as (_, address, link):
        page.goto(link)
        page.goto(f"{address}/teacher/exams")
        page.click("[value=story]")
        page.locator("#sheet", has_text="A batch of cakes").wait_for(timeout=60_000)
        shoot("editor", page)
    page.context.clear_cookies()
    with in_thread(Config(folder.root.parent, None)) as server:
        schedule.publish(server.site, published=True)
        page.goto(server.link())
        page.goto(f"{server.url}/a/1/")
        for name, text in server.right().items():
            if name.startswith("1.pivot1:"):
                page.select_option(f'[name="{name}"]', text)
            elif name.startswith("1.tableau1:"):
                page.fill(f'[name="{name}"]', text)
        page.get_by_text("Draft saved").wait_for()
        page.get_by_text("Exercise 1.").first.evaluate("heading => heading.scrollIntoView()")
        shoot("answering", page)


def main():
    with tempfile.TemporaryDirectory() as name, sync_playwright() as playwright:
        home = Path(name)
        printed(home)
        (home / "class.csv").write_text("\n".join(["name", *CLASS]), "utf-8")
        folder = Folder(home / "lp" / "quiz")
        exgen.make("quiz", seed=1, roster=home / "class.csv", out=folder.root)
        marked(folder, home)
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        in_the_browser(folder, browser.new_page(locale="en-GB"))


if __name__ == "__main__":
    main()
