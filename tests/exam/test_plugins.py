"""The example of docs/adding-a-type.md, used as a lecturer would."""

import json
import re

import pytest

from exgen.exam.folder import Folder
from tests.exams import perfect_file
from tests.support import ROOT, exgen

PAGE = (ROOT / "docs" / "adding-a-type.md").read_text(encoding="utf-8")
CODE, MESSAGES, EXAM, _ = re.findall(r"```\w+\n(.*?)```", PAGE, re.DOTALL)


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    for name, text in {"unused.py": CODE, "unused.en.toml": MESSAGES, "exam.toml": EXAM}.items():
        (tmp_path / name).write_text(text, encoding="utf-8")
    return lambda *arguments, **env: exgen(*arguments, cwd=tmp_path, env=env)


def test_it_is_built_checked_and_marked_only_where_it_was_named(run, tmp_path):
    assert run("make", "exam.toml", "--seed", 1, "--engine", "none", "--out", "out").returncode == 0
    assert run("check", "out").returncode == 0
    variant = Folder(tmp_path / "out").exam().variants[0]
    (tmp_path / "paper.txt").write_text(perfect_file(variant), encoding="utf-8")
    assert json.loads(run("grade", "out", "paper.txt", "--json").stdout)["submissions"][0]["score"] == 3
    assert "cannot carry" in run("export", "gradescope", "out").stderr
    elsewhere = run("grade", "out", "paper.txt", XDG_CONFIG_HOME=str(tmp_path / "other"))
    assert elsewhere.returncode and "is not known on this machine" in elsewhere.stderr


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("RIGHT if given == self.left", "RIGHT if given", "a neighbour's answers earn most"),
        ('self.say("check")', 'self.say("chek")', "unused.py, line 23: KeyError"),
        ("def solution(self):", "def solution(self)", "unused.py, line 25: SyntaxError"),
    ],
)
def test_a_faulty_type_is_told(run, tmp_path, old, new, told):
    (tmp_path / "unused.py").write_text(CODE.replace(old, new), encoding="utf-8")
    checked = run("check", "unused.py")
    assert checked.returncode and told in checked.stdout + checked.stderr


def test_an_installed_package_offers_it(run, tmp_path):
    (info := tmp_path / "course-1.dist-info").mkdir()
    (info / "METADATA").write_text("Name: course\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[exgen.types]\nunused = unused:Unused\n")
    (tmp_path / "exam.toml").write_text(EXAM.partition("\n")[2])
    assert run("make", "exam.toml", "--engine", "none", "--out", "out").returncode == 0
    assert "How much of each" in next((tmp_path / "out/students").glob("*.txt")).read_text(encoding="utf-8")
