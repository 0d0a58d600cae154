import os
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import replace

import pytest
from click.testing import CliRunner
from distributed import Client, LocalCluster

from rwf_core import InputError
from rwf_core.studies.sweeps import cluster
from rwf_core.studies.sweeps.presets import preset
from rwf_core.studies.sweeps.results_format import parse
from rwf_core.studies.sweeps.trials import run_sweep
from rwf_core.version import VERSION
from rwf_ui.cli import lab
from tests.support import ROOT, free_port, wait_until

SWEEP = preset("phase-transition", n=(16,), ratios=(2, 4), trials=10, algorithms=("rwf", "minibatch-irwf"))
COMMAND = "sweep phase-transition --n 16 --ratios 2,4 --trials 10 --algorithms rwf,minibatch-irwf"
LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


def in_this_process(workers):
    place = {"host": "127.0.0.1", "protocol": "tcp", "dashboard_address": "127.0.0.1:0"}
    return LocalCluster(n_workers=workers, threads_per_worker=1, processes=False, **place)


@contextmanager
def dask(*arguments, folder, imports_from=ROOT):
    command, environment = [sys.executable, "-m", "dask", *arguments, *LOOPBACK], {"PYTHONPATH": str(imports_from)}
    with subprocess.Popen(command, cwd=folder, env=os.environ | environment) as process:
        try:
            yield process
        finally:
            process.kill()


def command(address, folder):
    return CliRunner().invoke(lab, [*COMMAND.split(), "--scheduler", address, "-o", str(folder / "out.csv")])


def refusal(address, folder):
    error = command(address, folder).exception
    assert isinstance(error, InputError)
    assert not (folder / "out.csv").exists()
    return str(error)


def outcomes(rows):
    return sorted((replace(row, seconds=0) for row in rows), key=lambda row: row.key)


def test_a_cluster_gives_the_same_outcomes(tmp_path):
    with in_this_process(2) as local:
        assert command(local.scheduler_address, tmp_path).exit_code == 0
        assert sum(worker.state.executed_count for worker in local.workers.values()) == 20
    assert outcomes(parse((tmp_path / "out.csv").read_bytes())[0]) == outcomes(run_sweep(SWEEP))


def test_a_cluster_without_workers_is_named_at_the_start_and_in_mid_sweep(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "PATIENCE_SECONDS", 1.0)
    with in_this_process(0) as local:
        assert "has no workers" in refusal(local.scheduler_address, tmp_path)
        local.scale(1)
        wait_until(lambda: local.scheduler.workers)
        rows = run_sweep(replace(SWEEP, trials=100, all_passes=True), scheduler=local.scheduler_address)
        next(rows)
        local.scale(0)
        with pytest.raises(InputError, match="has no workers"):
            list(rows)


def test_another_version_is_named(tmp_path, monkeypatch):
    monkeypatch.setattr(cluster, "VERSION", "99.0.0")
    with in_this_process(2) as local:
        message = refusal(local.scheduler_address, tmp_path)
    assert (
        f"scheduler has RWF Lab {VERSION}, and each of 2 workers has RWF Lab {VERSION}. Install RWF Lab 99" in message
    )


def test_a_scheduler_that_cannot_import_the_program_is_named(tmp_path):
    (tmp_path / "rwf_core.py").write_text("import a_missing_library")
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with (
        dask("scheduler", "--port", str(port), folder=tmp_path, imports_from=tmp_path),
        dask("worker", address, "--no-nanny", folder=ROOT),
        Client(address, timeout=60, set_as_default=False) as client,
    ):
        client.wait_for_workers(1, timeout=60)
        message = refusal(address, tmp_path)
    assert "the scheduler cannot import RWF Lab (No module named 'a_missing_library'). Install" in message


def test_a_worker_killed_in_mid_sweep_loses_no_row(tmp_path):
    sweep = replace(SWEEP, all_passes=True)
    with in_this_process(0) as local:
        address = local.scheduler_address
        with dask("worker", address, "--nthreads", "1", "--no-nanny", folder=tmp_path) as worker:
            wait_until(lambda: local.scheduler.workers)
            rows = run_sweep(sweep, scheduler=address)
            first = next(rows)
            (busy,) = local.scheduler.workers.values()
            assert busy.processing
            worker.kill()
        local.scale(1)
        assert outcomes([first, *rows]) == outcomes(run_sweep(sweep))
