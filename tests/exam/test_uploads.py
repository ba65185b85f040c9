"""An exam file from a browser reaches no file, no code and no raw TeX."""

import pytest

from exgen.errors import InputError
from exgen.exam.exam_file import KEYS, UPLOAD_KEYS, preset_text, presets, read_exam_file, read_upload
from exgen.topics import registry

DUAL = '[[exercise]]\ntype = "dual"\n'
FILES = {
    "own.toml": "",
    "own.tex": "",
    "own.png": "",
    "own.lp": "max x + y\nx + y <= 1\n",
    "own.py": "raise SystemExit",
}


@pytest.mark.parametrize(
    "text",
    [
        'logo = "{}own.png"\n' + DUAL,
        'preamble = "{}own.tex"\n' + DUAL,
        "preamble = '\\relax'\n" + DUAL,
        'templates = "{}."\n' + DUAL,
        'plugins = ["{}own.py"]\n' + DUAL,
        'language = "{}own.toml"\n' + DUAL,
        'notation = "{}own.toml"\n' + DUAL,
        'notation = "{}own"\n' + DUAL,
        'notation.base = "{}own.toml"\n' + DUAL,
        'notation.name = "{}own.toml"\n' + DUAL,
        "messages.dual.title = '$\\relax$'\n" + DUAL,
        "text = '![a]({}own.png)'\n" + DUAL,
        DUAL + 'problem = "{}own.lp"',
        DUAL + 'like = "{}own.lp"',
        DUAL + "solution = '$\\input$'",
    ],
)
def test_it_is_refused_although_the_file_is_there(text, tmp_path, monkeypatch):
    for name, content in FILES.items():
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    for folder in ("", tmp_path.as_posix() + "/"):
        with pytest.raises(
            InputError, match=r"in the browser|uploaded exam|no folder|no notation|cannot hold"
        ):
            read_upload(text.format(folder), print)


def test_no_installed_type_is_looked_for(monkeypatch):
    monkeypatch.setattr(registry, "_installed", pytest.fail)
    for text in ('[[exercise]]\ntype = "mine"', '[[exercise]]\n[[exercise.question]]\ntype = "mine"'):
        with pytest.raises(InputError, match='no exercise type "mine"'):
            read_upload(text, print)


def test_a_new_setting_is_closed_until_it_is_listed():
    assert set(KEYS) - set(UPLOAD_KEYS) >= {"logo", "preamble", "templates", "messages", "plugins"}
    assert set(UPLOAD_KEYS) <= set(KEYS)


@pytest.mark.parametrize("name", presets())
def test_a_preset_means_the_same_as_an_upload(name):
    assert read_upload(preset_text(name), print).exam == read_exam_file(name, print).exam
