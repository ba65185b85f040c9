import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import ExitStack
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

import pytest

from tests.exams import drawn_exam
from tests.support import missing, need


@pytest.fixture(scope="session")
def cluster():
    """The address of a PostgreSQL database: the one that EXGEN_TEST_DATABASE names, or a new one."""
    if named := os.environ.get("EXGEN_TEST_DATABASE"):
        yield named
        return
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs = (debian[-1] if debian else Path(need("initdb"))).parent
    user = "postgres" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory() as home, socket.create_server(("127.0.0.1", 0)) as probe:
        if user:
            shutil.chown(home, user)

        def run(program, *arguments):
            command = [programs / program, "-D", Path(home, "data"), *arguments]
            subprocess.run(command, user=user, cwd=home, check=True, stdout=subprocess.DEVNULL)

        run("initdb", "-U", "exgen", "-A", "trust", "-E", "UTF8", "--no-locale", "--no-sync")
        port = probe.getsockname()[1]
        probe.close()
        options = f"-h 127.0.0.1 -p {port} -c unix_socket_directories= -c fsync=off"
        run("pg_ctl", "-w", "-o", options, "-l", Path(home, "log"), "start")
        yield f"postgresql://exgen@127.0.0.1:{port}/postgres"
        run("pg_ctl", "-m", "immediate", "stop")


@pytest.fixture(params=["sqlite", "postgresql"])
def database(request):
    """What --database is given: nothing, or a PostgreSQL schema of this test's own."""
    if request.param == "sqlite":
        yield None
        return
    import psycopg

    address, schema = request.getfixturevalue("cluster"), f"test_{secrets.token_hex(8)}"
    with psycopg.connect(address, autocommit=True) as connection:
        connection.execute(f"CREATE SCHEMA {schema}")
        yield f"{address}{'&' if '?' in address else '?'}options=-csearch_path%3D{schema}"
        connection.execute(f"DROP SCHEMA {schema} CASCADE")


@pytest.fixture(scope="session")
def exam():
    """Two students of a roster, and a spare variant."""
    from tests.server.harness import EXERCISES, ROSTER

    return drawn_exam(*EXERCISES, students=[*ROSTER, None], seed="unguessable-seed")


@pytest.fixture
def folder(tmp_path, exam):
    from tests.server.harness import write_folder

    return write_folder(tmp_path / "exam 100%", exam)


@pytest.fixture
def start(folder, monkeypatch):
    """Starts servers on the folder, which end with the test. They share an RSA key, to save time."""
    from exgen.server.served_course import Config
    from tests.server.harness import in_thread
    from tests.server.lms import key_pair

    pair = key_pair("tool")
    monkeypatch.setattr(type(pair), "_new", lambda: replace(pair, secret=secrets.token_hex(32)))
    with ExitStack() as stack:
        yield lambda database=None, same_exam=False, folder=folder, **options: stack.enter_context(
            in_thread(Config(folder, database, **options), same_exam)
        )


@pytest.fixture
def server(start, database):
    return start(database)


@pytest.fixture
def start_course(start, exam, tmp_path):
    """Serves two assignments, shown to students, at /a/1/ and /a/2/."""
    from exgen.server import schedule
    from tests.server.harness import titled, write_folder

    def started(database=None, **options):
        for number in (1, 2):
            write_folder(tmp_path / "course" / f"week {number}", titled(exam, f"Homework {number}"))
        server = start(database, folder=tmp_path / "course", **options)
        for number in (1, 2):
            schedule.publish(server.at(number).site, published=True)
        return server

    return started


@pytest.fixture
def course(start_course, database):
    return start_course(database)


@pytest.fixture(scope="module")
def chromium():
    if not all(map(find_spec, ("playwright", "axe_playwright_python"))):
        missing("playwright or axe is not installed")
    from playwright.sync_api import sync_playwright

    root = hasattr(os, "geteuid") and os.geteuid() == 0
    with sync_playwright() as playwright:
        arguments = ["--disable-background-networking", "--disable-component-update", "--no-proxy-server"]
        browser = playwright.chromium.launch(
            executable_path=need("chromium"), args=arguments, chromium_sandbox=not root
        )
        yield browser
        browser.close()


@pytest.fixture
def browse(chromium):
    """Opens a page with cookies of its own. A script error or a request beyond loopback fails the test."""
    contexts, faults = [], []

    def watch(page):
        page.on("pageerror", faults.append)
        page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
        page.on("dialog", lambda dialog: dialog.accept())

    def on_loopback(request):
        if urlsplit(request.url).hostname not in ("127.0.0.1", "localhost", None):
            faults.append(request.url)

    def opened(address, **options):
        contexts.append(context := chromium.new_context(**options))
        context.on("page", watch)
        context.on("request", on_loopback)
        page = context.new_page()
        page.goto(address)
        return page

    yield opened
    for context in contexts:
        context.close()
    assert faults == []
