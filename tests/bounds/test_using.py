"""Bounds as users meet them: the function, the command, solve, and the pictures."""

import json
import re
import signal
from dataclasses import replace

import pytest
from proving import bounds_of, is_covered

import routingmo
from routingmo import Bounds, Front, Link, Network, Problem, Task
from routingmo.bounds import running
from routingmo.cli.main import main
from routingmo.distances import round_trips
from routingmo.export import plots
from routingmo.export.page_data import PageData
from routingmo.export.proofs import least, proved


@pytest.fixture
def fork():
    """A road of 10 from the depot, and then three streets of 1, 2 and 3 to serve. One route costs 20 + 12."""
    links = [Link(0, 1, 10), Link(1, 2, 1), Link(1, 3, 2), Link(1, 4, 3)]
    return Problem(Network(links), [Task(link=link, demand=1) for link in (1, 2, 3)], depot=0)


@pytest.fixture
def fork_file(fork, tmp_path):
    routingmo.write(fork, path := tmp_path / "fork.json")
    return str(path)


def test_each_further_route_pays_for_the_road(fork):
    assert routingmo.bound(fork) == Bounds(32, 26, 1, ((32, 32), (52, 26)))
    assert routingmo.bound(fork, "cost").front == ((32, 26),)
    assert routingmo.bound(fork.replace(capacity=2)) == Bounds(52, 26, 2, ((52, 26),))
    assert routingmo.bound(fork.replace(shift=27)).vehicles == 2
    assert routingmo.bound(fork.replace(tasks=[])).cost == 0


def test_with_no_time_there_is_still_a_bound(fork):
    assert routingmo.bound(fork, seconds=0) == Bounds(6, 26, 1, ((6, 26),))


def test_a_fleet_that_cannot_do_the_driving_is_refused(fork):
    with pytest.raises(routingmo.InfeasibleError, match="more than 1 shift of 27"):
        routingmo.bound(fork.replace(shift=27, vehicles=1))


def test_solve_does_not_ask_for_more_time_where_it_has_proved_that_there_is_no_plan(fork):
    with pytest.raises(routingmo.InfeasibleError, match=r"more than 1 shift of 27\n.*objective missed"):
        routingmo.solve(fork.replace(shift=27, vehicles=1), iterations=100, bound_seconds=1)


def test_bad_arguments_are_refused(fork, instances):
    patrol = routingmo.read(instances / "patrol.txt")
    for call in (
        lambda: routingmo.bound(patrol),
        lambda: routingmo.bound(fork, "speed"),
        lambda: routingmo.bound(fork, seconds=-1),
        lambda: routingmo.solve(fork, bound_seconds="long"),
    ):
        with pytest.raises(routingmo.InputError):
            call()
    assert main(["bound", str(instances / "patrol.txt")]) == 2
    assert routingmo.solve(patrol, iterations=1, bound_seconds=1).bounds is None


def test_the_command_prints_and_saves(fork_file, tmp_path, capsys):
    assert main(["bound", fork_file, "--out", str(out := tmp_path / "bounds.json")]) == 0
    assert json.loads(out.read_text()) == {"cost": 32, "makespan": 26, "vehicles": 1, "front": [[32, 32], [52, 26]]}
    assert re.search(r"(?s)cost +32\nmakespan +26\nvehicles +1\n.* 32 +52\n", capsys.readouterr().out)
    assert main(["bound", fork_file, "--out", fork_file]) == 2


def test_a_job_gives_its_limits_and_objectives_and_keeps_its_own_output(fork_file, tmp_path, capsys):
    (job := tmp_path / "job.toml").write_text('streets = "fork.json"\nobjectives = "cost"\nout = "front.json"\n')
    assert main(["bound", str(job)]) == 0
    assert "below" not in capsys.readouterr().out and not (tmp_path / "front.json").exists()


