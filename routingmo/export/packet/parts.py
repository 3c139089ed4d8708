"""A route in parts: each has as many lines as fit beside its map, and can be told apart on it."""

from __future__ import annotations

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from routingmo.export.packet.curves import Curve
from routingmo.export.packet.ground import HEIGHT, Ground, box_of
from routingmo.export.packet.lettering import rows_of
from routingmo.export.packet.wording import Direction
from routingmo.model.arrays import Floats, Longs

# In pixels, as sheet.css has them.
FONT_SIZE, ROW, PADDING = 11.5, 14, 5
TEXT_WIDTH = 224  # a little less than there is, since fonts differ
LAST_ROW = 2 * ROW + PADDING  # says that the route ends
LEGIBLE = 42  # the length on the map below which a line is hard to follow
CRAMPING = 0.5  # what a line of no length on its map costs, where a map costs 1
REPEAT = 0.3  # what a line costs that goes the same way along a street as another on its map
FULLNESS = 0.2  # what a full list costs beyond that, which evens out the parts
NEIGHBOURS = 4  # lines before and after one, whose numbers may crowd it


class Part(NamedTuple):
    letter: str
    directions: Sequence[Direction]


def height_of(direction: Direction) -> float:
    texts = (direction.runs, *(row.runs for row in direction.rows))
    return PADDING + ROW * sum(rows_of(runs, TEXT_WIDTH / FONT_SIZE) for runs in texts)


def parts_of(ground: Ground, directions: Sequence[Direction]) -> list[Part]:
    """The cheapest cuts, by dynamic programming."""
    if not directions:
        return []
    curves = [np.concatenate([ground.curve(piece) for piece in each.line.pieces]) for each in directions]
    boxes = np.array([box_of(curve) for curve in curves])
    details = _details(curves, boxes, LEGIBLE / ground.largest_scale)
    repeated = _lines_repeated(directions)
    tops = np.cumsum([0, *map(height_of, directions)])
    tops[-1] += LAST_ROW
    costs, cuts = np.zeros(len(tops)), [0]
    for end in range(1, len(tops)):
        starts = np.arange(end - 1, min(np.searchsorted(tops, tops[end] - HEIGHT), end - 1) - 1, -1)
        scales = ground.scale_for(np.minimum.accumulate(boxes[starts]))
        cramped = np.tril(np.maximum(1 - np.outer(scales, details[starts]) / LEGIBLE, 0) ** 2).sum(axis=1)
        repeats = np.tril(repeated[starts] >= starts[:, np.newaxis]).sum(axis=1)
        totals = costs[starts] + 1 + CRAMPING * cramped + REPEAT * repeats
        totals += FULLNESS * ((tops[end] - tops[starts]) / HEIGHT) ** 2
        costs[end] = totals.min()
        cuts.append(int(starts[totals.argmin()]))
    ends = [len(directions)]
    while ends[-1]:
        ends.append(cuts[ends[-1]])
    return [Part(_letter(index), directions[start:end]) for index, (start, end) in enumerate(pairwise(ends[::-1]))]


def _details(curves: Sequence[Curve], boxes: Floats, least: float) -> Floats:
    """For each line, the length that must be legible: its own, or that to the turns of the lines about it."""
    sizes = np.hypot(*(boxes[:, 2:] + boxes[:, :2]).T)
    starts = np.array([curve[0] for curve in curves])
    near = np.clip(np.arange(len(starts))[:, np.newaxis] + np.arange(-NEIGHBOURS, NEIGHBOURS + 1), 0, len(starts) - 1)
    gaps = np.sort(np.abs(starts[near] - starts[:, np.newaxis]), axis=1)[:, 2]  # past itself and the nearest
    details = np.maximum(np.minimum(sizes, np.where(gaps > 0, gaps, np.inf)), least)
    return np.asarray(np.where(sizes > 0, details, np.inf))


def _lines_repeated(directions: Sequence[Direction]) -> Longs:
    """For each line, the index of the last before it that shares a way with it, or else -1."""
    last: dict[object, int] = {}
    repeated = []
    for index, each in enumerate(directions):
        ways = [(piece.passage.ends, piece.shares) for piece in each.line.pieces if not piece.passage.is_halt]
        repeated.append(max((last.get(way, -1) for way in ways), default=-1))
        last |= dict.fromkeys(ways, index)
    return np.array(repeated, dtype=np.int64)


def _letter(index: int) -> str:
    """As a spreadsheet names its columns."""
    return (_letter(index // 26 - 1) if index >= 26 else "") + chr(ord("A") + index % 26)
