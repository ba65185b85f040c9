"""Cutting each box out of a straightened page, clear of the rules and boxes that crowd round it."""

from __future__ import annotations

from collections.abc import Mapping

import cv2
import numpy as np

from exgen.document.page_marks import Rect
from exgen.scan.ink import PIXELS_PER_MM, Crop, Image

_MM = PIXELS_PER_MM
_OWN = round(0.5 * _MM)  # how far outside its place a box's own frame may be seen
_BETWEEN = round(0.75 * _MM)  # half the way from one square to the next
_SQUARE = 7 * _MM  # a narrower box is ticked
_RULE = 9 * _MM + 1  # a straight line as long as this, outside a box, is printed


def cut(page: Image, dark: Image, frames: Mapping[str, Rect]) -> dict[str, Crop]:
    """Writing that strays from a number box is kept. Squares are so close that each keeps only its side."""
    printed = _rules(dark) if frames else dark
    squares = [frame for frame in frames.values() if frame[2] - frame[0] < _SQUARE]
    crops = {name: Crop.from_page(page, frame) for name, frame in frames.items()}
    for name, crop in crops.items():
        frame = frames[name]
        hidden = Crop.from_page(printed, frame).pixels
        for other in squares if frame in squares else ():
            if other != frame and max(abs(other[0] - frame[0]), abs(other[1] - frame[1])) < 2 * _SQUARE:
                hidden[_window(np.subtract(crop.rect, frame) + other, _BETWEEN)] = 1
        hidden[_window(np.array(crop.rect), _OWN)] = 0
        if hidden.any():
            crop.pixels[hidden > 0] = np.quantile(crop.pixels[::2, ::2], 0.65)
    return crops


def _window(rect: Image, margin: int) -> tuple[slice, slice]:
    left, top, right, bottom = (max(0, round(side)) for side in rect + np.array([-1, -1, 1, 1]) * margin)
    return slice(top, bottom), slice(left, right)


def _rules(dark: Image) -> Image:
    inked, found = (dark > 35).view(np.uint8), np.zeros_like(dark)
    for along, across in (((1, _RULE), (3, 1)), ((_RULE, 1), (1, 3))):
        thick = cv2.dilate(inked, np.ones(across, np.uint8))  # a scanned line wavers
        found |= cv2.morphologyEx(thick, cv2.MORPH_OPEN, np.ones(along, np.uint8))
    return cv2.dilate(found, np.ones((3, 3), np.uint8))
