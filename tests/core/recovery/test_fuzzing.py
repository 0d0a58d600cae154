"""Damaged files give a result or an InputError, and nothing else. FUZZ_ROUNDS makes a longer search."""

import os
import random
from contextlib import suppress

import h5py
import imagecodecs
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays
from PIL import Image

import rwf_core as rwf
from rwf_core.files.limits import Limits
from rwf_core.instruments.common.choices import Choices
from rwf_core.instruments.scan.cxi import cxi_bytes
from rwf_core.instruments.scan.ptychography import Ptychography
from rwf_core.recovery.loading import opened
from rwf_core.recovery.recovering import FitSettings, fit_and_judge
from tests.core import writers
from tests.support import encoded

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", 60))
A, Y, X = writers.matrix_problem(12, 3, is_complex=True)
SPARSE = scipy.sparse.csc_array(A * (np.abs(A) > 1))
COUNTS = np.random.default_rng(0).poisson(50, (5, 8, 8)).astype(np.uint16)
SCAN = Ptychography(1e-7 * np.arange(10).reshape(5, 2), (8, 8), wavelength=1e-10, distance=1, detector_pixel=1e-4)
SEEDS = {
    "npy": writers.npy(A),
    "npz": writers.npz(A=A, x=X),
    "sparse npz": writers.written(scipy.sparse.save_npz, SPARSE, compressed=False),
    "mat 4": writers.mat({"A": SPARSE, "x": X}, format="4"),
    "mat 5": writers.mat({"run": {"A": A, "note": "text", "more": np.array([X, "a"], object)}}),
    "mat 5, sparse": writers.mat({"A": SPARSE}),
    "mat 7": writers.mat({"A": SPARSE, "x": X}, do_compression=True),
    "mat 7.3": writers.mat_7_3({"run": {"A": SPARSE, "x": X}}),
    "hdf5": writers.hdf5(
        {"x": X}, lambda file: file.create_dataset("a/A", data=A, compression="gzip").attrs.update(units="m")
    ),
    "cxi": cxi_bytes(SCAN, np.sqrt(COUNTS)),
    "tiff": writers.tiff(COUNTS[0], compression="zlib"),
    "png": encoded(Image.fromarray(COUNTS[0]), "PNG"),
    "mat 7.3, cells": writers.mat_7_3({"A": list(A.T), "run": [{"x": X}, {"x": X}]}),
    "mat 5, cells": writers.mat({"A": np.array([*A.T, None], object)[:-1]}),
    "cxi, one pattern": writers.hdf5(
        {
            "entry_1/image_1/data": COUNTS[0],
            "entry_1/image_1/mask": COUNTS[1] // 60,
            "entry_1/image_1/data_type": "intensity",
        }
    ),
    "hawk": writers.hdf5({"real": COUNTS[0], "mask": COUNTS[1] > 40, "scaled": [1], "shifted": [1], "phased": [0]}),
    "links": writers.hdf5({"A": h5py.ExternalLink("1", "/matrix")}),
    "virtual": writers.hdf5({}, lambda file: writers.virtual(file, "A", A, [("1", "matrix", 12)])),
    "plain scan": writers.npz(data=COUNTS, scan=COUNTS[:, 0, :2] / 9, probe=1j * COUNTS[0]),
    "tiff, one directory": writers.tiff(COUNTS[:, None], imagej=True, truncate=True),
    "tiff, planes": writers.tiff(COUNTS[:4].astype("f4"), photometric="rgb", planarconfig="separate"),
    "png, 16-bit color": imagecodecs.png_encode(np.dstack([COUNTS[0]] * 3)),
    "csv": ('# run\n"p";q;r\n' + writers.table(A, ";").replace(".", ",")).encode(),
    "text": writers.written(np.savetxt, A.real, "%.3f"),
    "octave": ("# name: A\n# type: matrix\n# rows: 12\n# columns: 3\n" + writers.table(A.real, " ")).encode(),
}
COMPANIONS = dict.fromkeys(("cxi", "tiff", "png", "cxi, one pattern", "hawk", "plain scan", "png, 16-bit color"), ())
COMPANIONS |= dict.fromkeys(("links", "virtual"), (writers.hdf5({"matrix": A, "y": Y}),))
COMPANIONS["tiff, one directory"] = (writers.npz(masks=1j**COUNTS),)
COMPANIONS["tiff, planes"] = (writers.npz(masks=1j ** COUNTS[:4]),)
WORDS = [
    b"\0\0\0\0",
    b"\xff\xff\xff\xff",
    b"\xff\xff\xff\x7f",
    b"\0\0\0\x80",
    b"\x0e\0\0\0",
    b"nan",
    b"e999",
    b'",\n;',
    b"\n\n",
]


def damaged(data, rng):
    data = bytearray(data)
    filled = np.flatnonzero(data).tolist()  # much of an HDF5 file is padding
    for _ in range(rng.choice([1, 1, 2, 5])):
        place, harm = rng.choice(filled), rng.random()
        if harm < 0.6:
            data[place : place + 1] = [rng.choice([rng.randrange(256), rng.randrange(20)])]
        elif harm < 0.9:
            word = rng.choice(WORDS)
            data[place : place + len(word)] = word
        else:
            del data[place : place + rng.choice([1, 8, len(data)])]
    return bytes(data)


def load(*files):
    with opened([(str(place), file) for place, file in enumerate(files)], Limits(unpacked_bytes=10**7)) as reader:
        return reader.load(Choices.of(focus_distance=0))


@pytest.mark.parametrize("name", SEEDS)
def test_damaged_files(name):
    rng, companions = random.Random(name), COMPANIONS.get(name, [writers.npz(y=Y)])
    assert load(SEEDS[name], *companions).y.size >= Y.size
    refused = 0
    for _ in range(ROUNDS):
        try:
            load(damaged(SEEDS[name], rng), *companions)
        except rwf.InputError:
            refused += 1
    assert refused


@given(
    st.dictionaries(
        st.sampled_from(["A", "y", "x", "masks", "mask", "support", "I", "bad", "p", "q"]),
        arrays.arrays(
            st.sampled_from([float, np.float16, complex, np.int8, np.uint64, bool]),
            st.sampled_from([(), (0,), (4,), (12,), (12, 1), (12, 4), (4, 12), (4, 4), (3, 4, 4), (4, 4, 3), (2,) * 4]),
        ),
        min_size=1,
        max_size=4,
    )
)
def test_any_arrays_under_any_names_give_a_verdict_or_a_reason(contents):
    with suppress(rwf.InputError):
        found = fit_and_judge(load(writers.npz(**contents)), FitSettings(max_passes=3))
        assert found.verdict.evidence
