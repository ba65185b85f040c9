"""A class submits the default exam on loopback; then the server is killed and its database read.

python benchmarks/serving.py [STUDENTS [WORKERS [DATABASE]]]

0 WORKERS is the default.
DATABASE is the address of an empty PostgreSQL database. The clients run on the same machine.
"""

import http.client
import sys
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from sqlalchemy import select

from exgen.server.schema import Seat, Submission
from exgen.server.served_course import Config, Course
from exgen.server.served_exam import Site

sys.path.insert(0, str(Path(__file__).resolve().parent.parent))
from tests.server.harness import eventually, hidden_fields, in_process, right_fields
from tests.support import exgen

SPREAD = 9  # seconds over which the class presses Submit
PATIENCE = 60  # seconds for a reply


class Student:
    """Has signed in and opened the sheet."""

    def __init__(self, url, token, fields):
        self.connection = http.client.HTTPConnection(urlsplit(url).netloc, timeout=PATIENCE)
        self.headers, self.fields = {"Content-Type": "application/x-www-form-urlencoded"}, fields
        self.headers["Cookie"] = self.ask(f"/enter?key={token}")[0].headers["Set-Cookie"].split(";")[0]
        self.form = {**hidden_fields(self.ask("/")[1]), **fields}

    def ask(self, path, body=None):
        self.connection.request("POST" if body else "GET", path, body, self.headers)
        response = self.connection.getresponse()
        return response, response.read().decode()

    def submit(self, attempt, due):
        """Seconds from when Submit was due to be pressed until the receipt is shown; None on an error."""
        body = urlencode({**self.form, "attempt": attempt})
        time.sleep(max(due - time.perf_counter(), 0))
        try:
            # As the page does, in case another device has changed the draft.
            looked, _ = self.ask("/draft", urlencode({name: self.form[name] for name in ("csrf", "variant")}))
            response, _ = self.ask("/submit", body)
            shown = (looked.status, response.status) == (200, 303) and self.ask("/")[1]
        except (OSError, http.client.HTTPException):
            return None
        return time.perf_counter() - due if shown and 'id="received"' in shown else None


def processor_seconds(process):
    """Of the server and its workers, where Linux tells."""
    ticks = 0
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with suppress(OSError):
            values = stat.read_text().rpartition(")")[2].split()
            if str(process.pid) in (stat.parent.name, values[1]):
                ticks += sum(map(int, values[11:13]))
    return ticks / 100


def is_marked(site):
    with site.database.reading() as session:
        return session.scalar(select(Seat.id).where(Seat.marked != Seat.revision).limit(1)) is None


def wave(process, site, students, attempt, spread):
    own, used, start = time.process_time(), processor_seconds(process), time.perf_counter() + 1
    with ThreadPoolExecutor(len(students)) as pool:
        dues = [start + spread * k / len(students) for k in range(len(students))]
        waits = list(pool.map(lambda student, due: student.submit(attempt, due), students, dues))
    seconds, answered = time.perf_counter() - start, processor_seconds(process)
    clients = time.process_time() - own
    eventually(lambda: is_marked(site), 5 * PATIENCE)
    ordered = sorted(PATIENCE if wait is None else wait for wait in waits)
    return {
        "seconds": seconds,
        "errors": waits.count(None),
        "median_seconds": ordered[len(ordered) // 2],
        "p95_seconds": ordered[-(-95 * len(ordered) // 100) - 1],
        "all_marked_seconds": time.perf_counter() - start,
        "cpu_seconds_each": (answered - used) / len(students),
        "clients_cpu_seconds_each": clients / len(students),
        "marking_cpu_seconds_each": (processor_seconds(process) - answered) / len(students),
    }


def measure(students=500, workers=0, database=None):
    """{"students", "lost", "full_marks", "spread": figures, "at_once": figures}; see `wave` for the figures.

    "spread" is a submission each over SPREAD seconds, and "at_once" a second one, all at the same instant.
    Processor time, for a submission with its receipt and then for its marking, is that of all the workers.
    """
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch, "exam")
        exgen(
            "make", "--seed", 1, "--variants", students, "--engine", "none", "--out", folder
        ).check_returncode()
        options = [
            "--attempts",
            2,
            *(["--workers", workers] if workers else []),
            *(["--database", database] if database else []),
        ]
        with in_process(folder, *options) as (process, url, _):
            site = Site(Course(Config(folder, database)))
            seats = site.seats()
            sitting = [Student(url, seat.token, right_fields(site.paper(seat))) for seat in seats]
            figures = {"spread": wave(process, site, sitting, 1, SPREAD)}
            figures["at_once"] = wave(process, site, sitting, 2, 0)
        with site.database.reading() as session:
            kept = {(each.seat, each.attempt): each.fields for each in session.scalars(select(Submission))}
        pairs = zip(seats, sitting, strict=True)
        lost = sum(
            kept.get((seat.id, attempt)) != student.fields for seat, student in pairs for attempt in (1, 2)
        )
        full_marks = sum(seat.score == seat.maximum != "" for seat in site.seats())
        site.database.engine.dispose()
    return {"students": students, "lost": lost, "full_marks": full_marks, **figures}


if __name__ == "__main__":
    for name, value in measure(*map(int, sys.argv[1:3]), *sys.argv[3:]).items():
        print(
            name, {key: round(each, 4) for key, each in value.items()} if isinstance(value, dict) else value
        )
