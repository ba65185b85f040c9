"""Make the training examples once, since that takes about as long as learning from them.

python -m training.examples HANDWRITING/train WORK numbers|ticks COUNT SEED
"""

import pickle
import sys
from pathlib import Path

import cv2
import numpy as np

from exgen.scan.ink import number_views, tick_plane
from exgen.scan.reading import TICK_STATES
from training import samples
from training.hand import Hand, pick
from training.scenes import any_number, number_example, tick_example
from training.tracing import glyph_bank

# How often each file is drawn from.
SOURCES = {"mnist": 7, "bhmsds": 3}


def banks(data, work):
    traced = work / "glyphs.pickle"
    if not traced.exists():
        found = {name: glyph_bank(samples.load(data / f"{name}.npz")) for name in SOURCES}
        traced.write_bytes(pickle.dumps(found))
    found = pickle.loads(traced.read_bytes())
    return [found[name] for name, share in SOURCES.items() for _ in range(share)]


def numbers(rng, count, glyphs):
    others = [Hand(rng, glyphs).number(text, stacked=tall) for text, tall in map(any_number, [rng] * 500)]
    for _ in range(count):
        crop, label = number_example(rng, glyphs, others)
        view = number_views(crop)[0]
        if view.planes is not None and view.weight > 0.7:
            yield view.planes, label


def ticks(rng, count):
    for _ in range(count):
        state = pick(rng, (*TICK_STATES, "empty", "ticked", "ticked", "unclear"))
        yield tick_plane(tick_example(rng, state)), TICK_STATES.index(state)


def main(data, work, kind, count, seed):
    cv2.setNumThreads(1)
    work, rng = Path(work), np.random.default_rng(int(seed))
    work.mkdir(parents=True, exist_ok=True)
    made = ticks(rng, int(count)) if kind == "ticks" else numbers(rng, int(count), banks(Path(data), work))
    (work / f"{kind}-{seed}.pickle").write_bytes(pickle.dumps(list(made)))


if __name__ == "__main__":
    main(*sys.argv[1:])
