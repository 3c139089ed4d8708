"""Small random problems with vehicle types, a clock, priorities and optional tasks, each alone or mixed."""

import math
import random
from contextlib import suppress
from dataclasses import replace
from itertools import cycle

from samples import mixed_problem

from routingmo import (
    Break,
    Calendar,
    InfeasibleError,
    InputError,
    Network,
    Restriction,
    Schedule,
    VehicleType,
    read,
    sample,
)
from routingmo.compile.compiled import CompiledProblem

FLEET_FEATURES = ("types", "end depots", "money", "closed links", "speed", "named", "working hours", "breaks")
TASK_FEATURES = ("window", "windows", "not between", "deadline", "release", "priority", "optional", "passes")
FEATURES = (*FLEET_FEATURES, *TASK_FEATURES, "opening hours", "start of day")
MOST_TASKS = (4, 3, 2)  # that can be enumerated quickly, by the number of unloading sites


def features_of(seed):
    """One feature, a few, or many."""
    rng = random.Random(f"features {seed}")
    return rng.sample(FEATURES, rng.choice([1, 1, 2, 4, 7, 12]))


def rich_problem(seed, features=None):
    """A mixed_problem() with these features, or else with features_of(seed). Nothing asks whether it has a plan."""
    rng, features = random.Random(seed), features or features_of(seed)
    while True:
        try:
            return _enriched(rng, mixed_problem(rng.random(), 4, 4), features)
        except InputError:  # such as hours that do not overlap
            continue


def busy_town(days=1):
    """A fifth of the sample town, with turn rules, a tip, two types and every kind of term for a task."""
    types = [
        VehicleType("lorry", count=2, capacity=3, height=4, cost_per_hour=60, breaks=[Break("5m", ("06:10", "06:30"))]),
        VehicleType("van", count=3, capacity=1, max_speed=30, cost_per_hour=40, cost_per_day=5, latest_end="09:00"),
    ]
    town = read(sample("town.osm"), depot=1, unload_sites=[9], starts_at="06:00", vehicle_types=types)
    terms = [
        {"deadline": "07:00", "priority": 5},
        {"not_between": ("06:05", "06:25"), "vehicles": "van"},
        {"windows": [("06:00", "06:10"), ("06:40", "07:30")]},
        {"release": "06:15"},
        {"value": 1},
        {"schedule": Schedule(frequency=2) if days > 1 else None},
    ]
    tasks = [replace(task, **each) for task, each in zip(town.tasks[::5], cycle(terms))]
    return town.replace(tasks=tasks, calendar=Calendar(days), opening_hours={9: [("06:10", "09:00")]})


