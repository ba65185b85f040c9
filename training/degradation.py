"""What a copier or a phone does to a grey picture, be it a whole page or the surroundings of one box."""

import cv2
import numpy as np

WAYS = ("grey", "bilevel", "photo")


def degraded(picture, per_mm, rng, way, dpi):
    """A picture of `per_mm` pixels a millimetre, taken again at `dpi` in one of the `WAYS`."""
    zoom = dpi / 25.4 / per_mm
    blur_mm = rng.uniform(0.05, 0.16) if way == "photo" else rng.uniform(0.03, 0.08)
    picture = cv2.resize(cv2.GaussianBlur(picture, (0, 0), blur_mm * per_mm), None, fx=zoom, fy=zoom)
    if way == "photo":
        light = rng.uniform(0.55, 0.95) * rng.uniform(0.85, 1.05, (3, 3))
        light = cv2.resize((255 * light).astype(np.uint8), picture.shape[::-1])
        picture = cv2.multiply(cv2.convertScaleAbs(picture, alpha=0.85, beta=38), light, scale=1 / 255)
        return _jpeg(_noisy(picture, rng, rng.uniform(1, 6)), rng.integers(45, 90))
    picture = _noisy(_dusty(picture, dpi / 25.4, rng), rng, rng.uniform(1, 7))
    if way == "bilevel":
        return cv2.threshold(picture, rng.uniform(140, 200), 255, cv2.THRESH_BINARY)[1]
    return _jpeg(picture, rng.integers(35, 90))


def askew(page, rng):
    """As a sheet feeder takes it: turned by up to 2°, a little smaller, and off centre."""
    height, width = page.shape
    move = cv2.getRotationMatrix2D((width / 2, height / 2), rng.uniform(-2, 2), rng.uniform(0.94, 1))
    move[:, 2] += rng.uniform(-0.008, 0.008, 2) * width
    return cv2.warpAffine(page, move, (width, height), borderValue=255)


def on_a_desk(page, rng):
    """As a phone sees it: in perspective, on a darker ground."""
    height, width = page.shape
    corners = np.array([[0, 0], [width, 0], [width, height], [0, height]], np.float32)
    seen = corners + np.sign(corners.mean(axis=0) - corners) * rng.uniform(0.01, 0.1, (4, 2)) * width
    move = cv2.getPerspectiveTransform(corners, seen.astype(np.float32))
    return cv2.warpPerspective(page, move, (width, height), borderValue=rng.uniform(40, 160))


def _noisy(picture, rng, deviation):
    words = rng.bit_generator.random_raw(picture.size // 8 + 1)  # far quicker than normal deviates
    noise = words.view(np.uint8)[: picture.size].reshape(picture.shape)
    return cv2.addWeighted(picture, 1, noise, deviation / 74, -127.5 * deviation / 74)


def _dusty(picture, per_mm, rng):
    for _ in range(rng.poisson(picture.size / per_mm**2 / 1500)):
        centre = (int(rng.integers(picture.shape[1])), int(rng.integers(picture.shape[0])))
        cv2.circle(picture, centre, round(rng.uniform(0.03, 0.16) * per_mm), rng.uniform(0, 160), -1)
    return picture


def _jpeg(picture, quality):
    _, data = cv2.imencode(".jpg", picture, [cv2.IMWRITE_JPEG_QUALITY, int(quality)])
    return cv2.imdecode(data, cv2.IMREAD_GRAYSCALE)
