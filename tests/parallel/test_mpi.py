"""Real processes under mpiexec. A job that hangs fails by its timeout."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from rich_samples import busy_town

import routingmo

MPIEXEC = shutil.which("mpiexec", path=f"{Path(sys.executable).parent}{os.pathsep}{os.environ.get('PATH', '')}")
pytestmark = pytest.mark.skipif(MPIEXEC is None, reason="there is no mpiexec")
SOLVE = [sys.executable, "-m", "routingmo", "solve", "--mpi"]
# The second process does something else at its first callback.
SCRIPT = """
import os, signal, sys, routingmo
from mpi4py import MPI
from routingmo.parallel import mpi

def callback(progress):
    if MPI.COMM_WORLD.rank == 1 and len(progress.values):
        return {}

mpi.MOST_SILENCE = {}
try:
    routingmo.solve(routingmo.generate_streets(), mpi=True, iterations=10**12, callback=callback)
    os.write(1, b"done;")
except BaseException as error:
    os.write(1, f"{{type(error).__name__}}: {{error}};".encode())
"""


@pytest.fixture
def mpiexec(tmp_path, instances):
    shutil.copy(instances / "town.dat", tmp_path)
    return lambda *words: subprocess.run([MPIEXEC, *words], cwd=tmp_path, capture_output=True, text=True, timeout=120)


@pytest.mark.parametrize(("algorithm", "iterations"), [("anneal", 5000), ("nsga2", 12), ("sharing-moea", 3)])
def test_processes_give_the_front_that_as_many_threads_give(mpiexec, tmp_path, algorithm, iterations):
    flags = ["--algorithm", algorithm, "--iterations", str(iterations), "--threads", "2", "--out", "front.json"]
    job = mpiexec("-n", "2", *SOLVE, "town.dat", *flags)
    assert (job.returncode, job.stdout.count("extra cost"), job.stderr.count("saved")) == (0, 1, 1)
    alone = routingmo.solve(
        routingmo.read(tmp_path / "town.dat"), algorithm=algorithm, iterations=iterations, threads=4
    )
    assert routingmo.Front.load(tmp_path / "front.json").values.tolist() == alone.values.tolist()


def test_a_job_has_the_bounds_of_a_single_process(mpiexec, tmp_path):
    job = mpiexec("-n", "2", *SOLVE, "town.dat", "--iterations=100", "--bound-seconds=0.2", "--out=front.json")
    alone = routingmo.solve(routingmo.read(tmp_path / "town.dat"), iterations=100, bound_seconds=0.2)
    assert job.returncode == 0 and routingmo.Front.load(tmp_path / "front.json").bounds == alone.bounds is not None


@pytest.mark.parametrize("days", [1, 3])
def test_so_they_do_with_vehicle_types_and_the_clock_from_a_start(mpiexec, tmp_path, days):
    routingmo.write(busy_town(days), tmp_path / "busy.json")
    town, settings = routingmo.read(tmp_path / "busy.json"), {"objectives": "cost,latency", "iterations": 600}
    routingmo.solve(town, **settings, threads=1).save(tmp_path / "start.json")
    flags = [f"--{name}={value}" for name, value in settings.items()]
    job = mpiexec("-n", "2", *SOLVE, "busy.json", *flags, "--threads=2", "--start=start.json", "--out=front.json")
    assert job.returncode == 0, job.stderr
    alone = routingmo.solve(town, **settings, threads=4, start=tmp_path / "start.json")
    assert routingmo.Front.load(tmp_path / "front.json").values.tolist() == alone.values.tolist()


def test_a_timed_job_ends(mpiexec):
    assert "cheapest" in mpiexec("-n", "3", *SOLVE, "town.dat", "--seconds", "1").stdout


@pytest.mark.parametrize(
    ("words", "message"),
    [(["lost.dat"], "process 1: lost.dat: cannot be read"), (["town.dat", "--capacity", "9999"], "the same problem")],
)
def test_bad_input_in_one_process_ends_the_job_with_one_message(mpiexec, words, message):
    job = mpiexec("-n", "1", *SOLVE, "town.dat", ":", "-n", "1", *SOLVE, *words)
    assert (job.returncode, job.stderr.count(message), job.stderr.count("routingmo:")) == (2, 1, 1)


@pytest.mark.parametrize(
    ("event", "outcome", "count"),
    [
        ("True", "done;", 3),
        ("signal.raise_signal(signal.SIGINT)", "Interrupted", 3),
        ("1 / 0", "RoutingError: process 1 failed: ZeroDivisionError", 2),
    ],
)
def test_what_stops_one_process_stops_all(mpiexec, event, outcome, count):
    assert mpiexec("-n", "3", sys.executable, "-c", SCRIPT.format(event, 60)).stdout.count(outcome) == count


def test_a_process_that_is_slow_to_take_its_leave_still_tells_all(mpiexec):
    slow = """
import queue, time
class Slow(queue.SimpleQueue):
    def put(self, item):
        time.sleep(0.2)
        super().put(item)
mpi.SimpleQueue = Slow if MPI.COMM_WORLD.rank == 0 else queue.SimpleQueue
try:"""
    script = SCRIPT.format("True", 10).replace("try:", slow)
    assert mpiexec("-n", "2", sys.executable, "-c", script).stdout.count("done;") == 2


def test_a_killed_process_ends_the_job(mpiexec):
    job = mpiexec("-n", "2", sys.executable, "-c", SCRIPT.format("signal.raise_signal(signal.SIGKILL)", 60))
    assert job.returncode != 0 and (job.stdout + job.stderr).strip()


def test_a_frozen_process_ends_the_job(mpiexec):
    job = mpiexec("-n", "2", sys.executable, "-c", SCRIPT.format("signal.raise_signal(signal.SIGSTOP)", 3))
    assert job.returncode != 0 and "process 1 has been silent" in job.stderr
