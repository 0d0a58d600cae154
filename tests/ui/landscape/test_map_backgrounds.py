import base64
import io

import numpy as np
from PIL import Image

from rwf_core.studies.landscape import grid
from rwf_ui.landscape.map_backgrounds import contour_picture, region_picture


def pixels(uri):
    return np.asarray(Image.open(io.BytesIO(base64.b64decode(uri.partition(",")[2]))).convert("RGB"))


def test_the_palest_band_is_centered_on_the_minimum():
    _, z = grid(1, 41)
    brightness = pixels(contour_picture(((z - [0.5, -0.25]) ** 2).sum(-1) / 4)).sum(-1, dtype=int)
    row, column = (np.argwhere(brightness == brightness.max()).mean(0) + 0.5) / len(brightness)
    np.testing.assert_allclose([2 * column - 1, 1 - 2 * row], [0.5, -0.25], atol=0.01)


def test_the_first_row_of_regions_is_at_the_bottom():
    picture = pixels(region_picture(np.array([[0, 1], [2, 2]]), ["#FF0000", "#00FF00", "#0000FF"]))
    assert picture[[-1, -1, 0], [0, -1, 0]].tolist() == [[255, 0, 0], [0, 255, 0], [0, 0, 255]]
