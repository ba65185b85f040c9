"""Building and marking a class, by the real command. Times are by the wall clock."""

import compileall
import json
import os
import random
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import exgen as package
from exgen.exam.folder import Folder

STUDENTS = 200
SUBMISSIONS = 1000
ROUNDS = 3
PDFLATEX = ["pdflatex", "-interaction=batchmode", "-no-shell-escape", "-halt-on-error"]


def timed(*command, cwd=None):
    start = time.perf_counter()
    subprocess.run(list(map(str, command)), cwd=cwd, check=True, capture_output=True)
    return time.perf_counter() - start


def exgen(*arguments):
    return timed(sys.executable, "-m", "exgen", *arguments)


def one_run_each(folder, scratch):
    """One pdflatex run for each document, one after another."""
    return sum(timed(*PDFLATEX, path, cwd=scratch) for path in sorted((folder / "teacher/tex").glob("*.tex")))


def hand_in(built, folder):
    """Papers on each variant in turn, in which a fifth of the answers are a neighbour's."""
    variants, rng = Folder(built).exam().variants, random.Random(1)
    folder.mkdir()
    for k in range(SUBMISSIONS):
        variant, neighbour = variants[k % len(variants)], variants[(k - 1) % len(variants)]
        pairs = zip(variant.parts, neighbour.parts, strict=True)
        lines = [f"{mine.id}: {(theirs if rng.random() < 0.2 else mine).answer}" for mine, theirs in pairs]
        (folder / f"{k}.txt").write_text("\n".join([f"variant: {variant.id}", *lines]), encoding="utf-8")
    return folder


def compile_package():
    """As pip does on installing. Under PYTHONDONTWRITEBYTECODE a checkout is compiled at every start."""
    compileall.compile_dir(Path(package.__file__).parent, quiet=1)


def measure(single_runs=True):
    """What is compared is timed by turns, so that a slow minute weighs on both sides. Medians count."""
    compile_package()
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)

        def make(engine, variants, out):
            return exgen(
                "make", "--seed", 42, "--engine", engine, "--variants", variants, "--out", scratch / out
            )

        make("latex", STUDENTS, "class")
        papers = hand_in(scratch / "class", scratch / "papers")
        rounds = [
            {
                "latex": make("latex", STUDENTS, f"latex{k}"),
                "typst": make("typst", STUDENTS, f"typst{k}"),
                "marking": exgen("grade", scratch / "class", papers, "--no-feedback"),
                "late_student": make("latex", STUDENTS + 1, f"latex{k}"),
                "latex_preview": make("latex", 1, f"latex_preview{k}"),
                "typst_preview": make("typst", 1, f"typst_preview{k}"),
            }
            for k in range(ROUNDS)
        ]
        found = {work: median(times[work] for times in rounds) for work in rounds[0]}
        return found | ({"one_run_each": one_run_each(scratch / "class", scratch)} if single_runs else {})


def _resident(process):
    """Megabytes held by a process and its descendants. It reads /proc, so it needs Linux."""
    try:
        pages = int(Path(f"/proc/{process}/statm").read_text(encoding="ascii").split()[1])
        tasks = Path(f"/proc/{process}/task").glob("*/children")
        children = [child for task in tasks for child in task.read_text(encoding="ascii").split()]
    except OSError:
        return 0
    return pages * os.sysconf("SC_PAGE_SIZE") / 1e6 + sum(map(_resident, children))


def at_scale(engine, students):
    compile_package()
    with tempfile.TemporaryDirectory() as out:
        words = f"-m exgen make --seed 42 --engine {engine} --variants {students} --out".split()
        start, peak = time.perf_counter(), 0
        with subprocess.Popen(
            [sys.executable, *words, out], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
        ) as build:
            while build.poll() is None:
                peak = max(peak, _resident(build.pid))
                time.sleep(0.1)
        seconds = time.perf_counter() - start
        return {"seconds": seconds, "peak_mb": peak, "print_mb": Path(out, "print.pdf").stat().st_size / 1e6}


if __name__ == "__main__":
    print(json.dumps(measure(single_runs=False), indent=1))
