"""A simulated pen: strokes are placed in a box and drawn on a grey picture.

Strokes are a list of arrays of (x, y), with y down. A rectangle is left, top, right and bottom.
"""

import cv2
import numpy as np


def bounds(strokes):
    """The top left and bottom right corners."""
    points = np.concatenate(strokes)
    return points.min(axis=0), points.max(axis=0)


def placed(strokes, rect, rng, height, overshoot=0.0):
    """Scaled to `height`, or less to fit, somewhere in `rect`; or across one side by `overshoot`."""
    low, high = bounds(strokes)
    size = np.maximum(high - low, 1e-6)
    corner, room = np.array(rect[:2], float), np.subtract(rect[2:], rect[:2])
    scale = min(height / size[1], *((0.9 * room + overshoot) / size))
    spare = room - scale * size
    offset = spare * (0.08 + 0.84 * rng.beta(2.5, 2.5, 2))
    if overshoot:
        axis = int(rng.random() < 0.65)
        out = min(overshoot, 0.3 * scale * size[axis])
        offset[axis] = -out if rng.random() < 0.4 else spare[axis] + out
    return [(stroke - low) * scale + corner + offset for stroke in strokes]


def draw(page, strokes, width, grey=0):
    """Draw on `page` in place. Strokes and `width` are in its pixels, of which a width needs at least two."""
    low, high = bounds(strokes)
    left, top = np.maximum(low - width, 0).astype(int)
    right, bottom = np.maximum(high + width + 1, 0).astype(int)
    patch = page[top:bottom, left:right]
    if not patch.size:
        return
    ink = np.full_like(patch, 255)
    lines = [np.rint(16 * ((s if len(s) > 1 else s[[0, 0]]) - (left, top))).astype(np.int32) for s in strokes]
    # OpenCV adds a pixel to a thick line.
    cv2.polylines(ink, lines, False, int(grey), max(1, round(width - 1)), cv2.LINE_8, 4)
    np.minimum(patch, ink, out=patch)


def write(page, per_mm, rect, strokes, rng, *, stacked=False, overshoot_mm=0.0):
    """Write into the box `rect` of a page of `per_mm` pixels a millimetre, in some size and with some pen."""
    height = rng.uniform(7.5, 11.5) if stacked else rng.uniform(3.5, 7.5)
    strokes = placed(strokes, rect, rng, height * per_mm, overshoot_mm * per_mm)
    draw(page, strokes, rng.uniform(0.25, 0.55) * per_mm, rng.uniform(10, 100))
