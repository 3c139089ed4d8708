"""Which plans a planner would choose, and which they would tell apart. Both go by relative change."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from routingmo.model.arrays import Floats
from routingmo.model.objectives import signs
from routingmo.model.plan import Plan

NOTICED = 0.05  # a smaller relative change hardly matters to a planner
# Twice the vehicles at best halve the finishing time, so at full weight one vehicle would always win.
FLEET_WEIGHT = 0.5
MOST_RATIO = 1e9  # stands for the ratio of any profit to none
_NOTICED_LOSS = np.log1p(NOTICED) * (1 + 1e-9)


def compromise(plans: Sequence[Plan], objectives: Sequence[str], fleet: int | None = None) -> int:
    """The index of the plan to recommend.

    Of the plans that are within 5% of the best in everything it is the nearest to that, with the whole `fleet`
    if possible. Failing those, it is the plan from which every other loses more in percent than it gains.
    """
    candidates = _doing_the_job(plans, objectives)
    losses = relative_losses([plans[index] for index in candidates], objectives)
    is_far = losses.max(axis=1) > _NOTICED_LOSS
    if is_far.all():
        return candidates[int(np.argmin(losses @ [FLEET_WEIGHT if name == "vehicles" else 1 for name in objectives]))]
    wants_all = fleet is not None and "makespan" in objectives and "vehicles" not in objectives
    has_idle = [wants_all and plans[index].values.get("vehicles") != fleet for index in candidates]
    return candidates[int(np.lexsort([np.linalg.norm(losses, axis=1), has_idle, is_far])[0])]


def distinct(plans: Sequence[Plan], objectives: Sequence[str], first: Sequence[int], most: int) -> list[int]:
    """The indices `first`, and up to `most` in all, of which each further one differs noticeably from all before it."""
    losses, chosen = relative_losses(plans, objectives), list(first)
    while len(chosen) < most:
        gaps = np.abs(losses[:, np.newaxis] - losses[chosen]).max(axis=2).min(axis=1)
        if gaps.max() <= _NOTICED_LOSS:
            break
        is_apart = gaps > max(_NOTICED_LOSS, gaps.max() / 2)
        chosen.append(int(np.where(is_apart, losses.sum(axis=1), np.inf).argmin()))  # the best bargain of those
    return sorted(chosen)


def relative_losses(plans: Sequence[Plan], objectives: Sequence[str]) -> Floats:
    """By plan and objective, the logarithm of the factor by which it is worse than the best."""
    columns = []
    for name, sign in zip(objectives, signs(objectives), strict=True):
        values = _values(plans, name)
        if sign > 0:
            columns.append(np.log1p((values - values.min()) / _yardstick(plans, name)))
        else:
            best = values.max() or 1.0
            columns.append(np.log(best / np.maximum(values, best / MOST_RATIO)))
    return np.column_stack(columns)


def _yardstick(plans: Sequence[Plan], name: str) -> float:
    """What a change in a minimised objective is a share of: its best value, unless that is zero or may be near it."""
    if name == "balance" and all("makespan" in plan.values for plan in plans):
        return _yardstick(plans, "makespan")
    values = _values(plans, name)
    may_vanish = name in ("balance", "missed") or values.min() <= 0
    return float(np.abs(values).max() if may_vanish else values.min()) or 1.0


def _doing_the_job(plans: Sequence[Plan], objectives: Sequence[str]) -> list[int]:
    """The indices of the plans that are not quick or cheap merely because they leave work out."""
    if not all("missed" in plan.values for plan in plans):
        return list(range(len(plans)))
    missed = _values(plans, "missed")
    if "missed" in objectives or not all("cost" in plan.values for plan in plans):
        most = missed.min()
    else:  # it is a part of the cost, so the cheapest plan tells what is worth serving
        costs = _values(plans, "cost")
        most = missed[costs.argmin()] + NOTICED * abs(costs.min())
    return list(np.flatnonzero(missed <= most).tolist())


def _values(plans: Sequence[Plan], name: str) -> Floats:
    return np.array([plan.values[name] for plan in plans], dtype=np.float64)
