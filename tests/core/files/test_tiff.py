import io

import numpy as np
import pytest
import tifffile

from rwf_core import InputError
from rwf_core.files.tiff import is_tiff, read_stack

STACK = np.random.default_rng(0).integers(-500, 500, (5, 20, 36))


def written(*arrays, **options):
    file = io.BytesIO()
    layout = {key: options.pop(key) for key in ("byteorder", "bigtiff", "imagej") if key in options}
    with tifffile.TiffWriter(file, **layout) as writer:
        for array in arrays:
            writer.write(array, photometric="minisblack", **options)
    return file.getvalue()


@pytest.mark.parametrize(
    ("dtype", "options"),
    [
        ("i2", {"imagej": True}),
        ("i4", {"byteorder": ">", "compression": "lzw"}),
        ("f8", {"bigtiff": True, "tile": (16, 16), "compression": "zlib"}),
    ],
)
def test_a_stack_comes_back_unscaled(dtype, options):
    data = written(STACK.astype(dtype), **options)
    stack = read_stack(data, STACK.size)
    assert is_tiff(data)
    assert stack.dtype == dtype
    np.testing.assert_array_equal(stack, STACK)


@pytest.mark.parametrize("options", [{}, {"compression": "zlib"}, {"imagej": True}])
@pytest.mark.parametrize("share", [0.001, 0.1, 0.5, 0.9])
def test_a_stack_that_was_cut_short_is_refused(options, share):
    data = written(STACK.astype("i2"), **options)
    with pytest.raises(InputError, match="incomplete"):
        read_stack(data[: int(share * len(data))], STACK.size)


def test_the_limit_counts_all_pages():
    with pytest.raises(InputError, match="limit of 3,599"):
        read_stack(written(STACK), STACK.size - 1)


def test_pages_of_unequal_size_are_refused():
    with pytest.raises(InputError, match="one size"):
        read_stack(written(STACK[0], STACK[1, :5]), STACK.size)
