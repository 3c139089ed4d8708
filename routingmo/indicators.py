"""Measures of the quality of fronts. Each takes a Front, or a table with a row for each plan.

A table's columns are the objectives of a Front that is given with it, and else are minimised.
"""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from routingmo._kernels.pareto.sorting import pareto_ranks
from routingmo.errors import InputError
from routingmo.model.arrays import Floats
from routingmo.model.front import Front
from routingmo.model.objectives import signs

Points = Front | ArrayLike


def undominated(*fronts: Points) -> Floats:
    """The distinct points of the `fronts` that none of them dominates, sorted."""
    best: Floats = _undominated(_tables(*fronts)) * _signs(fronts)
    return best


def _undominated(tables: Sequence[Floats]) -> Floats:
    points = np.unique(np.vstack(tables), axis=0)
    best: Floats = points[pareto_ranks(points) == 0]
    return best


def hypervolume(front: Points, reference: ArrayLike) -> float:
    """The volume that `front` dominates, up to the point `reference`."""
    import moocore

    points, (corner,) = _tables(front, np.array(reference, dtype=object)[np.newaxis])
    return float(moocore.hypervolume(points, ref=corner))


def coverage(front: Points, other: Points) -> float:
    """The share of the points of `other` that `front` dominates or equals (Zitzler's C)."""
    points, others = _tables(front, other)
    return float(np.mean([np.all(points <= point, axis=1).any() for point in others]))


def contribution(front: Points, *others: Points) -> float:
    """The share of `front` in its joint front with the `others`. Fronts with the same point share it equally."""
    sets = [set(map(tuple, points.tolist())) for points in _tables(front, *others)]
    joint = list(map(tuple, _undominated(_tables(front, *others)).tolist()))
    return sum(1 / sum(point in each for each in sets) for point in joint if point in sets[0]) / len(joint)


def generational_distance(front: Points, reference: Points) -> float:
    """Van Veldhuizen and Lamont's: the norm of the distances from `front` to `reference`, over their number."""
    distances = _nearest(*_tables(front, reference))
    return float(np.linalg.norm(distances) / len(distances))


def d1r(front: Points, reference: Points) -> float:
    """The mean distance from the points of `reference` to `front`, with the reference's range scaled to 100."""
    points, references = _tables(front, reference)
    scale = 100 / _extent(references)
    return float(_nearest(references * scale, points * scale).mean())


def spread(front: Points, radius: float) -> float:
    """The share of the pairs of points of `front` that lie more than `radius` apart; 0 for a single point."""
    (points,) = _tables(front)
    apart = sum(int(np.sum(np.linalg.norm(points - point, axis=1) > radius)) for point in points)
    return apart / max(len(points) * (len(points) - 1), 1)


def extrapolated_distance(front: Points, reference: Points) -> float:
    """Lacomme, Prins and Sevaux's measure for two objectives: the sum of the signed distances from `front` to a line.

    The line joins the points of `reference` and goes on from its ends, parallel to the axes. Below it is negative.
    """
    points, references = _tables(front, reference)
    corners = _undominated([references])
    if points.shape[1] != 2:
        raise InputError("the distance to an extrapolated front needs two objectives")
    far = np.vstack([points, corners]).max(axis=0) + np.ptp(np.vstack([points, corners]), axis=0) + 1
    line = np.vstack([[corners[0, 0], far[1]], corners, [far[0], corners[-1, 1]]])
    steps, offsets = np.diff(line, axis=0), points[:, np.newaxis] - line[:-1]
    along = np.clip(np.sum(offsets * steps, axis=2) / np.sum(steps**2, axis=1), 0, 1)
    distances = np.linalg.norm(offsets - along[:, :, np.newaxis] * steps, axis=2).min(axis=1)
    is_below = (points[:, 0] < corners[0, 0]) | (points[:, 1] < np.interp(points[:, 0], *corners.T))
    return float(np.sum(np.where(is_below, -distances, distances)))


def compare(fronts: Sequence[Points], reference: ArrayLike | None = None) -> list[dict[str, float]]:
    """Every measure of docs/comparing.md for each of the `fronts`. `reference` is the hypervolume's point."""
    tables = [undominated(table) for table in _tables(*fronts)]
    joint, everything = undominated(*tables), np.vstack(tables)
    corner = everything.max(axis=0) + _extent(everything) / 10
    if reference is not None:
        (corner,) = _tables(*fronts, np.array(reference, dtype=object)[np.newaxis])[-1]
    scale = 100 / _extent(joint)
    rows = []
    for index, points in enumerate(tables):
        row = {
            "plans": len(points),
            "hypervolume": hypervolume(points, corner),
            "hypervolume share": hypervolume(points, corner) / (hypervolume(joint, corner) or 1),
            "contribution": contribution(points, *tables[:index], *tables[index + 1 :]),
            "generational distance": generational_distance(points * scale, joint * scale),
            "D1R": d1r(points, joint),
            "spread": spread(points * scale, radius=10),
        }
        if points.shape[1] == 2:
            distance = extrapolated_distance(points, tables[0])
            row |= {"extrapolated distance": distance, "the same for each plan": distance / len(points)}
        rows.append(row)
    return rows


def _signs(fronts: Sequence[Points]) -> list[int]:
    return next((signs(front.objectives) for front in fronts if isinstance(front, Front)), [1])


def _tables(*fronts: Points) -> list[Floats]:
    """With every column to be minimised."""
    if len({front.objectives for front in fronts if isinstance(front, Front)}) > 1:
        raise InputError("the fronts do not have the same objectives in the same order")
    try:
        tables = [front.values if isinstance(front, Front) else np.array(front, dtype=np.float64) for front in fronts]
    except (TypeError, ValueError):
        raise InputError("a front must be a Front, or a table of numbers") from None
    if not tables or not all(table.ndim == 2 and table.size and np.isfinite(table).all() for table in tables):
        raise InputError("a front needs a row of finite numbers for each plan, and at least one plan")
    if len({table.shape[1] for table in tables}) > 1:
        raise InputError("the fronts and the reference do not have the same number of objectives")
    return [table * _signs(fronts) for table in tables]


def _extent(points: Floats) -> Floats:
    """Of each objective. Where it is constant, its size stands in, so that the unit still does not matter."""
    extent, size = np.ptp(points, axis=0), np.abs(points[0])
    return np.where(extent > 0, extent, np.where(size > 0, size, 1.0))


def _nearest(points: Floats, others: Floats) -> Floats:
    return np.array([np.linalg.norm(others - point, axis=1).min() for point in points])
