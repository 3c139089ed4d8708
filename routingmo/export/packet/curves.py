"""Lines in the plane, as arrays of complex numbers: sampled, smoothed, shifted and written as SVG paths."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from routingmo.model.arrays import Bools, Floats

Curve = NDArray[np.complex128]
MOST_SAMPLES = 100_000  # of a curve, which may run far beyond its map


def marks_of(curve: Curve) -> Floats:
    """The distance along a curve to each of its points."""
    marks = np.zeros(len(curve))
    np.abs(curve[1:] - curve[:-1]).cumsum(out=marks[1:])
    return marks


def cut(curve: Curve, shares: tuple[float, float]) -> Curve:
    if shares == (0, 1):
        return curve
    marks = marks_of(curve)
    start, end = np.multiply(shares, marks[-1])
    return np.asarray(np.interp([start, *marks[(start < marks) & (marks < end)], end], marks, curve))


def sampled(curve: Curve, step: float) -> Curve:
    """At even steps from end to end, of at most this length."""
    marks = marks_of(curve)
    return np.asarray(np.interp(evenly(int(min(marks[-1] / step, MOST_SAMPLES)) + 2) * marks[-1], marks, curve))


def evenly(count: int) -> Floats:
    """From 0 to 1."""
    return np.arange(count) / (count - 1)


def smoothed(values: Curve, spread: float) -> Curve:
    """Averaged over some `spread` samples to each side. The ends stay where they are."""
    reach = int(2.5 * spread)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / spread) ** 2)
    inwards = np.minimum(np.arange(reach, 0, -1), len(values) - 1)
    padded = np.concatenate([2 * values[0] - values[inwards], values, 2 * values[-1] - values[-1 - inwards[::-1]]])
    return np.asarray(np.convolve(padded, weights / weights.sum(), "valid"), dtype=np.complex128)


def unit(vectors: Curve) -> Curve:
    return np.asarray(vectors / np.maximum(np.abs(vectors), 1e-9))


def shifted(curve: Curve, offsets: Curve) -> Curve:
    """Moved to the right as the page shows it. The loop that this makes inside a corner is cut off."""
    onward = unit(np.gradient(curve))
    moved = curve + 1j * onward * offsets
    is_forward = (np.gradient(moved) * onward.conj()).real > 0
    is_forward[1:-1] &= is_forward[:-2] & is_forward[2:]
    is_forward[[0, -1]] = True
    indices = np.arange(len(curve))
    return np.asarray(np.interp(indices, indices[is_forward], moved[is_forward]))


def joined(curves: Sequence[Curve]) -> tuple[Curve, Bools]:
    """Their points in one array, and which of these start a curve."""
    if not (curves := [curve for curve in curves if len(curve)]):
        return np.empty(0, dtype=np.complex128), np.empty(0, dtype=bool)
    points = np.concatenate(curves)
    is_first = np.zeros(len(points), dtype=bool)
    is_first[np.cumsum([0, *map(len, curves[:-1])], dtype=np.intp)] = True
    return points, is_first


def path_of(points: Curve, is_first: Bools, grain: float) -> str:
    """The data of an SVG path: short relative steps on a grid of this `grain`, without needless points."""
    if len(points) < 2:
        return ""
    is_kept = is_first | np.append(is_first[1:], True)
    is_kept[1:-1] |= _shapes_curve(np.diff(points), grain / 2)
    steps = np.diff(np.round(points[is_kept] / grain) * grain, prepend=0)
    moves = steps != 0
    moves[0] = True
    starts = np.where(is_first[is_kept][moves], "m%.6g %.6g", " %.5g %.5g")  # steps after a move are lines
    return (
        ("".join(starts.tolist()) % tuple(steps[moves].view(np.float64).tolist()))
        .replace(" -", "-")
        .replace(" 0.", " .")
    )


def _shapes_curve(steps: Curve, tolerance: float) -> Bools:
    """For each inner point. A chord strays from its arc by its length squared, times the curvature, over 8."""
    lengths = np.maximum(np.abs(steps[1:]), np.abs(steps[:-1]))
    bends = np.sqrt(np.abs(np.angle(steps[1:] * steps[:-1].conj())) * lengths / (8 * tolerance))
    is_bent = bends > 0.15
    return np.asarray((np.diff(np.cumsum(bends) // 0.7, prepend=0) > 0) | is_bent & ~np.append(False, is_bent[:-1]))


def pair(point: complex) -> str:
    return f"{point.real:.1f} {point.imag:.1f}"