def test_ctrl_c_gives_the_best_so_far(fork_file, tmp_path, monkeypatch):
    def interrupted(run):
        run._future.result()
        signal.raise_signal(signal.SIGINT)

    monkeypatch.setattr(running.BoundRun, "wait", interrupted)
    assert main(["bound", fork_file, "--out", str(out := tmp_path / "bounds.json")]) == 130
    assert json.loads(out.read_text())["cost"] == 32


def test_info_knows_the_ways_round_on_a_large_table(tmp_path, capsys, monkeypatch):
    """The drives to the last stop and back take 50 each, and by way of the others all three take 4."""
    table = [[0, 1, 50, 50], [50, 0, 1, 50], [50, 50, 0, 1], [1, 50, 50, 0]]
    routingmo.write(routingmo.from_table(table), path := tmp_path / "ring.json")
    monkeypatch.setattr(round_trips, "ALWAYS_BYPASSED", 0)
    assert main(["info", str(path)]) == 0
    assert "vehicles 1, makespan 4\n" in capsys.readouterr().out


def test_a_timed_run_for_cost_ends_at_a_proved_optimum(fork_file, tmp_path, capsys):
    out = tmp_path / "front.json"
    assert main(["solve", fork_file, "--objectives", "cost", "--seconds", "9999", "--out", str(out)]) == 0
    assert "The cost is proved optimal." in capsys.readouterr().out
    assert Front.load(out).bounds.cost == 32


def test_a_run_by_iterations_repeats_with_its_bounds_and_the_plans_do_not_depend_on_them(instances):
    problem = routingmo.read(instances / "town.dat")
    one, again, unasked = (
        routingmo.solve(problem, iterations=300, threads=1, bound_seconds=seconds) for seconds in (0.1, 0.1, None)
    )
    assert one == again and one.bounds and unasked == replace(one, bounds=None)
    assert all(is_covered(one.bounds, *values) for values in one.values)


def test_the_words_round_to_the_safe_side(fork):
    front = routingmo.solve(fork, "cost", iterations=10)
    said = [proved(fork, replace(front, bounds=Bounds(cost, 0, 1))) for cost in (31.99, 31.9, 20.129)]
    assert said == [
        "The cost is at most 0.04% above the best possible.",
        "The cost is at most 0.4% above the best possible.",
        "No plan costs less than 20.12.",
    ]
    assert [least(fork, "cost", value) for value in (0, 0.29, 1e-7 / 3, 1234.999)] == [
        "0",
        "0.29",
        "3.333e-08",
        "1234.99",
    ]


@pytest.mark.parametrize("bounds", [[1], {"cost": 1}, {"cost": -1, "makespan": 1, "vehicles": 1}, {"front": [[1]]}])
def test_damaged_bounds_in_a_front_are_refused(bounds, tmp_path):
    (path := tmp_path / "front.json").write_text(
        json.dumps({"format": 1, "objectives": ["cost"], "plans": [], "bounds": bounds})
    )
    with pytest.raises(routingmo.InputError, match="'bounds'"):
        Front.load(path)


def test_the_report_and_the_plot_have_the_line(fork, tmp_path):
    front = replace(routingmo.solve(fork, iterations=300, threads=1), bounds=bounds_of(fork, work=1))
    data = PageData(fork, front).data()
    assert data["bounds"]["makespan,cost"] == [(26, 52), (32, 32)] and "proved optimal" in data["summary"]
    pytest.importorskip("matplotlib")
    routingmo.plot_fronts({"ours": front}, path := tmp_path / "front.svg")
    assert "lower bound" in path.read_text()
    small = replace(front, plans=front.plans[1:], bounds=bounds_of(fork.replace(capacity=2)))
    assert plots._shared_corners({"small": small, "ours": front}, front.objectives) == [(32, 32), (52, 26)]


def test_public_files_are_proved_optimal_or_nearly(reference):
    for name, least_cost, optimum in [("gdb1", 316, 316), ("gdb12", 451, 458), ("val1C", 236, 245)]:
        problem = routingmo.read(reference / "benchmarks" / "carp" / f"{name}.dat")
        assert least_cost <= bounds_of(problem, ["cost"], work=2).cost <= optimum
