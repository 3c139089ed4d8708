"""What the command says: of repeated flags, bare durations, faults, loads and short searches."""

import maps
import pytest

import routingmo
from routingmo.model.numbers import show_load

QUICK = "--threads 1 --iterations 50"


@pytest.fixture
def run(command, tmp_path):
    (tmp_path / "map.osm").write_text(maps.osm(["ab", "bc", "be"]))
    return command


@pytest.mark.parametrize(
    ("line", "flag"),
    [
        ("solve map.osm --vehicles 1 --vehicles=2", "--vehicles"),
        ("solve map.osm --option max-generations=1 --option max_generations=2", "--option max_generations"),
        ("info map.osm --both-sides --both-sides", "--both-sides"),
        ("info map.osm --columns from=a,FROM=b", "a role"),
        ("export front.json --out a.gpx --out b.gpx", "--out"),
    ],
)
def test_a_flag_given_twice_is_refused(run, line, flag):
    status, said = run(line)
    assert status == 2 and f"{flag} is given twice" in said


def test_some_flags_repeat_by_design(run):
    assert run("info map.osm --depot 97 --depot 99 --street ab --street bc --unload 98 --unload 101")[0] == 0


def test_a_bare_duration_is_seconds_with_a_hint(run, instances):
    status, said = run(f"solve map.osm --shift 2 --unload-time 5 {QUICK}")
    assert status == 1 and "the shift is 2s" in said and "write 2h" in said and "write 5min" in said
    assert "seconds;" not in run("info map.osm --shift 2h --unload-time 5s")[1]
    assert "seconds;" not in run(f"info {instances / 'town.dat'} --shift 2")[1]


def test_a_fault_names_the_street_its_position_and_a_round_load(run):
    said = run(f"solve map.osm --depot 97 --capacity 1 --demand-per-km 12.3456 {QUICK}")[1]
    assert "(ab, edge 97-98, at 0.00180,10.00045) has a demand of 1.23, and the capacity is 1" in said


@pytest.mark.parametrize(
    ("load", "limit", "text"),
    [(12.34567, 5, "12.35"), (1234.567, 5, "1234.6"), (0.0051234, 0, "0.00512"), (5.00041, 5, "5.0004"), (7, 5, "7")],
)
def test_a_load_is_rounded_but_never_down_to_its_limit(load, limit, text):
    assert show_load(load, limit) == text


@pytest.mark.parametrize(("budget", "claimed"), [("--iterations 1", 0), ("--seconds 0", 0), ("--iterations 2000", 1)])
def test_only_a_search_that_ran_claims_that_there_is_no_trade_off(run, tmp_path, budget, claimed):
    said = run(f"solve map.osm --depot 97 --vehicles 1 --threads 1 {budget} --out front.json")[1]
    assert ("No trade-off" in said, "too short" in said) == (claimed, not claimed)
    front = routingmo.Front.load("front.json")
    routingmo.write_report(routingmo.problem_of(front), front, "report.html")
    assert ("a search too short" not in (tmp_path / "report.html").read_text()) == claimed


def test_info_names_the_streets_of_a_depot_and_a_site(run):
    said = run("info map.osm --depot 97 --unload 98")[1]
    assert "97 (ab)" in said and "at 98 (ab & bc & be)" in said
