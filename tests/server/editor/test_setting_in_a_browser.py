"""From an empty folder to marked scans, in Chromium. EXGEN_SCREENSHOTS names a folder for pictures."""

import os
import zipfile
from importlib.resources import files

import pypdfium2
import pytest

from tests.server.harness import in_process


def is_formula(node):
    """axe does not read MathML, so it takes a heading such as x₁ for an empty one."""
    return node["html"].startswith("<th") and "exg-cell" in node["html"]


@pytest.mark.slow
@pytest.mark.parametrize(("language", "width"), [("en", 1366), ("fr", 390)])
def test_a_lecturer_sets_an_exam(browse, tmp_path, language, width):
    from playwright.sync_api import expect

    expect.set_options(timeout=60_000)
    axe, faults = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8"), []
    (course := tmp_path / "course").mkdir()

    def look(name):
        page.wait_for_load_state()
        page.evaluate("scrollTo(0, 0)")
        page.evaluate(axe)
        found = page.evaluate("axe.run({resultTypes: ['violations']}).then(report => report.violations)")
        faults.extend(
            (name, each["id"], n["html"]) for each in found for n in each["nodes"] if not is_formula(n)
        )
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append((name, "too wide"))
        if folder := os.environ.get("EXGEN_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{language}-setting-{name}.png", full_page=True)

    def fetched(name):
        with page.expect_download(timeout=120_000) as download:
            page.click(f"a[href$='/{name}']", timeout=120_000)
        return download.value.path()

    with in_process(course, "--workers", 1) as (_, _, link):
        page = browse(link, viewport={"width": width, "height": 800}, locale=language)
        page.click("main a[href='/teacher/exams']")
        page.check("[value=dual]")
        expect(page.locator("label:has([value=dual]) img")).to_have_js_property("naturalWidth", 480)
        look("start")
        page.click(".bar button")

        page.fill("[name=title]", "Partiel <b>")
        page.fill("[name='exercise.1.variables']", "2")
        expect(page.locator("#sheet")).to_contain_text("Partiel <b>")
        page.click("[value='add 0']")
        page.click("[value='remove 2']")
        expect(page.locator("fieldset")).to_have_count(1)
        look("form")

        page.click("[data-pane=text]")
        text = page.input_value("[name=source]").replace("[[", "# Mine\n[[")
        page.fill("[name=source]", text + "constraints = 99\n")
        expect(page.locator(".source li").nth(text.count("\n"))).to_have_class("bad")
        look("error")
        page.click("[data-pane=form]")
        page.fill("[aria-invalid]", "2")
        expect(page.locator("#faults .bad")).to_have_count(0)
        page.click("[data-pane=solution]")
        look("solution")
        page.click("#next")

        page.set_input_files(
            "[name=roster]", {"name": "L3.csv", "mimeType": "text/csv", "buffer": b"nom\nAda"}
        )
        look("class")
        assert faults == []
        if not os.environ.get("CI"):  # typesetting and scanning take a while
            return
        page.click("#class button")
        expect(page.locator("progress").first).to_be_visible()
        printed = pypdfium2.PdfDocument(fetched("print.pdf").read_bytes())
        assert "Ada" in printed[0].get_textpage().get_text_range()
        assert (course / "exam-1/exam.toml").read_text("utf-8").endswith("variables = 2\nconstraints = 2\n")

        printed[0].render(scale=2.5).to_pil().save(scan := tmp_path / "copie é.tif")  # several pieces
        page.set_input_files("[name=scans]", scan)
        page.click("#scans button")
        page.click("#grade button", timeout=120_000)
        assert len(zipfile.ZipFile(fetched("feedback.zip")).namelist()) == 1
        look("built")
        page.click("#grade a.main")
        expect(page.locator("form[action$='/papers/grades']")).to_be_visible()
        page.go_back()
        page.click("main a[href='/a/1/teacher']")
        page.click("form[action$=publish] button")
        expect(page.locator(".notice.good")).to_be_visible()
    assert faults == []
