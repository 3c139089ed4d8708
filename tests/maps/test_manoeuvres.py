import math
import random

import pytest
import twins
from hypothesis import given
from samples import random_problem, seeds, with_manoeuvres

import routingmo
from routingmo.evaluation.scoring import Scorer


@given(seeds)
def test_routes_cost_what_a_driver_with_a_memory_pays(seed):
    problem, rng = with_manoeuvres(random_problem(seed, most_tasks=2), seed), random.Random(seed)
    ends = [problem.links[t.link].directions if t.node is None else [(t.node, t.node)] for t in problem.tasks]
    stops = [routingmo.Stop(number, *rng.choice(each)) for number, each in enumerate(ends, 1)]
    try:
        cost = Scorer(problem).score([[routingmo.Route(tuple(stops), depot=0)]])[0].values["cost"]
    except routingmo.InputError:  # no link leads to a node
        cost = math.inf
    assert cost == pytest.approx(twins.legal_route_cost(problem, stops))


def test_the_builder_bans_a_manoeuvre_and_the_file_keeps_it(tmp_path):
    town = routingmo.ProblemBuilder()
    for tail, head, cost in [(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 5), (3, 0, 5)]:
        town.add_link(tail, head, cost, two_way=False)
    town.serve_link(1)
    town.ban_manoeuvre(0, 1, 2, 0)
    routingmo.write(town.build(depot=0), tmp_path / "file")
    assert routingmo.solve(routingmo.read(tmp_path / "file"), "cost", iterations=10).values.tolist() == [[12]]


@pytest.mark.parametrize(("extra", "cost"), [(4, 3 + 4), (20, 12)])
def test_a_manoeuvre_with_a_cost_is_made_only_if_it_pays(tmp_path, extra, cost):
    arcs = [(0, 1, 1), (1, 2, 1), (2, 0, 1), (2, 3, 5), (3, 0, 5)]
    links = [routingmo.Link(*arc, two_way=False) for arc in arcs]
    network = routingmo.Network(links, manoeuvres=[routingmo.Manoeuvre(0, [0, 1, 2], extra)])
    routingmo.write(routingmo.Problem(network, [routingmo.Task(link=1)], depot=0), tmp_path / "file")
    assert routingmo.solve(routingmo.read(tmp_path / "file"), "cost", iterations=10).values.tolist() == [[cost]]
