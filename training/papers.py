"""Simulated papers: a built sheet, written on with a simulated pen, then scanned or photographed."""

import json

import cv2
import numpy as np
import pypdfium2

from training import pen
from training.degradation import askew, degraded, on_a_desk
from training.hand import tick

PER_MM = 10
PER_POINT = PER_MM * 25.4 / 72


def boxes_of(folder, variant):
    return json.loads((folder / "teacher" / "boxes" / f"{variant}.json").read_text(encoding="utf-8"))


def printed(folder, variant):
    """The sheet's pages, blank."""
    with pypdfium2.PdfDocument(next((folder / "students").glob(f"{variant}*.pdf"))) as pdf:
        return [np.array(page.render(PER_POINT, grayscale=True).to_pil().convert("L")) for page in pdf]


def write(pages, box, strokes, rng, **how):
    """Strokes into a number or text box; without any, a tick into a square."""
    page, rect = pages[box["page"] - 1], PER_POINT * np.array(box["rect"])
    if box["kind"] == "tick":
        marks = [stroke * (rect[2:] - rect[:2]) + rect[:2] for stroke in tick(rng)]
        pen.draw(page, marks, rng.uniform(0.3, 0.55) * PER_MM, rng.uniform(10, 100))
    else:
        pen.write(page, PER_MM, rect, strokes, rng, **how)


def curled(page, rng, most_mm=3):
    """As paper that does not lie flat looks from above."""
    height, width = page.shape
    down, across = np.meshgrid(np.linspace(0, 1, 40), np.linspace(0, 1, 30), indexing="ij")
    maps = []
    for along, size in ((across, width), (down, height)):
        bend = np.sin(np.pi * (rng.uniform(0.5, 1.5) * across + rng.uniform(0, 2)))
        bend = bend * np.sin(np.pi * (rng.uniform(0.5, 1.5) * down + rng.uniform(0, 2)))
        shift = cv2.resize(
            (rng.uniform(0.3, 1) * most_mm * PER_MM * bend).astype(np.float32), (width, height)
        )
        places = np.arange(size, dtype=np.float32)
        maps.append(shift + (places if along is across else places[:, None]))
    return cv2.remap(page, *maps, cv2.INTER_LINEAR, borderValue=255)


def taken(page, rng, way, dpi):
    """In one of `degradation.WAYS`, and any way up."""
    page = on_a_desk(curled(page, rng), rng) if way == "photo" else askew(page, rng)
    return np.ascontiguousarray(np.rot90(degraded(page, PER_MM, rng, way, dpi), rng.integers(4)))
