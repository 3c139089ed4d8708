"""What more processes bring, and what they send."""

from __future__ import annotations

import pickle
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any
from unittest import mock

from bench import Bench, mean, table

import routingmo
from routingmo.parallel.migration import MigrationChannel

FILES = ["CMT3", "CBMix19", "DI-NEARP-n477-Q4k"]
OBJECTIVES, ITERATIONS = "cost,balance", 100_000


def four_processes_against_one(bench: Bench) -> str:
    rows = []
    for name in bench.sample(FILES):
        ratios = []
        for seed in bench.seeds(3):
            one, four = routingmo.compare([_run(bench, name, seed, processes) for processes in (1, 4)])
            ratios.append(f"{four['hypervolume'] / one['hypervolume']:.3f}")
        sizes = _migration_sizes(bench, name)
        rows.append([name, ", ".join(ratios), f"{mean(sizes):,.0f}", f"{max(sizes):,}"])
    return table(["File", "Hypervolume of four over one, by seed", "Bytes in a migration: mean", "Most"], rows)


def _run(bench: Bench, name: str, seed: int, processes: int) -> routingmo.Front:
    with tempfile.TemporaryDirectory() as folder:
        solve = [sys.executable, "-m", "routingmo", "solve", bench.path(name), "--mpi", "--out", "front.json"]
        flags = ["--objectives", OBJECTIVES, "--iterations", ITERATIONS, "--seed", seed]
        command = [Path(sys.executable).with_name("mpiexec"), "-n", processes, *solve, *flags]
        subprocess.run(list(map(str, command)), cwd=folder, check=True, capture_output=True)
        front = routingmo.Front.load(Path(folder, "front.json"))
    bench.referee(name, front)
    return front


def _migration_sizes(bench: Bench, name: str) -> list[int]:
    """Four threads send the very migrants that four processes send."""
    sizes, send = [], MigrationChannel.send

    def measured_send(channel: MigrationChannel, *message: Any) -> None:
        sizes.extend([len(pickle.dumps(message))] * (message[-1] is not None))
        send(channel, *message)

    with mock.patch.object(MigrationChannel, "send", measured_send):
        routingmo.solve(routingmo.read(bench.path(name)), OBJECTIVES, iterations=ITERATIONS, threads=4)
    return sizes
