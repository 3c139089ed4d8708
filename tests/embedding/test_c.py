"""The C library, from programs that are compiled here and run with no environment variables."""

import ctypes
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import routingmo
from routingmo.cli import installation
from routingmo.cli.main import main

HERE = Path(__file__).parent
EXAMPLES = HERE.parents[1] / "docs" / "examples"
TOWN = routingmo.sample("town.dat")

try:
    LIBRARY = Path(installation.library_folder(), "libroutingmo.so")
except routingmo.RoutingError as error:
    pytest.skip(str(error), allow_module_level=True)


def run(*words, **keywords):
    done = subprocess.run(list(map(str, words)), capture_output=True, text=True, timeout=200, **keywords)
    assert (done.returncode, done.stderr) == (0, ""), done.stdout + done.stderr
    return done.stdout


def compiled(source, folder, *flags):
    config = shlex.split(run(sys.executable, "-m", "routingmo", "config", *flags, cwd=folder))
    run("cc", "-std=c11", "-Wall", "-Wextra", "-Werror", source, "-o", folder / "program", *config, "-pthread", "-ldl")
    return folder / "program"


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    program = compiled(HERE / "client.c", tmp_path_factory.mktemp("client"), "--cflags", "--libs")
    return lambda *words: run(program, *words, env={})


def test_the_example_prints_each_plans_values(tmp_path):
    lines = run(compiled(EXAMPLES / "embed.c", tmp_path, "--cflags", "--libs"), TOWN, env={}).splitlines()
    assert lines and all(re.fullmatch(r"cost \d+, makespan \d+", line) for line in lines)


@pytest.mark.skipif(not shutil.which("cmake"), reason="CMake is not installed")
def test_cmake_finds_the_package(tmp_path):
    run("cmake", "-S", EXAMPLES, "-B", tmp_path, f"-Droutingmo_DIR={LIBRARY.parent}")
    run("cmake", "--build", tmp_path)
    assert "profit" in run(tmp_path / "embed", routingmo.sample("patrol.txt"), env={})


@pytest.mark.parametrize("scene", ["build", "bounds", "fleet", "misuse", "stop", "threads"])
def test_a_scene_holds_and_nothing_is_printed(client, scene):
    assert client(scene, TOWN) == ""


@pytest.mark.parametrize(
    ("name", "algorithm", "iterations"),
    [
        ("town-turns.dat", "anneal", 3000),
        ("town.dat", "nsga2", 3),
        ("town-week.json", "periodic-ga", 50),
        ("patrol.txt", "moga", 3),
    ],
)
def test_c_and_python_give_the_same_front(client, tmp_path, name, algorithm, iterations):
    options = {"algorithm": algorithm, "iterations": iterations, "seed": 7, "threads": 2}
    client("save", routingmo.sample(name), tmp_path / "c.json", *(word for pair in options.items() for word in pair))
    routingmo.solve(routingmo.read(routingmo.sample(name)), **options).save(tmp_path / "python.json")
    assert (tmp_path / "c.json").read_text() == (tmp_path / "python.json").read_text()


def test_a_thousand_solves_do_not_grow_memory(client):
    assert int(client("many")) < 500_000  # one that kept its problem would take ten times that


def test_it_loads_by_dlopen(tmp_path):
    assert (
        run(compiled(HERE / "loader.c", tmp_path, "--cflags"), LIBRARY, TOWN, env={}).split()
        == [routingmo.__version__] * 2
    )


@pytest.mark.parametrize("kind", [ctypes.CDLL, ctypes.PyDLL], ids=["without the GIL", "with the GIL"])
def test_it_joins_a_running_python_and_collects_warnings(kind):
    library, problem = kind(str(LIBRARY)), ctypes.c_void_p()
    library.routingmo_last_warnings.restype = ctypes.c_char_p
    assert library.routingmo_problem_read(bytes(routingmo.sample("town.osm")), None, ctypes.byref(problem)) == 0
    assert b"no depot was given" in library.routingmo_last_warnings()
    library.routingmo_problem_free(problem)


def test_config_explains_a_python_without_a_shared_library(monkeypatch, capsys):
    monkeypatch.setattr(installation.sysconfig, "get_config_var", lambda name: "none")
    assert main(["config", "--cflags"]) == 0 and main(["config", "--libs"]) == 1
    assert "--enable-shared" in capsys.readouterr().err


def test_a_start_brings_its_settings_and_an_option_set_again_takes_its_last_value(client, tmp_path):
    town = routingmo.sample("town.osm")
    routingmo.solve(routingmo.read(town, depot=1, vehicles=3, speed=20), "cost", iterations=9).save(tmp_path / "a.json")
    client("save", town, tmp_path / "b.json", "start", tmp_path / "a.json", "iterations", 5, "iterations", 7)
    front = routingmo.Front.load(tmp_path / "b.json")
    assert [front.settings[name] for name in ("depot", "vehicles", "iterations")] == [1, 3, 7]
    assert (front.objectives, front.settings["map"]["speed"], front.start.faults) == (("cost",), 20, ())


def test_a_job_sets_the_problem_and_the_search_where_no_option_does(client, instances, tmp_path):
    shutil.copy(instances / "town.osm", tmp_path)
    (job := tmp_path / "job.toml").write_text(
        'streets = "town.osm"\ndepot = 1\nobjectives = ["cost"]\niterations = 50\nseed = 3\nthreads = 1\n'
        '[[vehicle]]\nname = "Van"\ncount = 2\n[[rule]]\nwhere = { highway = "residential" }\nserve = false\n'
    )
    client("save", job, tmp_path / "c.json", "seed", 7)
    routingmo.solve(routingmo.read(job), "cost", iterations=50, seed=7, threads=1).save(tmp_path / "python.json")
    assert (tmp_path / "c.json").read_text() == (tmp_path / "python.json").read_text()
