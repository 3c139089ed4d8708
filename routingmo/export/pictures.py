"""A routing plan as a picture."""

from __future__ import annotations

import os
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from routingmo.export.figures import literal, new_figure, save
from routingmo.export.journeys import Journey, Journeys
from routingmo.export.projection import Line, Projection
from routingmo.export.style import UNSERVED, colour_of, measure_of
from routingmo.model.arrays import Floats

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_IN_LEGEND = 12  # routes; crews with names are always in it
LEGEND_ROWS = 25  # in one column
TITLE_WIDTH = 105  # characters
DAYS_IN_A_ROW = 3  # panels side by side


def draw(
    journeys: Journeys, plan: Sequence[Journey], values: Mapping[str, float], path: str | os.PathLike[str]
) -> None:
    """With a panel for each day."""
    projection, problem, days = (
        Projection(journeys),
        journeys.problem,
        sorted({journey.route.day for journey in plan}) or [1],
    )
    columns, rows = min(len(days), DAYS_IN_A_ROW), -(-len(days) // DAYS_IN_A_ROW)
    figure = new_figure(*((9, 7.5) if len(days) == 1 else (5.5 * columns, 4.6 * rows)))
    for number, day in enumerate(days, 1):
        axes = figure.add_subplot(rows, columns, number, aspect="equal", title=f"Day {day}" * (len(days) > 1))
        if unserved := [projection.line(each) for each in journeys.unserved(plan)]:
            _draw_unserved(axes, unserved)
        _draw_day(axes, journeys, projection, [journey for journey in plan if journey.route.day == day])
    measures = [measure_of(name, problem, ["missed"]) for name in values]
    figures = (f"{each.words.lower()} {each.text(values[each.name])}" for each in measures)
    summary = textwrap.fill(", ".join(figures), TITLE_WIDTH * columns)
    figure.suptitle(f"{literal(problem.name)}\n{summary}", fontsize="medium")
    notes = ["Thick lines are served, and dashed ones only driven.", "The layout is a sketch." * projection.is_sketch]
    figure.supxlabel(
        literal(" ".join([*notes, journeys.atlas.attribution if journeys.atlas else ""])), fontsize="small"
    )
    save(figure, path)


def _draw_unserved(axes: Axes, lines: Sequence[Line]) -> None:
    """A pale band along a street, and a cross on a stop."""
    if streets := [line for line in lines if np.any(line != line[0])]:
        axes.plot(*_xy(streets), color=UNSERVED, alpha=0.3, linewidth=5, label="Not served")
    if stops := [line[:1] for line in lines if np.all(line == line[0])]:
        axes.plot(*_xy(stops), "x", color=UNSERVED, markersize=5, label="Stop not served", zorder=2.7)


def _draw_day(axes: Axes, journeys: Journeys, projection: Projection, plan: Sequence[Journey]) -> None:
    width = float(np.clip(60 / np.sqrt(1 + sum(len(journey.passages) for journey in plan)), 1.2, 3.5))
    axes.plot(*_xy(projection.links), color="0.85", linewidth=0.8)
    if projection.left_out:
        axes.plot(*_xy(line for _, line in projection.left_out), "k:", linewidth=width, label="Left out")
    has_legend = len(plan) <= MOST_IN_LEGEND or any(journey.route.name for journey in plan)
    for number, journey in enumerate(plan, 1):
        colour, label = colour_of(number), literal(journey.title) if has_legend else None
        served = [projection.line(each) for each in journey.passages if each.action == "serve"]
        driven = [projection.line(each) for each in journey.passages if each.action == "drive"]
        axes.plot(*_xy(served), color=colour, linewidth=width, solid_capstyle="round", label=label)
        axes.plot(*_xy(driven), "--", color=colour, linewidth=0.8, zorder=2.5)
        dots = [projection.stops([call.bin for call in journeys.calls(journey.passages)])]
        dots = dots if len(dots[0]) else [line[:1] for line in served if np.all(line == line[0])]
        axes.plot(*_xy(dots), "o", color=colour, markersize=2 * width)
    depots = [np.array([projection.places[node]]) for node in journeys.depots_of(plan)]
    axes.plot(*_xy(depots), "ks", markeredgecolor="white", markersize=9, label="Depot", zorder=3)
    sites = {each.step.start for journey in plan for each in journey.passages if each.action == "unload"}
    if places := [np.array([projection.places[node]]) for node in sites]:
        axes.plot(*_xy(places), "k^", markeredgecolor="white", markersize=11, label="Unloading", zorder=3)
    axes.legend(
        loc="upper left",
        bbox_to_anchor=(1, 1),
        frameon=False,
        fontsize="small",
        ncols=1 + len(plan) * has_legend // LEGEND_ROWS,
    )
    axes.set_axis_off()


def _xy(lines: Iterable[Line]) -> tuple[Floats, Floats]:
    """The x and y of all lines as one line with gaps, which draws far faster than many."""
    gap = np.array([complex(np.nan, np.nan)])
    points = np.concatenate([gap, *(part for line in lines for part in (line, gap))])
    return points.real, points.imag
