"""What several test modules, and the benchmarks, share."""

import io
import os
import socket
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image

ROOT = Path(__file__).parent.parent
# CI also points this at an installed wheel.
RWF_LAB = [os.environ["RWF_LAB"]] if "RWF_LAB" in os.environ else [sys.executable, "-m", "rwf_ui.cli"]


def rwf_lab(*arguments: object, cwd: Path) -> subprocess.CompletedProcess[str]:
    return subprocess.run([*RWF_LAB, *map(str, arguments)], cwd=cwd, capture_output=True, text=True, timeout=120)


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_until(condition: Callable[[], object], seconds: float = 60) -> None:
    deadline = time.monotonic() + seconds
    while not condition():
        if time.monotonic() > deadline:
            raise TimeoutError(f"still false after {seconds} s")
        time.sleep(0.05)


def colors(width: int = 64, height: int = 48) -> Image.Image:
    """A smooth picture that no flip, turn or swap of channels leaves unchanged."""
    across, down = np.meshgrid(np.linspace(0, 1, width), np.linspace(0, 1, height))
    return Image.fromarray(np.rint(255 * np.stack([across, down**2, 0.8 - 0.6 * across * down], -1)).astype(np.uint8))


def encoded(image: Image.Image, format: str, **options: Any) -> bytes:
    file = io.BytesIO()
    image.save(file, format, **options)
    return file.getvalue()
