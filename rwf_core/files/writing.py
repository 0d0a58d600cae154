"""Named arrays as the bytes of a file."""

import io
from typing import Any

import numpy as np

from ..arrays import Array


def npz_bytes(contents: dict[str, Any]) -> bytes:
    file = io.BytesIO()
    np.savez(file, **contents)
    return file.getvalue()


def mat_bytes(contents: dict[str, Any]) -> bytes:
    import scipy.io

    file = io.BytesIO()
    scipy.io.savemat(file, contents, oned_as="column")
    return file.getvalue()


def csv_bytes(values: Array) -> bytes:
    """Every digit is kept. Complex numbers look like 1+2j, which MATLAB and NumPy both read."""
    spelled = (lambda z: f"{z.real!r}{z.imag:+}j") if np.iscomplexobj(values) else repr
    rows = values.reshape(len(values), -1).tolist()
    return "".join(",".join(map(spelled, row)) + "\n" for row in rows).encode()
