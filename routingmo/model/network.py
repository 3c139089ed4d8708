"""Where vehicles drive: a network of links, or a table of distances."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import count, repeat
from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from routingmo.errors import InputError
from routingmo.model.arrays import Bools, Floats, Ints, Longs, Objects, ints
from routingmo.model.limits import require_memory
from routingmo.model.metric import Metric
from routingmo.model.numbers import LARGEST, amount, flag, settle, whole
from routingmo.model.restrictions import Restriction
from routingmo.model.rows import Rows

Node = int | str
Point = tuple[float, float]
Places = int | NDArray[np.integer[Any]]
BANNED = math.inf
MOST_TABULATED_POINTS = 2500  # up to here, looking a distance up is faster than computing it


def node_id(value: object) -> Node:
    if type(value) is int:
        return value
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    raise InputError(f"a node is named by a whole number or by text, not by {value!r}")


@dataclass(frozen=True, slots=True)
class Link:
    """An arc from node `tail` to node `head` at a `cost`, or if `two_way` an edge. Loops and parallels are fine."""

    tail: Node
    head: Node
    cost: float
    two_way: bool = True

    def __post_init__(self) -> None:
        settle(self, tail=node_id(self.tail))
        settle(self, head=node_id(self.head))
        settle(self, cost=amount(self.cost, f"the cost of link {self.tail}-{self.head}"))
        settle(self, two_way=flag(self.two_way, "two_way"))

    @property
    def directions(self) -> tuple[tuple[Node, Node], ...]:
        forward = (self.tail, self.head)
        return (forward, (self.head, self.tail)) if self.two_way and self.tail != self.head else (forward,)


@dataclass(frozen=True, slots=True)
class Turn:
    """The `cost` at a `node` of going from link `arrive_by` to link `leave_by`, both by index. BANNED forbids it."""

    arrive_by: int
    node: Node
    leave_by: int
    cost: float = BANNED

    def __post_init__(self) -> None:
        settle(
            self,
            arrive_by=whole(self.arrive_by, "a link's index", 0),
            node=node_id(self.node),
            leave_by=whole(self.leave_by, "a link's index", 0),
            cost=amount(self.cost, f"a turn's cost at node {self.node}", may_be_infinite=True),
        )


@dataclass(frozen=True, slots=True)
class Manoeuvre:
    """Three links or more in a row that are banned or cost extra, such as a U-turn across a dual carriageway.

    The `links` are given by index, and entered at the node `start`. `cost` comes on top of theirs and their turns'.
    """

    start: Node
    links: Sequence[int]
    cost: float = BANNED

    def __post_init__(self) -> None:
        if not isinstance(self.links, list | tuple) or len(self.links) < 3:
            raise InputError("a manoeuvre is a list of three links or more; two links make a turn")
        settle(self, start=node_id(self.start), links=tuple(whole(link, "a link's index", 0) for link in self.links))
        settle(self, cost=amount(self.cost, "a manoeuvre's cost", may_be_infinite=True))


class Links(Rows[Link]):
    kind, dtypes = Link, (object, object, float, bool)
    tail: Objects
    head: Objects
    cost: Floats
    two_way: Bools


class Turns(Rows[Turn]):
    kind, dtypes = Turn, (np.int64, object, np.int64, float)
    arrive_by: Longs
    node: Objects
    leave_by: Longs
    cost: Floats


@dataclass(frozen=True)
class Network:
    """Roads, on which vehicles take the cheapest legal path along the `links`.

    Turns that `turns` and `manoeuvres` do not list are allowed and free. `coordinates` are points by node, and
    `other_nodes` those that no link touches. `lengths`, if given, has one for each link, for costs and speeds by
    distance. `restrictions` close links, by index, to some vehicles.
    """

    links: Sequence[Link]
    turns: Sequence[Turn] = ()
    coordinates: Mapping[Node, Point] = field(default_factory=dict)
    other_nodes: Sequence[Node] = ()
    manoeuvres: Sequence[Manoeuvre] = ()
    lengths: Sequence[float] = ()
    restrictions: Mapping[int, Restriction] = field(default_factory=dict)

    def __post_init__(self) -> None:
        settle(self, links=Links.of(self.links), turns=Turns.of(self.turns))
        settle(self, coordinates=checked_points(self.coordinates))
        settle(self, other_nodes=tuple(map(node_id, self.other_nodes)))
        self._check_turns()
        settle(self, manoeuvres=tuple(self.manoeuvres))
        for manoeuvre in self.manoeuvres:
            self.passages(manoeuvre)
        self._check_lengths_and_restrictions()

    def _check_lengths_and_restrictions(self) -> None:
        settle(self, lengths=tuple(amount(length, "a link's length") for length in self.lengths))
        if len(self.lengths) not in (0, len(self.links)):
            raise InputError(f"there are {len(self.lengths)} lengths for {len(self.links)} links")
        if not isinstance(self.restrictions, Mapping):
            raise InputError("the restrictions must give a Restriction by link")
        settle(self, restrictions={whole(link, "a link's index", 0): each for link, each in self.restrictions.items()})
        for link, restriction in self.restrictions.items():
            if not isinstance(restriction, Restriction):
                raise InputError(f"the restriction of link {link} must be a Restriction, not {restriction!r}")
            if link >= len(self.links):
                raise InputError(f"there is a restriction of link {link}, and the network has {len(self.links)}")

    def _check_turns(self) -> None:
        turns, nodes = Turns.of(self.turns), self.turn_nodes
        # One more link, which touches no node, stands for those that do not exist.
        tails, heads = (np.append(ends, -2) for ends in self.link_ends)
        two_way = np.append(Links.of(self.links).two_way, False)
        before, after = (np.minimum(by, len(self.links)).astype(np.int64) for by in (turns.arrive_by, turns.leave_by))
        arrives = (heads[before] == nodes) | (two_way[before] & (tails[before] == nodes))
        leaves = (tails[after] == nodes) | (two_way[after] & (heads[after] == nodes))
        for turn in map(turns.__getitem__, np.flatnonzero(~(arrives & leaves)).tolist()):
            raise InputError(f"no turn leads from link {turn.arrive_by} to link {turn.leave_by} at node {turn.node}")

    def passages(self, manoeuvre: Manoeuvre) -> list[tuple[int, Node]]:
        """Each link of `manoeuvre`, with the node where it is entered."""
        passages, node = [], manoeuvre.start
        for link in manoeuvre.links:
            ends = dict(self.links[link].directions) if link < len(self.links) else {}
            if node not in ends:
                raise InputError(f"a manoeuvre drives link {link} from node {node}, where it does not start")
            passages.append((link, node))
            node = ends[node]
        return passages

    @cached_property
    def nodes(self) -> tuple[Node, ...]:
        links = Links.of(self.links)
        return tuple(dict.fromkeys([*np.column_stack([links.tail, links.head]).ravel().tolist(), *self.other_nodes]))

    @cached_property
    def index_of(self) -> dict[Node, int]:
        """Each node's place in `nodes`."""
        return dict(zip(self.nodes, count()))

    @cached_property
    def link_ends(self) -> tuple[Ints, Ints]:
        """The indices of the links' tails, and of their heads."""
        links = Links.of(self.links)
        return self._indices(links.tail), self._indices(links.head)

    @cached_property
    def turn_nodes(self) -> Ints:
        """The index of each turn's node."""
        return self._indices(Turns.of(self.turns).node)

    def _indices(self, nodes: Objects) -> Ints:
        return ints(map(self.index_of.get, nodes.tolist(), repeat(-1)))


