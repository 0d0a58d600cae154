"""A command's output file: checked before the work, and written whole or not at all."""

import os
from collections.abc import Iterable, Sequence
from itertools import count
from pathlib import Path

import click

from rwf_core import InputError


def check_output(out: Path, extensions: Sequence[str], inputs: Iterable[Path]) -> None:
    if out.suffix.lower() not in extensions or (out.exists() and not out.is_file()):
        raise InputError(
            f"--out {str(out)!r} cannot be written. Give a file name that ends in {' or '.join(extensions)}."
        )
    if not out.parent.is_dir() or not os.access(out.parent, os.W_OK):
        raise InputError(f"--out {str(out)!r} is not in a folder that can be written. Choose another.")
    if is_among(out, inputs):
        raise InputError(f"--out {str(out)!r} is the input itself. Choose another name.")


def is_among(path: Path, files: Iterable[Path]) -> bool:
    return path.exists() and any(file.exists() and path.samefile(file) for file in files)


def replace_file(path: Path, data: bytes) -> Path:
    """The file is either as it was or whole, whatever interrupts the writing. Returns where the data went."""
    draft = path.resolve().with_name(f".rwf-lab-{os.getpid()}.part")
    try:
        draft.write_bytes(data)
        try:
            draft.replace(path.resolve())
        except OSError as error:  # as when it is open in Excel on Windows
            names = (draft.with_name(f"{path.stem}-{number}{path.suffix}") for number in count(2))
            other = draft.rename(next(name for name in names if not os.path.lexists(name)))
            click.echo(f"{str(path)!r} cannot be replaced ({error.strerror}), so {other.name!r} takes its place.")
            return other
        return path
    finally:
        draft.unlink(missing_ok=True)
