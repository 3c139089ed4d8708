"""Finding tasks by their place: their street, their ends, or a stretch of several."""

from __future__ import annotations

from collections import defaultdict, deque
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from routingmo.evaluation.scoring import Scorer
from routingmo.model.names import NameIndex
from routingmo.model.plan import Stop

MOST_STEPS_TRIED = 20_000


class TaskIndex:
    """Nodes are text here."""

    def __init__(self, scorer: Scorer) -> None:
        self._problem = scorer.problem
        self.stops = [list(dict.fromkeys(mode.stop for mode in modes)) for modes in scorer.roads.modes]
        self._leaving: dict[str, list[Stop]] = defaultdict(list)
        for stop in (stop for stops in self.stops for stop in stops):
            self._leaving[str(stop.start)].append(stop)
        self._nodes = {str(node) for node in self._problem.network.nodes}
        self._tasks_along: dict[int | None, list[int]] = defaultdict(list)
        for number, task in enumerate(self._problem.tasks, 1):
            self._tasks_along[task.link].append(number)

    @cached_property
    def _node_names(self) -> NameIndex[str]:
        stop_names = self._problem.atlas.stop_names if self._problem.atlas else ()
        return NameIndex([*((node, node) for node in self._nodes), *((name, str(node)) for node, name in stop_names)])

    @cached_property
    def _links(self) -> NameIndex[int]:
        """A link that was merged from several streets has all their names."""
        streets = enumerate(self._problem.atlas.streets if self._problem.atlas else ())
        return NameIndex((name, link) for link, each in streets for name in {each.name, *each.name.split(" / ")})

    def node(self, name: str) -> str:
        """A node as the problem spells it, where only one node can be meant."""
        found = [] if name in self._nodes else list(set(self._node_names.find(name)))
        return found[0] if len(found) == 1 else name

    def has_nodes(self, *names: str) -> bool:
        return self._nodes.issuperset(names)

    def on_street(self, name: str) -> list[int]:
        return [number for link in dict.fromkeys(self._links.find(name)) for number in self._tasks_along[link]]

    def between(self, start: str, end: str) -> list[Stop]:
        return [stop for stop in self._leaving[start] if str(stop.end) == end]

    def chain(self, start: str, end: str, numbers: Sequence[int], is_allowed: Callable[[int], bool]) -> list[Stop]:
        """As many tasks as `numbers` has, end to end from `start` to `end`. Those very numbers are tried first."""

        def onward(node: str, chain: list[Stop]) -> Iterator[Stop]:
            used = {stop.task for stop in chain}
            stops = (stop for stop in self._leaving[node] if stop.task not in used and is_allowed(stop.task))
            return iter(sorted(stops, key=lambda stop: stop.task != numbers[len(chain)]))

        chain: list[Stop] = []
        choices = [onward(start, chain)]
        for _ in range(MOST_STEPS_TRIED):
            if (stop := next(choices[-1], None)) is None:
                if not chain:
                    break
                del chain[-1], choices[-1]
            elif len(chain) + 1 < len(numbers):
                chain.append(stop)
                choices.append(onward(str(stop.end), chain))
            elif str(stop.end) == end:
                return [*chain, stop]
        return []

    def along(self, street: str, start: str, end: str) -> list[Stop]:
        """The tasks on the way along a street, however it is now cut into sections."""
        onward: dict[str, list[tuple[int, str]]] = defaultdict(list)
        for link in self._links.find(street):
            for tail, head in self._problem.links[link].directions:
                onward[str(tail)].append((link, str(head)))
        ways: dict[str, list[Stop]] = {start: []}
        queue = deque([start])
        while queue:
            for link, head in onward[tail_name := queue.popleft()]:
                if head not in ways:
                    here = [stop for stop in self.between(tail_name, head) if stop.task in self._tasks_along[link]]
                    ways[head] = ways[tail_name] + here[:1]
                    queue.append(head)
        return ways.get(end, [])
