"""A list of streets says who serves what. All else is decided in its favour."""

import random
from itertools import permutations, product

import numpy as np
import pytest

import routingmo
from routingmo.model.plan import tasks_of
from routingmo.starts.depots import cheapest_depots

# A - B - C - D - E in a line, with its rows shuffled
LINE = "from,to,name,length,demand\nC,D,Long,10,1\nA,B,Long,10,1\nE,D,Far,10,1\nC,B,Long,10,1\n"
pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


def test_streets_get_their_best_order_in_assess_and_in_a_start(read, assess, tmp_path):
    problem = read(LINE, depot="A", open_routes=True)
    plan, faults, said = assess(problem, "crew,street\nAnna,Far\nAnna,Long\n")
    assert (plan.values["cost"], faults) == (40, []) and "best order" in said
    assert routingmo.solve(problem, start=tmp_path / "routes", iterations=0, threads=1).start.plan == plan


def test_an_order_column_orders_the_streets_but_not_their_sections(read, assess):
    plan, faults, said = assess(read(LINE, depot="A", open_routes=True), "crew,street,order\nAnna,Long,2\nAnna,Far,1\n")
    assert (tasks_of(plan.routes[0]), plan.values["cost"], faults) == ([3, 1, 4, 2], 80, []) and "keep" in said


@pytest.mark.parametrize("seed", range(5))
def test_ordered_streets_cost_the_least_of_all_orders_of_their_sections(read, assess, seed):
    rng = random.Random(seed)
    rows = [f"{rng.randrange(node)},{node},{'PPPPQQ'[node - 1]},{rng.randint(1, 9)}" for node in range(1, 7)]
    problem = read("\n".join(["from,to,name,length", *rows]), depot=0)
    orders = ([*p, *q] for q, p in product(permutations([5, 6]), permutations([1, 2, 3, 4])))
    least = min(routingmo.assess(problem, [order]).plan.values["cost"] for order in orders)
    assert assess(problem, "crew,order,street\nA,1,P\nA,2,Q\n")[0].values["cost"] == least


def test_unloadings_are_placed_where_they_cost_least(read, assess):
    """The far three in one trip of 80, and the near one in a trip of 20."""
    plan, faults, _ = assess(read(LINE, depot="A", capacity=3, unload_sites=["A"]), "crew,street\nA,Long\nA,Far\n")
    assert (plan.values["cost"], faults) == (100, [])


def test_routes_that_break_a_limit_are_ordered_all_the_same(read, assess):
    plan, faults, _ = assess(read(LINE, depot="A", capacity=0.5, shift=5), "crew,street\nA,Far\nA,Long\n")
    assert plan.values["cost"] == 80 and len(faults) == 2


def test_each_crew_takes_the_depot_that_suits_it(read, assess):
    plan, faults, _ = assess(read(LINE, depots=["A", "E"]), "crew,street\nAnna,Far\nBen,Long\n")
    assert ([route.depot for route in plan.routes], plan.values["cost"], faults) == (["E", "A"], 80, [])


def test_each_day_is_ordered(read, assess):
    problem = read("from,to,name,length,frequency\nB,C,Long,10,2\nC,D,Long,10,2\nA,B,Long,10,2\n", depot="A")
    plan, faults, _ = assess(problem, "crew,day,street\nAnna,1,Long\nAnna,4,Long\n")
    assert ([route.cost for route in plan.routes], faults) == ([60, 60], [])


def test_a_street_that_two_crews_name_is_shared(read, assess):
    problem = read(LINE, depot="A", capacity=2, vehicles=2)
    plan, faults, said = assess(problem, "crew,street\nAnna,Long\nBen,Long\nBen,Far\nBen,far\n")
    assert ([sorted(tasks_of(route)) for route in plan.routes], faults) == ([[2, 4], [1, 3]], []) and "shared" in said


@pytest.mark.parametrize("seed", range(30))
def test_depots_are_the_cheapest_that_the_fleets_allow(seed):
    costs, fleets = np.random.default_rng(seed).integers(1, 20, (5, 3)).astype(float), [1, 2, 2]
    chosen = cheapest_depots(costs, fleets)
    least = min(costs[range(5), each].sum() for each in permutations([0, 1, 1, 2, 2]))
    assert sorted(chosen) == [0, 1, 1, 2, 2] and costs[range(5), chosen].sum() == least
