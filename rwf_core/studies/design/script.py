"""A design and one of its runs, written as a program. It is only ever shown: every value in it is a checked number."""

from collections.abc import Iterator

from ...initializers import INITIALIZERS
from .family import Design
from .presets import N
from .trials import Trial


def script(design: Design, trial: Trial) -> str:
    loop = "incremental_passes" if design.batch else "batch_passes"
    is_listed = design.start in INITIALIZERS
    start = f'INITIALIZERS["{design.start}"]' if is_listed else f"{design.start.upper()}_START"
    noise = f', noise="{trial.noise}", noise_level={trial.noise_level}' if trial.noise else ""
    limits = f"max_passes={trial.max_passes}, tol={trial.tol:g}, seed={trial.seed}"
    lines = [
        "import numpy as np",
        "",
        "import rwf_core as rwf",
        f"from rwf_core.algorithms.base import Algorithm, {loop}, steps",
        f"from rwf_core.initializers import {start.partition('[')[0]}",
        *["from rwf_core.operators.base import Feature"] * bool(design.batch),
        "",
        "",
        "def passes(system, z, tuning):",
        *(f"    {line}".rstrip() for line in _body(design)),
        "",
        "",
        "DESIGN = Algorithm(",
        '    name="design",',
        '    label="My design",',
        '    summary="A member of RWF\'s family of updates.",',
        '    formula="",',
        '    source="Your name",',
        f"    steps=steps({design.step}),",
        f"    start={start},",
        "    passes=passes,",
        *[f"    batch_size={design.batch},", "    needs=frozenset({Feature.ROWS}),"] * bool(design.batch),
        *["    drops_misfits=True,"] * bool(design.misfit),
        ")",
        "",
        f'p = rwf.simulate("{trial.model}", n={N}, ratio={trial.ratio:g}{noise}, seed={trial.seed})',
        f"result = rwf.solve(p.A, p.y, DESIGN, truth=p.x, {limits})",
        "print(result.status, result.passes, result.errors[-1])",
    ]
    return "\n".join(lines) + "\n"


def _body(design: Design) -> Iterator[str]:
    if design.power != 1:
        yield f"p, rms = {design.power}, system.y_norm / np.sqrt(system.A.m)"
    yield "move = np.zeros_like(z)"
    yield ""
    if design.misfit:
        yield "def median_misfit(z):"
        yield "    return np.median(np.abs(np.abs(system.A.forward(z)) - system.y))"
        yield ""
    yield from _pull(design)
    yield ""
    yield from _from_batches(design) if design.batch else _from_all_rows(design)


def _pull(design: Design) -> Iterator[str]:
    yield "def pull(u, size, y):  # u = A z, and size = |u|"
    if design.power == 1:
        yield "    r = u * (1 - y / size)"
    else:
        yield "    r = u * size ** (p - 2) * (size**p - np.abs(y) ** p) / (p * rms ** (2 * p - 2))"
    if design.gamma:
        yield f"    r *= size >= y / (1 + {design.gamma})"
    if design.beta:
        yield f"    r *= size / (size + {design.beta} * np.maximum(y, 0))"
    if design.misfit:
        yield f"    r *= np.abs(size - y) <= {design.misfit} * median"
    yield "    return r"


def _from_all_rows(design: Design) -> Iterator[str]:
    if design.misfit:
        yield "median = None"
        yield ""
    yield "def update(z, t):"
    if design.misfit:
        yield "    nonlocal median"
        yield "    median = median_misfit(z)"
    yield "    gradient, residual = system.backproject(z, pull)  # (1/m) A* r"
    yield f"    move[:] = {design.momentum} * move - tuning.step * gradient"
    yield "    return z + move, residual"
    yield ""
    yield "return batch_passes(system, z, update)"


def _from_batches(design: Design) -> Iterator[str]:
    yield "def update(batch, z, y, weight):  # weight = -step / n"
    yield f"    move[:] *= {design.momentum}"
    yield "    misfit = batch.accumulate(z, y, pull, weight, out=move)  # move += weight A_S* r_S"
    yield "    z += move"
    yield "    return misfit"
    yield ""
    if design.misfit:
        yield "median = median_misfit(z)"
        yield "for latest in incremental_passes(system, z, tuning, update):"
        yield "    yield latest"
        yield "    median = median_misfit(latest.z)"
    else:
        yield "return incremental_passes(system, z, tuning, update)"
