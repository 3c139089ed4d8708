import math
import random
from itertools import combinations, pairwise, product

import numpy as np
import pytest
import twins
from hypothesis import example, given, settings
from samples import seeds

import routingmo
from routingmo import InfeasibleError, InputError, Patrol
from routingmo._kernels.core.control import Halt
from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.patrol.breeding import Breeder
from routingmo._kernels.patrol.dispersion import mean_distance_between
from routingmo._kernels.patrol.moves import Explorer
from routingmo._kernels.patrol.tracks import Tracks
from routingmo.indicators import coverage, hypervolume
from routingmo.patrol import scoring as patrol_scoring
from routingmo.patrol.algorithms import PATROL_ALGORITHMS
from routingmo.patrol.compiled import CompiledPatrol

ROOTS, WEIGHTS = np.polynomial.legendre.leggauss(20)
SMALL = routingmo.generate_patrol(size=12)


def quadrature(start, end):
    """Gauss-Legendre on pieces that halve towards the closest approach, where the distance has its kink."""
    move = end - start
    closest = min(1, max(0, -(start / move).real)) if move else 0
    cuts = np.unique(np.clip([closest + side * 0.5**power for side in (-1, 1) for power in range(45)], 0, 1))
    return sum((b - a) / 2 * WEIGHTS @ abs(start + move * (a + (b - a) * (ROOTS + 1) / 2)) for a, b in pairwise(cuts))


def random_patrol(seed, complete=None):
    """On a small grid, so that nodes share places, vehicles turn together and routes end on the stroke."""
    rng = random.Random(seed)
    while True:
        points = {f"n{node}": (rng.randint(0, 3), rng.randint(0, 3)) for node in range(rng.randint(2, 6))}
        profits = {(a, b): rng.randint(0, 3) for a, b in product(points, repeat=2) if a != b and rng.random() < 0.5}
        limits = {"depot": rng.choice(list(points)), "vehicles": rng.randint(2, 4), "shift": rng.choice([2, 5, 7.5])}
        patrol = Patrol(points, profits, complete=rng.random() < 0.4 if complete is None else complete, **limits)
        try:
            if len(Breeder(CompiledPatrol(patrol).instance, Halt(), seed).construct(4, 9)) == 4:
                return patrol
        except InfeasibleError:
            continue


def briefly(patrol, algorithm, objectives=None, **arguments):
    effort = {"iterations": 3000} if algorithm == "anneal" else {"iterations": 3, "options": {"population": 20}}
    return routingmo.solve(patrol, objectives, algorithm=algorithm, **effort | arguments)


@settings(max_examples=300)
@given(seeds)
def test_the_closed_form_agrees_with_quadrature_where_the_textbook_formula_fails(seed):
    rng = random.Random(seed)
    move, miss = (rng.choice([0, 1, 10 ** rng.uniform(-14, 0), 10 ** rng.uniform(-4, -2)]) for _ in range(2))
    turn = rng.choice([1, 1j, complex(rng.random(), rng.random())]) * rng.choice([1, 1e-9, 1e9])
    start = complex(rng.choice([0, 1, -move, -move * rng.random()]), miss) * turn
    end, expected = start + move * turn, pytest.approx(quadrature(start, start + move * turn), rel=1e-11, abs=0)
    assert mean_distance_between(start.real, start.imag, end.real, end.imag) == expected
    assert patrol_scoring._mean_lengths(np.array([start]), np.array([end]))[0] == expected


def test_an_arc_pays_once_and_the_last_in_proportion():
    points, profits = {0: (0, 0), 1: (4, 0), 2: (-4, 0)}, {(0, 1): 10, (1, 0): 8, (0, 2): 1}
    patrol = Patrol(points, profits, depot=0, vehicles=2, shift=5, complete=True)
    assert patrol_scoring.score(patrol, [[0, 1, 0], [0, 1, 0]]).values == {"profit": 12, "dispersion": 0}
    assert patrol_scoring.score(patrol, [[0, 1, 0], [0, 2, 0]]).values == {"profit": 13, "dispersion": 16 + 7}


def slow_dispersion(patrol, routes):
    clocks = [patrol_scoring.clock(patrol, nodes) for nodes in routes]
    total = 0
    for ends in pairwise(sorted({min(time, patrol.shift) for clock in clocks for time in clock})):
        places = [
            patrol_scoring.positions(patrol, *route, np.array(ends)) for route in zip(routes, clocks, strict=True)
        ]
        total += (ends[1] - ends[0]) * min(quadrature(*(one - other)) for one, other in combinations(places, 2))
    return total


