import io
import struct
import zlib
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PIL import ExifTags, Image, ImageCms, ImageOps

import rwf_core as rwf
from rwf_core.imaging.loading import read_picture
from tests.support import colors, encoded

UPRIGHT = np.asarray(colors()) / 255
DEEP = np.arange(48 * 64, dtype=np.uint16).reshape(48, 64) * 21


def mean_error(data, expected=UPRIGHT):
    return np.abs(rwf.load_image(data) - expected).mean()


@pytest.mark.parametrize("format", ["PNG", "JPEG", "TIFF", "WEBP", "GIF", "BMP", "AVIF"])
def test_formats_under_a_wrong_extension(format, tmp_path):
    path = tmp_path / "PICTURE.TxT"
    path.write_bytes(encoded(colors(), format))
    assert mean_error(path) < 0.02


def test_heic():
    # colors(), encoded once with libheif, so that the test needs no encoder.
    assert mean_error(Path(__file__).with_name("colors.heic")) < 0.02


@pytest.mark.parametrize("format", ["JPEG", "PNG", "TIFF", "WEBP", "AVIF"])
@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_exif_orientation(format, orientation):
    exif = Image.Exif()
    exif[ExifTags.Base.Orientation] = orientation
    shown = colors()
    shown.getexif()[ExifTags.Base.Orientation] = orientation
    expected = np.asarray(ImageOps.exif_transpose(shown)) / 255
    data = encoded(colors(), format, exif=exif)
    assert mean_error(data, expected) < 0.02
    assert rwf.load_image(data, 32).shape[:2] == ((24, 32) if orientation < 5 else (32, 24))


@pytest.mark.parametrize("mode", ["1", "L", "LA", "P", "PA", "RGB", "RGBA", "RGBX", "CMYK", "YCbCr", "LAB"])
def test_every_eight_bit_mode(mode):
    image = colors().convert("P").convert(mode) if mode == "PA" else colors().convert(mode)
    expected = np.asarray(image.convert("L" if mode in ("1", "L", "LA") else "RGB")) / 255
    assert mean_error(encoded(image, "TIFF", compression="tiff_lzw"), expected) < 0.02


@pytest.mark.parametrize(("dtype", "format"), [("<u2", "PNG"), ("<u2", "TIFF"), (">u2", "TIFF"), ("<i4", "TIFF")])
def test_sixteen_bits_are_kept(dtype, format):
    np.testing.assert_array_equal(rwf.load_image(encoded(Image.fromarray(DEEP.astype(dtype)), format)), DEEP / 65535)


def test_floats_outside_the_unit_range_are_scaled_with_a_note():
    picture = read_picture(encoded(Image.fromarray(np.array([[-10, 0, 30, np.nan]], np.float32)), "TIFF"))
    assert picture.pixels.tolist() == [[0, 0.25, 1, 0]]
    assert "minimum to maximum" in " ".join(picture.notes)


@pytest.mark.parametrize(("mode", "format"), [("RGBA", "PNG"), ("LA", "PNG"), ("RGBA", "WEBP"), ("RGBA", "GIF")])
def test_transparency_is_laid_over_white(mode, format):
    image = Image.new("RGBA", (8, 8), (0, 0, 0, 0))
    image.paste((0, 0, 0, 255), (4, 0, 8, 8))
    pixels = rwf.load_image(encoded(image.convert(mode), format))
    assert (pixels[0, 0].mean(), pixels[0, 7].mean()) == pytest.approx((1, 0), abs=0.02)


def test_an_embedded_profile_is_applied():
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    swapped = profile.replace(b"rXYZ", b"temp").replace(b"bXYZ", b"rXYZ").replace(b"temp", b"bXYZ")
    assert mean_error(encoded(colors(), "PNG", icc_profile=swapped), UPRIGHT[..., ::-1]) < 0.01
    assert "could not be used" in read_picture(encoded(colors(), "PNG", icc_profile=b"nonsense")).notes[0]


def test_the_first_frame_is_taken_with_a_note():
    data = encoded(colors(), "GIF", save_all=True, append_images=[ImageOps.invert(colors())])
    assert mean_error(data) < 0.02
    assert "first" in read_picture(data).notes[0]


@given(width=st.integers(1, 200), height=st.integers(1, 200), side=st.integers(1, 220))
def test_pictures_are_reduced_in_proportion_and_never_enlarged(width, height, side):
    picture = read_picture(encoded(colors(width, height), "JPEG"), side)
    scale = min(1, side / max(width, height))
    assert picture.pixels.shape == pytest.approx((scale * height, scale * width, 3), abs=1)
    assert max(picture.pixels.shape[:2]) == min(side, max(width, height))
    assert bool(picture.notes) == (scale < 1)


def png_claiming(width, height):
    data = encoded(colors(), "PNG")
    header = b"IHDR" + struct.pack(">II", width, height) + data[24:29]
    return data[:12] + header + struct.pack(">I", zlib.crc32(header)) + data[33:]


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        pytest.param(b"", "empty", id="empty"),
        pytest.param(b"<html>hello</html>", "not a picture", id="web page"),
        pytest.param(encoded(colors(), "JPEG")[:700], "incomplete", id="cut JPEG"),
        pytest.param(encoded(colors(), "PNG")[:20], "incomplete", id="cut PNG"),
        pytest.param(png_claiming(11_000, 11_000), "120 megapixels", id="large"),
        pytest.param(png_claiming(60_000, 60_000), "120 megapixels", id="huge"),
        pytest.param("no such file.png", "Cannot read", id="missing"),
        pytest.param(io.StringIO("text"), "binary file", id="text file"),
    ],
)
def test_bad_files_name_their_cause(source, cause):
    with pytest.raises(rwf.InputError, match=cause):
        rwf.load_image(source)


def test_a_file_past_fifty_megabytes_is_refused(tmp_path):
    with (tmp_path / "large.png").open("w+b") as file:
        file.truncate(50_000_001)
        with pytest.raises(rwf.InputError, match="50 MB"):
            rwf.load_image(file)
