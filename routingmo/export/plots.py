"""Fronts drawn together."""

from __future__ import annotations

import os
from collections.abc import Mapping
from itertools import combinations, cycle
from pathlib import Path

import numpy as np

from routingmo.errors import InputError
from routingmo.export.figures import KINDS, literal, new_figure, save
from routingmo.export.style import WORDS, unit_on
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
    figure.axes[0].legend(figure.axes[0].lines, [literal(label) for label in fronts])
    save(figure, path)


def _axis(objective: str, front: Front) -> tuple[str, float]:
    """Its label and its unit."""
    unit = unit_on(front, objective)
    label = literal(objective + f" ({WORDS[objective].lower()})" if objective in ("latency", "missed") else objective)
    if unit != "time":
        return label + ", in money" * (unit == "money"), 1
    is_long = max((plan.values.get(objective, 0) for plan in front), default=0) >= 2 * HOUR
    return (f"{label}, in hours", HOUR) if is_long else (f"{label}, in minutes", MINUTE)
