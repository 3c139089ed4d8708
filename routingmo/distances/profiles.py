"""A *profile* is the roads as a vehicle type finds them: without the links that are closed to it, and at its speed."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from routingmo.distances.base import Roads
from routingmo.model.arrays import Bools, Floats, Indices
from routingmo.model.fleet import VehicleType
from routingmo.model.metric import KMH_IN_A_METRE_A_SECOND
from routingmo.model.network import Links, Network
from routingmo.model.problem import Problem


@dataclass(frozen=True, eq=False)
class Profile:
    """All profiles of a problem have the same places and modes."""

    roads: Roads
    is_open: Bools  # by task; one along a closed link is not
    task_lengths: Floats  # 0 at a node
    speed: float  # the most length in a unit of time; infinity where that slows nothing

    def service_costs(self, tasks: Indices, costs: Floats) -> Floats:
        """What services of these `tasks`, which count from 0, take at this speed if they would else take `costs`."""
        return costs if self.speed == math.inf else np.maximum(costs, self.task_lengths[tasks] / self.speed)


def profiles_of(problem: Problem, roads: Roads) -> tuple[list[Profile], list[int]]:
    """The different profiles, and the index of the one that each of `problem.types` has."""
    links = problem.task_columns.link
    task_lengths = np.append(problem.link_lengths, 0)[links]
    numbers: dict[tuple[bytes, float], int] = {}
    profiles, indices = list[Profile](), list[int]()
    for vehicle in problem.types:
        is_open = _open_links(problem, vehicle)
        speed = _binding_speed(problem, roads, vehicle, is_open)
        indices.append(numbers.setdefault((is_open.tobytes(), speed), len(numbers)))
        if len(profiles) < len(numbers):
            own = roads if is_open.all() and speed == math.inf else roads.restricted(is_open, speed)
            profiles.append(Profile(own, np.append(is_open, True)[links], task_lengths, speed))
    return profiles, indices


def _open_links(problem: Problem, vehicle: VehicleType) -> Bools:
    is_open, size = np.ones(len(problem.links), dtype=bool), vehicle.size
    if isinstance(problem.network, Network):
        restrictions = problem.network.restrictions.items()
        is_open[[link for link, restriction in restrictions if not restriction.admits(vehicle.name, size)]] = False
    return is_open


def _binding_speed(problem: Problem, roads: Roads, vehicle: VehicleType, is_open: Bools) -> float:
    """A type's top speed if it slows a drive or a service, and else infinity."""
    speed = vehicle.max_speed / KMH_IN_A_METRE_A_SECOND
    if speed == math.inf:
        return speed
    if not isinstance(problem.network, Network):
        return speed if speed < (roads.length_per_cost or math.inf) else math.inf
    columns, quickest = problem.task_columns, Links.of(problem.links).cost.copy()
    np.minimum.at(quickest, columns.link[columns.link >= 0], columns.cost[columns.link >= 0])
    return speed if np.any(is_open & (problem.link_lengths / speed > quickest)) else math.inf
