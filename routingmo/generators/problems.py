"""Street-like problems from a seed."""

from __future__ import annotations

import cmath
import dataclasses
import math
import random
from collections import defaultdict
from itertools import combinations
from typing import NamedTuple

from routingmo.errors import InputError
from routingmo.generators.components import Components
from routingmo.model.builder import ProblemBuilder
from routingmo.model.calendar import Calendar, Schedule
from routingmo.model.network import Node, Point
from routingmo.model.numbers import whole
from routingmo.model.problem import Problem
from routingmo.patrol.model import MOST_PATROL_NODES, Patrol

BLOCK = 100  # the distance between junctions
JITTER = 30  # by which each may lie off the grid
MISSING = 0.25  # the share that is left out, of the streets that the town could lose without falling apart
ONE_WAY = 0.5  # the share of the rest of those that is one-way
SERVED_STREETS = 0.8  # the share that are tasks
SERVED_NODES = 0.1  # likewise
BANNED_LEFT_TURNS = 0.3
TURN_COSTS = {"right": 5, "straight": 0, "left": 15, "back": 40}


class Street(NamedTuple):
    tail: int
    head: int
    two_way: bool
    in_backbone: bool  # a spanning tree, two-way and free of bans, keeps every street within reach


def generate_streets(*, size: int = 60, vehicles: int = 5, turns: bool = False, seed: int = 1) -> Problem:
    """A bent grid of about `size` junctions with gaps and one-way streets, and work for about `vehicles` vehicles.

    Tasks lie on nodes, edges and arcs. With `turns`, turning has costs, and some turns are banned.
    The same `seed` gives the same problem.
    """
    size, vehicles, seed = whole(size, "the size", 4), whole(vehicles, "the vehicles", 1), whole(seed, "the seed", 0)
    rng, columns = random.Random(seed), round(math.sqrt(size))
    points = _junctions(rng, round(size / columns), columns)
    streets = _streets(rng, len(points), columns)
    builder = ProblemBuilder()
    for node, point in points.items():
        builder.add_node(node, (point.real, point.imag))
    demands = _add_work(builder, rng, points, streets)
    centre = sum(points.values()) / len(points)
    depot = min(points, key=lambda node: abs(points[node] - centre))
    if turns:
        _add_turns(builder, rng, points, streets, depot)
    capacity = max([math.ceil(1.1 * sum(demands) / vehicles), *demands])
    return builder.build(depot=depot, capacity=capacity, name=f"{'turns' if turns else 'streets'}-{size}-{seed}")


def generate_week(day: Problem, *, seed: int = 1) -> Problem:
    """A weekly problem from the problem of one `day`, by the recipe of Lacomme, Prins and Ramdane-Chérif.

    Each task gets a frequency and combinations of five working days, drawn from `seed`. Its demand becomes its daily
    production, and its service cost is paid for each day since the last service. The paper gives no capacity; this
    triples it, as the files of Chu, Labadi and Prins do, or raises it to the largest demand.
    """
    if day.calendar.days > 1:
        raise InputError("the problem already has several days")
    rng, calendar, tasks = random.Random(whole(seed, "the seed", 0)), Calendar(7, idle=(6, 7)), []
    for task in day.tasks:
        possible = list(combinations(calendar.working, 1 + int(5 * rng.random())))
        allowed = [days for days in possible if rng.random() < 0.5] or [possible[int(len(possible) * rng.random())]]
        cost, rate = (0, day.service_cost(task) / task.demand) if task.demand else (task.service_cost, 0)
        schedule = Schedule(combinations=allowed, production=task.demand, cost_per_demand=rate)
        tasks.append(dataclasses.replace(task, demand=0, service_cost=cost, schedule=schedule))
    week = day.replace(tasks=tasks, calendar=calendar, vehicles=None, shift=None, name=f"{day.name}-week-{seed}")
    heaviest = max((each.demand for choices in week.choices for choice in choices for each in choice), default=0)
    return week.replace(capacity=max(3 * day.capacity, heaviest))


