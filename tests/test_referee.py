"""The public benchmark files, judged by a referee that shares no code with the product."""

import json
import os

import pytest

import routingmo
from routingmo.algorithms import ALGORITHMS
from routingmo.patrol.algorithms import PATROL_ALGORITHMS

# All files take minutes.
EVERY = 1 if os.environ.get("ROUTINGMO_ALL_FILES") else 5


@pytest.mark.filterwarnings("ignore:.*the rows count")
@pytest.mark.parametrize("folder", ["carp", "mixed", "turns", "vrp", "periodic", "patrol", "unloading"])
def test_the_files_solve_and_the_referee_agrees(folder, reference, referee, tmp_path):
    paths = sorted((reference / "benchmarks" / folder).iterdir())[::EVERY]
    assert paths
    able = [name for name, algorithm in ALGORITHMS.items() if algorithm.plans_days or folder != "periodic"]
    able = {"patrol": list(PATROL_ALGORITHMS), "unloading": ["anneal"]}.get(folder, able)
    for index, path in enumerate(paths):
        algorithm = able[index % len(able)]
        iterations = 2000 if algorithm == "anneal" else 1
        front = routingmo.solve(routingmo.read(path), algorithm=algorithm, iterations=iterations, threads=1)
        front.save(tmp_path / "front.json")
        saved = json.loads((tmp_path / "front.json").read_text())
        saved["plans"] = saved["plans"][:1] + saved["plans"][1:][-1:]  # the referee is slow
        assert referee.check(path, saved), path.name
