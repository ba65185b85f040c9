"""The wheel holds everything, and runs the main job from outside the checkout."""

import json
import shutil
import subprocess
import sys
import zipfile

import pytest

import exgen
from tests.support import ROOT

SOURCES = ("exgen", "templates", "graders")


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    source = tmp_path_factory.mktemp("source")
    for name in SOURCES:
        shutil.copytree(ROOT / name, source / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, source)
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation"],
        cwd=source,
        check=True,
        capture_output=True,
    )
    return next((source / "dist").glob("*.whl"))


def test_the_wheel_holds_every_file_inside_the_package_and_runs_the_main_job(wheel, tmp_path):
    with zipfile.ZipFile(wheel) as archive:
        packed = {name for name in archive.namelist() if ".dist-info/" not in name}
        archive.extractall(tmp_path / "wheel")
    files = (path for name in SOURCES for path in (ROOT / name).rglob("*") if path.is_file())
    names = {path.relative_to(ROOT).as_posix() for path in files if path.suffix != ".pyc"}
    assert packed == {name if name.startswith("exgen/") else f"exgen/{name}" for name in names}

    def run(*arguments):
        start = (
            "import sys; sys.path[0] = 'wheel'; import exgen.cli as c; assert 'wheel' in c.__file__; c.main()"
        )
        return subprocess.run(
            [sys.executable, "-c", start, *arguments], cwd=tmp_path, check=True, capture_output=True
        )

    run("make", "quiz", "--seed", "42", "--variants", "1", "--engine", "typst")
    assert (tmp_path / "output/quiz-42/print.pdf").read_bytes().startswith(b"%PDF")
    (variant,) = json.loads((tmp_path / "output/quiz-42/teacher/exam.json").read_bytes())["variants"]
    answers = [
        f"{part['id']}: {part['answer']}" for exercise in variant["exercises"] for part in exercise["parts"]
    ]
    (tmp_path / "mine.txt").write_text("\n".join([f"variant: {variant['id']}", *answers]), encoding="utf-8")
    (marked,) = json.loads(run("grade", "output/quiz-42", "mine.txt", "--json", "--no-feedback").stdout)[
        "submissions"
    ]
    assert marked["score"] == marked["max"] == 10


def test_every_public_name_exists_and_is_documented():
    for name in set(exgen.__all__) - {"__version__"}:
        assert getattr(exgen, name).__doc__, name


def test_the_command_starts_without_the_library():
    start = "import sys, exgen.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", start], check=True, capture_output=True, text=True
    ).stdout.split()
    assert not {"numpy", "sympy", "jinja2", "flask", "exgen.lp.program", "exgen.exam"} & set(loaded)
