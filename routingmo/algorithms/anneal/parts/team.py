"""Who anneals which part. The first island leads: it holds the plan and hands out areas, one to each island."""

from __future__ import annotations

import time
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routingmo._kernels.anneal.annealer import Annealer
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms.anneal.parts.areas import Area
from routingmo.algorithms.anneal.parts.part import Part
from routingmo.algorithms.construction.districts import TIME_PENALTY
from routingmo.algorithms.route_island import RouteIsland
from routingmo.model.arrays import Ints, ints

LEADER = 0
NEIGHBOURS = 48  # of each task in a part
# A large problem gets few iterations for each visit, and gains more from cheap ones than from thorough ones.
NEAR_HOSTS = 10
DEPOT_HOSTS = 3
MOST_TRIALS = 16
RARER_SEGMENTS = 2  # among stops
RARER_WITH_DIRECTIONS = 0.7  # among streets, where many moves of spans cost nothing and lead on to savings
BATCH = 200  # iterations between two looks at the clock


class Assignment(NamedTuple):
    area: Area
    longest: int  # that a route may last
    evens_out: bool  # whether its routes should last equally long, as far as their districts allow
    heat: float  # the temperature, as a part of what a task of the area costs
    iterations: int
    seconds: float  # in place of the iterations, where they are 0
    keeps_best: bool  # else the plan goes on from where the annealing ends
    seed: int


def share_out(leader: RouteIsland, assignments: Sequence[Assignment]) -> list[Ints]:
    """The new routes of each area. The leader takes the first assignment, and island i the next but i - 1."""
    channel, (own, *others) = leader.job.channel, assignments
    for worker, assignment in enumerate(others, 1):
        channel.send(LEADER, worker, assignment)
    results = [_anneal(leader, own)]
    for worker, assignment in enumerate(others, 1):
        stops = leader.receive(worker)
        results.append(assignment.area.stops if stops is None else stops)
    return results


def follow(worker: RouteIsland) -> None:
    """Anneal what the leader hands out, until it ends."""
    while (assignment := worker.receive(LEADER)) is not None:
        worker.job.channel.send(worker.index, LEADER, _anneal(worker, assignment))


def _anneal(island: RouteIsland, assignment: Assignment) -> Ints:
    """Limits are hard here. Under soft ones a part piles load on blocks, and then cannot get rid of it."""
    area, deadline = assignment.area, time.monotonic() + assignment.seconds
    stops = _turned_at_random(island.instance, area.stops, np.random.default_rng(assignment.seed))
    part = Part(island.instance, stops, area.tasks, area.counts, area.fleet, assignment.longest)
    scale = part.cost_of_a_task(island.compiled.longest_drive)
    annealer = Annealer(
        part.instance,
        Neighbours(part.instance, NEIGHBOURS),
        Archive(1, 1),
        ints([Measure.COST]),
        island.halt,
        scale=scale,
        seed=assignment.seed,
        ban_detours=False,
        keep_vehicles=island.job.keep_vehicles,
    )
    rarer = RARER_WITH_DIRECTIONS if island.instance.width > 1 else RARER_SEGMENTS
    annealer.narrow(NEAR_HOSTS, DEPOT_HOSTS, MOST_TRIALS, rarer)
    if assignment.evens_out:
        annealer.start(part.plan, {Measure.MAKESPAN: 0}, TIME_PENALTY, hard=True)
    else:
        annealer.start(part.plan, {}, hard=True)
    done = 0
    while not island.halt.is_set() and (done < assignment.iterations or time.monotonic() < deadline):
        batch = min(BATCH, assignment.iterations - done) if assignment.iterations else BATCH
        annealer.run(batch, scale * assignment.heat, 0)
        done += batch
    island.advance(done)
    goes_back = (assignment.keeps_best or not annealer.keeps_limits) and not assignment.evens_out
    if goes_back and len(best := annealer.harvest()):
        return part.stops_of(best[0])
    return part.stops_of(annealer.current())


def _turned_at_random(instance: Instance, stops: Ints, rng: np.random.Generator) -> Ints:
    """Where visits have no directions a block cannot turn round, so half the routes do, if that costs nothing."""
    if instance.width > 1:
        return stops
    starts = np.flatnonzero(stops >= instance.first_type)
    ends = np.append(starts[1:], len(stops))
    following = np.roll(stops, -1)
    following[ends - 1] = stops[starts]
    extra = np.add.reduceat(instance.between(following, stops) - instance.between(stops, following), starts)
    turned = stops.copy()
    for route in np.flatnonzero((extra <= 0) & (rng.random(len(starts)) < 0.5)):
        turned[starts[route] + 1 : ends[route]] = stops[ends[route] - 1 : starts[route] : -1]
    return turned
