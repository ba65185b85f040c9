"""A teacher's picture: read once from beside her exam file, and from then on carried as bytes."""

from __future__ import annotations

import hashlib
import io
from dataclasses import dataclass, field
from pathlib import Path, PureWindowsPath
from typing import TYPE_CHECKING, Literal

from exgen.errors import InputError, suggest

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_FILE_BYTES = 20_000_000
MAX_FILE_PIXELS = 50_000_000
MAX_STORED_BYTES = 500_000  # it goes into every sheet, so a larger one is scaled down
MAX_SIDE = 2000  # pixels
_ROOM = (14.0, 9.0)  # cm, unless a width is given
_FORMATS = ("PNG", "JPEG", "GIF", "WEBP", "BMP")
_SAVE = "Save it as a PNG or JPEG file"


@dataclass(frozen=True)
class Picture:
    data: bytes = field(repr=False)
    kind: Literal["png", "jpeg"]
    width: float  # cm
    height: float
    description: str = ""

    @property
    def file_name(self) -> str:
        return f"picture-{hashlib.sha256(self.data).hexdigest()[:16]}.{self.kind}"


def read_picture(name: str, folder: Path | None, description: str = "", width: float = 0) -> Picture:
    """The picture, upright and saved afresh: every engine can then read it, and its metadata stays behind."""
    from PIL import Image, ImageOps

    path = _located(name, folder)
    try:
        with Image.open(path, formats=_FORMATS) as opened:
            if opened.width * opened.height > MAX_FILE_PIXELS:
                raise Image.DecompressionBombError
            photograph = opened.format in ("JPEG", "MPO")
            dots = max(float(opened.info.get("dpi", (0,))[0]), 96.0)
            image = _on_white(ImageOps.exif_transpose(opened))
    except Image.DecompressionBombError:
        cause = f'the picture "{name}" has over {MAX_FILE_PIXELS // 10**6} million pixels'
        raise InputError(cause, "Save a smaller copy") from None
    except (OSError, ValueError, SyntaxError):
        raise InputError(f'"{name}" cannot be read as a picture', _SAVE) from None
    shape = image.width / image.height
    width = min(width, 17.0, 22.0 * shape) or min(2.54 * image.width / dots, _ROOM[0], _ROOM[1] * shape)
    data, kind = _saved(image, photograph)
    return Picture(data, kind, max(round(width, 2), 0.01), max(round(width / shape, 2), 0.01), description)


def _located(name: str, folder: Path | None) -> Path:
    beside = "Put it in the exam file's folder, and give its name alone"
    if folder is None:
        raise InputError(f'the picture "{name}" cannot be read, as this text has no folder', "Remove it")
    try:
        path = (folder / name.replace("\\", "/")).resolve()
        if "://" in name or PureWindowsPath(name).anchor or not path.is_relative_to(folder.resolve()):
            raise InputError(f'the picture "{name[:80]}" is outside the exam file\'s folder', beside)
        if not path.is_file():
            close = suggest(name, (each.name for each in folder.iterdir()))
            raise InputError(f'there is no picture "{name}"', close if close.startswith("Did") else beside)
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(
                f'the picture "{name}" is over {MAX_FILE_BYTES // 10**6} MB', "Save a smaller copy"
            )
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError):
        raise InputError(f'there is no picture "{name[:80]}"', beside) from None
    return path


def _on_white(image: Image) -> Image:
    from PIL.Image import alpha_composite, new

    if image.mode.startswith("I"):  # 16 bits of grey, which `convert` would clip
        image = image.convert("I").point(lambda level: level * (1 / 257))
    return alpha_composite(new("RGBA", image.size, "white"), image.convert("RGBA")).convert("RGB")


def _saved(image: Image, photograph: bool) -> tuple[bytes, Literal["png", "jpeg"]]:
    side = MAX_SIDE
    while True:
        image.thumbnail((side, side))
        image.info.clear()
        image.save(stream := io.BytesIO(), "JPEG" if photograph else "PNG", quality=88)
        if stream.tell() <= MAX_STORED_BYTES:
            return stream.getvalue(), "jpeg" if photograph else "png"
        side, photograph = side * 3 // 4 if photograph else side, True
