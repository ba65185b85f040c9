"""Every type over many seeds, through what `exgen check` runs.

python benchmarks/soundness.py [SEEDS] [TYPE...]
"""

import sys
import time
from dataclasses import replace

from exgen.exam.dealing import Dealer
from exgen.exam.starter import sample
from exgen.exam.verification import check_exam
from exgen.topics.registry import TYPES


def sweep(name, seeds):
    """The faults found, and the slowest draw in seconds. One dealer serves all seeds, for its pilot."""
    exam, faults, slowest = sample(name), [], 0
    chains = Dealer(exam).chains
    for seed in range(seeds):
        dealer = Dealer(seeded := replace(exam, seed=str(seed)))
        dealer.chains, start = chains, time.process_time()
        variant = dealer.deal(1)
        slowest = max(slowest, time.process_time() - start) if seed else 0
        faults += [f"seed {seed}: {fault}" for fault in check_exam(replace(seeded, variants=(variant,)))]
    return faults, slowest


if __name__ == "__main__":
    count, failed = int(sys.argv[1]) if sys.argv[1:] else 1000, False
    for name in sys.argv[2:] or TYPES:
        faults, slowest = sweep(name, count)
        print(
            f"{name:14}{len(faults)} faults in {count} seeds; slowest draw {slowest:.2f} s",
            *faults[:5],
            sep="\n  ",
            flush=True,
        )
        failed |= bool(faults)
    sys.exit(failed)