def generate_patrol(kind: int = 0, *, size: int = 30, vehicles: int = 3, seed: int = 1) -> Patrol:
    """One of the four types of Dhein, de Araújo and Cardoso: a complete network of `size` nodes in a square.

    Half of the arcs pay, from 1 to 1.5 times their length in types 0 and 1, and from 0.1 to 2 times in 2 and 3.
    The shift is 1500 in types 0 and 2, and 2000 in 1 and 3.
    `kind` is the type, `vehicles` the size of the fleet, and `seed` that of the random numbers.
    """
    if whole(kind, "the type", 0) > 3 or whole(size, "the size", 2) > MOST_PATROL_NODES:
        raise InputError(f"the type must be 0, 1, 2 or 3, and the size at most {MOST_PATROL_NODES}")
    rng, (least, most) = random.Random(whole(seed, "the seed", 0)), (1, 1.5) if kind < 2 else (0.1, 2)
    points: dict[Node, Point] = {node: (round(500 * rng.random()), round(500 * rng.random())) for node in range(size)}
    arcs = [(tail, head) for tail in points for head in points if points[tail] != points[head] and rng.random() < 0.5]
    profits = {(i, j): round(math.dist(points[i], points[j]) * rng.uniform(least, most), 2) for i, j in arcs}
    name = f"patrol-{kind}-{size}-{seed}"
    return Patrol(points, profits, depot=0, vehicles=vehicles, shift=(1500, 2000)[kind % 2], complete=True, name=name)


def _junctions(rng: random.Random, rows: int, columns: int) -> dict[int, complex]:
    def bend(index: int) -> int:
        return index * BLOCK + round(2 * JITTER * rng.random())

    return {1 + cell: complex(bend(cell % columns), bend(cell // columns)) for cell in range(rows * columns)}


def _streets(rng: random.Random, n_nodes: int, columns: int) -> list[Street]:
    grid = [(node, node + 1) for node in range(1, n_nodes) if node % columns]
    grid += [(node, node + columns) for node in range(1, n_nodes - columns + 1)]
    components = Components[int]()
    streets = []
    for tail, head in sorted(grid, key=lambda _: rng.random()):
        if components.join(tail, head):
            streets.append(Street(tail, head, True, True))
        elif rng.random() >= MISSING:
            ends = (tail, head) if rng.random() < 0.5 else (head, tail)
            streets.append(Street(*ends, rng.random() >= ONE_WAY, False))
    return sorted(streets, key=lambda street: (not street.two_way, street))


def _add_work(
    builder: ProblemBuilder, rng: random.Random, points: dict[int, complex], streets: list[Street]
) -> list[int]:
    """Adds the links and tasks, in the order that the file formats keep, and returns the demands."""
    demands = []
    for node in points:
        if rng.random() < SERVED_NODES:
            demands.append(round(20 + 60 * rng.random()))
            builder.serve_node(node, demand=demands[-1])
    for street in streets:
        length = round(abs(points[street.tail] - points[street.head]))
        link = builder.add_link(street.tail, street.head, length, two_way=street.two_way)
        if rng.random() < SERVED_STREETS:
            demands.append(round(length * (0.2 + 0.4 * rng.random())))
            builder.serve_link(link, demand=demands[-1])
    return demands


def _add_turns(
    builder: ProblemBuilder, rng: random.Random, points: dict[int, complex], streets: list[Street], depot: int
) -> None:
    onward: dict[int, list[int]] = defaultdict(list)
    backbone: dict[int, list[int]] = defaultdict(list)
    arcs = [(street.tail, street.head, street) for street in streets]
    arcs += [(street.head, street.tail, street) for street in streets if street.two_way]
    for tail, head, street in arcs:
        onward[tail].append(head)
        backbone[tail] += [head] * street.in_backbone
    for before, node, street in arcs:
        for after in onward[node]:
            kind = _kind_of_turn(points[before], points[node], points[after])
            if kind == "back":
                banned = len(backbone[node]) > 1
            else:
                dispensable = not street.in_backbone and after != backbone[node][0]
                banned = kind == "left" and dispensable and rng.random() < BANNED_LEFT_TURNS
            builder.set_turn(before, node, after, 0 if node == depot else math.inf if banned else TURN_COSTS[kind])


def _kind_of_turn(before: complex, node: complex, after: complex) -> str:
    if before == after:
        return "back"
    angle = cmath.phase((after - node) / (node - before))
    return "straight" if abs(angle) < math.pi / 4 else "left" if angle > 0 else "right"
