"""Install the lowest versions that pyproject.toml allows, and make, grade and serve with them.

python .ci/lowest.py [VENV]    VENV is kept for next time; by default it is a temporary folder
"""

import json
import re
import socket
import subprocess
import sys
import tempfile
import time
import urllib.request
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
TOOLS = ("test", "lint")  # extras that users do not install
START_SECONDS = 120


def floors():
    """Each dependency of the package and of its users' extras, pinned to its floor."""
    lists = (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    lists = lists[lists.index("\ndependencies = [") : lists.index("\n[project.scripts]")]
    for name, entries in re.findall(r"(?ms)^(\w+) = \[(.*?)\]$", lists):
        for requirement in re.findall(r'"([^"]+)"', entries) if name not in TOOLS else ():
            if requirement.startswith("exgen-lp"):
                continue
            if ">=" not in requirement.partition(";")[0]:
                sys.exit(f"pyproject.toml: {requirement} has no lowest version")
            yield requirement.replace(">=", "==", 1)


def install(home):
    venv.create(home, with_pip=True)
    python = home / "bin" / "python"
    pip = [python, "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*pip, *floors(), "--editable", ROOT], check=True)
    return [python, "-m", "exgen"]


def make_and_grade(exgen, scratch, engine):
    """Every type of question, for a class read from a spreadsheet's CSV; the model answers get full marks."""
    out, roster, paper = scratch / engine, scratch / "class.csv", scratch / "paper.txt"
    roster.write_bytes("Nom;Prénom;Courriel\nCôté;Léa;lea@example.org\n".encode("cp1252"))
    options = ["--seed", "1", "--lang", "fr", "--engine", engine, "--roster", roster, "--out", out]
    subprocess.run([*exgen, "make", "everything", *options], check=True)
    assert (out / "print.pdf").read_bytes().startswith(b"%PDF")
    variant = json.loads((out / "teacher/exam.json").read_bytes())["variants"][0]
    parts = [part for exercise in variant["exercises"] for part in exercise["parts"]]
    lines = [f"variant: {variant['id']}", *(f"{part['id']}: {part['answer']}" for part in parts)]
    paper.write_text("\n".join(lines), encoding="utf-8")
    handed_in = [paper, out / "teacher/answers.xlsx", *out.glob("students/*.pdf")]
    printed = subprocess.check_output([*exgen, "grade", out, *handed_in, "--engine", engine, "--json"])
    best = max(json.loads(printed)["submissions"], key=lambda result: result["score"] or 0)
    assert {part["verdict"] for part in best["parts"]} <= {"correct", "manual", "blank"} and best["score"]
    assert any(out.glob("grades/feedback/*.pdf")) and (out / "grades/grades.xlsx").is_file()
    return out


def serve(exgen, folder):
    """The teacher's link opens, and so does a student's sheet."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = str(probe.getsockname()[1])
    command = [*exgen, "serve", folder, "--port", port]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as server:
        try:
            deadline = time.monotonic() + START_SECONDS
            while not page(f"http://127.0.0.1:{port}/healthz", browser()):
                assert server.poll() is None and time.monotonic() < deadline, "the server did not start"
                time.sleep(0.2)
            link = subprocess.check_output([*command, "--link"], encoding="utf-8").strip()
            teacher = browser()
            assert page(link, teacher), "the teacher's link does not open"
            links = page(f"http://127.0.0.1:{port}/teacher/links.csv", teacher)
            assert "<math" in page(re.findall(r"http://[^\s,;\"]+", links)[0], browser()), "no sheet is shown"
        finally:
            server.terminate()


def browser():
    return urllib.request.build_opener(urllib.request.ProxyHandler({}), urllib.request.HTTPCookieProcessor)


def page(address, visitor):
    """Empty if it cannot be had."""
    try:
        with visitor.open(address, timeout=60) as reply:
            return reply.read().decode("utf-8")
    except OSError:
        return ""


def main():
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        exgen = install(Path(sys.argv[1]) if sys.argv[1:] else scratch / "venv")
        make_and_grade(exgen, scratch, "typst")
        built = make_and_grade(exgen, scratch, "latex")
        for command in (["check", built], ["export", "moodle", built]):
            subprocess.run([*exgen, *command], check=True)
        serve(exgen, built)
    print("The lowest declared versions work.")


if __name__ == "__main__":
    main()
