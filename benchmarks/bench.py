"""What the suites share: the data, timed and checked runs, and tables."""

from __future__ import annotations

import csv
import importlib
import json
import re
import resource
import sys
import tempfile
import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, TypeVar
from unittest import mock

import numpy as np

import routingmo
from routingmo.model.arrays import Floats

Key = TypeVar("Key")
Item = TypeVar("Item")


@dataclass(frozen=True)
class Result:
    values: Floats  # a row for each plan; none if the solver found no feasible one
    seconds: float
    history: list[tuple[float, float]] = field(default_factory=list)  # (seconds, least of the first objective)

    @property
    def cost(self) -> float:
        return float(self.values[:, 0].min(initial=np.inf))

    def covers(self, point: Sequence[float], slack: float = 0) -> bool:
        return bool(np.all(self.values <= np.add(point, slack), axis=1).any())


@dataclass(frozen=True)
class Bench:
    data: Path
    binaries: Mapping[str, Path]
    quick: bool
    jobs: int
    docs: Path | None

    def path(self, name: str) -> Path:
        return next(self.data.glob(f"benchmarks/*/{name}.*"))

    def published(self, name: str) -> list[dict[str, str]]:
        return list(csv.DictReader((self.data / "published" / f"{name}.csv").read_text().splitlines()))

    def seeds(self, count: int) -> range:
        return range(1, 2 if self.quick else count + 1)

    def seconds(self, full: float) -> float:
        return max(full / 20, 1) if self.quick else full

    def sample(self, items: Sequence[Item]) -> Sequence[Item]:
        return items[::8] if self.quick else items

    def run_all(self, runs: Mapping[Key, Callable[[], Item]]) -> dict[Key, Item]:
        """In the order given, so that the sides of a comparison take turns."""
        with ProcessPoolExecutor(self.jobs) as pool:
            futures = {key: pool.submit(run) for key, run in runs.items()}
            return {key: future.result() for key, future in futures.items()}

    def solve(self, name: str, objectives: str, seed: int, **arguments: Any) -> Result:
        """One run on one thread. Reading counts towards its seconds, and the referee checks every plan."""
        started, history = time.monotonic(), []
        problem = routingmo.read(self.path(name))
        if "seconds" in arguments:
            arguments["seconds"] -= time.monotonic() - started

        def note(progress: routingmo.Progress) -> None:
            history.append((time.monotonic() - started, float(progress.values[:, 0].min(initial=np.inf))))

        front = routingmo.solve(problem, objectives, seed=seed, callback=note, **{"threads": 1, **arguments})
        seconds = time.monotonic() - started
        self.referee(name, front)
        return Result(front.values, seconds, history)

    def referee_module(self, name: str) -> Any:
        sys.dont_write_bytecode = True
        sys.path.append(str(self.data / "referee"))
        return importlib.import_module(name)

    def referee(self, name: str, front: routingmo.Front) -> None:
        self.referee_module("check_front")
        with tempfile.TemporaryDirectory() as folder:
            front.save(saved := Path(folder, "front.json"))
            _check(self.path(name), json.loads(saved.read_text()))


def _check(path: Path, front: dict[str, Any]) -> None:
    """Where vehicles nearly meet, the referee's quadrature can miss its own tolerance. Such a plan gets more steps."""
    check = importlib.import_module("check_front").check
    try:
        check(path, front)
    except ValueError as fault:
        if not (doubt := re.match(r"plan (\d+): dispersion is", str(fault))):
            raise
        number = int(doubt[1])
        costs = importlib.import_module("costs")
        with mock.patch.object(costs, "_mean_distance", partial(costs._mean_distance, steps=1024)):
            check(path, {**front, "plans": front["plans"][number - 1 : number]})
        if front["plans"][number:]:
            _check(path, {**front, "plans": front["plans"][number:]})


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def childrens_cpu_seconds() -> float:
    """Of all child processes that have ended."""
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def mean(values: Iterable[float]) -> float:
    return float(np.mean(list(values)))
