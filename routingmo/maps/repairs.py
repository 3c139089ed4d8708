"""Junctions for lines that were drawn to be looked at: not split where they meet, or a little short of it."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from routingmo.maps.drawing import Cut, Drawing, Groups, Line, VertexTable, networks_of
from routingmo.maps.options import MapOptions
from routingmo.maps.proximity import StepGrid, gaps_to_steps, intersections
from routingmo.model.network import Node
from routingmo.model.notices import counted, notify

MOST_NAMED = 5
AROUND = 3  # times the gap: what is this near an end along the streets is joined to it already


def repair(drawing: Drawing, options: MapOptions) -> None:
    """Join and part the lines in place, and say what was done and what is still cut off."""
    if not drawing.lines:
        return
    unsplit = _junctions(drawing)[False]
    closed = _join_ends(drawing, options)
    landed = _land_ends(drawing, options)
    parted = _part_levels(drawing)
    joined, bridges = _join_crossings(drawing, options)
    done = [
        f"split lines at {counted(unsplit, 'junction')} that they ran through" * bool(unsplit),
        f"closed {counted(closed, 'gap')} of up to {options.gap:g} m between ends" * bool(closed),
        f"joined {counted(landed, 'end')} to a line within {options.gap:g} m" * bool(landed),
        f"made junctions of {counted(joined, 'crossing')} without a vertex" * bool(joined),
        f"kept levels apart at {counted(parted, 'shared point')}" * bool(parted),
    ]
    if any(done):
        notify(f"repaired: {'; '.join(filter(None, done))}")
    if bridges and options.crossings == "guess":
        notify(
            f"lines cross without a vertex at {counted(bridges, 'place')}, taken for bridges;"
            " if they are junctions, give --crossings junctions"
        )
    _tell_of_cut_off(drawing)


class _Surroundings:
    """What lies a short way from a node along the streets."""

    def __init__(self, table: VertexTable, metres: float) -> None:
        self._table, self._metres = table, metres
        self._vertices: dict[Node, list[int]] = defaultdict(list)
        for vertex, node in enumerate(table.nodes):
            self._vertices[node].append(vertex)

    def of(self, start: Node) -> dict[Node, float]:
        table, reached, waiting = self._table, {start: 0.0}, [start]
        for node in waiting:
            for vertex in self._vertices[node]:
                for other in (vertex - 1, vertex + 1):
                    if 0 <= other < len(table.nodes) and table.line[other] == table.line[vertex]:
                        metres = reached[node] + abs(table.places[other] - table.places[vertex])
                        if metres <= self._metres and metres < reached.get(table.nodes[other], math.inf):
                            reached[table.nodes[other]] = metres
                            waiting.append(table.nodes[other])
        return reached


def _join_ends(drawing: Drawing, options: MapOptions) -> int:
    """Move loose ends to the ends near them."""
    table, degrees, groups = VertexTable(drawing), drawing.degrees(), Groups()
    around, places = _Surroundings(table, AROUND * options.gap), table.places[table.ends]
    some, others = (table.ends[each] for each in StepGrid((places, places), options.gap).near((places, places)))
    gaps = np.abs(table.places[some] - table.places[others])
    order = np.argsort(gaps, kind="stable")[: np.count_nonzero(gaps <= options.gap)]
    count = 0
    for end, other in zip(some[order].tolist(), others[order].tolist(), strict=True):
        node, target = table.nodes[end], table.nodes[other]
        # An end that has found a junction stays there, lest two junctions become one.
        if node != target and degrees[groups.of(node)] == 1 and target not in around.of(node):
            count += groups.join(node, target)
    drawing.merge(groups.moves())
    return count


def _land_ends(drawing: Drawing, options: MapOptions) -> int:
    """Move ends onto the lines that they stop short of, touch or overshoot."""
    table, degrees, groups = VertexTable(drawing), drawing.degrees(), Groups()
    around, places = _Surroundings(table, AROUND * options.gap), table.places[table.ends]
    ends, steps = StepGrid(table.steps, max(options.gap, options.snap)).near((places, places))
    gaps, shares = gaps_to_steps(table.steps[0][steps] - places[ends], table.steps[1][steps] - places[ends])
    order = np.argsort(gaps, kind="stable")[: np.count_nonzero(gaps <= max(options.gap, options.snap))]
    landed: set[Node] = set()
    cuts = _Cuts(table, options.snap)
    for index in order.tolist():
        end, cut = int(table.ends[ends[index]]), Cut(int(table.tails[steps[index]]), float(shares[index]))
        node, step = table.nodes[end], table.nodes[cut.vertex : cut.vertex + 2]
        if node in landed or node in step or (degrees[node] > 2 and gaps[index] > options.snap):
            continue
        if drawing.levels.lands_on(table.levels[end], table.level_at(cut)) and around.of(node).keys().isdisjoint(step):
            groups.join(node, cuts.node_at(cut))
            landed.add(node)
    table.insert(cuts.made)
    drawing.merge(groups.moves())
    return len(landed)


class _Cuts:
    """New nodes on lines, of which no two are closer than the tolerance."""

    def __init__(self, table: VertexTable, tolerance: float) -> None:
        self._table, self._tolerance = table, tolerance
        self._on_step: dict[int, list[tuple[float, Node]]] = defaultdict(list)
        self.made: list[tuple[Cut, Node]] = []

    def existing(self, cut: Cut) -> Node | None:
        table, vertex = self._table, cut.vertex
        known = [(0.0, table.nodes[vertex]), (1.0, table.nodes[vertex + 1]), *self._on_step[vertex]]
        share, node = min(known, key=lambda each: abs(each[0] - cut.share))
        metres = abs((share - cut.share) * (table.places[vertex + 1] - table.places[vertex]))
        return node if metres <= max(self._tolerance, 0.01) else None

    def node_at(self, cut: Cut, new: Node | None = None) -> Node:
        if (node := self.existing(cut)) is None:
            node = new or self._table.node_at(cut)
            self._on_step[cut.vertex].append((cut.share, node))
            self.made.append((cut, node))
        return node


def _part_levels(drawing: Drawing) -> int:
    """Give each level at a shared vertex a node of its own."""
    if len({level for line in drawing.lines for level in line.levels}) == 1:
        return 0
    uses: dict[Node, list[tuple[Line, int]]] = defaultdict(list)
    for line in drawing.lines:
        for index, node in enumerate(line.nodes):
            uses[node].append((line, index))
    count = 0
    for node, vertices in uses.items():
        decks = _decks(vertices, drawing) if len(vertices) > 1 else []
        count += len(decks) > 1
        for number, deck in enumerate(decks[1:], 2):
            drawing.points[own := f"{node}#{number}"] = drawing.points[node]
            for line, index in deck:
                line.nodes[index] = own
    return count


def _decks(vertices: Sequence[tuple[Line, int]], drawing: Drawing) -> list[list[tuple[Line, int]]]:
    """The vertices at one point, by level. A line that ends alone at its level is a ramp to the nearest other."""

    def level(vertex: tuple[Line, int]) -> float:
        return vertex[0].levels[vertex[1]]

    def is_end(vertex: tuple[Line, int]) -> bool:
        return vertex[1] in (0, len(vertex[0].nodes) - 1)

    decks: list[list[tuple[Line, int]]] = []
    for vertex in sorted(vertices, key=level):
        if not decks or not drawing.levels.are_one(level(decks[-1][-1]), level(vertex)):
            decks.append([])
        decks[-1].append(vertex)
    for deck in (deck for deck in decks if len(deck) == 1 and is_end(deck[0])):
        own = level(deck[0])
        others = [each for each in decks if each and each is not deck]
        others = [each for each in others if any(map(is_end, each)) or drawing.levels.lands_on(own, level(each[0]))]
        if others:
            gaps = [(len(each) > 1, abs(level(each[0]) - own)) for each in others]
            others[gaps.index(min(gaps))].append(deck.pop())
    return list(filter(None, decks))


def _join_crossings(drawing: Drawing, options: MapOptions) -> tuple[int, int]:
    """How many crossings on one level became junctions, and how many did not."""
    table = VertexTable(drawing)
    crossings, cuts, groups = list(_crossings(table, drawing)), _Cuts(table, options.snap), Groups()
    if options.crossings == "guess":
        chosen = crossings if _are_junctions(len(crossings), drawing) else _only_ways_in(crossings, table, drawing)
    else:
        chosen = crossings if options.crossings == "junctions" else []
    for one, other in chosen:
        node = cuts.node_at(one, cuts.existing(other))
        groups.join(cuts.node_at(other, node), node)
    table.insert(cuts.made)
    drawing.merge(groups.moves())
    return len(chosen), len(crossings) - len(chosen)


def _crossings(table: VertexTable, drawing: Drawing) -> Iterator[tuple[Cut, Cut]]:
    some, others = StepGrid(table.steps, 0.001).near(table.steps)
    some, others = (each[table.line[table.tails[some]] < table.line[table.tails[others]]] for each in (some, others))
    (tails, heads), margin = table.steps, 1e-7  # a crossing at a vertex belongs to the step that starts there
    shares = np.array(intersections((tails[some], heads[some]), (tails[others], heads[others])))
    for index in np.flatnonzero(((shares > -margin) & (shares < 1 - margin)).all(axis=0)).tolist():
        one, other = (
            Cut(int(table.tails[steps[index]]), max(float(share), 0))
            for steps, share in zip((some, others), shares[:, index], strict=True)
        )
        nodes = [table.nodes[cut.vertex + end] for cut in (one, other) for end in (0, 1)]
        is_apart = len({drawing.points[node] for node in nodes}) == 4
        if is_apart and drawing.levels.are_one(table.level_at(one), table.level_at(other)):
            yield one, other


def _are_junctions(crossings: int, drawing: Drawing) -> bool:
    """A layer that marks its bridges has no others. One that is split at its junctions has only bridges besides."""
    if drawing.levels.by_line:
        return True
    is_split = _junctions(drawing)
    return crossings + is_split[False] > is_split[True]


def _junctions(drawing: Drawing) -> Counter[bool]:
    """How many there are, by whether all their lines end there."""
    passed = {node for line in drawing.lines for node in line.nodes[1:-1]}
    return Counter(node not in passed for node, degree in drawing.degrees().items() if degree > 2)


def _only_ways_in(crossings: list[tuple[Cut, Cut]], table: VertexTable, drawing: Drawing) -> list[tuple[Cut, Cut]]:
    """The crossings of streets that nothing else connects."""
    networks = networks_of(drawing.lines)
    return [pair for pair in crossings if len({networks.of(table.nodes[cut.vertex]) for cut in pair}) > 1]


def _tell_of_cut_off(drawing: Drawing) -> None:
    table, networks = VertexTable(drawing), networks_of(drawing.lines)
    metres = np.bincount(table.line[table.tails], np.abs(table.steps[1] - table.steps[0])).tolist()
    sizes: dict[Node, float] = defaultdict(float)
    for line, length in zip(drawing.lines, metres, strict=True):
        sizes[networks.of(line.nodes[0])] += length
    main = max(sizes, key=sizes.__getitem__)
    if cut_off := [line for line in drawing.lines if networks.of(line.nodes[0]) != main]:
        names = list(dict.fromkeys(line.name for line in cut_off))
        more = f" and {len(names) - MOST_NAMED} more" * (len(names) > MOST_NAMED)
        notify(
            f"cut off from the other streets: {counted(len(cut_off), 'line')} in {counted(len(sizes) - 1, 'group')}"
            f" ({(sum(metres) - sizes[main]) / 1000:.2f} km): {', '.join(names[:MOST_NAMED])}{more};"
            " a larger --gap may join them"
        )
