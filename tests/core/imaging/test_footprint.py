import imagecodecs
import numpy as np
from PIL import Image

from rwf_core.imaging.footprint import decoding_bytes
from tests.core.writers import tiff
from tests.support import encoded


def test_the_estimate_covers_the_decoded_samples_and_knows_that_a_jpeg_is_decoded_smaller():
    colors = np.zeros((600, 800, 3), np.uint8)
    jpeg, png = (encoded(Image.fromarray(colors), name) for name in ("JPEG", "PNG"))
    deep = imagecodecs.png_encode(colors.astype(np.uint16))
    assert decoding_bytes(jpeg, 32) < colors.nbytes < decoding_bytes(png, 32) < decoding_bytes(deep, 32)
    assert decoding_bytes(jpeg) > 8 * colors.size
    assert decoding_bytes(tiff(np.zeros((600, 800))), 32) > 2 * 8 * 600 * 800
    assert decoding_bytes(b"no picture") == 0
