"""How much of each route is serving, and how much only driving."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from routingmo.evaluation.drives import Drive, Driver
from routingmo.evaluation.scoring import Scorer
from routingmo.model.arrays import firsts_of
from routingmo.model.plan import Plan


class Effort(NamedTuple):
    """Times and lengths. Turning is driving; waiting, breaks and unloading are neither."""

    serving: float
    served_length: float
    driving: float
    driven_length: float


def total(efforts: Iterable[Effort]) -> Effort:
    return Effort(*map(math.fsum, zip(Effort(0, 0, 0, 0), *efforts, strict=True)))


def efforts(scorer: Scorer, plan: Plan) -> list[Effort]:
    """By route."""
    works = list(map(scorer.work, plan.routes, scorer.services(plan.routes)))
    sharing: dict[Driver, list[int]] = defaultdict(list)  # paths are found far sooner for many routes at once
    for index, work in enumerate(works):
        sharing[work.driver].append(index)
    found: dict[int, Effort] = {}
    for driver, indices in sharing.items():
        chains = driver.chains.through([driver.index] * len(indices), [plan.routes[each].stops for each in indices])
        drives = [
            Drive(works[each], chain, scorer.problem.has_clock) for each, chain in zip(indices, chains, strict=True)
        ]
        found |= dict(zip(indices, map(_effort, drives, _driven_lengths(driver, drives)), strict=True))
    return [found[index] for index in range(len(works))]


def _driven_lengths(driver: Driver, drives: Sequence[Drive]) -> list[float]:
    exits, entries = zip(*(driver.chains.ends(drive.chain.modes) for drive in drives), strict=True)
    lengths = driver.profile.roads.lengths(np.concatenate(exits), np.concatenate(entries))
    return [float(part.sum()) for part in np.split(lengths, firsts_of(list(map(len, exits)))[1:-1])]


def _effort(drive: Drive, driven_length: float) -> Effort:
    work = drive.work
    if not work.route.stops:
        return Effort(0, 0, 0, 0)
    serving, served = work.visits.spans[work.numbers > 0], work.driver.profile.task_lengths[work.tasks]
    return Effort(float(serving.sum()), float(served.sum()), drive.chain.drive, driven_length)
