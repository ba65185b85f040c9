"""What is left out: an extra's tests and doctests without its packages, and slow sweeps outside CI."""

import os
from importlib.util import find_spec

import pytest

from tests.support import ROOT, missing

NEEDED = {
    "server": ("alembic", "flask", "psycopg", "pylti1p3", "sqlalchemy", "waitress", "lti1p3platform"),
    "scan": ("cv2", "onnxruntime", "pillow_heif", "zxingcpp"),
}

# The tests expect English, whatever the developer's system speaks.
for name in ("EXGEN_UI_LANG", "LANGUAGE", "LC_ALL", "LC_MESSAGES"):
    os.environ.pop(name, None)
os.environ["LANG"] = "C.UTF-8"


class Unavailable(pytest.Directory):
    def collect(self):
        missing(f"the {self.path.name} and test extras are not installed")


def pytest_collect_directory(path, parent):
    is_ours = path.parent in (ROOT / "exgen", ROOT / "tests")
    if is_ours and not all(map(find_spec, NEEDED.get(path.name, ()))):
        return Unavailable.from_parent(parent, path=path)
    return None


def pytest_runtest_setup(item):
    if item.get_closest_marker("slow") and not os.environ.get("CI"):
        pytest.skip("a slow sweep: set CI=true to run it")
