"""Problems made in code, piece by piece or from arrays."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from routingmo.errors import InputError
from routingmo.model.fleet import VehicleType
from routingmo.model.network import BANNED, DistanceTable, Link, Manoeuvre, Network, Node, Point, Turn, node_id
from routingmo.model.problem import FIRST_DEPOT, Depot, Problem, Task
from routingmo.model.restrictions import Restriction

# The keywords of from_links() and from_table() that hold a field of each task.
_NUMBER_COLUMNS = {
    "deadlines": "deadline",
    "releases": "release",
    "priorities": "priority",
    "values": "value",
    "passes": "passes",
}
_LIST_COLUMNS = {"windows": "windows", "not_between": "not_between", "allowed_vehicles": "vehicles"}


class ProblemBuilder:
    """Collects links, then the tasks and turns on them."""

    def __init__(self) -> None:
        self._links: list[Link] = []
        self._tasks: list[Task] = []
        self._nodes: dict[Node, Point | None] = {}
        self._turns: dict[tuple[int, Node, int], Turn] = {}
        self._manoeuvres: list[Manoeuvre] = []
        self._lengths: dict[int, float] = {}
        self._restrictions: dict[int, Restriction] = {}
        self._links_from: dict[Node, list[tuple[int, Node]]] = defaultdict(list)

    @property
    def nodes(self) -> set[Node]:
        return {*self._nodes, *(node for link in self._links for node in (link.tail, link.head))}

    def add_node(self, node: Node, point: Point | None = None) -> None:
        """Give `node` the coordinates `point`, or add one that has no links. Others need not be added."""
        self._nodes[node_id(node)] = point

    def add_link(
        self,
        tail: Node,
        head: Node,
        cost: float,
        *,
        two_way: bool = True,
        length: float | None = None,
        vehicles: Sequence[str] | None = None,
    ) -> int:
        """Add a link from `tail` to `head` at this `cost`, also driven back if `two_way`. Returns its index.

        Its `length` is by default its cost. `vehicles` names the types that may drive it, by default all.
        """
        link = Link(tail, head, cost, two_way)
        if length is not None:
            self._lengths[len(self._links)] = length
        if vehicles is not None:
            self._restrictions[len(self._links)] = Restriction(vehicles=vehicles)
        for start, end in link.directions:
            self._links_from[start].append((len(self._links), end))
        self._links.append(link)
        return len(self._links) - 1

    def serve_link(self, link: int, **details: Any) -> int:
        """Add a task along the `link` of this index, and return its number. `details` are keywords of Task."""
        self._tasks.append(Task(link=link, **details))
        return len(self._tasks)

    def serve_node(self, node: Node, **details: Any) -> int:
        """Add a task at `node`, and return its number. `details` are keywords of Task."""
        self._tasks.append(Task(node=node, **details))
        return len(self._tasks)

    def set_turn(self, before: Node, node: Node, after: Node, cost: float) -> None:
        """Charge `cost` for driving from node `before` through `node` to `after`, on any parallel links."""
        for arrive_by in self._links_between(before, node):
            for leave_by in self._links_between(node, after):
                self._turns[arrive_by, node, leave_by] = Turn(arrive_by, node, leave_by, cost)

    def ban_turn(self, before: Node, node: Node, after: Node) -> None:
        """Ban driving from node `before` through `node` to `after`."""
        self.set_turn(before, node, after, BANNED)

    def ban_manoeuvre(self, *nodes: Node) -> None:
        """Ban driving through these `nodes`, four or more, in a row."""
        choices = [self._links_between(start, end) for start, end in pairwise(nodes)]
        self._manoeuvres += [Manoeuvre(nodes[0] if nodes else 0, links) for links in product(*choices)]

    def ban_other_turns(self, except_at: Iterable[Node] = ()) -> None:
        """Ban every turn that has not been set, but for those at the nodes `except_at`."""
        free = set(except_at)
        for arrive_by, link in enumerate(self._links):
            for node in (end for _, end in link.directions if end not in free):
                for leave_by, _ in self._links_from[node]:
                    if (arrive_by, node, leave_by) not in self._turns:
                        self._turns[arrive_by, node, leave_by] = Turn(arrive_by, node, leave_by)

    def build(self, *, depot: Node = FIRST_DEPOT, **details: Any) -> Problem:
        """The problem, from the node `depot`. `details` are other keywords of Problem, such as capacity and shift."""
        coordinates = {node: point for node, point in self._nodes.items() if point is not None}
        lengths = [self._lengths.get(index, link.cost) for index, link in enumerate(self._links) if self._lengths]
        turns, nodes = list(self._turns.values()), list(self._nodes)
        network = Network(self._links, turns, coordinates, nodes, self._manoeuvres, lengths, self._restrictions)
        return Problem(network, self._tasks, depot=depot, **details)

    def _links_between(self, start: Node, end: Node) -> list[int]:
        links = [link for link, head in self._links_from[start] if head == end]
        if not links:
            raise InputError(f"a turn needs a link from {start} to {end}, and there is none")
        return links


def from_links(
    tails: ArrayLike,
    heads: ArrayLike,
    costs: ArrayLike,
    demands: ArrayLike = 0,
    *,
    depot: Node = FIRST_DEPOT,
    two_way: ArrayLike = True,
    required: ArrayLike = True,
    **details: Any,
) -> Problem:
    """An arc routing problem from arrays with an entry for each link. One value stands for all links.

    Links lead from the nodes `tails` to the nodes `heads` at their `costs`, and back if `two_way`. Those that are
    `required` are tasks, with their `demands`. Routes start at the node `depot`. `details` are other keywords of
    Problem, and the arrays of from_table() that say more of each task.
    """
    columns = {"heads": heads, "costs": costs, "demands": demands, "two_way": two_way, "required": required}
    tail_nodes = np.ravel(np.array(tails, dtype=object)).tolist()
    builder = ProblemBuilder()
    for tail, terms, head, cost, demand, both_ways, served in zip(
        tail_nodes,
        _take_terms(details, len(tail_nodes)),
        *(_column(values, name, len(tail_nodes)) for name, values in columns.items()),
        strict=True,
    ):
        link = builder.add_link(tail, head, cost, two_way=bool(both_ways))
        if served:
            builder.serve_link(link, demand=demand, **terms)
    return builder.build(depot=depot, **details)


def from_table(
    distances: DistanceTable | ArrayLike,
    demands: ArrayLike = 0,
    *,
    depot: Node = FIRST_DEPOT,
    service_times: ArrayLike = 0,
    **details: Any,
) -> Problem:
    """A vehicle routing problem on a square table of `distances`, with a task at every node but depots and sites.

    `demands` and `service_times` have an entry for each node, or one value for all. Routes start at the node `depot`,
    by default 0. `details` are other keywords of Problem, and more arrays for the fields of Task: deadlines, releases,
    priorities, values, passes, windows, not_between and allowed_vehicles. The last three always have an entry for each
    node. An entry that is None or NaN says nothing. The windows of a depot or a site are its opening hours.
    """
    table = distances if isinstance(distances, DistanceTable) else DistanceTable(distances)
    size = len(table.nodes)
    terms = dict(zip(table.nodes, _take_terms(details, size), strict=True))
    depots = [each.node if isinstance(each, Depot) else each for each in details.get("depots") or ()]
    types = [each for each in details.get("vehicle_types") or () if isinstance(each, VehicleType)]
    first = next(node for node in (*depots, depot, *(each.depot for each in types), 0) if node is not None)
    starts = [each.depot for each in types if each.depot is not None]
    used = {*starts, *(each.end_depot for each in types), *details.get("unload_sites", ())}
    used |= {first, *depots} if len(starts) < max(len(types), 1) else set()
    hours = {node: terms[node]["windows"] for node in table.nodes if node in used and "windows" in terms[node]}
    facilities = {first, *depots, *used}
    tasks = [
        Task(node=node, demand=demand, service_time=time, **terms[node])
        for node, demand, time in zip(
            table.nodes, _column(demands, "demands", size), _column(service_times, "service_times", size), strict=True
        )
        if node not in facilities
    ]
    return Problem(table, tasks, depot=first, **{"opening_hours": hours, **details})


def _take_terms(details: dict[str, Any], size: int) -> list[dict[str, Any]]:
    """Remove the arrays for the fields of Task from `details`, and return the fields that each entry gives."""
    columns = {
        field: _column(details.pop(name), name, size) for name, field in _NUMBER_COLUMNS.items() if name in details
    }
    for name in [name for name in _LIST_COLUMNS if name in details]:
        column = details.pop(name)
        if isinstance(column, str) or not isinstance(column, Sequence | np.ndarray) or len(column) != size:
            raise InputError(f"{name} must be a list of {size} entries, with None for one that says nothing")
        columns[_LIST_COLUMNS[name]] = list(column)
    return [{field: column[row] for field, column in columns.items() if _is_given(column[row])} for row in range(size)]


def _is_given(entry: object) -> bool:
    return entry is not None and not (isinstance(entry, float) and math.isnan(entry))


def _column(values: ArrayLike, name: str, size: int) -> list[Any]:
    array = np.array(values, dtype=object)
    if array.shape not in ((), (size,)):
        raise InputError(f"{name} must be one value or {size} values, not an array of shape {array.shape}")
    return list(np.broadcast_to(array, size))
