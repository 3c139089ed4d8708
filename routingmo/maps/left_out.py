"""Streets that no vehicle can legally serve are left out, so that the others get a plan."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from routingmo.distances import Mode, Roads, roads_of
from routingmo.distances.profiles import profiles_of
from routingmo.distances.round_trips import homeward
from routingmo.distances.site_shortcuts import through_sites
from routingmo.errors import InputError
from routingmo.maps.options import MapOptions
from routingmo.model.arrays import Bools, Floats, ints, least_by
from routingmo.model.atlas import Atlas, Street
from routingmo.model.notices import counted, notify
from routingmo.model.problem import Problem

MOST_NAMED = 8  # streets in one notice
NO_WAY = "with no legal way there and back"
TOO_LARGE = "that size or weight limits close to every vehicle type"


def without_illegal_tasks(problem: Problem, options: MapOptions) -> Problem:
    assert problem.atlas is not None
    roads = roads_of(problem)
    reachable = _servable(problem, roads, roads.depots, options)
    legal = _servable_by_a_type(problem, roads, options) if options.cut_for else reachable
    if legal.all():
        return problem
    if not reachable.any():
        hint = "choose another depot" + ", or allow U-turns" * (options.u_turns == "forbid")
        raise InputError(f"no street can be legally reached from the depot and left again; {hint}")
    if not legal.any():
        raise InputError(
            "size or weight limits close every street to every vehicle type; choose another depot,"
            " or see that sizes are in metres and weights in tonnes"
        )
    left_out: list[Street] = []
    for is_lost, why in ((~reachable, NO_WAY), (reachable & ~legal, TOO_LARGE)):
        links = dict.fromkeys(problem.task_columns.link[is_lost].tolist())
        if streets := [problem.atlas.streets[link] for link in links]:
            notify(_list_of(streets, why, problem.atlas))
            left_out += streets
    kept = list(compress(problem.tasks, legal.tolist()))
    by_size = range(len(left_out) - len(streets), len(left_out))
    atlas = replace(problem.atlas, left_out=left_out, closed_by_size=tuple(by_size))
    return problem.replace(tasks=kept, atlas=atlas, source=problem.source)


def _servable(problem: Problem, roads: Roads, depots: Sequence[Mode], options: MapOptions) -> Bools:
    """By task, whether a route from one of the depots can serve it and end."""
    trips = round_trips(problem, roads, depots, options)
    return least_by(roads.modes.all.task - 1, trips, len(problem.tasks)) < math.inf


def round_trips(problem: Problem, roads: Roads, depots: Sequence[Mode], options: MapOptions) -> Floats:
    """By mode, the least cost of getting there from one of the depots and on to the end of a route."""
    roads = roads if options.is_first_edition else through_sites(problem, roads)
    modes = roads.modes.all
    trips = [
        roads.table(ints([depot.exit]), modes.entry)[0] + homeward(problem, roads, depot, modes.exit)[0]
        for depot in dict.fromkeys(depots)
    ]
    return np.asarray(np.min(trips, axis=0))


def _servable_by_a_type(problem: Problem, roads: Roads, options: MapOptions) -> Bools:
    profiles, profile_of = profiles_of(problem, roads)
    is_servable = np.zeros(len(problem.tasks), dtype=bool)
    for index, profile in enumerate(profiles):
        depots = [depot for depot, its in zip(roads.depots, profile_of, strict=True) if its == index]
        is_servable |= profile.is_open & _servable(problem, profile.roads, depots, options)
    return is_servable


def _list_of(left_out: Sequence[Street], why: str, atlas: Atlas) -> str:
    names = [name for name, _ in Counter(street.name or "(no name)" for street in left_out).most_common()]
    more = f" and {len(names) - MOST_NAMED} more, which info and report list" * (len(names) > MOST_NAMED)
    size = f" ({math.fsum(street.metres for street in left_out) / 1000:.2f} km)" * atlas.timed
    return f"left out {counted(len(left_out), 'street section')}{size} {why}: {', '.join(names[:MOST_NAMED])}{more}"
