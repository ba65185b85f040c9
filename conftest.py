"""What is left out: the server's tests and doctests without its packages, and slow sweeps outside CI."""

import os
from importlib.util import find_spec

import pytest

from tests.support import ROOT, missing

NEEDED = ("alembic", "flask", "psycopg", "pylti1p3", "sqlalchemy", "waitress", "lti1p3platform")


class Unavailable(pytest.Directory):
    def collect(self):
        missing("the server and test extras are not installed")


def pytest_collect_directory(path, parent):
    if path in (ROOT / "exgen" / "server", ROOT / "tests" / "server") and not all(map(find_spec, NEEDED)):
        return Unavailable.from_parent(parent, path=path)
    return None


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not os.environ.get("CI"):
        pytest.skip("a slow sweep: set CI=true to run it")
