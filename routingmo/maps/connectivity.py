"""Which nodes can all reach each other."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from routingmo.model.network import Node


def strong_components(onward: Mapping[Node, Sequence[Node]]) -> Iterator[set[Node]]:
    """The strongly connected components, by Kosaraju's algorithm. Every node must be a key."""
    backward: dict[Node, list[Node]] = {node: [] for node in onward}
    for tail, heads in onward.items():
        for head in heads:
            backward[head].append(tail)
    seen: set[Node] = set()
    finished = [node for root in onward for node in _depth_first(root, onward, seen)]
    seen.clear()
    return filter(None, (set(_depth_first(root, backward, seen)) for root in reversed(finished)))


def _depth_first(root: Node, onward: Mapping[Node, Sequence[Node]], seen: set[Node]) -> Iterator[Node]:
    """Nodes not seen before, each after all that it leads to."""
    stack = [] if root in seen else [(root, iter(onward[root]))]
    seen.add(root)
    while stack:
        for head in stack[-1][1]:
            if head not in seen:
                seen.add(head)
                stack.append((head, iter(onward[head])))
                break
        else:
            yield stack.pop()[0]
