"""The unit of a column of lengths, from its name and from the geometry."""

from __future__ import annotations

import math
import re
from statistics import median

from routingmo.errors import InputError
from routingmo.formats.streets.coordinates import SAVE_IN_DEGREES, System
from routingmo.formats.streets.edges import Streets, shape_of
from routingmo.maps import geometry
from routingmo.maps.layout import Layout, Way
from routingmo.model.notices import counted, notify

METRES_IN = {"metres": 1.0, "kilometres": 1000.0, "miles": 1609.344, "feet": 0.3048, "yards": 0.9144}
SPELLINGS = {
    "metres": ("m", "metres", "meters"),
    "kilometres": ("km", "kilometres", "kilometers"),
    "miles": ("mi", "miles"),
    "feet": ("ft", "feet"),
    "yards": ("yd", "yards"),
}
# What a length in each unit may be, as a multiple of its line. Lines may cut bends, and lengths be rounded.
_LIKELY = {"metres": (0.5, 2.5), "kilometres": (0.8, 2.5), "miles": (0.8, 1.3), "feet": (0.8, 1.3)}
_DEGREES = "degrees"
LONGEST_STEP = 1_000_000  # metres; no street map has steps this long
LONGEST_WHOLE_STEP = 50_000  # the same on a grid of whole numbers, where even one degree is too long
SHORTEST_CHECKED = 20  # metres


def unit_named(column: str) -> str | None:
    """The unit that a column names, as in length_km, LengthFt or "Distance (miles)"."""
    words = re.findall(r"[^\W\d_]+", column.lower()) or [""]
    last = re.sub(r"^(?:length|len|distance|dist)(?:in)?", "", words[-1])
    return next((unit for unit, spellings in SPELLINGS.items() if last in spellings), None)


def fit_degrees(streets: Streets, layout: Layout) -> bool:
    """Whether the lengths show that coordinates of no stated system are degrees."""
    ratios = _ratios(streets, layout, True, 1)
    return bool(ratios) and _unit_that_fits(median(ratios)) is not None


def to_metres(streets: Streets, layout: Layout, system: System, column: str) -> None:
    """Convert lengths in place. Ways on a plane whose unit is not the metre get a length, if they have none."""
    unit = _unit(streets, layout, system, column)
    for _, way in streets:
        if way.length is not None:
            way.length = None if unit == _DEGREES else way.length * METRES_IN[unit]
        elif system.metres not in (1, None):
            way.length = _drawn(way, layout, system)
    if layout.geographic:
        _require_street_sized(streets, layout)


def _unit(streets: Streets, layout: Layout, system: System, column: str) -> str:
    named = unit_named(column)
    ratios = _ratios(streets, layout, system.geographic, system.metres) if system.metres else []
    if not ratios:
        return named or "metres"
    ratio, unit = median(ratios), named or "metres"
    least, most = _LIKELY["metres"]
    fitting = _unit_that_fits(ratio)
    if named and fitting and fitting != named and not 0.8 <= ratio * METRES_IN[named] <= most:
        raise InputError(f"{column} is named for {named}, but by the coordinates it holds {fitting}; rename it")
    if not named and system.geographic and not fitting and 0.9 < median(_ratios(streets, layout, False, 1)) < most:
        notify(f"{column} is in degrees, so lengths are taken from the coordinates")
        return _DEGREES
    if not named and fitting not in (None, unit):
        notify(f"by the coordinates, {column} is in {(unit := str(fitting))}, and is read so")
    if least <= ratio * METRES_IN[unit] <= most:
        _tell_of_short_ones(streets, layout, system, METRES_IN[unit], column)
    else:
        notify(
            f"{column} is read in {unit}, but is typically {ratio * METRES_IN[unit]:.3g} times the length that the"
            " coordinates give; to use theirs, give --columns length="
        )
    return unit


def _unit_that_fits(ratio: float) -> str | None:
    """Streets are seldom much longer than their lines, which tells miles from kilometres."""
    fitting = [unit for unit, (least, most) in _LIKELY.items() if least <= ratio * METRES_IN[unit] <= most]
    return min(fitting, key=lambda unit: abs(math.log(ratio * METRES_IN[unit] / 1.05)), default=None)


def _ratios(streets: Streets, layout: Layout, geographic: bool, metres: float) -> list[float]:
    measured = ((way.length, geometry.length(shape_of(way, layout), geographic)) for _, way in streets if way.length)
    return [given / (drawn * metres) for given, drawn in measured if drawn]


def _drawn(way: Way, layout: Layout, system: System) -> float:
    return geometry.length(shape_of(way, layout), system.geographic) * (system.metres or 1)


def _tell_of_short_ones(streets: Streets, layout: Layout, system: System, metres: float, column: str) -> None:
    """A street may wind, but it cannot be shorter than its line."""
    short = [
        edge
        for edge, way in streets
        if way.length is not None and _drawn(way, layout, system) > max(2 * way.length * metres, SHORTEST_CHECKED)
    ]
    if short:
        notify(
            f"for {counted(len(short), 'street')}, {column} is under half of what the coordinates give;"
            f" see {short[0].place}"
        )


def _require_street_sized(streets: Streets, layout: Layout) -> None:
    shapes = [shape_of(way, layout) for _, way in streets if way.length is None]
    steps = [geometry.length(shape, True) / (len(shape) - 1) for shape in shapes if shape]
    is_grid = all(x % 1 == y % 1 == 0 for shape in shapes for x, y in shape)
    if steps and median(steps) > (LONGEST_WHOLE_STEP if is_grid else LONGEST_STEP):
        raise InputError(
            f"as degrees, the coordinates make a typical street {median(steps) / 1000:,.0f} km long; if they are"
            f" metres, name the coordinate system (in a table, call the columns x and y), or {SAVE_IN_DEGREES}"
        )
