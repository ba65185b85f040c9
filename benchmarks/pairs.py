"""Every ordered pair of types as two questions on one drawn programme, in processor time.

python benchmarks/pairs.py [--variants N] [--unordered] [--extremes] [CASE...]

A case reads like "two-phase,sense=max,pivots=4+optimum". `--extremes` takes each type alone instead, with
each option at its limits. One variant of each accepted case is checked and written as LaTeX.
"""

import argparse
import signal
import sys
import time
from contextlib import suppress
from dataclasses import replace
from itertools import combinations_with_replacement, product
from pathlib import Path
from statistics import median
from typing import NamedTuple

from exgen.errors import InputError
from exgen.exam.dealing import Dealer
from exgen.exam.exercise_tables import read_plans
from exgen.exam.sheets import sheet, solution
from exgen.exam.stored import Exam
from exgen.exam.verification import check_exam
from exgen.generate.stream import Stream
from exgen.render.latex import to_latex
from exgen.topics.registry import TYPES, exercise_type

MIN_RATE, MAX_REFUSAL, CAP = 5, 5, 8
DRAWN = [name for name in TYPES if name != "open"]


class Result(NamedTuple):
    case: str
    start: float  # seconds to the first variant, pilot included, or to the refusal
    rate: float | None  # variants a second after that; None if refused
    notes: list[str]
    faults: list[str]

    @property
    def fails(self):
        return bool(self.faults) or (self.start > MAX_REFUSAL if self.rate is None else self.rate < MIN_RATE)


def question(text):
    name, *options = text.split(",")
    table = {"type": name}
    for key, value in (option.split("=") for option in options):
        table[key] = int(value) if value.isdigit() else {"true": True, "false": False}.get(value, value)
    return table


def extremes():
    for name in DRAWN:
        takes = exercise_type(name).takes
        ranges = {key: option.limits for key, option in takes.items() if type(option.default) is int}
        for key, limits in ranges.items():
            yield from (f"{name},{key}={limit}" for limit in limits if limit != takes[key].default)
        for keys in (("variables", "constraints"), ("variables", "constraints", "pivots")):
            if ranges.keys() >= set(keys):
                yield ",".join([name, *(f"{key}={ranges[key][1]}" for key in keys)])


def run(case, variants):
    questions, notes, start = [question(each) for each in case.split("+")], [], time.process_time()
    table = {"question": questions} if questions[1:] else questions[0]
    try:
        exam = Exam("benchmark", read_plans([table], Path(), notes.append))
        dealer = Dealer(exam)
        dealt = [dealer.deal(1)]
        first = time.process_time()
        dealt += [dealer.deal(number) for number in range(2, variants + 2)]
    except InputError as error:
        return Result(case, time.process_time() - start, None, [str(error)], [])
    rate = variants / max(time.process_time() - first, 0.001)  # under a timer, the clock moves in ticks
    signal.setitimer(signal.ITIMER_PROF, 0)
    for document in (sheet, solution):
        to_latex(document(exam, dealt[0]))
    faults = check_exam(replace(exam, variants=tuple(dealt[:1])))
    if len({tuple(part.id for part in variant.parts) for variant in dealt}) > 1:
        faults.append("the variants' parts differ")
    return Result(case, first - start, rate, notes, faults)


def capped(case, variants):
    def stop(*_):
        raise TimeoutError

    signal.signal(signal.SIGPROF, stop)
    signal.setitimer(signal.ITIMER_PROF, CAP + variants / MIN_RATE)
    with suppress(TimeoutError):
        return run(case, variants)
    return Result(case, CAP, None, [], ["stopped"])


def summary(results):
    rates = [result.rate for result in results if result.rate]
    if rates:
        first = max(result.start for result in results if result.rate)
        yield f"{len(rates)} accepted: {min(rates):.1f} a second at least, median {median(rates):.0f}"
        yield f"  the first variant after {first:.1f} s at most"
    if waits := [result.start for result in results if result.rate is None]:
        yield f"{len(waits)} refused: after {max(waits):.1f} s at most, median {median(waits):.2f} s"
    yield f"{sum(result.fails for result in results)} fail"


def main():
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--variants", type=int, default=8)
    parser.add_argument("--unordered", action="store_true")
    parser.add_argument("--extremes", action="store_true")
    given = parser.parse_args()
    pairs = combinations_with_replacement(DRAWN, 2) if given.unordered else product(DRAWN, repeat=2)
    Stream("benchmark").below(2)  # NumPy is imported before the clock starts
    results = []
    for case in given.cases or (extremes() if given.extremes else map("+".join, pairs)):
        results.append(result := capped(case, given.variants))
        outcome = "refused" if result.rate is None else f"{result.rate:5.0f}/s"
        line = f"{'FAIL' * result.fails:5}{case:32} {result.start:5.2f} s {outcome}"
        print(line, *result.faults, *result.notes, sep="  ", flush=True)
    print(*summary(results), sep="\n")
    return any(result.fails for result in results)


if __name__ == "__main__":
    sys.exit(main())
