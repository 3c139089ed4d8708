"""What tells a bridge from a junction: levels at the ends of a line, a level for all of it, or heights."""

from __future__ import annotations

from collections.abc import Sequence

from routingmo.errors import InputError, quoted
from routingmo.formats.common.text import squash
from routingmo.formats.layers.features import Feature
from routingmo.formats.streets.attributes import Attributes
from routingmo.formats.streets.edges import Edge, Record
from routingmo.maps.drawing import Levels

LEAST_HEADROOM, TALLEST_BRIDGE = 2.5, 80  # metres
HIGHEST_CODE = 9  # heights that are whole numbers no larger than this count levels
_NO = {"", "NO", "N", "F", "FALSE", "0", "00", "NONE", "NA", "UNKNOWN", "NEIN", "NON", "NAO", "NÃO", "NEE"}


class LevelReader:
    def __init__(self, features: Sequence[Feature], attributes: Attributes, unit: float) -> None:
        """`unit` is that of the coordinates in metres, which heights are taken to share."""
        self._attributes = attributes
        self._at_ends = attributes.keys.keys() >= {"from_level", "to_level"}
        by_line = not self._at_ends and len({self._of_line(each.record, strict=False) for each in features}) > 1
        heights = {each[2] for feature in features for line in feature.lines for each in line if len(each) > 2}
        if self._at_ends or by_line or all(z % 1 == 0 and abs(z) <= HIGHEST_CODE for z in heights):
            self.meaning = Levels(by_line=by_line)
        else:
            self.meaning = Levels(LEAST_HEADROOM / unit, TALLEST_BRIDGE / unit)

    def of(self, feature: Feature, edge: Edge) -> list[list[float]]:
        """The level at each position of each of its lines."""
        try:
            if self._at_ends:
                return self._between_ends(feature)
            level = self._of_line(feature.record, strict=True)
        except InputError as error:
            raise edge.error(error.cause) from None
        if self.meaning.by_line:
            return [[level] * len(line) for line in feature.lines]
        return [[each[2] if len(each) > 2 else 0 for each in line] for line in feature.lines]

    def _between_ends(self, feature: Feature) -> list[list[float]]:
        first, last = (self._number(feature.record, role, strict=True) for role in ("from_level", "to_level"))
        levels = [[(first + last) / 2] * len(line) for line in feature.lines]
        if levels and levels[0] and levels[-1]:
            levels[0][0], levels[-1][-1] = first, last
        return levels

    def _of_line(self, record: Record, strict: bool) -> float:
        is_bridge, is_tunnel = (
            any(squash(item) not in _NO for item in self._attributes.items(record, role))
            for role in ("bridge", "tunnel")
        )
        return self._number(record, "level", strict) or float(is_bridge - is_tunnel)

    def _number(self, record: Record, role: str, strict: bool) -> float:
        text = next(iter(self._attributes.items(record, role)), "0")
        if (level := level_in(text)) is None and strict:
            raise InputError(f"{self._attributes.keys[role]} must be a level such as 0, 1 or -1, not {quoted(text)}")
        return level or 0


def level_in(text: str) -> float | None:
    try:
        return level if abs(level := float(text)) < 1e6 else None
    except ValueError:
        return None
