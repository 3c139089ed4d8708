"""The one interface to distances. A *place* is a number for a spot where a drive can start or end."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from routingmo.distances.modes import Mode, ModesByTask
from routingmo.model.arrays import Bools, Floats, Ints
from routingmo.model.network import Node


@dataclass(frozen=True, slots=True)
class Step:
    """A link that is driven, a node that is served, or an unloading.

    It leads from node `start` to node `end`. `link` is None at a node, and on a table of distances. `task` is the
    number of the one that it serves, if any. `unloads` marks an unloading.
    """

    start: Node
    end: Node
    link: int | None = None
    task: int | None = None
    unloads: bool = False


class Roads(Protocol):
    depots: list[Mode]  # by vehicle type: its routes start at the exit, and end at the entry
    sites: list[Mode]  # for unloading
    modes: ModesByTask

    @property
    def length_per_cost(self) -> float | None:
        """The ratio of every drive's length to its cost, if all have the same."""

    def restricted(self, is_open: Bools, speed: float) -> Roads:
        """The same places, for a vehicle that keeps to the open links, and covers at most `speed` in a unit of time.

        These roads, which must not be restricted yet, are returned themselves if that changes nothing.
        """

    def with_shortcuts(self, shortcuts: Sequence[tuple[Mode, float]]) -> Roads:
        """Roads, for distances only, on which a drive may also pass through each of these modes at its cost.

        A shortcut has no length.
        """

    def rows_at_once(self, n_sources: int) -> int:
        """How many sources to give table() in one call."""

    def table(self, sources: Ints, targets: Ints) -> Floats:
        """The distance from each source to each target."""

    def to_place(self, sources: Ints, target: int) -> Floats:
        """The distance from each source to one target."""

    def pairwise(self, sources: Ints, targets: Ints) -> Floats:
        """The distance of each pair; quickest when equal sources stand together."""

    def length_table(self, sources: Ints, targets: Ints) -> Floats:
        """From each source to each target, the length of the shortest of the cheapest drives."""

    def lengths(self, sources: Ints, targets: Ints) -> Floats:
        """The same for each pair; quickest when equal sources stand together."""

    def drives(self, sources: Ints, targets: Ints) -> Sequence[list[Step]]:
        """The steps of a cheapest drive for each pair, which must have one. With vehicle types, the shortest."""

    def cost_of(self, step: Step) -> float:
        """The cost of driving one step, without the turn before it."""
