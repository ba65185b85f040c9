"""Pictures of glyphs turned into strokes, so that any pen can write them again at any size."""

import cv2
import numpy as np

SIDE = 64
_AROUND = np.array([[128, 1, 2], [64, 0, 4], [32, 16, 8]], np.float32)  # clockwise from north


def _removable(step):
    """Guo and Hall's thinning rule, as a table over the 256 neighbourhoods."""
    table = np.zeros(256, np.uint8)
    for code in range(256):
        n, ne, e, se, s, sw, w, nw = (bool(code >> bit & 1) for bit in range(8))
        crossings = sum(not a and (b or c) for a, b, c in ((n, ne, e), (e, se, s), (s, sw, w), (w, nw, n)))
        pairs = min((nw | n) + (ne | e) + (se | s) + (sw | w), (n | ne) + (e | se) + (s | sw) + (w | nw))
        kept = (n or ne or not se) and e if step else (s or sw or not nw) and w
        table[code] = crossings == 1 and 2 <= pairs <= 3 and not kept
    return table


_RULES = (_removable(0), _removable(1))


def trace(pixels):
    """Strokes along the middle of the ink, or None where it is too thick to show the pen's way."""
    large = cv2.resize(255 - pixels, (SIDE - 4, SIDE - 4), interpolation=cv2.INTER_CUBIC)
    large = cv2.GaussianBlur(cv2.copyMakeBorder(large, 2, 2, 2, 2, cv2.BORDER_CONSTANT), (0, 0), 1)
    ink = (large > 0.48 * large.max()).astype(np.uint8)
    thickness = cv2.distanceTransform(ink, cv2.DIST_L2, 3).max()
    if thickness > 6.8:
        return None
    for rule in _RULES * (int(thickness) + 2):
        ink &= ~cv2.LUT(cv2.filter2D(ink, -1, _AROUND, borderType=cv2.BORDER_CONSTANT), rule)
    outlines, _ = cv2.findContours(ink, cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
    return [_smooth(outline[:, 0]) for outline in outlines if len(outline) > 8] or None


def _smooth(outline):
    """An outline runs along a thin line and back, so it is a closed curve."""
    ring = np.concatenate([outline[-2:], outline, outline[:4]]).astype(np.float32)
    return (sum(ring[start : len(ring) - 4 + start] for start in range(5)) / 5)[::2]


def glyph_bank(samples):
    """Strokes by character, one unit high, with most of their slant taken out: a writer adds their own."""
    bank = {}
    for sample in samples:
        strokes = trace(sample.pixels) if sample.text in "0123456789wxy" else None
        if strokes is None:
            continue
        points = np.concatenate(strokes)
        centred = points - points.mean(axis=0)
        slant = (centred[:, 0] @ centred[:, 1]) / (centred[:, 1] @ centred[:, 1] + 1e-6)
        upright = np.array([[1, 0], [-np.clip(0.75 * slant, -0.5, 0.5), 1]], np.float32)
        points = points @ upright
        corner, height = points.min(axis=0), np.ptp(points[:, 1])
        if height > SIDE / 3:
            bank.setdefault(sample.text, []).append([(s @ upright - corner) / height for s in strokes])
    return bank
