"""Append a sweep's rows to its file, so that an interrupted sweep resumes where it stopped."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import BinaryIO

from ...checks import InputError
from .results_format import HEADER, format_row, parse_any_size
from .sweep import Sweep
from .trials import Row

_ELSEWHERE = "It was left untouched. Choose another output file."


@contextmanager
def resume(path: Path, sweep: Sweep) -> Iterator[tuple[list[Row], Callable[[Row], None]]]:
    """The rows of this sweep that the file already holds, and a function that adds one."""
    try:
        file = path.open("a+b")
    except OSError as error:
        raise InputError(f"Cannot write {str(path)!r}: {error.strerror}. Choose another output file.") from error
    with file:
        _lock(file, path)
        file.seek(0)
        header = HEADER.encode()
        data = file.read(len(header))
        if not header.startswith(data):
            raise InputError(f"{str(path)!r} is not a sweep file as this command wrote it. {_ELSEWHERE}")
        data += file.read()
        whole_lines = data[: data.rfind(b"\n") + 1]  # a kill can leave half a line at the end
        rows = parse_any_size(whole_lines)[0] if whole_lines[len(header) :].strip() else []
        fingerprint = sweep.fingerprint()
        if others := [row for row in rows if row.sweep != fingerprint]:
            raise InputError(f"{str(path)!r} holds a sweep with different settings ({_describe(others)}). {_ELSEWHERE}")
        if whole_lines != data:
            file.truncate(len(whole_lines))

        def write(text: str) -> None:
            file.write(text.encode())
            file.flush()

        if not whole_lines:
            write(HEADER)
        yield rows, lambda row: write(format_row(row))


def _lock(file: BinaryIO, path: Path) -> None:
    """Two sweeps writing one file would repeat rows. The lock ends with the process, even a killed one."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise InputError(f"Another sweep is writing {str(path)!r}. Wait for it, or stop it.") from error
        except OSError:
            pass  # some network drives cannot lock


def _describe(rows: list[Row]) -> str:
    def listed(name: str) -> str:
        values = sorted({getattr(row, name) for row in rows})
        return f"{name} {','.join(map(str, values))}" if len(values) <= 4 else f"{name} {values[0]} to {values[-1]}"

    names = ("experiment", "model", "n", "ratio", "algorithm", "init")
    return "; ".join([*map(listed, names), f"{max(row.trial for row in rows) + 1} trials so far"])
