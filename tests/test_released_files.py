"""Files that earlier releases saved. They are never made again: each must open, whole, in every later release."""

import json
from pathlib import Path

import pytest

import routingmo
from routingmo.cli.main import main

RELEASED = Path(__file__).parent / "released"
FRONTS = sorted(RELEASED.glob("*/*-front.json"))
PROBLEMS = [path for path in sorted(RELEASED.glob("*/*.json")) if '"format": "routingmo' in path.read_text()[:40]]


def name_of(path):
    return f"{path.parent.name}/{path.name}"


@pytest.mark.parametrize("path", FRONTS, ids=name_of)
def test_a_released_front_passes_check_and_gives_its_report(path, tmp_path):
    source = path.parent / json.loads(path.read_text())["input"]["path"]
    assert main(["check", str(source), str(path)]) == 0
    assert main(["report", str(path), "--out", str(tmp_path / "report.html")]) == 0


@pytest.mark.parametrize("path", FRONTS, ids=name_of)
def test_a_released_front_loses_nothing_when_it_is_saved_again(path, tmp_path):
    routingmo.Front.load(path).save(tmp_path / "again.json")
    before, after = (json.loads(each.read_text()) for each in (path, tmp_path / "again.json"))
    assert {key: after[key] for key in before if key != "input"} == {k: v for k, v in before.items() if k != "input"}


@pytest.mark.parametrize("path", PROBLEMS, ids=name_of)
def test_a_released_problem_loses_nothing_when_it_is_saved_again(path, tmp_path):
    routingmo.write(routingmo.read(path), tmp_path / "again.json")
    before, after = (json.loads(each.read_text()) for each in (path, tmp_path / "again.json"))
    assert {key: after[key] for key in before} == before
