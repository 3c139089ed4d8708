"""How a .sol counts, and that plans read back from it and from a sheet."""

from pathlib import Path

import pytest
from hypothesis import example, given, settings
from samples import random_problem, seeds, with_facilities

import routingmo
from routingmo import Depot
from routingmo.model.plan import tasks_of

RELEASED = Path(__file__).parents[1] / "released" / "ff1fb12"
DEPOTS = RELEASED / "depots.vrp"  # on a line: the depots 2 and 4 at 0 and 100, and 1, 3 and 5 at 10, 30 and 80


def written(problem, routes, folder):
    routingmo.export_plan(problem, routingmo.assess(problem, routes).plan, folder / "plan.sol")
    return (folder / "plan.sol").read_text()


def test_places_count_from_0_with_the_depots(assess, tmp_path):
    problem = routingmo.read(DEPOTS)
    assert written(problem, [[1, 2], [3]], tmp_path).startswith("Route #1: 0 2\nRoute #2: 4\nCost 100\n")
    for text in ("Route #1: 0 2\nRoute #2:\nRoute #3: 4", "Route #1: 1 0 2 1\nRoute #2: 3 4 3"):
        plan, faults, said = assess(problem, text)
        assert (plan.values["cost"], faults, said) == (100, [], "")


def test_a_released_solution_still_reads():
    with pytest.warns(UserWarning, match="earlier releases"):
        found = routingmo.assess(routingmo.read(DEPOTS), RELEASED / "depots.sol")
    assert (found.plan.values["cost"], found.faults) == (100, ())


def test_route_k_is_vehicle_k(assess, tmp_path):
    problem = routingmo.read(DEPOTS, depots=[Depot(2, 2), Depot(4, 1)])
    assert written(problem, [[3], [1, 2]], tmp_path).startswith("Route #1: 0 2\nRoute #2:\nRoute #3: 4\n")
    assert assess(problem, "Route #1: 0 2\nRoute #2: 4")[0].values["cost"] == 60 + 160


def test_routes_without_depots_fit_the_fleets(read, assess):
    text = "from,to,length,required\nP,Q,10,no\nP,a,1,yes\nP,b,2,yes\n"
    plan, faults, _ = assess(read(text, depots=[Depot("P", 1), Depot("Q", 1)]), "Route #1: 1\nRoute #2: 2\n")
    assert (plan.values["cost"], faults) == (26, [])


def test_a_depot_inside_a_route_is_a_reload(assess):
    plan, faults, _ = assess(routingmo.read(DEPOTS, unload_sites=[2]), "Route #1: 0 1 2 4")
    assert ([stop.task for stop in plan.routes[0].stops], faults) == ([1, 0, 2, 3, 0], [])


def test_damaged_details_are_refused(assess):
    with pytest.raises(routingmo.InputError, match="line 2: the details"):
        assess(routingmo.read(DEPOTS), 'Route #1: 0 2 4\n# Details of 1: {"ends": {"0": 1}}')


@pytest.mark.parametrize("name", ["plan.sol", "plan.csv"])
@settings(max_examples=60)
@example(seed=274)  # turns round in an unloading site
@given(seeds)
def test_any_plan_reads_back_at_its_own_values(tmp_path_factory, name, seed):
    problem, path = with_facilities(random_problem(seed), seed), tmp_path_factory.mktemp("plan") / name
    try:
        front = routingmo.solve(problem, "cost,balance", iterations=100, threads=1, allow_detours=True)
    except routingmo.InfeasibleError:
        return
    routingmo.export_plan(problem, plan := front.pick("fairest"), path)
    found = routingmo.assess(problem, path)
    assert (found.plan.values, found.faults) == (plan.values, ())
    assert list(map(tasks_of, found.plan.routes)) == list(map(tasks_of, plan.routes))


@pytest.mark.parametrize("name", ["village.sol", "village-sheet.csv"])
def test_released_routes_on_a_map_keep_their_values(name):
    front = routingmo.Front.load(RELEASED / "village-front.json")
    found = routingmo.assess(routingmo.problem_of(front), RELEASED / name)
    assert (found.plan.values, found.faults) == (front.pick("cheapest").values, ())
