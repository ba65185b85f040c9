"""Pictures of boxes in, readings out. The reader never sees a key, so no key can bend what it reads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from functools import cache
from pathlib import Path

import numpy as np
import onnxruntime

from exgen.scan import spelling
from exgen.scan.ink import Crop, Image, number_views, tick_plane
from exgen.scan.reading import TICK, Reading

_BATCH = 16
_SMALLEST = 1e-5
_MOST_CANDIDATES = 24


def read_numbers(crops: Sequence[Crop]) -> list[Reading]:
    """A reading for each number box. It does not depend on the other crops.

    >>> paper = np.full((144, 192), 255, np.uint8)
    >>> paper[[24, 120], 24:168] = paper[24:120, [24, 168]] = 0
    >>> paper[50:95, 94:98] = 0
    >>> read_numbers([Crop(paper, (24, 24, 168, 120))])[0].text
    '1'
    """
    views = [number_views(crop) for crop in crops]
    inked = [view.planes for box in views for view in box if view.planes is not None]
    outputs = iter(_run("numbers", inked))
    readings = []
    for box in views:
        chances: dict[str, float] = defaultdict(float)
        for view in box:
            if view.planes is None:
                chances[""] += view.weight
                continue
            above, below, spoiled = next(outputs)
            for text, chance in spelling.numbers(above.tolist(), below.tolist()).items():
                chances[text] += view.weight * (1 - float(spoiled)) * chance
        readings.append(Reading(_candidates(chances)))
    return readings


def read_ticks(crops: Sequence[Crop]) -> list[Reading]:
    """A reading for each square to tick."""
    outputs = iter(_run("ticks", [tick_plane(crop) for crop in crops if crop.is_whole]))
    readings = []
    for crop in crops:
        empty, ticked, filled, _ = next(outputs)[0].tolist() if crop.is_whole else (0, 0, 0, 1)
        readings.append(Reading(_candidates({"": empty, TICK: ticked}), round(filled, 3)))
    return readings


def _candidates(chances: Mapping[str, float]) -> tuple[tuple[str, float], ...]:
    ranked = sorted(chances.items(), key=lambda pair: (-pair[1], pair[0]))[:_MOST_CANDIDATES]
    return tuple((text, float(f"{chance:.4g}")) for text, chance in ranked if chance >= _SMALLEST)


def _run(model: str, inputs: Sequence[Image]) -> list[tuple[Image, ...]]:
    """The network's outputs for each input. Only inputs of one shape share a batch: padding would show."""
    by_shape = defaultdict(list)
    for index, planes in enumerate(inputs):
        by_shape[planes.shape].append(index)
    results: dict[int, tuple[Image, ...]] = {}
    for indices in by_shape.values():
        for start in range(0, len(indices), _BATCH):
            batch = indices[start : start + _BATCH]
            outputs = _session(model).run(None, {"planes": np.stack([inputs[index] for index in batch])})
            results.update(zip(batch, zip(*outputs, strict=True), strict=True))
    return [results[index] for index in range(len(inputs))]


@cache
def _session(model: str) -> onnxruntime.InferenceSession:
    onnxruntime.disable_telemetry_events()
    options = onnxruntime.SessionOptions()
    options.intra_op_num_threads = options.inter_op_num_threads = 1  # pages are shared out among processes
    weights = (Path(__file__).with_name("models") / f"{model}.onnx").read_bytes()
    return onnxruntime.InferenceSession(weights, options, providers=["CPUExecutionProvider"])
