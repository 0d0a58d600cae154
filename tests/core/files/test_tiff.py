import io

import numpy as np
import pytest
import tifffile

from rwf_core import InputError, load_measurements
from rwf_core.files.tiff import is_tiff, read_stacks
from tests.core.writers import masks_problem, npy, tiff

STACK = np.random.default_rng(0).integers(-500, 500, (5, 20, 36))


def read_stack(data, limit):
    (stack,) = read_stacks(data, limit)
    return stack.values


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


MASKS, Y, _ = masks_problem(6, (16, 20))


@pytest.mark.parametrize("count", [3, 4])
@pytest.mark.parametrize("dtype", ["f4", "f8", "u2"])
@pytest.mark.parametrize("layout", ["separate", "contig"])
def test_planes_that_are_marked_as_colors_are_patterns(count, dtype, layout):
    y = (100 * Y[:count]).astype(dtype)
    file = tiff(y if layout == "separate" else np.moveaxis(y, 0, -1), photometric="rgb", planarconfig=layout)
    if (dtype, layout) == ("u2", "contig"):  # as a camera writes its colors
        with pytest.raises(InputError, match="in color"):
            load_measurements(npy(MASKS[:count]), file)
    else:
        np.testing.assert_array_equal(load_measurements(npy(MASKS[:count]), file).y, y)


def test_a_stack_with_one_directory_is_read_whole_or_refused():
    file = tiff(Y.astype("f4"), imagej=True, truncate=True)
    np.testing.assert_array_equal(load_measurements(npy(MASKS), file).y, Y.astype("f4"))
    with pytest.raises(InputError, match="incomplete"):
        load_measurements(npy(MASKS), file[:-100])


@pytest.mark.parametrize("arrays", [list(Y), [Y[:2], Y[2:4], Y[4:]], [Y[:3], Y[3:]], [Y[0, :5, :9], Y]], ids=len)
def test_frames_are_one_stack_however_they_were_written_and_a_preview_stays_apart(arrays):
    np.testing.assert_array_equal(load_measurements(npy(MASKS), written(*arrays)).y, Y)


def test_two_series_or_two_channels_are_two_arrays():
    masks, y, _ = masks_problem(6, (16, 20), (1.0, -1.0))
    both = np.stack([masks, y], 1).astype("f4")
    for file, names in (
        (written(masks.astype("i1"), y), {}),
        (written(masks, y), {"masks": "(series 1)", "y": "(series 2)"}),
        (tiff(both, imagej=True, metadata={"axes": "ZCYX"}), {}),
    ):
        data = load_measurements(file, **names)
        np.testing.assert_array_equal(data.A.masks, masks)
        np.testing.assert_allclose(data.y, y, rtol=1e-6)