def compiled_day(seed, features=None):
    """Up to six tasks on one day, without turn rules, so that a stop is one mode. By default half the features."""
    rng = random.Random(seed)
    while True:
        plain = mixed_problem(rng.random(), 6, 6)
        network = Network(plain.links) if plain.links else plain.network
        tasks = [replace(task, schedule=None) for task in plain.tasks]
        day = plain.replace(network=network, tasks=tasks, calendar=Calendar(1), vehicles=None)
        with suppress(InputError, InfeasibleError):
            problem = _enriched(rng, day, features or rng.sample(FEATURES, len(FEATURES) // 2), len(tasks))
            return CompiledProblem(problem, objectives=("cost", "latency", "missed"))


def random_rich_route(instance, rng, most_visits=4):
    """The modes of some visits, with unloadings between some of them."""
    modes = []
    for visit in rng.sample(range(instance.n_visits), rng.randint(1, min(most_visits, instance.n_visits))):
        if modes and instance.first_site < instance.first_type and rng.random() < 0.3:
            modes.append(rng.randrange(instance.first_site, instance.first_type))
        first, count = instance.visits[["first_mode", "n_modes"]][visit].tolist()
        modes.append(first + rng.randrange(count))
    return modes


def _enriched(rng, problem, features, size=None):
    changes, types = {}, []
    if not set(features).isdisjoint(FLEET_FEATURES):
        types = [_vehicle(rng, problem, features, name) for name in ["van", "lorry", "cart"][: rng.randint(1, 3)]]
        changes |= {"vehicle_types": types, "depots": [depot.node for depot in problem.bases]}
    names = [each.name for each in types]
    has_many_routes = sum(len(each.breaks) * len(problem.bases) for each in types) > 2 or problem.calendar.days > 1
    size = size or max(MOST_TASKS[len(problem.unload_sites)] - has_many_routes, 2)
    tasks = [_task(rng, task, features, names) for task in problem.tasks[:size]]
    if "passes" in features:
        tasks = [replace(tasks[0], passes=2), *tasks[2:]]
    if isinstance(problem.network, Network):
        changes["network"] = _network(rng, problem.network, features, names)
    if "start of day" in features:
        changes["starts_at"] = rng.randint(0, 20)
    problem = problem.replace(tasks=tasks, **changes)
    if "opening hours" in features:
        places = [node for node in (*problem.depot_nodes, *problem.unload_sites) if rng.random() < 0.7]
        problem = problem.replace(opening_hours={node: _windows(rng, rng.randint(1, 3), 60, 20) for node in places})
    return problem


def _windows(rng, count, widest, latest_opening=50):
    windows, time = [], rng.randint(0, latest_opening)
    for _ in range(count):
        windows.append((time, time := time + rng.randint(0, widest)))
        time += rng.randint(1, 25)
    return windows


def _vehicle(rng, problem, features, name):
    fields, nodes = {}, problem.network.nodes
    if "types" in features:
        fields |= {"capacity": rng.choice([None, 4, 7, 12]), "shift": rng.choice([None, None, 40, 70])}
        fields |= rng.choice([{}, {"count": rng.randint(1, 2), "depot": rng.choice(nodes)}])
    if "end depots" in features:
        fields["end_depot"] = rng.choice([None, *nodes])
    if "money" in features:
        rates = rng.choice([(0, 0, 1), (0, 1, 0), (20, 0, 1), (5, 2, 1), (10, 1, 3), (30, 0, 0)])
        fields |= {"cost_per_day": rates[0], "cost_per_hour": 3600 * rates[1], "cost_per_km": 1000 * rates[2]}
    if "closed links" in features:
        fields |= {"height": rng.choice([2, 4]), "weight": rng.choice([3, 20])}
    if "speed" in features:
        fields["max_speed"] = rng.choice([math.inf, 1.8, 3.6, 7.2])
    if "working hours" in features:
        fields |= {"earliest_start": rng.randint(0, 25), "latest_end": rng.choice([math.inf, rng.randint(50, 110)])}
    if "breaks" in features:
        count = rng.choice([0, 1, 1, 1 if problem.unload_sites else 2])
        fields["breaks"] = [Break(n := rng.randint(1, 8), (a, b + n)) for a, b in _windows(rng, count, 20, 30)]
    return VehicleType(name, **fields)


def _task(rng, task, features, names):
    terms = {
        "window": {"windows": _windows(rng, 1, 30)},
        "windows": {"windows": _windows(rng, rng.randint(2, 3), 10, 25)},
        "not between": {"not_between": _windows(rng, rng.randint(1, 2), 25, 20)},
        "deadline": {"deadline": rng.randint(20, 80)},
        "release": {"release": rng.randint(1, 40)},
        "priority": {"priority": rng.choice([0, 2, 5])},
        "optional": {"value": rng.choice([0, 5, 15, 40, 100])},
        "named": {"vehicles": rng.sample(names, rng.randint(1, len(names))) if names else None},
    }
    chosen = (terms[feature] for feature in features if feature in terms and rng.random() < 0.6)
    return replace(task, **{name: value for each in chosen for name, value in each.items()})


def _network(rng, network, features, names):
    if {"money", "speed"} & set(features) and rng.random() < 0.8:
        network = replace(network, lengths=[rng.randint(1, 20) for _ in network.links])
    if "closed links" in features:
        limits = [Restriction(height=3), Restriction(weight=7.5), Restriction(vehicles=names[:1])]
        closed = rng.sample(range(len(network.links)), rng.randint(1, 2))
        network = replace(network, restrictions={link: rng.choice(limits) for link in closed})
    return network
