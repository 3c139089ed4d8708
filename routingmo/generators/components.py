"""What keeps a generated grid of streets in one piece."""

from __future__ import annotations

from typing import Generic, TypeVar

Junction = TypeVar("Junction")


class Components(Generic[Junction]):
    """The sets of junctions that the streets so far connect."""

    def __init__(self) -> None:
        self._leaders: dict[Junction, Junction] = {}

    def join(self, one: Junction, other: Junction) -> bool:
        """False if they were in one component already."""
        one, other = self._leader(one), self._leader(other)
        self._leaders[one] = other
        return one != other

    def _leader(self, junction: Junction) -> Junction:
        while (above := self._leaders.setdefault(junction, junction)) != junction:
            self._leaders[junction] = self._leaders.setdefault(above, above)
            junction = self._leaders[junction]
        return junction
