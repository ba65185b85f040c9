"""How many variants `like` finds for programmes of the kinds that exams set, and how fast.

python benchmarks/varying.py [WANTED [SECONDS]]    200 variants, or 10 s of processor time, for each
"""

import sys
import time
from contextlib import suppress
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from exgen.generate.free_numbers import numbers_of
from exgen.generate.shape import Unsuitable
from exgen.generate.stream import Stream
from exgen.generate.varying import Likeness
from exgen.lp.solver import solve
from tests.generate.exam_programmes import PROGRAMMES

PATIENCE = 200  # attempts in a row that bring nothing new


def mentions(program):
    """Every number; b and c; and five numbers, as a short story would name."""
    places = [place for place, number in numbers_of(program).items() if number and abs(number) != 1]
    sides = frozenset(place for place in places if place[0] != "a")
    return {
        "all": None,
        "b and c": sides,
        "five": frozenset(Stream("five").sample(places, min(5, len(places)))),
    }


def variants(program, mentioned, wanted, seconds):
    start, stream = time.process_time(), Stream("benchmark")
    likeness, found, attempts, drawn, idle, thirty = Likeness(program, mentioned), {}, 0, 0, 0, None
    while len(found) < wanted and idle < PATIENCE and time.process_time() - start < seconds:
        attempts, idle = attempts + 1, idle + 1
        with suppress(Unsuitable):
            variant = likeness.draw(stream)
            drawn += 1
            if variant not in found:
                found[variant], idle = solve(variant), 0
                thirty = time.process_time() - start if len(found) == 30 else thirty
    first = list(found.values())[:30]
    return {
        "variants": len(found),
        "seconds": time.process_time() - start,
        "seconds for 30": thirty,
        "success": drawn / attempts,
        "x in 30": len({solution.x for solution in first}),
        "z in 30": len({solution.value for solution in first}),
        "new A in 30": sum(solution.program.A != program.A for solution in first),
    }


def measure(wanted=200, seconds=10, programmes=PROGRAMMES):
    results = {}
    for name, program in programmes.items():
        for kind, mentioned in mentions(program).items():
            results.setdefault(kind, []).append(found := variants(program, mentioned, wanted, seconds))
            print(f"{name:20} {kind:8}", ", ".join(f"{key} {value or 0:.3g}" for key, value in found.items()))
    return {
        kind: {
            "programmes": len(every),
            "with 30": sum(found["variants"] >= 30 for found in every),
            f"with {wanted}": sum(found["variants"] >= wanted for found in every),
            "median seconds for 30": sorted(f["seconds for 30"] or seconds for f in every)[len(every) // 2],
            "median success": sorted(found["success"] for found in every)[len(every) // 2],
        }
        for kind, every in results.items()
    }


if __name__ == "__main__":
    print(measure(*map(int, sys.argv[1:])))
