import gzip
import io
import pickle
import struct
import threading
import tracemalloc
import warnings
import zipfile
import zlib

import h5py
import imagecodecs
import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal
from PIL import Image

from rwf_core import InputError
from rwf_core.files.limits import Limits
from rwf_core.files.stored import quietly
from rwf_core.instruments.common.choices import Choices
from rwf_core.recovery.loading import load_measurements, opened
from tests.core.writers import (
    hdf5,
    masks_problem,
    mat,
    mat_7_3,
    matrix_problem,
    named,
    npy,
    npz,
    pattern_problem,
    tiff,
    written,
)
from tests.support import encoded

EXTRAS = {"wavelength": 5e-7, "comment": "from Tuesday"}
WRITERS = {
    "npz": lambda A, y: [npz(A=A, y=y, **EXTRAS)],
    "compressed npz": lambda A, y: [written(np.savez_compressed, y, A)],
    "two npy": lambda A, y: [npy(y[:, None]), npy(np.asfortranarray(A))],
    "big-endian": lambda A, y: [npy(A.astype(A.dtype.newbyteorder(">"))), npy(y.astype(">f8"))],
    "mat 4": lambda A, y: [mat({"A": A, "y": y, **EXTRAS}, format="4")],
    "mat 5": lambda A, y: [mat({"A": A, "y": y, **EXTRAS})],
    "mat 7, structs": lambda A, y: [mat({"run": {"setup": {"Phi": A, **EXTRAS}, "b": y}}, do_compression=True)],
    "mat 7, a cell": lambda A, y: [mat({"both": np.array([A, y, "text"], object)})],
    "mat 7.3": lambda A, y: [mat_7_3({"run": {"A": A, "y": y}, "comment": "c" * len(y)})],
    "hdf5 groups": lambda A, y: [
        hdf5({"a/b/matrix": A, "c/magnitudes": y, "y": h5py.SoftLink("/c/magnitudes"), **EXTRAS})
    ],
    "parts": lambda A, y: [hdf5({"A_real": A.real, "A_imag": A.imag, "y": y})],
    "savetxt": lambda A, y: [written(np.savetxt, A, header="run 5\nof 6"), gzip.compress(written(np.savetxt, [y]))],
}
SPARSE_WRITERS = {
    "mat 4": lambda A, y: [mat({"A": A, "y": y}, format="4")],
    "mat 7": lambda A, y: [mat({"A": A, "y": y}, do_compression=True)],
    "mat 7.3": lambda A, y: [mat_7_3({"A": A, "y": y})],
    "csr": lambda A, y: [written(scipy.sparse.save_npz, A.tocsr()), npy(y)],
    "coo": lambda A, y: [written(scipy.sparse.save_npz, A.tocoo()), npy(y)],
}


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("writer", WRITERS)
def test_every_format_gives_the_same_numbers_in_either_order(writer, is_complex):
    A, y, _ = matrix_problem(is_complex=is_complex)
    files = WRITERS[writer](A, y)
    for data in (load_measurements(*files), load_measurements(files[::-1])):
        assert_array_equal(data.A, A)
        assert_array_equal(data.y, y)


@pytest.mark.parametrize("is_complex", [False, True])
@pytest.mark.parametrize("writer", SPARSE_WRITERS)
def test_sparse_matrices_stay_sparse(writer, is_complex):
    A, y, _ = matrix_problem(is_complex=is_complex)
    A[np.abs(A) < 1] = 0
    assert_array_equal(load_measurements(SPARSE_WRITERS[writer](scipy.sparse.csc_array(A), y)).A.toarray(), A)


def test_a_file_is_judged_by_its_content(tmp_path):
    A, y, _ = matrix_problem()
    (tmp_path / "run.csv").write_bytes(mat({"A": A, "y": y}))
    assert_array_equal(load_measurements(tmp_path / "run.csv").A, A)


def png(channels):
    return lambda counts: imagecodecs.png_encode(np.dstack([counts] * channels))


@pytest.mark.parametrize(
    "write", [tiff, lambda counts: encoded(Image.fromarray(counts), "PNG"), npy, png(2), png(3), png(4)]
)
def test_a_detectors_counts_are_taken_unscaled(write):
    counts = np.rint(np.fft.fftshift(pattern_problem()[1]) ** 2 * 1e4).astype(np.uint16)
    data = load_measurements(write(counts))
    assert_array_equal(data.y, np.sqrt(counts.astype(float)))
    assert (data.kind, data.A.centered, data.constraint) == ("pattern", True, "nonnegative")


def cells(arrays):
    held = np.empty(len(arrays), object)
    held[:] = list(arrays)
    return held


@pytest.mark.parametrize("shape", [(8, 12), (40,)])
@pytest.mark.parametrize("layout", ["cells", "cells 7.3", "structs", "structs 7.3"])
def test_cells_and_struct_arrays_of_one_shape_are_a_stack(layout, shape):
    masks, y, _ = masks_problem(11, shape)  # y{10} comes after y{9}
    runs = [{"mask": mask, "y": pattern} for mask, pattern in zip(masks, y, strict=True)]
    file = {
        "cells": lambda: mat({"masks": cells(masks), "y": cells(y)}),
        "cells 7.3": lambda: mat_7_3({"masks": list(masks), "y": list(y)}),
        "structs": lambda: mat({"run": np.array([tuple(run.values()) for run in runs], [("mask", "O"), ("y", "O")])}),
        "structs 7.3": lambda: mat_7_3({"run": runs}),
    }[layout]()
    data = load_measurements(file)
    assert_array_equal(data.A.masks, masks)
    assert_array_equal(data.y, y)


