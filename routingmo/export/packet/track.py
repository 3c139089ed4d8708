"""The route on the map of a part. It keeps to its side of the road, and each further pass lies further out."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import groupby

import numpy as np

from routingmo.export.packet.canvas import Canvas
from routingmo.export.packet.curves import Curve, marks_of, shifted, smoothed
from routingmo.export.packet.lines import Line, Piece

STEP = 1.5  # pixels between samples
LANE = 6.5  # pixels between two passes
CORNER, LANE_CHANGE = 1.5, 4  # the samples to each side over which they are rounded


class Track:
    def __init__(self, canvas: Canvas, lines: Sequence[Line], keeps_left: bool) -> None:
        pieces = [piece for line in lines for piece in line.pieces]
        self._index = {id(piece): index for index, piece in enumerate(pieces)}
        curves = [canvas.frame.pixels(canvas.ground.curve(piece)) for piece in pieces]
        middle = np.concatenate(curves)
        marks = marks_of(middle)
        places = np.linspace(0, marks[-1], int(marks[-1] / STEP) + 3)
        ends = marks[np.cumsum([len(curve) for curve in curves]) - 1]
        self._bounds = np.minimum(np.searchsorted(places, [0, *ends]), len(places) - 1).tolist()
        self.middle: Curve = np.interp(places, marks, middle)
        lanes = np.array(list(_lanes(pieces)))[np.minimum(np.searchsorted(ends, places), len(pieces) - 1)]
        offsets = smoothed(lanes * LANE * (-1 if keeps_left else 1), LANE_CHANGE)
        self.points = smoothed(shifted(smoothed(self.middle, CORNER), offsets), 1)

    def span(self, pieces: Sequence[Piece]) -> slice:
        """The samples of pieces that follow each other."""
        return slice(self._bounds[self._index[id(pieces[0])]], self._bounds[self._index[id(pieces[-1])] + 1] + 1)

    def runs(self, pieces: Sequence[Piece]) -> Iterator[tuple[bool, Curve]]:
        """Each stretch of serving or of driving, in order. A run of stops counts as serving."""
        moves = (piece for piece in pieces if not piece.passage.is_halt)
        for serves, run in groupby(moves, lambda piece: piece.passage.action == "serve"):
            yield serves, self.points[self.span(list(run))]


def _lanes(pieces: Sequence[Piece]) -> Iterator[float]:
    """Where there are no roads, a way that is taken once runs straight through its places."""
    passes = Counter[object]()
    for piece in pieces:
        step = piece.passage.step
        way = step.start, step.end, piece.passage.street.metres or step.link, piece.shares
        yield passes[way] * (not piece.passage.is_halt) + 0.5 * (step.link is not None)
        passes[way] += 1
