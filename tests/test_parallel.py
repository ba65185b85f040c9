import math
import os
import signal
import subprocess
import sys
import time

import pytest

from exgen import parallel
from tests.support import ROOT
from tests.workers import fatal_elsewhere, where


@pytest.fixture(autouse=True)
def eager(monkeypatch):
    monkeypatch.setattr(parallel, "WORTH_A_WORKER", 0)
    monkeypatch.setattr(parallel, "cores", lambda: 2)


def test_workers_share_the_work_and_keep_the_order(tmp_path):
    told = []
    results = parallel.mapped(where, (os.getpid(), tmp_path / "seen"), range(40), told.append)
    assert [item for item, _ in results] == list(range(40))
    assert len({process for _, process in results}) > 1
    assert sum(told) == 40


def test_an_error_is_raised_as_without_workers():
    with pytest.raises(ValueError, match=r"math domain error|positive"):
        parallel.mapped(math.log, 2, [*range(2, 50), -1])


def test_a_stream_takes_its_items_only_as_they_are_needed(monkeypatch):
    monkeypatch.setattr(parallel, "cores", lambda: 1)
    items = iter(range(10))
    assert next(parallel.streamed(pow, 2, items, 10)) == 1
    assert next(items) == 1


def test_the_work_of_a_worker_that_dies_is_done_here():
    assert parallel.mapped(fatal_elsewhere, os.getpid(), range(200)) == list(range(200))


SCRIPT = """
import os, pathlib, signal, sys
from exgen import parallel
from tests import workers
parallel.WORTH_A_WORKER, parallel.cores = 0, lambda: 2
signal.signal(signal.SIGTERM, signal.default_int_handler)
signal.signal(signal.SIGINT, signal.default_int_handler)
print("started", flush=True)
try:
    work = getattr(workers, sys.argv[1])
    print(len({pid for _, pid in parallel.mapped(work, (os.getpid(), pathlib.Path("seen")), range(40))}) > 1)
except KeyboardInterrupt:
    sys.exit(130)
"""


def script(folder, work):
    (folder / "script.py").write_text(SCRIPT, encoding="utf-8")
    command, pipe = [sys.executable, "script.py", work], subprocess.PIPE
    env = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.Popen(command, cwd=folder, env=env, stdout=pipe, stderr=pipe, start_new_session=True)


def test_a_script_needs_no_main_guard(tmp_path):
    printed, errors = script(tmp_path, "where").communicate(timeout=60)
    assert (printed.split(), errors) == ([b"started", b"True"], b"")


@pytest.mark.skipif(os.name != "posix", reason="needs signals and process groups")
@pytest.mark.parametrize(("send", "name"), [("killpg", "SIGINT"), ("kill", "SIGTERM"), ("kill", "SIGKILL")])
def test_a_signal_ends_workers_that_are_stuck(tmp_path, send, name):
    running = script(tmp_path, "stuck_elsewhere")
    while running.poll() is None and len(list(tmp_path.glob("seen.*"))) < 2:
        time.sleep(0.02)
    getattr(os, send)(running.pid, getattr(signal, name))
    errors = running.communicate(timeout=60)[1]  # the workers hold its pipes too, until they end
    assert name == "SIGKILL" or (running.returncode, errors) == (130, b"")
