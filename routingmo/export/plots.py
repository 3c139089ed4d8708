"""Fronts drawn together."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from itertools import combinations, cycle
from pathlib import Path
from typing import Any

import numpy as np

from routingmo.errors import InputError
from routingmo.export.figures import KINDS, literal, new_figure, save
from routingmo.export.proofs import corners
from routingmo.export.style import WORDS, unit_on
from routingmo.model.bounds import PROVED
from routingmo.model.fleet import HOUR
from routingmo.model.front import Front

MINUTE = 60


def plot_fronts(fronts: Mapping[str, Front], path: str | os.PathLike[str]) -> None:
    """Draw `fronts`, by their labels, to the picture at `path`: a panel for each pair of the first's objectives."""
    kind, names = Path(path).suffix.lower(), next(iter(fronts.values())).objectives if fronts else ()
    if kind not in KINDS:
        raise InputError(f"a plot's name must end in one of {', '.join(KINDS)}", os.fspath(path))
    if len(names) < 2:
        raise InputError("a plot needs a front with two objectives or more")
    pairs = list(combinations(names, 2))
    columns, rows = min(len(pairs), 3), -(-len(pairs) // 3)
    figure = new_figure(2.5 + 4.5 * columns, 4.8 * rows)
    for number, pair in enumerate(pairs, 1):
        (across, up), units = zip(*(_axis(name, next(iter(fronts.values()))) for name in pair), strict=True)
        axes = figure.add_subplot(rows, columns, number, xlabel=across, ylabel=up)
        axes.grid(alpha=0.3)
        for front, marker in zip(fronts.values(), cycle("os^DvP"), strict=False):
            line = "-" if len(names) == 2 else ""
            points = front.by(pair).values if line else [[plan.values[name] for name in pair] for plan in front]
            axes.step(*np.divide(points, units).T, line + marker, where="post", markersize=4, linewidth=0.8, alpha=0.8)
        _draw_bounds(axes, _shared_corners(fronts, pair), units)
    labels = [*map(literal, fronts), "lower bound"]
    figure.axes[0].legend(figure.axes[0].lines, labels[: len(figure.axes[0].lines)])
    save(figure, path)


def _shared_corners(fronts: Mapping[str, Front], pair: tuple[str, str]) -> list[tuple[float, float]]:
    """The highest line of bounds that no plan crosses. Fronts with other limits have lines of their own."""
    plans = np.array([[plan.values[name] for name in pair] for front in fronts.values() for plan in front])
    lines = [line for front in fronts.values() if (line := corners(front.bounds, *pair))]
    holding = [line for line in lines if (plans[:, np.newaxis] * (1 + PROVED) >= line).all(axis=2).any(axis=1).all()]
    return max(holding, key=lambda line: (line[0][0], line[-1][1], len(line)), default=[])


def _draw_bounds(axes: Any, points: list[tuple[float, float]], units: Sequence[float]) -> None:
    if points:
        axes.update_datalim(np.divide(points, units))
        axes.autoscale_view()
        (across, up), right, top = np.divide(points, units).T, axes.get_xlim()[1], axes.get_ylim()[1]
        steps = [across[0], *across, right], [top, *up, up[-1]]
        axes.step(*steps, "--", where="post", color="0.35", linewidth=1, scalex=False, scaley=False)


def _axis(objective: str, front: Front) -> tuple[str, float]:
    """Its label and its unit."""
    unit = unit_on(front, objective)
    label = literal(objective + f" ({WORDS[objective].lower()})" if objective in ("latency", "missed") else objective)
    if unit != "time":
        return label + ", in money" * (unit == "money"), 1
    is_long = max((plan.values.get(objective, 0) for plan in front), default=0) >= 2 * HOUR
    return (f"{label}, in hours", HOUR) if is_long else (f"{label}, in minutes", MINUTE)
