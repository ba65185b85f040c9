"""Every figure of docs/performance.md, each ratio side by side. It needs pdflatex and a quiet machine.

python benchmarks/run.py [HANDWRITING]    about an hour; scanning is measured only if the samples are given
python benchmarks/run.py --large          only the builds for 300 and 3,000 students, with both engines
"""

import subprocess
import sys
from pathlib import Path

import building
import copying
import drawing
import serving
import solving


def row(*cells):
    print("| " + " | ".join(cells) + " |", flush=True)


def usual():
    row("Work", "exgen", "Baseline", "Ratio")
    built = building.measure()
    latex, typst, each, marking = (built[work] for work in ("latex", "typst", "one_run_each", "marking"))
    row(
        "200 students, LaTeX",
        f"{latex:.1f} s",
        f"a pdflatex run each: {each:.0f} s",
        f"{each / latex:.1f}× faster",
    )
    row("200 students, Typst", f"{typst:.1f} s", "LaTeX", f"{typst / latex:.1f}× as long")
    row("Marking 1,000", f"{marking:.1f} s", "that LaTeX build", f"{marking / latex:.2f} of it")
    for work in ("late_student", "latex_preview", "typst_preview"):
        row(work.replace("_", " ").capitalize(), f"{built[work]:.1f} s", "", "")
    for size, found in solving.measure().items():
        ours, theirs = (f"{1e6 * found[f'{side}_seconds']:.0f} µs" for side in ("exgen", "sympy"))
        row(f"Solving {size}", ours, f"SymPy: {theirs}", f"{found['ratio']:.0f}× faster")
    for size, found in drawing.measure().items():
        ratio = f"{found['exgen'] / found['blind']:.0f}× faster" if found["blind"] else ""
        row(f"Drawing {size}", f"{found['exgen']:.0f} a second", f"blind: {found['blind']:.0f}", ratio)
    print(f"Copying a neighbour earns {copying.measure()['all']:.1%}")
    print("Serving:", serving.measure())
    scans = [("scanning", Path(folder).resolve(), 24) for folder in sys.argv[1:]]
    for name, *arguments in (("varying",), ("pairs",), ("slips",), ("fixed_sheet",), *scans):
        print(f"\n{name}", flush=True)
        command = [sys.executable, "-m", f"benchmarks.{name}", *map(str, arguments)]
        subprocess.run(command, cwd=Path(__file__).resolve().parents[1], check=False)


def large():
    row("Engine", "Students", "Time", "Peak memory", "print.pdf")
    for engine in ("latex", "typst"):
        for students in (300, 3000):
            found = building.at_scale(engine, students)
            sizes = (f"{found[name]:.0f} MB" for name in ("peak_mb", "print_mb"))
            row(engine, str(students), f"{found['seconds']:.0f} s", *sizes)


if __name__ == "__main__":
    (large if "--large" in sys.argv else usual)()
