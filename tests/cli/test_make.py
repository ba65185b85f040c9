"""make, check, init and list, run as a teacher runs them."""

import json
import os
import signal
import subprocess
import sys
import time

import pytest

from exgen.topics.registry import TYPES
from tests.support import exgen


def test_from_init_to_check(tmp_path):
    assert exgen("init", "quiz", cwd=tmp_path).returncode == 0
    made = exgen("make", "exam.toml", "--seed", 7, "--lang", "fr", cwd=tmp_path, env={"PATH": ""})
    assert made.returncode == 0
    assert [line for line in made.stderr.splitlines() if "Typst" in line] != []
    built = tmp_path / "output" / "exam-7"
    ids = [variant["id"] for variant in json.loads((built / "teacher/exam.json").read_bytes())["variants"]]
    wanted = ["students/{}.pdf", "students/{}.txt", "teacher/solutions/{}.pdf", "teacher/tex/{}-sheet.tex"]
    assert len(ids) == 4
    assert all((built / name.format(variant)).is_file() for name in wanted for variant in ids)
    assert exgen("check", built).returncode == 0

    stored = json.loads((built / "teacher/exam.json").read_bytes())
    stored["variants"][2]["exercises"][0]["parts"][-2]["answer"] = "12345"
    (built / "teacher/exam.json").write_text(json.dumps(stored), encoding="utf-8")
    checked = exgen("check", built)
    assert checked.returncode == 1
    assert f"variant {ids[2]}, exercise 1: the model answer to 1.z" in checked.stdout


@pytest.mark.parametrize(
    ("arguments", "told"),
    [
        (["make", "quizz"], 'Did you mean "quiz"?'),
        (["make", "nowhere.toml"], "nowhere.toml: there is no such file"),
        (["make", "--notation", "lamda"], 'Did you mean "lambda"?'),
        (["make", "--variants", "0"], "--variants from 1"),
        (["make", "--variants", "100000000"], "limit of 10000"),
        (["check", "."], "not a built exam"),
    ],
)
def test_bad_input_gets_one_line_and_writes_nothing(tmp_path, arguments, told):
    result = exgen(*arguments, cwd=tmp_path)
    assert (result.returncode, result.stderr.count("\n")) == (2, 1)
    assert told in result.stderr
    assert list(tmp_path.iterdir()) == []


def test_list_names_every_type_on_any_console():
    ascii_only = {"PYTHONIOENCODING": "ascii", "LC_ALL": "C", "PYTHONUTF8": "0"}
    listed = exgen("list", env=ascii_only).stdout
    assert all(f"  {name} " in listed for name in TYPES)
    assert "max_denominator = 4" in exgen("list", "simplex", env=ascii_only).stdout


@pytest.mark.skipif(os.name == "nt", reason="needs signals and process groups")
def test_an_interrupt_leaves_no_folder_and_no_process(tmp_path):
    command = [sys.executable, "-m", "exgen", "make", "simplex", "--variants", "600", "--out", "out"]
    with subprocess.Popen(command, cwd=tmp_path, start_new_session=True, stderr=subprocess.PIPE) as build:
        while build.poll() is None and not any(tmp_path.glob(".*/exam/students/*.txt")):
            time.sleep(0.05)
        build.send_signal(signal.SIGTERM)
        assert b"Traceback" not in build.communicate()[1]
    assert build.returncode not in (0, -signal.SIGTERM)
    assert list(tmp_path.iterdir()) == []
    with pytest.raises(ProcessLookupError):
        for _ in range(200):  # the watchdog ends with it, and is then reaped by the system
            os.killpg(build.pid, 0)
            time.sleep(0.05)
