import os
import platform
from importlib import import_module
from importlib.metadata import version

import click

PARTS = (
    "solver",
    "scan",
    "smoothing",
    "app",
    "without_masks",
    "sound",
    "lens",
    "design",
    "classroom",
    "hall",
    "verdict",
)


@click.command()
@click.argument("parts", nargs=-1, type=click.Choice(PARTS))
def main(parts: tuple[str, ...]) -> None:
    """Measure the chosen parts, or all of them."""
    libraries = ", ".join(f"{name} {version(name)}" for name in ("numpy", "scipy", "streamlit", "solvephase"))
    print(f"{os.cpu_count()} cores, {platform.machine()}, Python {platform.python_version()}, {libraries}\n")
    print("| Case | Measured | Target | Detail |\n|---|---|---|---|")
    for part in parts or PARTS:
        for figure in import_module(f"benchmarks.{part}").figures():
            print(figure.row(), flush=True)


if __name__ == "__main__":
    main()
