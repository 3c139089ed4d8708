import numpy as np
import pytest

import routingmo
from routingmo._kernels.construction.orientation import Circulation
from routingmo._kernels.core.control import Halt
from routingmo.algorithms.construction.postman import postman_tour
from routingmo.algorithms.construction.streets import Streets
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import ints


def streets_of(problem):
    compiled = CompiledProblem(problem)
    return compiled, Streets(compiled, problem.network, compiled.roads)


def tour_cost(links, turns=(), served=None):
    tasks = [routingmo.Task(link=link) for link in served or range(len(links))]
    compiled, streets = streets_of(routingmo.Problem(routingmo.Network(links, turns), tasks, depot=0))
    tour = postman_tour(compiled, streets, ints(range(len(tasks))), 30, Halt())
    cost = compiled.instance.between(tour, np.roll(tour, -1)).sum() + compiled.instance.visits_of(tour)["cost"].sum()
    return cost / compiled.cost_unit.scale


def test_the_odd_junctions_of_a_grid_are_matched():
    """Four by four junctions have 24 streets, and two odd junctions side by side on each of the four rims."""
    ends = [(node, node + 1) for node in range(16) if node % 4 < 3] + [(node, node + 4) for node in range(12)]
    assert tour_cost([routingmo.Link(*pair, 1, True) for pair in ends]) == 24 + 4


@pytest.mark.parametrize("dear", [(0, 1, 1), (1, 1, 0)])
def test_a_block_is_driven_the_way_round_whose_turns_are_free(dear):
    links = [routingmo.Link(node, (node + 1) % 4, 10, True) for node in range(4)]
    assert tour_cost(links, [routingmo.Turn(*dear, 7)]) == 40


def test_two_passes_along_a_dead_end_go_one_each_way():
    assert tour_cost([routingmo.Link(0, 1, 5, True)], served=[0, 0]) == 10


@pytest.mark.parametrize("seed", range(5))
def test_annealing_keeps_a_circulation_and_knows_its_cost(seed):
    problem = routingmo.generate_streets(size=40, turns=True, seed=seed)
    _, streets = streets_of(problem)
    services = np.bincount([t.link for t in problem.tasks if t.link is not None], minlength=len(problem.links))
    links = streets.circulation(services, 0, Halt())
    circulation = Circulation(links, streets.junctions, *streets.turns)
    before = circulation.cost
    circulation.anneal(20, 1e-9, 1e-9, 100, Halt())
    assert circulation.cost == Circulation(links, streets.junctions, *streets.turns).cost < before
    outflows = np.column_stack([links["net_flow"], -links["net_flow"]]).ravel()
    assert not np.bincount(streets.junctions, outflows).any()
    assert (links["net_flow"] >= services)[links["two_way"] == 0].all()
