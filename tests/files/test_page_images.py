"""Every kind of scan gives the same grey page, and a bad file is refused without being decoded."""

import struct
import zlib

import numpy as np
import pytest
from PIL import Image

from exgen.files.documents.extracted import MAX_FILE_BYTES, Refused
from exgen.files.page_images import holds_scans, page_count, page_image
from exgen.files.uploads import loaded, uploads
from exgen.files.zips import zipped

PAGE = Image.new("L", (720, 960), 255)
PAGE.paste(0, (0, 0, 360, 240))


def assert_is_the_page(picture):
    assert picture.mode == "L"
    assert np.abs(np.asarray(picture.resize((6, 8)), int) - np.asarray(PAGE.resize((6, 8)))).max() < 25


@pytest.mark.parametrize(
    ("name", "picture"),
    [
        ("colour.jpg", PAGE.convert("RGB")),
        ("cmyk.jpg", PAGE.convert("CMYK")),
        ("palette.png", PAGE.convert("P")),
        ("deep.png", Image.fromarray(np.asarray(PAGE).astype(np.uint16) * 250 + 1000)),
        ("clear.png", Image.merge("LA", (PAGE.point(lambda _: 0), PAGE.point(lambda grey: 255 - grey)))),
        ("a.webp", PAGE),
        ("a.heic", PAGE.convert("RGB")),
        ("a.pdf", PAGE.convert("1")),
    ],
)
def test_formats(tmp_path, name, picture):
    if name.endswith(".heic"):
        pytest.importorskip("pillow_heif").register_heif_opener()
    picture.save(tmp_path / name)
    misnamed = (tmp_path / name).rename(tmp_path / "scan")
    assert page_count(misnamed) == 1
    assert_is_the_page(page_image(misnamed, 1))


@pytest.mark.parametrize("suffix", ["tif", "pdf"])
def test_a_file_of_several_pages(tmp_path, suffix):
    path = tmp_path / f"a.{suffix}"
    Image.new("1", PAGE.size).save(
        path, save_all=True, append_images=[PAGE.convert("1")], compression="group4"
    )
    assert (page_count(path), holds_scans(path)) == (2, suffix == "pdf")
    assert_is_the_page(page_image(path, 2))


def test_a_photo_is_turned_as_its_phone_says(tmp_path):
    exif = Image.Exif()
    exif[0x112] = 6
    PAGE.rotate(90, expand=True).save(tmp_path / "a.jpg", exif=exif)
    assert_is_the_page(page_image(tmp_path / "a.jpg", 1))


def png_claiming(side):
    chunks = (b"IHDR" + struct.pack(">IIBBBBB", side, side, 8, 0, 0, 0, 0), b"IDAT" + zlib.compress(b"\0"))
    framed = (struct.pack(">I", len(c) - 4) + c + struct.pack(">I", zlib.crc32(c)) for c in chunks)
    return b"\x89PNG\r\n\x1a\n" + b"".join(framed)


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (png_claiming(12_000), "too_many_pixels"),
        (png_claiming(90_000), "too_many_pixels"),
        (png_claiming(500), "damaged"),
        (b"\xff\xd8\xff\xe0", "damaged"),
        (b"%PDF-1.4", "damaged"),
        (b"", "not_a_scan"),
    ],
)
def test_refusals(tmp_path, data, why):
    (tmp_path / "a").write_bytes(data)
    with pytest.raises(Refused, match=why):
        page_image(tmp_path / "a", 1)


def test_a_large_scan_stays_on_the_disk_unless_it_is_a_bomb(tmp_path):
    large = b"%PDF-" + np.random.default_rng(0).bytes(MAX_FILE_BYTES)
    (tmp_path / "a.pdf").write_bytes(large)
    (tmp_path / "b.zip").write_bytes(zipped([("b.pdf", large)], level=0))
    (tmp_path / "c.zip").write_bytes(zipped([("c.pdf", b"%PDF-" + bytes(MAX_FILE_BYTES))]))
    a, b, c = uploads([tmp_path / name for name in ("a.pdf", "b.zip", "c.zip")], spool=tmp_path)
    assert a.path.read_bytes() == b.path.read_bytes() == large
    assert c.problem.key == loaded(a).problem.key == "too_large"