def test_one_cell_can_be_chosen():
    A, y, _ = matrix_problem()
    assert_array_equal(load_measurements(mat({"A": A, "y": cells([y, 2 * y, 3 * y])}), y="y{2}").y, 2 * y)


def test_two_threads_that_load_leave_the_warnings_as_they_were():
    before, first_is_in, second_is_in = list(warnings.filters), threading.Event(), threading.Event()

    def first():
        with quietly():
            first_is_in.set()
            second_is_in.wait(30)

    (thread := threading.Thread(target=first)).start()
    assert first_is_in.wait(30)
    with warnings.catch_warnings(record=True) as heard:
        warnings.filterwarnings("always", append=True)
        warnings.filters[1:-1] = []
        warnings.warn("from another thread", stacklevel=1)
    assert len(heard) == 1
    with quietly():
        second_is_in.set()
        thread.join()
        warnings.warn("unheard", stacklevel=1)
    assert warnings.filters == before


class Announces:
    def __reduce__(self):
        return print, ("unpickled",)


def test_nothing_is_unpickled(capsys):
    A, y, _ = matrix_problem()
    objects = np.array([Announces(), None])
    for file in (npy(objects), npz(A=objects, y=y), pickle.dumps(Announces())):
        with pytest.raises(InputError, match="pickle"):
            load_measurements(file)
    assert_array_equal(load_measurements(npz(A=A, y=y, settings=objects)).y, y)
    assert not capsys.readouterr().out


@pytest.mark.parametrize("way", ["link", "soft link through a link", "store", "virtual"])
def test_nothing_leads_out_of_an_hdf5_file(way, tmp_path):
    A, y, _ = matrix_problem()
    other, raw = tmp_path / "other.h5", tmp_path / "raw"
    other.write_bytes(hdf5({"y": y}))
    y.tofile(raw)
    with h5py.File(tmp_path / "run.h5", "w") as file:
        file["A"] = A
        if way == "link":
            file["y"] = h5py.ExternalLink(str(other), "y")
        elif way == "store":
            file.create_dataset("y", y.shape, float, external=[(str(raw), 0, y.nbytes)])
        elif way == "virtual":
            layout = h5py.VirtualLayout(y.shape, float)
            layout[:] = h5py.VirtualSource(str(other), "y", y.shape)
            file.create_virtual_dataset("y", layout)
        else:
            file["out"], file["y"] = h5py.ExternalLink(str(other), "/"), h5py.SoftLink("/out/y")
    with h5py.File(tmp_path / "run.h5") as file:
        assert_array_equal(file["y"], y)
    with pytest.raises(InputError, match=r"'y' is .* never followed"):
        load_measurements(tmp_path / "run.h5")


def test_links_that_run_in_circles_end():
    A, y, _ = matrix_problem()
    links = {"one": h5py.SoftLink("/two"), "two": h5py.SoftLink("/one"), "group/top": h5py.SoftLink("/")}
    assert_array_equal(load_measurements(hdf5({"A": A, "y": y} | links)).A, A)


def oversized_files():
    y, shape = np.ones(48), (48, 10**9)
    header = written(np.lib.format.write_array_header_1_0, {"descr": "<f8", "fortran_order": False, "shape": shape})
    archive = io.BytesIO(npz(y=y))
    with zipfile.ZipFile(archive, "a") as members:
        members.writestr("A.npy", header)
    small = mat({"A": np.ones((48, 3)), "y": y})
    packed = zlib.compress(struct.pack("<II", 14, 2**32 - 8))
    return {
        "npy": [header, npy(y)],
        "npz": [archive.getvalue()],
        "mat shape": [small.replace(struct.pack("<ii", 48, 3), struct.pack("<ii", *shape))],
        "mat packed": [small[:128] + struct.pack("<II", 15, len(packed)) + packed],
        "hdf5": [hdf5({"y": y}, lambda file: file.create_dataset("A", shape, float, chunks=(1, 8)))],
        "sparse": [written(scipy.sparse.save_npz, scipy.sparse.csr_array(([1.0], ([0], [0])), shape)), npy(y)],
    }


@pytest.mark.parametrize("name", oversized_files())
def test_a_small_file_that_declares_a_huge_array_is_refused_before_memory_is_taken(name):
    files = oversized_files()[name]
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit of 4 GB"):
            load_measurements(files)
        assert tracemalloc.get_traced_memory()[1] < 20e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("file", [npy(np.ones(300_000)), b"1\n" * 60_000, gzip.compress(b"1\n" * 60_000)], ids=len)
def test_limits_on_files_and_text(file):
    with pytest.raises(InputError, match="past the limit"), opened([("file", file)], Limits(10**6, 10**5)) as reader:
        reader.load(Choices())


@pytest.mark.parametrize(
    ("file", "cause"),
    [
        (b"", "empty"),
        (b"RIFF\0\0\0\0WAVEfmt ", "Sound page"),
        (b"Dear colleague,\nthe data follow.\n", "no table of numbers"),
        (bytes(range(1, 200)), "no format that is known"),
        (npz(A=np.ones((9, 9)))[:300], "damaged or cut short"),
        (npz(wavelength=1.0), "no array of numbers"),
        (written(lambda file: zipfile.ZipFile(file, "w").close()), "workbook"),
        (tiff(np.arange(192, dtype=np.uint8).reshape(8, 8, 3)), "in color"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_bad_file_is_named_with_its_fault(file, cause):
    with pytest.raises(InputError, match=f"^run.dat: .*{cause}"):
        load_measurements(named("run.dat", file))


def test_what_is_no_file(tmp_path):
    for source, cause in (
        (tmp_path, "folder"),
        (tmp_path / "lost", "cannot be opened"),
        (5, "Give a path"),
        ([], "0 files"),
    ):
        with pytest.raises(InputError, match=cause):
            load_measurements(source)
