"""Whether a large box has been written in, and whether two scans of a printed page show the same writing."""

from __future__ import annotations

import zlib
from collections.abc import Sequence

import cv2
import numpy as np

from exgen.document.page_marks import Rect
from exgen.scan.ink import PIXELS_PER_MM, Image
from exgen.scan.straightening import darkness

ALIKE = 0.7  # a correlation

_MM = PIXELS_PER_MM
_COARSE = _MM // 2


def _inside(dark: Image, frame: Rect, inset: float) -> Image:
    left, top, right, bottom = frame
    return dark[round(top + inset) : round(bottom - inset), round(left + inset) : round(right - inset)]


def has_writing(dark: Image, frame: Rect) -> bool:
    """One short stroke is enough, since a box that is wrongly called empty is never looked at."""
    inside = _inside(dark, frame, 1.2 * _MM)
    if not inside.size:
        return True
    smooth = cv2.blur(inside, (2, 2))
    middle, noise = np.quantile(smooth[::3, ::3], (0.5, 0.8))
    return bool(middle > 30 or _longest(smooth > min(max(22, 3 * noise), 70)) > 1.7 * _MM)


def likeness(dark: Image, frames: Sequence[Rect]) -> bytes:
    """A blurred miniature of what is inside the frames."""
    pieces = [np.zeros(0, np.uint8)]
    for frame in frames:
        inside = _inside(dark, frame, 0.8 * _MM)
        if min(inside.shape) >= _COARSE:
            size = (inside.shape[1] // _COARSE, inside.shape[0] // _COARSE)
            small = cv2.resize(inside, size, interpolation=cv2.INTER_AREA)
            ink = np.maximum(small - np.median(small) - 6, 0).astype(np.uint8)
            pieces.append(cv2.GaussianBlur(ink, (0, 0), 0.7).ravel())
    return zlib.compress(np.concatenate(pieces).tobytes())


def resemblance(one: bytes, other: bytes) -> float:
    """Of two likenesses: near 1 for the same writing, and low for the same numbers in another hand."""
    first, second = (
        np.frombuffer(zlib.decompress(each), np.uint8).astype(np.float32) for each in (one, other)
    )
    if first.shape != second.shape or not (first.any() and second.any()):
        return 0.0
    return float(first @ second / np.sqrt((first @ first) * (second @ second)))


def is_blank(picture: Image) -> bool:
    """Whether a whole picture is bare paper. Dust, punched holes and what shows through do not count."""
    height, width = picture.shape
    if min(height, width) < 200 or np.median(picture[::16, ::16]) < 128:
        return False
    edge = round(0.075 * min(height, width))
    inked = cv2.blur(darkness(picture), (2, 2))[edge:-edge, edge:-edge] > 55
    is_even = bool(picture[edge:-edge:8, edge:-edge:8].std() < 25)
    return is_even and _longest(inked) < max(height, width) / 120


def _longest(inked: Image) -> int:
    """The extent of the largest piece of ink."""
    _, _, stats, _ = cv2.connectedComponentsWithStats(
        cv2.dilate(inked.view(np.uint8), np.ones((3, 3), np.uint8))
    )
    return int(stats[1:, 2:4].max(initial=0))
