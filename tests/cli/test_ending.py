import errno
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import exgen
from exgen.errors import ExgenError
from exgen.files import full_disk

ROOT = Path(exgen.__file__).parents[1]


@pytest.mark.skipif(not hasattr(os, "fork"), reason="elsewhere the signal cannot be caught at all")
def test_sigterm_ends_a_run_inside_native_code():
    code = "from exgen.cli.ending import *; end_on_signals(0.1); print(flush=True); sum(range(10**14))"
    with subprocess.Popen([sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE) as run:
        try:
            run.stdout.readline()
            with pytest.raises(subprocess.TimeoutExpired):
                run.wait(0.3)
            run.terminate()
            assert run.wait(30) in (-signal.SIGKILL, -signal.SIGINT)
        finally:
            run.kill()


def solving(tmp_path, **streams):
    (path := tmp_path / "a.txt").write_text("max x; x <= 1; x >= 0")
    environment = os.environ | {"PYTHONIOENCODING": "cp1252"}
    return subprocess.run(
        [sys.executable, "-m", "exgen", "solve", path], cwd=ROOT, env=environment, **streams
    )


def test_redirected_output_is_utf8(tmp_path):
    assert "≤" in solving(tmp_path, capture_output=True).stdout.decode("utf-8")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_output_to_a_full_disk(tmp_path):
    with Path("/dev/full").open("w") as full:
        done = solving(tmp_path, stdout=full, stderr=subprocess.PIPE, text=True)
    assert done.returncode == 1 and done.stderr.count("\n") == 1 and "the disk is full" in done.stderr


def test_a_build_on_a_full_disk(tmp_path, monkeypatch):
    def fail(*_):
        raise OSError(errno.ENOSPC, "")

    monkeypatch.setattr(Path, "write_bytes", fail)
    with pytest.raises(ExgenError, match="out: the disk is full"):
        exgen.make("dual", variants=1, out=tmp_path / "out", engine="none")
    assert not list(tmp_path.iterdir())
    assert full_disk.full_disk(ExgenError("TeX stopped"), tmp_path) is None
    monkeypatch.setattr(full_disk, "NEARLY_NOTHING", 10**30)
    assert "the disk is full" in str(full_disk.full_disk(ExgenError("TeX stopped"), tmp_path))
