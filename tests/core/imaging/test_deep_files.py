import io
import struct

import imagecodecs
import numpy as np
import pytest
import tifffile
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image, ImageCms

import rwf_core as rwf
from rwf_core.imaging.loading import read_picture
from rwf_core.imaging.pixels import to_png
from tests.support import colors, encoded

DEEP = np.random.default_rng(0).integers(65536, size=(12, 20, 4), dtype=np.uint16)
RGB = np.ascontiguousarray(DEEP[..., :3])
SRGB = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def tiff(array, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, array, **options)
    return file.getvalue()


@settings(max_examples=150)
@given(
    dtype=st.sampled_from(["u1", "u2", "u4", "u8", "i1", "i2", "i4", "i8", "f2", "f4", "f8"]),
    kind=st.sampled_from(["minisblack", "miniswhite", "rgb", "planar"]),
    shape=st.tuples(st.integers(2, 40), st.integers(2, 40)),
    pages=st.sampled_from([1, 2]),
    options=st.fixed_dictionaries(
        {
            "byteorder": st.sampled_from("<>"),
            "bigtiff": st.booleans(),
            "tile": st.sampled_from([None, (16, 32)]),
            "compression": st.sampled_from([None, "zlib", "lzw", "packbits", "zstd"]),
        }
    ),
)
def test_every_kind_of_tiff_comes_back(dtype, kind, shape, pages, options):
    is_color = kind in ("rgb", "planar")
    shades = np.random.default_rng(0).uniform(0.1, 0.9, (pages, *shape, *[3] * is_color))
    shades[0, 0, :2] = np.reshape([0.1, 0.9], (2, *[1] * is_color))
    black, white = (0, 1) if dtype[0] == "f" else (float(np.iinfo(dtype).min), float(np.iinfo(dtype).max))
    stored = (black + shades * (white - black)).astype(dtype)
    expected = (stored[0].astype(float) - black) / (white - black)
    if kind == "planar":
        data = tiff(np.moveaxis(stored, -1, 1), photometric="rgb", planarconfig="separate", **options)
    else:
        data = tiff(stored, photometric=kind, **options)
    picture = read_picture(data)
    np.testing.assert_allclose(picture.pixels, 1 - expected if kind == "miniswhite" else expected, atol=1e-12)
    assert picture.is_deep == (stored.itemsize > 1)
    assert any("first was taken" in note for note in picture.notes) == (pages > 1)


@pytest.mark.parametrize("dtype", ["i2", "i4", "i8"])
def test_signed_counts_are_not_lost_in_the_range_of_their_type(dtype):
    assert rwf.load_image(tiff(np.array([[-10, 0, 30]], dtype))).tolist() == [[0, 0.25, 1]]


@pytest.mark.parametrize("photometric", ["minisblack", "miniswhite"])
def test_one_bit_samples(photometric):
    bits = DEEP[..., 0] > 30000
    np.testing.assert_array_equal(
        rwf.load_image(tiff(bits, photometric=photometric)), bits ^ (photometric != "minisblack")
    )


def test_packed_twelve_bit_samples_span_their_own_range():
    data = tiff(np.array([[0xFF, 0xF0, 0x01]], np.uint8))
    with tifffile.TiffFile(file := io.BytesIO(data)) as written:
        written.pages.first.tags["BitsPerSample"].overwrite(12)
        written.pages.first.tags["ImageWidth"].overwrite(2)
    assert rwf.load_image(file.getvalue()).tolist() == [[1, 1 / 4095]]


@pytest.mark.parametrize(
    ("mode", "compression"), [("1", "group4"), ("RGB", "jpeg"), ("YCbCr", "jpeg"), ("CMYK", "jpeg")]
)
def test_fax_and_jpeg_compression(mode, compression):
    image = colors().convert(mode)
    expected = np.asarray(image.convert("L" if mode == "1" else "RGB")) / 255
    assert np.abs(rwf.load_image(encoded(image, "TIFF", compression=compression)) - expected).mean() < 0.02


def test_sixteen_bit_color_survives_png_both_ways():
    picture = read_picture(imagecodecs.png_encode(RGB))
    np.testing.assert_array_equal(picture.pixels, RGB / 65535)
    np.testing.assert_array_equal(imagecodecs.png_decode(to_png(picture.pixels, picture.is_deep)), RGB)


def test_deep_transparency_is_laid_over_white():
    cover = DEEP[..., 3:] / 65535
    expected = RGB / 65535 * cover + 1 - cover
    premultiplied = np.dstack([RGB / 65535 * cover, cover])
    for data in (
        imagecodecs.png_encode(DEEP),
        tiff(DEEP, photometric="rgb", extrasamples=["unassalpha"]),
        tiff(premultiplied, photometric="rgb", extrasamples=["assocalpha"]),
    ):
        np.testing.assert_allclose(rwf.load_image(data), expected, atol=1e-12)
    np.testing.assert_allclose(rwf.load_image(imagecodecs.png_encode(DEEP[..., 2:].copy())), expected[..., 2])
    keyed = encoded(Image.fromarray(np.array([[7, 8]], np.uint16)), "PNG", transparency=7)
    assert rwf.load_image(keyed).tolist() == [[1, 8 / 65535]]


def test_a_deep_picture_keeps_its_profile_and_its_bits():
    np.testing.assert_array_equal(rwf.load_image(tiff(RGB, iccprofile=SRGB)), RGB / 65535)
    swapped = SRGB.replace(b"rXYZ", b"temp").replace(b"bXYZ", b"rXYZ").replace(b"temp", b"bXYZ")
    np.testing.assert_allclose(rwf.load_image(tiff(RGB, iccprofile=swapped)), RGB[..., ::-1] / 65535, atol=3e-4)
    assert "could not be used" in read_picture(tiff(RGB, iccprofile=b"nonsense")).notes[0]


def test_deep_ink_and_reduction():
    ink = np.asarray(colors().convert("CMYK")).astype(np.uint16) * 257
    small = rwf.load_image(tiff(ink, photometric="separated"), 32)
    np.testing.assert_allclose(small, rwf.load_image(encoded(colors(), "PNG"), 32), atol=0.006)


def claiming(side, array=RGB):
    data = bytearray(tiff(array, photometric="rgb"))
    tags = tifffile.TiffFile(io.BytesIO(data)).pages.first.tags
    for name in ("ImageWidth", "ImageLength"):
        struct.pack_into("<I", data, tags[name].valueoffset, side)
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        pytest.param(claiming(11_000), "120 megapixels", id="many pixels"),
        pytest.param(claiming(10_000, RGB / 1), "limit of 125,000,000 values", id="many bytes"),
        pytest.param(claiming(100), "incomplete", id="missing strips"),
        pytest.param(tiff(RGB)[:-100], "incomplete", id="cut"),
        pytest.param(b"II*\0", "incomplete", id="header"),
        pytest.param(tiff(RGB[..., 0] * 1j), "complex", id="complex"),
        pytest.param(tiff(RGB, photometric="cielab"), "CIELAB", id="deep Lab"),
        pytest.param(tiff(RGB[..., 0], photometric="cfa"), "CFA", id="camera raw"),
    ],
)
def test_what_cannot_be_read_rightly_is_refused(data, cause):
    with pytest.raises(rwf.InputError, match=cause):
        rwf.load_image(data)
