"""Append a sweep's rows to its file, so that an interrupted sweep resumes where it stopped."""

import os
import shutil
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ...checks import InputError
from .results_format import HEADERS, format_for, format_row, parse_any_size
from .sweep import Sweep
from .trials import Row

_ELSEWHERE = "It was left untouched. Choose another output file."
_TRIALS_TRIED = 10_000


@contextmanager
def resume(path: Path, sweep: Sweep) -> Iterator[tuple[list[Row], Callable[[Row], None]]]:
    """The rows of this sweep that the file already holds, and a function that adds one."""
    with ExitStack() as open_files:
        try:
            file: BinaryIO = open_files.enter_context(path.open("a+b"))
        except OSError as error:
            raise InputError(f"Cannot write {str(path)!r}: {error.strerror}. Choose another output file.") from error
        _lock(file, path)
        data = _read(file, path)
        whole_lines = data[: data.rfind(b"\n") + 1]  # a kill can leave half a line at the end
        rows = parse_any_size(whole_lines, strict=True)[0] if whole_lines.partition(b"\n")[2].strip() else []
        _check_same_sweep(rows, sweep, path)
        version = format_for(sweep.sparsity)
        if whole_lines and not whole_lines.startswith(HEADERS[version].encode()):
            text = HEADERS[version] + "".join(format_row(row, version) for row in rows)
            file = open_files.enter_context(_migrated(file, path, text))
        elif whole_lines != data:
            file.truncate(len(whole_lines))

        def write(text: str) -> None:
            file.write(text.encode())
            file.flush()

        if not whole_lines:
            write(HEADERS[version])
        yield rows, lambda row: write(format_row(row, version))


def _lock(file: BinaryIO, path: Path) -> None:
    """Two sweeps writing one file would repeat rows. The lock ends with the process, even a killed one."""
    if sys.platform != "win32":
        import fcntl

        busy = InputError(f"Another sweep is writing {str(path)!r}. Wait for it, or stop it.")
        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError as error:
            raise busy from error
        except OSError:
            return  # some network drives cannot lock
        if not os.path.samestat(os.fstat(file.fileno()), path.stat()):  # it was migrated since we opened it
            raise busy


def _read(file: BinaryIO, path: Path) -> bytes:
    file.seek(0)
    first_line = file.readline(max(map(len, HEADERS.values())))
    if not any(header.encode().startswith(first_line) for header in HEADERS.values()):
        raise InputError(f"{str(path)!r} is not a sweep file as this command wrote it. {_ELSEWHERE}")
    return first_line + file.read()


def _check_same_sweep(rows: list[Row], sweep: Sweep, path: Path) -> None:
    trials_begun = max((row.trial + 1 for row in rows), default=0)
    unknown = {row.sweep for row in rows} - {sweep.fingerprint()}
    # A fingerprint from format 1 covers the trials that were asked for, which the file does not record.
    for trials in range(1, max(sweep.trials, trials_begun, _TRIALS_TRIED) + 1):
        if not unknown:
            break
        unknown.discard(sweep.fingerprint(trials))
    if others := [row for row in rows if row.sweep in unknown]:
        raise InputError(f"{str(path)!r} holds a sweep with different settings ({_describe(others)}). {_ELSEWHERE}")
    if trials_begun > sweep.trials:
        raise InputError(
            f"{str(path)!r} already holds {trials_begun} trials, more than trials = {sweep.trials}. "
            f"It was left untouched. Ask for {trials_begun} or more, or choose another output file."
        )


def _migrated(old: BinaryIO, path: Path, text: str) -> BinaryIO:
    """The file in today's format, open and locked. It takes the old one's place in one step, once it is complete."""
    target = path.resolve()
    draft = target.with_name(f".{target.name}.migrating")
    try:
        with ExitStack() as on_failure:
            draft.unlink(missing_ok=True)  # left by a kill
            new = draft.open("xb")
            on_failure.callback(draft.unlink, missing_ok=True)
            on_failure.enter_context(new)
            _lock(new, draft)
            with suppress(OSError):  # some drives have no permissions
                shutil.copymode(target, draft)
            new.write(text.encode())
            new.flush()
            os.fsync(new.fileno())
            if sys.platform == "win32":  # it cannot rename open files
                old.close()
                new.close()
            os.replace(draft, target)
            on_failure.pop_all()
    except OSError as error:
        raise InputError(
            f"Cannot bring {str(path)!r} to the current format: {error.strerror}. "
            "It was left untouched. Make room, or copy it to a folder that you can write to."
        ) from error
    return target.open("ab") if new.closed else new


def _describe(rows: list[Row]) -> str:
    def listed(name: str) -> str:
        values = sorted({getattr(row, name) for row in rows})
        return f"{name} {','.join(map(str, values))}" if len(values) <= 4 else f"{name} {values[0]} to {values[-1]}"

    names = ("experiment", "model", "n", "ratio", "algorithm", "init")
    sparse = [f"sparsity {rows[0].sparsity}"] * (rows[0].sparsity is not None)
    return "; ".join([*map(listed, names), *sparse, f"{max(row.trial for row in rows) + 1} trials so far"])
