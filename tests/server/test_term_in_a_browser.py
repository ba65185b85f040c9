"""A term in Chromium, as lecturer, assistant and student. EXGEN_SCREENSHOTS names a folder for pictures."""

import os
from dataclasses import replace
from importlib.resources import files

import pytest

from exgen.server import marks
from tests.exams import drawn_exam
from tests.server.harness import EXERCISES, ROSTER, titled, write_folder

PROOF = {"type": "open", "text": "Why is an optimum at a vertex?", "solution": "By convexity.", "points": 3}


def is_formula(node):
    return (
        node["html"].startswith("<th")
        and "has-visible-text" in str(node["any"])
        and "exg-cell" in node["html"]
    )


@pytest.mark.slow
@pytest.mark.parametrize(("language", "width"), [("en", 1280), ("fr", 390)])
def test_a_term(browse, start, tmp_path, language, width):
    axe = (files("axe_playwright_python") / "axe.min.js").read_text(encoding="utf-8")
    exam = drawn_exam(*EXERCISES, PROOF, students=ROSTER, language=language)
    exam = replace(exam, heading=replace(exam.heading, course="MATH 301"))
    for k in (1, 2, 3):
        write_folder(tmp_path / "course" / f"week-{k}", titled(exam, f"Simplex {k}"))
    server, faults = start(folder=tmp_path / "course"), []
    essay = list(server.site.paper(server.seat()).questions)[-1]

    def visit(link):
        return browse(link, viewport={"width": width, "height": 800})

    def look(page, name):
        page.wait_for_load_state()
        page.evaluate(axe)
        found = page.evaluate("axe.run({resultTypes: ['violations']}).then(report => report.violations)")
        # axe does not read MathML, so it takes a heading such as x₁ for an empty one.
        found = [each for each in found if not all(map(is_formula, each["nodes"]))]
        faults.extend((name, each["id"], each["nodes"][0]["html"]) for each in found)
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append((name, "too wide"))
        assert page.get_attribute("html", "lang") == language
        if folder := os.environ.get("EXGEN_SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{language}-{name}.png", full_page=True)

    def press(page, selector):
        with page.expect_navigation():
            page.click(selector)

    def key(page, name):
        with page.expect_navigation():
            page.keyboard.press(name)

    teacher = visit(f"{server.url}/enter?key={server.site.course.teacher_token}")
    press(teacher, "nav [href$=assistants]")
    teacher.fill("[name=assistant]", "Marker")
    press(teacher, "main button")
    look(teacher, "assistants")
    assistants_link = teacher.inner_text("main code")
    press(teacher, "nav [href$=links]")
    look(teacher, "links")
    press(teacher, "text=Ada Byron")
    teacher.fill("[name=percent]", "33")
    look(teacher, "person")
    press(teacher, "main button >> nth=0")
    teacher.goto(server.url + "/a/1/teacher")
    teacher.fill("[name=minutes]", "60")
    teacher.fill("[name=closes]", "2099-01-15T12:00")
    press(teacher, "[action$=settings] button")
    look(teacher, "class")
    press(teacher, "[action$=publish] button")
    press(teacher, "header a")
    look(teacher, "assignments")

    ada = visit(server.link())
    look(ada, "contents")
    press(ada, "text=Simplex 1")
    look(ada, "timer")
    assert "80 minutes" in ada.inner_text("main")
    press(ada, "main button")
    for k in (0, 1):
        student = server.student(k).open("/a/1/")
        student.shown(student.press("/a/1/start"))
        student.press("/a/1/submit", {**server.right(k), f"{essay}:text": "The set is convex."})

    assistant = visit(assistants_link)
    press(assistant, "text=Simplex 1")
    press(assistant, "nav [href$=marking]")
    look(assistant, "piles")
    press(assistant, "main a:has(strong)")
    assistant.keyboard.type("/Say why.")
    assistant.keyboard.press("Escape")
    key(assistant, "2")
    look(assistant, "marking")
    key(assistant, "f"), key(assistant, "u"), key(assistant, "a")
    given = [marks.hand_marks(server.site, seat)[essay] for seat in server.site.seats()]
    assert [(each.score, each.comment) for each in given] == [("2", "Say why.")] * 2

    teacher.goto(server.url + "/a/1/teacher/marking/1.tableau1?all=1")
    teacher.click("details:has([name=how]) summary")
    look(teacher, "reweigh")
    press(teacher, "[value=void]")
    press(teacher, "nav a >> nth=0")
    press(teacher, "[action$=release] button")
    ada.goto(server.url + "/a/1/")
    ada.select_option("#queries select", essay)
    ada.fill("#queries textarea", "I did say why.")
    press(ada, "#queries button")
    press(assistant, "nav [href$=queries]")
    assistant.fill("textarea", "Convexity alone is not enough.")
    look(assistant, "queries")
    press(assistant, "main button")
    ada.reload()
    assert "not enough" in ada.inner_text("#queries")
    look(ada, "result")
    for path in ("/a/1/teacher/report", "/a/1/teacher/students/1/view", "/teacher/term"):
        teacher.goto(server.url + path)
        look(teacher, path.rpartition("/")[2])
    assert faults == []