@settings(max_examples=25)
@given(seeds)
def test_every_operator_gives_plans_that_last_the_shift_and_the_kernel_values_them_rightly(seed):
    patrol = random_patrol(seed)
    compiled = CompiledPatrol(patrol)
    breeder = Breeder(compiled.instance, Halt(), seed)
    plans = breeder.construct(4, 9)
    breeder.cross(plans, np.array([True, False]))
    breeder.mutate(plans, np.array([2]))
    for plan, worth in zip(plans, Tracks(compiled.instance, 0).appraise_all(plans), strict=True):
        routes = compiled.routes_of(plan)
        assert list(patrol_scoring.faults(patrol, routes)) == []
        assert worth == pytest.approx(list(patrol_scoring.score(patrol, routes).values.values()), abs=1e-9)
        assert worth[1] == pytest.approx(slow_dispersion(patrol, routes), abs=1e-9)


@given(seeds)
def test_moves_are_valued_as_whole_plans_are_and_no_insertion_that_gains_profit_is_missed(seed):
    patrol = routingmo.generate_patrol(size=7, seed=seed).replace(shift=700)
    compiled, archive = CompiledPatrol(patrol), Archive(2, CompiledPatrol(patrol).plan_width)
    (plan,) = Breeder(compiled.instance, Halt(), seed).construct(1, 3)
    Explorer(compiled.instance, [0, 1], Halt(), seed).explore(plan, archive)
    found, routes = -archive.scores()[:, :2], compiled.routes_of(plan)
    assert found == pytest.approx(Tracks(compiled.instance, 0).appraise_all(archive.plans()))
    for (vehicle, nodes), via in product(enumerate(routes), patrol.points):
        for index, (tail, head) in enumerate(pairwise(nodes), 1):
            profit = patrol.profits.get
            if via not in (tail, head) and profit((tail, via), 0) + profit((via, head), 0) > profit((tail, head), 0):
                changed = [*routes[:vehicle], [*nodes[:index], via, *nodes[index:]], *routes[vehicle + 1 :]]
                values = np.array(list(patrol_scoring.score(patrol, changed).values.values()))
                assert np.all(found >= values * (1 - 1e-9), axis=1).any()


@given(seeds)
def test_the_bound_on_dispersion_drops_no_neighbour_that_the_archive_wants(seed):
    compiled, found = CompiledPatrol(random_patrol(seed)), []
    for uses_bound in (True, False):
        explorer, archive = Explorer(compiled.instance, [0, 1], Halt(), seed), Archive(2, compiled.plan_width)
        explorer.uses_bound = uses_bound
        for plan in Breeder(compiled.instance, Halt(), seed).construct(2, 3):
            explorer.explore(plan, archive)
        found.append(archive.plans().tolist())
    assert found[0] == found[1]


def test_the_crossover_keeps_each_parents_routes_up_to_one_time_and_goes_on_with_the_others():
    compiled = CompiledPatrol(routingmo.generate_patrol(size=200).replace(shift=5000))
    breeder = Breeder(compiled.instance, Halt(), 3)
    parents = breeder.construct(2, 100)
    breeder.cross(children := parents.copy(), np.array([True]))
    for own, other, child in zip(parents, parents[::-1], children, strict=True):
        cuts, arcs = [], {arc for nodes in compiled.routes_of(other) for arc in pairwise(nodes)}
        for before, after in zip(compiled.routes_of(own), compiled.routes_of(child), strict=True):
            kept = next(index for index, (a, b) in enumerate(zip(before, after, strict=False)) if a != b)
            cuts.append(patrol_scoring.clock(compiled.patrol, before)[kept - 1 : kept + 1])
            assert tuple(after[kept : kept + 2]) in arcs
        assert max(start for start, _ in cuts) < min(end for _, end in cuts)


@pytest.mark.parametrize("algorithm", PATROL_ALGORITHMS)
@settings(max_examples=30)
@given(seeds)
@example(seed=100_001)  # three nodes share a place, and fill the greedy list with arcs that take no time
def test_every_front_passes_the_check(algorithm, seed):
    patrol = random_patrol(seed)
    front = briefly(
        patrol, algorithm, ["profit,dispersion", "dispersion,profit", "dispersion"][seed % 3], threads=1 + seed % 2
    )
    assert routingmo.check(patrol, front) == []
    assert front.values[:, 0].tolist() == sorted(front.values[:, 0], reverse=True)