class DistanceTable:
    """Vehicles go straight from node to node, at the cost in the square table `distances`.

    Infinity or None means that they cannot. `nodes` names the rows, by default from 0. `coordinates` are points by
    node.
    """

    metric: Metric | None = None  # where the distances are those between the coordinates

    def __init__(
        self,
        distances: ArrayLike,
        nodes: Sequence[Node] | None = None,
        coordinates: Mapping[Node, Point] | None = None,
    ) -> None:
        self.distances = _square_table(distances)
        size = len(self.distances)
        self.nodes: tuple[Node, ...] = tuple(map(node_id, range(size) if nodes is None else nodes))
        self.coordinates: Mapping[Node, Point] = checked_points(coordinates or {})
        if not size == len(self.nodes) == len(set(self.nodes)):
            raise InputError(f"a table of {size} rows needs {size} different nodes")

    @classmethod
    def euclidean(cls, points: Mapping[Node, Point], *, rounded: bool = False) -> DistanceTable:
        """Straight-line distances between `points` by node; `rounded` takes each to the nearest whole number."""
        return cls.from_points(points, Metric(rounded=bool(rounded)))

    @classmethod
    def from_points(cls, points: Mapping[Node, Point], metric: Metric) -> DistanceTable:
        """Distances between `points` by node, under a `metric`. Many are computed when needed, and not stored."""
        table = cls.__new__(cls)
        table.coordinates, table.metric = checked_points(points), metric
        table.nodes = tuple(table.coordinates)
        if table.nodes:  # a tiny speed could overflow
            with np.errstate(over="ignore"):
                amount(float(metric.costs(table.points[0], table.points).max()), "the distance between two nodes")
        return table

    @cached_property
    def points(self) -> Floats:
        """A row of x and y for each node, if all have coordinates."""
        return np.array([self.coordinates[node] for node in self.nodes], dtype=np.float64).reshape(-1, 2)

    @cached_property
    def distances(self) -> Floats:
        """The whole square, which is built on first use if there is a metric. `between` needs none."""
        assert self.metric is not None
        size = len(self.nodes)
        require_memory(8 * size**2, f"a table of the distances between {size:,} nodes")
        table = np.empty((size, size))
        for row, point in enumerate(self.points):
            table[row] = self.metric.costs(point, self.points)
        table.flags.writeable = False
        return table

    @property
    def is_computed(self) -> bool:
        """Whether there are so many points that their distances are not stored."""
        return self.metric is not None and not self.metric.truncated and len(self.nodes) > MOST_TABULATED_POINTS

    def between(self, sources: Places, targets: Places) -> Floats:
        """The distances from the rows `sources` to the rows `targets`, which are broadcast against each other."""
        if self.metric is not None and self.is_computed:
            return self.metric.costs(self.points[sources], self.points[targets])
        return np.asarray(self.distances[sources, targets])

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DistanceTable) or (self.nodes, self.coordinates) != (other.nodes, other.coordinates):
            return False
        if self.metric is not None and self.metric == other.metric:
            return True
        rows = np.arange(len(self.nodes))
        return all(np.array_equal(self.between(row, rows), other.between(row, rows)) for row in range(len(rows)))


