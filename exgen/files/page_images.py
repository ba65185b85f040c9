"""Scans and photos as grey pictures, a page at a time, so that a long file takes no more memory."""

from __future__ import annotations

import math
import re
import warnings
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from exgen.files.documents.extracted import Refused

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PAGES = 10_000  # of one file
MAX_PIXELS = 120_000_000  # A3 at 600 dpi has 70 million
LONG_SIDE = 2900  # pixels: A4 at 250 dpi, a little finer than boxes are read at

_PICTURE = re.compile(
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II[*+]\x00|MM\x00[*+]|RIFF....WEBP|BM....\x00{4}"
    rb"|....ftyp(?:he[iv][cxms]|m[is]f1|avi[fs])",
    re.DOTALL,
)
_FORMATS = ("JPEG", "PNG", "TIFF", "WEBP", "BMP", "GIF", "HEIF", "AVIF")


def is_picture(start: bytes) -> bool:
    return _PICTURE.match(start) is not None


def is_pdf(start: bytes) -> bool:
    return b"%PDF-" in start[:20]


def page_count(path: Path) -> int:
    """Whatever the content, only `Refused` is raised, here and by `page_image`."""
    with _opened(path) as (pdf, picture):
        # A phone's further frames are previews and depth maps.
        count = len(pdf) if picture is None else picture.n_frames if picture.format == "TIFF" else 1
    if count > MAX_PAGES:
        raise Refused("too_many_pages", str(MAX_PAGES))
    return count


def page_image(path: Path, number: int) -> Image:
    """The page, counted from 1, in grey on white and no larger than reading needs."""
    with _opened(path) as (pdf, picture):
        if picture is None:
            return _rendered(pdf[number - 1])
        if number > 1:
            picture.seek(number - 1)
        return _grey(picture)


def holds_scans(path: Path) -> bool:
    """Whether a picture fills much of one of a PDF's first pages. A copier may add text of its own."""
    with suppress(Refused), _opened(path) as (pdf, _):
        for page in (pdf[k] for k in range(min(len(pdf), 5))):
            for left, bottom, right, top in (image.get_bounds() for image in _images(page)):
                if (right - left) * (top - bottom) > math.prod(page.get_size()) / 3:
                    return True
    return False


@contextmanager
def _opened(path: Path) -> Iterator[tuple[Any, Any]]:
    """A PDF or a picture, and None for the other."""
    import pypdfium2
    from PIL import Image

    try:
        with path.open("rb") as file:
            start = file.read(32)
        if is_pdf(start):
            with pypdfium2.PdfDocument(path) as pdf:
                pdf.init_forms()  # or what is typed in a sheet's fields would not be drawn
                yield pdf, None
            return
        if not is_picture(start):
            raise Refused("not_a_scan")
        if start[4:8] == b"ftyp":
            import pillow_heif

            pillow_heif.register_heif_opener()
        Image.init()
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # of sizes, which are checked here, and of odd metadata
            with Image.open(path, formats=[name for name in _FORMATS if name in Image.OPEN]) as picture:
                yield None, picture
    except Refused:
        raise
    except Image.DecompressionBombError:
        raise Refused("too_many_pixels", str(MAX_PIXELS // 10**6)) from None
    except Exception as error:  # each decoder has errors of its own
        raise Refused("damaged") from error


def _check(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise Refused("too_many_pixels", str(MAX_PIXELS // 10**6))


def _images(page: Any) -> Iterator[Any]:
    import pypdfium2

    yield from page.get_objects([pypdfium2.raw.FPDF_PAGEOBJ_IMAGE])


def _rendered(page: Any) -> Image:
    for image in _images(page):
        _check(*image.get_px_size())
    rendered: Image = page.render(LONG_SIDE / max(page.get_size()), grayscale=True).to_pil().convert("L")
    return rendered


def _grey(picture: Any) -> Image:
    from PIL import Image, ImageOps

    _check(*picture.size)
    across, down = (float(dpi) for dpi in picture.info.get("dpi", (1, 1)))
    stretch = across / down if down and 1.2 < across / down < 4 else 1  # a fax has half as many rows
    zoom = min(1, LONG_SIDE / max(picture.size))
    picture.draft("L", (math.ceil(zoom * picture.width), math.ceil(zoom * picture.height)))
    if picture.mode.startswith("I"):  # 16 bits, which `convert` would clip
        picture = picture.convert("I").point(lambda value: value / 257)
    if picture.has_transparency_data:
        grey, opacity = picture.convert("RGBA").convert("LA").split()
        picture = Image.composite(grey, Image.new("L", grey.size, 255), opacity)
    grey = picture.convert("L")
    # A page fills only part of a photo, which is therefore left larger.
    if (factor := round(max(grey.size) / LONG_SIDE)) > 1:
        grey = grey.reduce(factor)
    if stretch != 1:
        grey = grey.resize((grey.width, round(grey.height * stretch)))
    with suppress(Exception):  # damaged EXIF data is no reason to refuse a page
        ImageOps.exif_transpose(grey, in_place=True)
    found: Image.Image = grey
    return found
