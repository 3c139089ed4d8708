"""A patrol plan as a picture, or as a film."""

from __future__ import annotations

import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from routingmo.errors import InputError
from routingmo.export.figures import KINDS, MOST_ARCS_DRAWN, literal, new_figure, save
from routingmo.formats.common.files import write_bytes
from routingmo.model.plan import Plan
from routingmo.patrol import scoring as patrol_scoring
from routingmo.patrol.model import Patrol

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

FRAMES = 60  # of a film
FRAME_MILLISECONDS = 100
LAST_FRAME_MILLISECONDS = 1500  # a pause before it starts again
FILM_DPI = 75


def draw_patrol(patrol: Patrol, plan: Plan, path: str | os.PathLike[str]) -> None:
    """Draw a `plan` of a `patrol` to `path`: its routes as .png, .svg or .pdf, or a film of them as .gif."""
    kind, routes = Path(path).suffix.lower(), [route.nodes for route in plan.routes]
    if kind not in (*KINDS, ".gif"):
        raise InputError(f"a picture's name must end in one of {', '.join(KINDS)}, .gif", os.fspath(path))
    patrol_scoring.require_right(patrol, routes)
    scene = _Scene(patrol, patrol_scoring.score(patrol, routes))
    if kind == ".gif":
        write_bytes(path, scene.film())
    else:
        scene.show(patrol.shift)
        save(scene.figure, path)


class _Scene:
    def __init__(self, patrol: Patrol, plan: Plan) -> None:
        self._patrol, self._routes = patrol, [route.nodes for route in plan.routes]
        self.figure: Figure = new_figure(7.5, 6.2)
        self._axes: Axes = self.figure.add_subplot(aspect="equal")
        values = ", ".join(f"{name} {value:,.6g}" for name, value in plan.values.items())
        self.figure.suptitle(f"{literal(patrol.name) or 'Patrol'}: {values}")
        self._draw_network()
        self._lines = [
            self._axes.plot([], [], "o-", markevery=[-1], markersize=9, alpha=0.85, label=f"vehicle {number}")[0]
            for number in range(1, len(self._routes) + 1)
        ]
        self.figure.legend(loc="outside right center", frameon=False, ncols=1 + len(self._routes) // 24)

    def _draw_network(self) -> None:
        points = self._patrol.points
        streets = [] if self._patrol.complete else list(self._patrol.profits)[:MOST_ARCS_DRAWN]
        ends = np.array([[points[tail], points[head], (np.nan, np.nan)] for tail, head in streets]).reshape(-1, 2)
        self._axes.plot(*ends.T, color="0.88", linewidth=1)
        self._axes.plot(*zip(*points.values(), strict=True), ".", color="0.6")
        self._axes.plot(*points[self._patrol.depot], "ks", label="depot", zorder=3)

    def show(self, time: float) -> None:
        for line, nodes in zip(self._lines, self._routes, strict=True):
            reached = patrol_scoring.clock(self._patrol, nodes)
            times = np.array([*(each for each in reached if each < time), time])
            trail = patrol_scoring.positions(self._patrol, nodes, reached, times)
            line.set_data(trail.real, trail.imag)
        self._axes.set_title(f"at time {time:.4g} of {self._patrol.shift:g}", fontsize="medium")

    def film(self) -> bytes:
        from PIL import Image  # comes with matplotlib

        frames = [
            Image.fromarray(pixels).convert("RGB").quantize(method=Image.Quantize.FASTOCTREE)
            for pixels in self._frames()
        ]
        pauses = [FRAME_MILLISECONDS] * (FRAMES - 1) + [LAST_FRAME_MILLISECONDS]
        frames[0].save(film := io.BytesIO(), "GIF", save_all=True, append_images=frames[1:], duration=pauses, loop=0)
        return film.getvalue()

    def _frames(self) -> Iterator[np.ndarray]:
        """What stands still is drawn only once."""
        from matplotlib.backends.backend_agg import FigureCanvasAgg

        canvas: Any = FigureCanvasAgg(self.figure)
        moving = [*self._lines, self._axes.title]
        self.figure.set_dpi(FILM_DPI)
        self.show(0)
        for artist in moving:
            artist.set_animated(True)
        canvas.draw()
        background = canvas.copy_from_bbox(self.figure.bbox)
        for time in np.linspace(0, self._patrol.shift, FRAMES):
            self.show(time)
            canvas.restore_region(background)
            for artist in moving:
                self._axes.draw_artist(artist)
            yield np.array(canvas.buffer_rgba())
