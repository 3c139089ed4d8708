"""Who serves each section of a street that is given only by its name."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import Floats, ints
from routingmo.model.notices import notify
from routingmo.model.numbers import fits
from routingmo.starts.rounds import Options, Round, demand_on

MOST_NAMED = 3


class Claim(NamedTuple):
    round: Round
    street: str
    tasks: list[int]
    group: list[Options]  # of the round, to be filled


def share_out(scorer: Scorer, claims: Sequence[Claim], taken: set[tuple[int, int]], stops: Sequence[Options]) -> None:
    """Give the claims the tasks that no row has `taken` on their day. Crews that name one street get a part each."""
    claimants: dict[tuple[int, int], dict[int, int]] = defaultdict(dict)  # each round's first claim to a task
    for index, claim in enumerate(claims):
        for key in ((claim.round.day, task) for task in claim.tasks):
            if key not in taken:
                claimants[key].setdefault(id(claim.round), index)
    shares: dict[tuple[int, ...], list[int]] = defaultdict(list)
    for (_, task), by_round in claimants.items():
        shares[tuple(by_round.values())].append(task)
    for indices, tasks in sorted(shares.items(), key=lambda share: len(share[0])):
        if len(indices) == 1:
            claims[indices[0]].group.extend(stops[task - 1] for task in tasks)
        else:
            _divide(scorer, [claims[index] for index in indices], tasks, stops)
    if shared := list(dict.fromkeys(claims[indices[0]].street for indices in shares if len(indices) > 1)):
        more = f" and {len(shared) - MOST_NAMED} more" * (len(shared) > MOST_NAMED)
        streets = ", ".join(shared[:MOST_NAMED]) + more
        notify(f"named for several crews on one day, and so shared, each section going to the nearest: {streets}")


def _divide(scorer: Scorer, claims: Sequence[Claim], tasks: Sequence[int], stops: Sequence[Options]) -> None:
    """Each crew takes its nearest section, and the rest go one by one to the nearest crew with room."""
    problem, day = scorer.problem, claims[0].round.day
    largest = [max(problem.types[index].capacity or 0 for index in claim.round.types) for claim in claims]
    capacities = [math.inf if problem.unload_sites else each for each in largest]
    loads = [math.fsum(demand_on(problem, task, day) for task in claim.round.tasks) for claim in claims]
    distances = np.array([_distances(scorer, claim.round, tasks) for claim in claims])
    nearest_first = [divmod(int(pair), len(tasks)) for pair in np.argsort(distances, axis=None, kind="stable")]
    left = {section: demand_on(problem, task, day) for section, task in enumerate(tasks)}
    for only_first, needs_room in ((True, True), (False, True), (False, False)):
        for crew, section in nearest_first:
            if section not in left or (only_first and claims[crew].group):
                continue
            if not needs_room or fits(loads[crew] + left[section], capacities[crew]):
                claims[crew].group.append(stops[tasks[section] - 1])
                loads[crew] += left.pop(section)


def _distances(scorer: Scorer, crew: Round, tasks: Sequence[int]) -> Floats:
    """The distances from the crew's other tasks, or else its depot, to each task by its ways in on average."""
    roads = scorer.roads
    own = [mode for task in crew.tasks for mode in roads.modes[task - 1]]
    own = own or [roads.depots[index] for index in crew.types]
    modes = [roads.modes[task - 1] for task in tasks]
    nearest = roads.table(ints(mode.exit for mode in own), ints(m.entry for each in modes for m in each)).min(axis=0)
    return np.array([part.mean() for part in np.split(nearest, np.cumsum(list(map(len, modes)))[:-1])])
