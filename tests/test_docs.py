import re
import runpy

import pytest

from exgen.exam.exam_file import read_exam_file
from exgen.topics.registry import TYPES
from tests.support import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def first_block(page, language):
    return re.search(f"```{language}\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)[1]


def test_the_gallery_is_current():
    fresh = runpy.run_path(str(ROOT / "docs" / "gallery.py"))["page"]()
    assert (ROOT / "docs" / "exercises.md").read_text(encoding="utf-8") == fresh, (
        "run: python docs/gallery.py"
    )


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_pictures_lead_somewhere(page):
    text = re.sub("`[^`\n]+`", "", page.read_text(encoding="utf-8"))
    targets = re.findall(r'(?:\]\(|src=")(?!https?:)([^)#"\s]+)', text)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_everything_preset_has_every_type():
    assert [plan.type for plan in read_exam_file("everything", pytest.fail).exam.plans] == list(TYPES)


def test_the_example_exam_file_is_read(tmp_path):
    (tmp_path / "exam.toml").write_text(first_block("docs/exam-file.md", "toml"), encoding="utf-8")
    (tmp_path / "paint.lp").write_text("max 5x + 4y\n6x + 4y <= 24\nx, y >= 0\n", encoding="utf-8")
    assert read_exam_file(tmp_path / "exam.toml", pytest.fail).exam.plans[1].problem.c == (5, 4)
