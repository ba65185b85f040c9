"""Servers that a test starts on loopback, and visitors who use them as a browser would."""

import csv
import html
import io
import os
import re
import subprocess
import sys
import threading
import time
from contextlib import contextmanager
from dataclasses import replace
from datetime import datetime, timezone
from html.parser import HTMLParser

import requests
from waitress import create_server, wasyncore

from exgen.answers import Choice, Entries, Exchange, IndexSet, Numbers, TableauOf
from exgen.exam.folder import Folder, exam_text
from exgen.exam.stored import Student
from exgen.server import handing_in, marks, serving
from exgen.server.app import create_app
from exgen.server.input_boxes import Equations
from exgen.server.served_exam import Site
from tests.support import ROOT

ROSTER = (Student("0042", "Ada Byron", "ada@example.org"), Student("0043", "Zoé <b>Roux", "zoe@example.org"))
EXERCISES = ({"type": "simplex", "variables": 2, "constraints": 2, "pivots": 2},)


def write_folder(root, exam):
    folder = Folder(root)
    folder.teacher.mkdir(parents=True, exist_ok=True)
    folder.exam_json.write_text(exam_text(exam), encoding="utf-8")
    return root


def titled(exam, title):
    return replace(exam, heading=replace(exam.heading, title=title))


def eventually(condition, seconds=60):
    """The condition's first true value. The limit only keeps a broken test from hanging."""
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.05)
    return value


@contextmanager
def threaded(app):
    """Waitress in a thread; yields its port."""
    channels = {}
    server = create_server(app, map=channels, host="127.0.0.1", port=0)
    thread = threading.Thread(target=server.run, daemon=True)
    thread.start()
    try:
        yield server.effective_port
    finally:
        server.task_dispatcher.shutdown()
        with server.trigger.lock:  # else the loop may close the trigger before it is pulled
            server.trigger.thunks.append(lambda: wasyncore.close_all(channels))
            server.trigger.pull_trigger()
        thread.join(10)


class Server:
    """What a test knows of a running server. It looks into the database through `site`."""

    def __init__(self, site, url):
        self.site, self.url = site, url

    def at(self, assignment):
        """The same server, looking into another assignment of its course."""
        return Server(Site(self.site.course, assignment), self.url)

    def seat(self, index=0):
        return self.site.seats()[index]

    def link(self, index=0):
        return f"{self.url}/enter?key={self.seat(index).token}"

    def student(self, index=0):
        return Visitor(self.url).open(self.link(index))

    def teacher(self):
        return Visitor(self.url).open(f"{self.url}/enter?key={self.site.course.teacher_token}")

    def right(self, index=0):
        """The form's fields, filled in with a right answer to every part."""
        return right_fields(self.site.paper(self.seat(index)))


@contextmanager
def in_thread(config, same_exam=False):
    """Without the background work, which a test does when it chooses."""
    site = Site(serving.opened(config, same_exam=same_exam))
    with threaded(create_app(site.course)) as port:
        yield Server(site, f"http://127.0.0.1:{port}")
    site.database.engine.dispose()


@contextmanager
def in_process(folder, *options, log=None):
    """`exgen serve`, as a teacher starts it; yields the process, its address and the teacher's link."""
    command = [sys.executable, "-m", "exgen", "serve", str(folder), "--port", "0", *map(str, options)]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=log, encoding="utf-8", env=environment
    ) as process:
        try:
            lines = process.stdout.readline() + process.stdout.readline()
            link = re.search(r"(http://\S+)/enter\?key=\w+", lines)
            assert link, lines
            yield process, link[1], link[0]
        finally:
            process.kill()


class _Hidden(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.values = {}
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if tag == "input" and found.get("type") == "hidden":
            self.values.setdefault(found["name"], found["value"])


def hidden_fields(page):
    return _Hidden(page).values


def text_of(response):
    return " ".join(html.unescape(re.sub(r"<[^>]*>", "", response.text)).split())


class Visitor(requests.Session):
    """Keeps its cookies, and sends the hidden fields of the page that it opened last."""

    def __init__(self, url):
        super().__init__()
        self.url, self.hidden, self.page, self.trust_env = url, {}, None, False

    def open(self, address="/"):
        return self.shown(self.get(self.url + address if address.startswith("/") else address))

    def shown(self, response):
        self.page, self.hidden = response, hidden_fields(response.text) or self.hidden
        return self

    def press(self, path, fields=(), **more):
        return self.post(self.url + path, data={**self.hidden, **dict(fields), **more})

    def read(self, path="/"):
        return text_of(self.get(self.url + path))


def right_fields(paper):
    return {
        f"{question.id}:{slot}": text
        for question in paper.questions.values()
        if not question.part.spare
        for slot, text in boxes_for(question.input, question.part.key).items()
    }


def boxes_for(boxes, value):
    """What a student who has found this value types or ticks."""
    kind = boxes.kind
    if value is None:
        return {"none": "on"}
    if isinstance(kind, IndexSet):
        return dict.fromkeys(map(str, value or ["empty"]), "on")
    if isinstance(kind, Exchange):
        return {role: kind.names[j].typed for role, j in value._asdict().items()}
    if isinstance(kind, Choice) or not isinstance(kind, Numbers | Entries | TableauOf):
        return {"text": kind.write(value) or "A proof."}
    if isinstance(boxes, Equations):
        rows = [line.split(" = ") for line in kind.write(value).split("; ")]
    else:
        rows = [value] if isinstance(kind, Numbers) else [row.split() for row in kind.write(value).split("|")]
    pairs = (zip(names, row, strict=False) for names, row in zip(boxes.answer, rows, strict=True))
    return {name: str(entry) for row in pairs for name, entry in row if name != "objective"}


def arrange(teacher, opens=None, closes=None, attempts=1):
    """Times are minutes from now."""
    times = {
        name: ""
        if minutes is None
        else datetime.fromtimestamp(time.time() + 60 * minutes, timezone.utc).isoformat()
        for name, minutes in {"opens": opens, "closes": closes}.items()
    }
    return teacher.open("/teacher").press("/teacher/settings", times, attempts=attempts)


def history(server, index=0):
    with server.site.database.reading() as session:
        return handing_in.history(session, server.seat(index))


def score(server, index=0):
    marks.mark_stale(server.site)
    return server.seat(index).score, server.seat(index).maximum


def gradebook(teacher):
    text = teacher.get(teacher.url + "/teacher/gradebook.csv").content.decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))