@pytest.mark.parametrize("algorithm", PATROL_ALGORITHMS)
def test_one_seed_gives_one_front_which_improves_on_the_start(algorithm):
    first, again, other = (briefly(SMALL, algorithm, seed=seed, threads=2) for seed in (5, 5, 6))
    assert first.plans == again.plans != other.plans
    assert hypervolume(first, [0, 0]) > hypervolume(briefly(SMALL, algorithm, seed=5, iterations=0), [0, 0])


def test_the_default_search_finds_the_true_front_of_a_tiny_patrol():
    patrol = routingmo.generate_patrol(size=4, vehicles=2, seed=3).replace(shift=600)

    def completions(nodes):
        if patrol_scoring.clock(patrol, nodes)[-1] >= patrol.shift:
            return [nodes]
        return [route for node in patrol.points if node != nodes[-1] for route in completions([*nodes, node])]

    plans = (patrol_scoring.score(patrol, routes) for routes in combinations(completions([0]), 2))
    true = routingmo.Front(("profit", "dispersion"), tuple(plans)).by(["profit", "dispersion"])
    assert coverage(routingmo.solve(patrol, iterations=100_000, threads=1), true) == 1
    assert twins.undominated(-true.values) == set(map(tuple, -true.values))


def test_one_vehicle_has_no_dispersion():
    with pytest.warns(UserWarning, match="one vehicle has no dispersion"):
        front = briefly(SMALL.replace(vehicles=1), "anneal")
    assert front.objectives == ("profit",) and front.values[0, 0] > 0


def test_a_dead_end_is_entered_only_if_the_shift_ends_there():
    points, arcs = {0: (0, 0), 1: (1, 0), 2: (0, 3)}, {(0, 1): 0, (1, 0): 0, (0, 2): 9}
    patrol = Patrol(points, arcs, depot=0, vehicles=2, shift=6.5)
    assert briefly(patrol, "anneal").pick("richest").values["profit"] == pytest.approx(9 * 2.5 / 3)
    with pytest.raises(InfeasibleError, match=r"lasts more than 3, and the shift is 6\.5"):
        briefly(patrol.replace(profits={(0, 2): 9}), "anneal")


@pytest.mark.parametrize(
    ("routes", "fault"),
    [
        ([[0, 1]], "1 routes"),
        ([[1, 0], [0, 1]], "depot"),
        ([[0, 7], [0, 1]], "no arc"),
        ([[0], [0, 1]], "ends after 0"),
    ],
)
def test_check_names_a_wrong_route(routes, fault):
    patrol = Patrol({0: (0, 0), 1: (5, 0)}, {}, depot=0, vehicles=2, shift=5, complete=True)
    plan = routingmo.Plan(tuple(routingmo.Route((), depot=0, nodes=tuple(nodes)) for nodes in routes), {"profit": 0})
    assert fault in routingmo.check(patrol, routingmo.Front(("profit",), (plan,)))[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("2 2 9\n0 0\n3,5 4\n0 1\n", "line 1: 2 nodes need"),
        ("2 2 9\n0 0\n3,5 x\n0 1\n0 0\n", "line 3: a coordinate must be a number"),
        ("2 2 9\n0 0\n3,5 4\n0 -1\n0 0\n", "line 4: a profit must be zero or more"),
        ("0 2 9\n0 0\n3,5 4\n0 1\n0 0\n", "line 1: the number of vehicles"),
    ],
)
def test_a_fault_in_a_patrol_file_is_named(tmp_path, text, message):
    (tmp_path / "patrol.txt").write_text(text)
    with pytest.raises(InputError, match=message):
        routingmo.read(tmp_path / "patrol.txt")


def test_patrols_and_their_fronts_come_back_unchanged(tmp_path):
    for patrol in map(random_patrol, range(5)):
        routingmo.write(patrol, tmp_path / "patrol.json")
        (front := briefly(patrol, "anneal")).save(tmp_path / "front.json")
        assert routingmo.read(tmp_path / "patrol.json") == patrol
        assert routingmo.Front.load(tmp_path / "front.json").plans == front.plans


@pytest.mark.parametrize(("kind", "least", "most", "shift"), [(0, 1, 1.5, 1500), (1, 1, 1.5, 2000), (3, 0.1, 2, 2000)])
def test_the_generator_follows_the_papers_types(kind, least, most, shift):
    patrol = routingmo.generate_patrol(kind)
    rates = [profit / patrol.length(*arc) for arc, profit in patrol.profits.items()]
    assert patrol.shift == shift and math.isclose(len(rates), 30 * 29 / 2, rel_tol=0.15)
    assert [min(rates), max(rates)] == pytest.approx([least, most], abs=0.03)
