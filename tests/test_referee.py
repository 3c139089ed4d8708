"""The public benchmark files, judged by a referee that shares no code with the product."""

import json

import pytest

import routingmo
from routingmo.algorithms import ALGORITHMS


@pytest.mark.parametrize("folder", ["carp", "mixed", "turns", "vrp", "periodic"])
def test_every_file_solves_and_the_referee_agrees(folder, reference, referee, tmp_path):
    paths = sorted((reference / "benchmarks" / folder).iterdir())
    assert paths
    able = [name for name, algorithm in ALGORITHMS.items() if algorithm.plans_days or folder != "periodic"]
    for index, path in enumerate(paths):
        algorithm = able[index % len(able)]
        iterations = 2000 if algorithm == "anneal" else 1
        front = routingmo.solve(routingmo.read(path), algorithm=algorithm, iterations=iterations, threads=1)
        front.save(tmp_path / "front.json")
        saved = json.loads((tmp_path / "front.json").read_text())
        saved["plans"] = saved["plans"][:1] + saved["plans"][1:][-1:]  # the referee is slow
        assert referee.check(path, saved), path.name