def checked_points(coordinates: Mapping[Node, Point]) -> dict[Node, Point]:
    try:
        points = {node_id(node): (float(x), float(y)) for node, (x, y) in coordinates.items()}
    except (AttributeError, TypeError, ValueError):
        raise InputError("coordinates must give two numbers for a node") from None
    for node, (x, y) in points.items():
        if not abs(x) + abs(y) <= LARGEST:
            amount(abs(x) + abs(y), f"the size of the coordinates of node {node}")
    return points


def _square_table(distances: ArrayLike) -> NDArray[np.float64]:
    try:
        table = np.array(distances, dtype=np.float64)
        if np.isnan(table).any():  # NumPy reads None as NaN
            table[np.equal(np.array(distances, dtype=object), np.array(None))] = math.inf
    except (TypeError, ValueError):
        raise InputError("distances must be a square table of numbers") from None
    if table.ndim != 2 or table.shape[0] != table.shape[1]:
        raise InputError(f"distances must be a square table, not one of shape {table.shape}")
    np.fill_diagonal(table, 0)
    for row, column in np.argwhere(~(table >= 0) | ((table > LARGEST) & (table < math.inf)))[:1]:
        amount(table[row, column], f"the distance in row {row}, column {column}")
    table.flags.writeable = False
    return table
