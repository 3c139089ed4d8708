"""Which tasks lie beside each other, and what it costs to give them different routes. Districts follow from that."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from routingmo._kernels.core.instance import CONTACT, Instance
from routingmo._kernels.graph.forest import merge
from routingmo.model.arrays import Floats, Ints, Longs, Records, firsts_of, runs
from routingmo.model.network import Network
from routingmo.model.problem import Problem

# The price of a junction where two crews meet, as a multiple of the mean drive along a task. Small districts are
# mostly border, so it rises as they get narrower.
PRICE_TIMES_WIDTH = 28  # the width of a district is the root of its number of tasks
PRICES = 1.2, 3.5  # the least and the most
FREE_FLEET_PRICE = 2
MOST_AT_A_JUNCTION = 8  # others that a task is paired with
NEAREST = 4  # tasks that a stop lies beside, or a street that meets no other
BRIDGING = 16  # neighbours among which separate groups of tasks look for each other


class Contacts(NamedTuple):
    """A graph on tasks, or on groups of them. Each edge is listed at both its ends."""

    firsts: Longs  # by vertex, where its rows start, and one more for the end
    rows: Records

    @classmethod
    def between(cls, size: int, ones: Longs, others: Longs, prices: Floats | Longs) -> Contacts:
        """From edges that are given one way. Parallel ones add up, and loops are dropped."""
        is_edge = ones != others
        keys = np.concatenate([ones[is_edge] * size + others[is_edge], others[is_edge] * size + ones[is_edge]])
        keys, edges = np.unique(keys, return_inverse=True)
        rows = np.zeros(len(keys), dtype=CONTACT)
        rows["task"], rows["price"] = keys % size, np.ceil(np.bincount(edges, np.tile(prices[is_edge], 2)))
        return cls(firsts_of(np.bincount(keys // size, minlength=size)), rows)

    @property
    def size(self) -> int:
        return len(self.firsts) - 1

    def edges(self) -> tuple[Longs, Longs, Longs]:
        """The two ends and the price of each, once."""
        ones = np.repeat(np.arange(self.size), np.diff(self.firsts))
        once = ones < self.rows["task"]
        return ones[once], self.rows["task"][once], self.rows["price"][once]

    def of(self, vertices: Longs) -> tuple[Longs, Records]:
        """The rows of some vertices, and before them the place in `vertices` of the one that each belongs to."""
        owners, rows = runs(self.firsts[vertices], self.firsts[vertices + 1] - self.firsts[vertices])
        return owners, self.rows[rows]


def contacts_in(instance: Instance) -> Contacts | None:
    """None if its routes need not keep to districts."""
    return None if instance.contacts is None else Contacts(instance.first_contacts, instance.contacts)


def contacts_of(problem: Problem, instance: Instance, neighbours: Ints, longest_drive: int) -> Contacts:
    """A connected graph. A border through a junction, or round a stop, costs about the same wherever it is."""
    size = len(problem.tasks)
    ones, others, shares = _at_junctions(problem)
    lone = np.flatnonzero((np.bincount(np.append(ones, others), minlength=size) == 0) | (problem.task_columns.link < 0))
    nearest = neighbours[lone, 1 : 1 + NEAREST]
    ones, others = np.append(ones, lone.repeat(nearest.shape[1])), np.append(others, nearest)
    shares = np.append(shares, np.full(nearest.size, 1 / NEAREST**2))
    ones, others = _bridged(instance, neighbours, ones, others)
    shares = np.append(shares, np.full(len(ones) - len(shares), 1 / NEAREST**2))
    price = _junction_price(problem) * _mean_drive(instance, neighbours, longest_drive)
    return Contacts.between(size, ones, others, shares * price)


def _junction_price(problem: Problem) -> float:
    if problem.fleet is None:
        return FREE_FLEET_PRICE
    width = (len(problem.tasks) / problem.fleet / len(problem.calendar.working)) ** 0.5
    return float(np.clip(PRICE_TIMES_WIDTH / width, *PRICES))


def _at_junctions(problem: Problem) -> tuple[Longs, Longs, Floats]:
    """The pairs of streets that meet, and the share of its junction's price that each pair has."""
    streets = np.flatnonzero(problem.task_columns.link >= 0)
    if not isinstance(problem.network, Network) or not len(streets):
        return streets, streets, np.zeros(0)
    junctions = np.concatenate([ends[problem.task_columns.link[streets]] for ends in problem.network.link_ends])
    order = np.argsort(junctions, kind="stable")
    junctions, tasks = junctions[order], np.tile(streets, 2)[order]
    later = np.searchsorted(junctions, junctions, side="right") - np.arange(len(junctions)) - 1
    ones, others = runs(np.arange(len(junctions)) + 1, np.minimum(later, MOST_AT_A_JUNCTION))
    return tasks[ones], tasks[others], 1 / np.minimum(np.bincount(junctions)[junctions[ones]] - 1, MOST_AT_A_JUNCTION)


def _bridged(instance: Instance, neighbours: Ints, ones: Longs, others: Longs) -> tuple[Longs, Longs]:
    """The edges, and after them the fewest that connect the graph: between neighbours, or else across the map."""
    near = neighbours[:, :BRIDGING].T
    across = np.argsort(instance.modes["entry"][_first_modes(instance)], kind="stable")  # a space-filling order
    all_ones = np.concatenate([ones, np.tile(np.arange(len(neighbours)), len(near)), across[:-1]])
    all_others = np.concatenate([others, near.ravel(), across[1:]])
    is_kept = merge(all_ones, all_others, len(neighbours))[1] | (np.arange(len(all_ones)) < len(ones))
    return all_ones[is_kept], all_others[is_kept]


def _mean_drive(instance: Instance, neighbours: Ints, longest_drive: int) -> float:
    """Along a street, and for a stop to a near one."""
    modes = _first_modes(instance)
    passing, near = instance.visits_of(modes)["passing"], modes[neighbours[:, : 1 + NEAREST][:, -1]]
    drives = np.minimum(np.minimum(instance.between(modes, near), instance.between(near, modes)), longest_drive)
    return max(float(np.where(passing > 0, passing, drives).mean()), 1)


def _first_modes(instance: Instance) -> Ints:
    return np.asarray(instance.visits["first_mode"][instance.first_visits[:-1]], dtype=np.int32)
