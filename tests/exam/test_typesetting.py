"""Every type's sheet and solution, set by the real engines."""

import subprocess
from dataclasses import replace
from functools import cache

import pypdfium2
import pytest

from exgen.document.notation import notation
from exgen.exam import sheets
from exgen.render.latex import to_latex
from exgen.render.look import Look
from exgen.render.pdf import Job, prepare, write_pdfs
from exgen.topics.registry import TYPES
from tests.exams import drawn_exam
from tests.support import need

CM = 72 / 2.54
STYLES = [("en", "tableau"), ("fr", "cj-zj")]


@cache
def everything():
    """With a network whose incidence matrix has more columns than amsmath's ten."""
    return drawn_exam(*TYPES, {"type": "network", "nodes": 7}, variants=1)


def documents(language, convention):
    exam = replace(everything(), language=language, notation=notation(convention))
    variant = exam.variants[0]
    key = sheets.key(exam, [sheets.key_section(exam, variant)])
    return sheets.sheet(exam, variant), sheets.solution(exam, variant), key


def typeset(some, engine, folder):
    jobs = [Job(folder / f"{k}.pdf", prepare(each, Look(), engine)) for k, each in enumerate(some)]
    write_pdfs(jobs, Look(), engine)
    return [job.path for job in jobs]


@pytest.mark.parametrize(("language", "convention"), STYLES)
def test_latex_sets_them_with_no_overfull_box(language, convention, tmp_path):
    for document in documents(language, convention):
        (tmp_path / "a.tex").write_bytes(to_latex(document, Look()).encode())
        command = [need("pdflatex"), "-interaction=nonstopmode", "-draftmode", "a.tex"]
        log = subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout
        assert [line for line in log.splitlines() if line.startswith(b"Overfull")] == []


@pytest.mark.parametrize(("language", "convention"), STYLES)
def test_typst_sets_them_within_the_margins(language, convention, tmp_path):
    for path in typeset(
        [replace(each, variant="") for each in documents(language, convention)], "typst", tmp_path
    ):
        with pypdfium2.PdfDocument(path) as file:
            for page in file:
                ink = page.render(scale=0.5, grayscale=True).to_pil().point(lambda v: 255 * (v < 200))
                left, _, right, bottom = (2 * side for side in ink.getbbox())
                assert left > 1.8 * CM and right < 19.2 * CM and bottom < 28.9 * CM


@pytest.mark.parametrize("engine", ["latex", "typst"])
def test_a_tall_first_box_stays_under_its_prompt(engine, tmp_path):
    if engine == "latex":
        need("pdflatex")
    exams = [drawn_exam({"type": "open", "question": "Why?", "lines": k}, variants=1) for k in (16, 20, 24)]
    for path in typeset([sheets.sheet(exam, exam.variants[0]) for exam in exams], engine, tmp_path):
        with pypdfium2.PdfDocument(path) as file:
            assert "a) Write your answer" in file[len(file) - 1].get_textpage().get_text_range()
