import os
import subprocess
import sys
import time

import pytest

import routingmo
from routingmo.cli.main import main
from routingmo.formats.common import files

TOWN = str(routingmo.sample("town.dat"))
COMMAND = [sys.executable, "-m", "routingmo"]


@pytest.fixture(autouse=True)
def in_a_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("algorithm", ["anneal", "nsga2"])
def test_a_killed_run_resumes_from_its_last_save(algorithm):
    flags = ["--algorithm", algorithm, "--seconds", "100", "--threads", "1", "--save-every", "0.1"]
    with subprocess.Popen([*COMMAND, "solve", TOWN, *flags, "--out", "front.json"]) as run:
        while not os.path.exists("front.json") and run.poll() is None:
            time.sleep(0.02)
        run.kill()
    saved = routingmo.Front.load("front.json")
    assert run.returncode < 0 and main(["check", TOWN, "front.json"]) == 0
    assert main(["solve", TOWN, "--start", "front.json", "--iterations", "0", "--out", "front.json"]) == 0
    assert routingmo.Front.load("front.json").values[0, 0] <= saved.values[0, 0]


@pytest.mark.parametrize("out", ["absent/front.json", ".", "x" * 300, "today.csv", TOWN])
def test_an_output_that_cannot_or_must_not_be_written_is_found_before_the_search(out, tmp_path, monkeypatch, capsys):
    (tmp_path / "today.csv").write_text("vehicle,task\nA,1\n")
    monkeypatch.setattr(routingmo, "solve", lambda *_, **__: pytest.fail("the search began"), raising=False)
    assert main(["solve", TOWN, "--start", "today.csv", "--out", out]) == 2
    assert out in capsys.readouterr().err


def test_a_write_that_fails_leaves_the_old_file_and_no_other(tmp_path, monkeypatch):
    def full_disk(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "front.json").write_text("old")
    monkeypatch.setattr(os, "fsync", full_disk)
    with pytest.raises(routingmo.InputError, match="No space left"):
        files.write_text("front.json", "new")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_a_front_whose_folder_went_during_the_search_is_saved_here(tmp_path, monkeypatch):
    def solve_and_remove(*arguments, solve=routingmo.solve, **keywords):
        front = solve(*arguments, **keywords)
        (tmp_path / "results").rmdir()
        return front

    (tmp_path / "results").mkdir()
    monkeypatch.setattr(routingmo, "solve", solve_and_remove, raising=False)
    assert main(["solve", TOWN, "--iterations", "10", "--out", "results/front.json"]) == 2
    assert len(routingmo.Front.load("routingmo-interrupted.json"))


def test_one_seed_gives_one_file_in_any_locale_and_hash_order(tmp_path):
    rows = [f"Straße {tail};Straße {(tail + step) % 9};{tail + step},5" for tail in range(9) for step in (1, 4)]
    (tmp_path / "streets.csv").write_text("\n".join(["from;to;length", *rows]), encoding="utf-8")
    saved = set()
    for seed, locale in enumerate(["C", "C.UTF-8", "de_DE.ISO-8859-1"]):
        environment = {**os.environ, "PYTHONHASHSEED": str(seed), "LC_ALL": locale, "PYTHONUTF8": "0"}
        flags = ["--vehicles", "3", "--iterations", "500", "--threads", "2", "--out", "front.json"]
        subprocess.run([*COMMAND, "solve", "streets.csv", *flags], env=environment, check=True, capture_output=True)
        saved.add((tmp_path / "front.json").read_bytes())
    assert len(saved) == 1
