"""Cutting links of a finished network, so that the turns at its junctions are priced by whole streets."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate, pairwise

import numpy as np

from routingmo.maps.geometry import offset, point_along
from routingmo.model.atlas import Street
from routingmo.model.network import BANNED, Link, Manoeuvre, Network, Node, Point, Turns

Cut = tuple[float, Node]  # a share of a link's length, and the new node there


class Cutter:
    """Links keep their indices: the first piece of one takes its place, and the others come after all."""

    def __init__(self, network: Network, streets: Sequence[Street], geographic: bool, may_reverse: bool) -> None:
        self._network, self._whole, self._geographic, self._may_reverse = network, streets, geographic, may_reverse
        self._links, self.streets = list(network.links), list(streets)
        self._points, self._restrictions = dict(network.coordinates), dict(network.restrictions)
        self._leaving: dict[tuple[int, Node], list[int]] = {}  # the pieces of a link, from the node where it is entered
        self._arriving: dict[tuple[int, Node], int] = {}  # its last piece before a node
        self._bans: list[tuple[int, Node, int, float]] = []

    def cut(self, index: int, cuts: Sequence[Cut]) -> list[int]:
        """The pieces of a link, from its tail."""
        link = self._network.links[index]
        return self._add(index, replace(link, two_way=len(link.directions) > 1), self._whole[index], cuts, True)

    def cut_by_direction(self, index: int, forward: Sequence[Cut], backward: Sequence[Cut]) -> list[list[int]]:
        """The one-way pieces of a two-way link, from its tail and from its head. Shares count from there too."""
        link, street = self._network.links[index], self._whole[index]
        back, turned = Link(link.head, link.tail, link.cost, False), replace(street, shape=street.shape[::-1])
        return [
            self._add(index, replace(link, two_way=False), street, forward, True),
            self._add(index, back, turned, backward, False),
        ]

    def _add(self, index: int, link: Link, street: Street, cuts: Sequence[Cut], takes_its_place: bool) -> list[int]:
        shares, nodes = [0.0, *(cut[0] for cut in cuts), 1.0], [link.tail, *(cut[1] for cut in cuts), link.head]
        shapes = _pieces_of(street.shape, shares, self._geographic)
        parts = zip(pairwise(nodes), divided(link.cost, shares), divided(street.metres, shares), shapes, strict=True)
        pieces: list[int] = []
        for (tail, head), cost, metres, shape in parts:
            pieces.append(piece := index if takes_its_place and not pieces else len(self._links))
            self._links[piece : piece + 1] = [Link(tail, head, cost, link.two_way)]
            self.streets[piece : piece + 1] = [replace(street, metres=metres, shape=shape)]
            self._points.setdefault(head, shape[-1])
            if index in self._restrictions:
                self._restrictions[piece] = self._restrictions[index]
        for (start, end), driven in zip(link.directions, (pieces, pieces[::-1]), strict=False):
            self._leaving[index, start], self._arriving[index, end] = driven, driven[-1]
        if link.two_way and not self._may_reverse:
            touching = zip(nodes[1:-1], pairwise(pieces), strict=True)
            self._bans += [(piece, node, piece, BANNED) for node, both in touching for piece in both]
        return pieces

    def network(self) -> Network:
        whole = self._network
        manoeuvres = [
            Manoeuvre(
                each.start, [p for lane in whole.passages(each) for p in self._leaving.get(lane, lane[:1])], each.cost
            )
            for each in whole.manoeuvres
        ]
        return Network(self._links, self._turns(), self._points, manoeuvres=manoeuvres, restrictions=self._restrictions)

    def _turns(self) -> Turns:
        turns, cut = Turns.of(self._network.turns), [link for link, _ in self._leaving]
        arrive_by, leave_by = turns.arrive_by.copy(), turns.leave_by.copy()
        for turn in np.flatnonzero(np.isin(arrive_by, cut)).tolist():
            arrive_by[turn] = self._arriving[arrive_by[turn], turns.node[turn]]
        for turn in np.flatnonzero(np.isin(leave_by, cut)).tolist():
            leave_by[turn] = self._leaving[leave_by[turn], turns.node[turn]][0]
        columns = (arrive_by, turns.node, leave_by, turns.cost)
        return Turns(*([*column.tolist(), *(ban[k] for ban in self._bans)] for k, column in enumerate(columns)))


def divided(total: float, shares: Sequence[float]) -> list[float]:
    """The parts between shares. They add up, and have the decimals of the total, so the search still counts exactly."""
    decimals = next((count for count in (1, 2) if round(total, count) == total), 9)
    return [
        round(round(total * end, decimals) - round(total * start, decimals), decimals)
        for start, end in pairwise(shares)
    ]


def _pieces_of(shape: Sequence[Point], shares: Sequence[float], geographic: bool) -> list[list[Point]]:
    marks = list(accumulate((abs(offset(*step, geographic)) for step in pairwise(shape)), initial=0.0))
    places = [share * marks[-1] for share in shares]
    points = [shape[0], *(point_along(shape, place, geographic) for place in places[1:-1]), shape[-1]]
    return [
        [first, *(point for point, mark in zip(shape, marks, strict=True) if start < mark < end), last]
        for (start, end), (first, last) in zip(pairwise(places), pairwise(points), strict=True)
    ]
