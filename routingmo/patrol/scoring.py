"""The values and faults of patrol plans, worked out from the user's numbers and nothing of the search's."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate, pairwise

import numpy as np
from numpy.typing import NDArray

from routingmo.errors import InputError
from routingmo.model.arrays import Floats
from routingmo.model.network import Node
from routingmo.model.numbers import fits, show, tidy
from routingmo.model.plan import Plan, Route
from routingmo.patrol.model import Patrol

Nodes = Sequence[Node]
Positions = NDArray[np.complex128]


def score(patrol: Patrol, routes: Sequence[Nodes]) -> Plan:
    """The plan, with its values, of routes that have no faults."""
    clocks = [clock(patrol, nodes) for nodes in routes]
    values = {"profit": tidy(_profit(patrol, routes, clocks)), "dispersion": tidy(_dispersion(patrol, routes, clocks))}
    return Plan(tuple(Route((), depot=patrol.depot, nodes=tuple(nodes)) for nodes in routes), values)


def require_right(patrol: Patrol, routes: Sequence[Nodes]) -> None:
    for fault in faults(patrol, routes):
        raise InputError(f"the plan does not suit the patrol: {fault}")


def faults(patrol: Patrol, routes: Sequence[Nodes]) -> Iterator[str]:
    if len(routes) != patrol.vehicles:
        yield f"there are {len(routes)} routes, and the patrol has {patrol.vehicles} vehicles"
    for number, nodes in enumerate(routes, 1):
        missing = [arc for arc in pairwise(nodes) if not patrol.has_arc(*arc)]
        if not nodes or nodes[0] != patrol.depot:
            yield f"route {number} does not start at the depot {patrol.depot!r}"
        elif missing:
            yield f"route {number} goes from {missing[0][0]!r} to {missing[0][1]!r}, where there is no arc"
        elif not fits(patrol.shift, duration := clock(patrol, nodes)[-1]):
            yield f"route {number} ends after {show(duration)}, and the shift is {show(patrol.shift)}"


def clock(patrol: Patrol, nodes: Nodes) -> list[float]:
    """When a route reaches each of its nodes."""
    return list(accumulate((patrol.length(*arc) for arc in pairwise(nodes)), initial=0.0))


def positions(patrol: Patrol, nodes: Nodes, reached: Sequence[float], times: Floats) -> Positions:
    """Where a vehicle is at these times, as x + iy."""
    return np.asarray(np.interp(times, reached, [complex(*patrol.points[node]) for node in nodes]))


def _profit(patrol: Patrol, routes: Sequence[Nodes], clocks: list[list[float]]) -> float:
    """An arc pays once, for the largest share of it that is driven within the shift."""
    shares: dict[tuple[Node, Node], float] = {}
    for nodes, reached in zip(routes, clocks, strict=True):
        for arc, (start, end) in zip(pairwise(nodes), pairwise(reached), strict=True):
            if start < min(end, patrol.shift):
                shares[arc] = max(shares.get(arc, 0), min((patrol.shift - start) / (end - start), 1))
    return math.fsum(patrol.profits.get(arc, 0) * share for arc, share in shares.items())


def _dispersion(patrol: Patrol, routes: Sequence[Nodes], clocks: list[list[float]]) -> float:
    if len(routes) < 2:
        return 0
    times = np.array(sorted({patrol.shift, *(time for each in clocks for time in each if time < patrol.shift)}))
    places = np.array([positions(patrol, *route, times) for route in zip(routes, clocks, strict=True)])
    gaps = np.concatenate([places[one] - places[one + 1 :] for one in range(len(routes) - 1)])
    return float(np.diff(times) @ _mean_lengths(gaps[:, :-1], gaps[:, 1:]).min(axis=0))


def _mean_lengths(starts: Positions, ends: Positions) -> Floats:
    """The mean lengths of vectors that change evenly. Simpson's rule takes over where they hardly change."""
    moves, middles = np.abs(ends - starts), np.abs(starts + ends) / 2
    is_slow = moves <= 1e-3 * middles
    moves[is_slow] = 1
    # Turned so that the motion runs along the real axis, in units of its length.
    turned = starts * np.conj(ends - starts) / moves / moves
    along, miss = np.array([turned.real, turned.real + 1]), np.maximum(np.abs(turned.imag), 1e-30)
    areas = along * np.hypot(along, miss) + miss**2 * np.arcsinh(along / miss)
    return np.where(is_slow, (np.abs(starts) + 4 * middles + np.abs(ends)) / 6, moves * (areas[1] - areas[0]) / 2)
