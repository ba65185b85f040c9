"""Work for other processes, which must be able to import it."""

import os
import time


def where(shared, item):
    """The item and the process that had it."""
    return item, os.getpid()


def fatal_elsewhere(caller, item):
    if os.getpid() != caller:
        os._exit(1)
    return item


def stuck_elsewhere(shared, item):
    caller, seen = shared
    if os.getpid() != caller:
        seen.with_suffix(f".{os.getpid()}").touch()
        time.sleep(100)
    return item, caller
