"""A result as a file: .npz, .mat or .csv."""

from ..files.writing import csv_bytes, mat_bytes, npz_bytes
from ..instruments.common.fits import Recovery

EXTENSIONS = (".npz", ".mat", ".csv")


def result_file(recovery: Recovery, extension: str) -> bytes:
    """The .csv holds x alone."""
    result = recovery.result
    if extension == ".csv":
        return csv_bytes(result.x)
    contents = {
        "x": result.x,
        "residual": result.residuals[-1],
        "residuals": result.residuals,
        "status": str(result.status),
        "trust": str(recovery.verdict.trust),
        "verdict": str(recovery.verdict),
        "notes": "\n".join(recovery.notes),
        **result.extras,
    }
    return npz_bytes(contents) if extension == ".npz" else mat_bytes(contents)
