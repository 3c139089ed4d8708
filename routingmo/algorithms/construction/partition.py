"""Multilevel partitioning: merge neighbours into ever fewer groups, and anneal the districts on the way back."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.construction.refinement import Refinement
from routingmo._kernels.core.control import Halt
from routingmo._kernels.graph.forest import merge
from routingmo.compile.contacts import Contacts
from routingmo.model.arrays import Floats, Longs

KEPT_SHARE = 0.6  # of the vertices, at the least, from one level to the next
STALLED_SHARE = 0.95  # where pairs leave more than this, a vertex may join several
TOLERANCE = 0.01  # the excess, as a share of a limit, that costs as much as a vertex's contacts
OFFERS_A_DISTRICT = 4000  # on each level, unless that gives too few sweeps or too many
SWEEPS = 12, 200
HOT, COLD = 0.3, 0.03  # as shares of the mean price of a vertex's contacts
FINE = 30  # vertices for each district; an adjustment leaves coarser levels alone


class Partitioner:
    """Divides a connected graph into connected districts with a short border between them.

    Each vertex `needs` some of each resource, and each district has `limits` on them, which are soft.
    """

    def __init__(self, graph: Contacts, rng: np.random.Generator, halt: Halt) -> None:
        self._graph, self._rng, self._halt = graph, rng, halt

    def divided(self, needs: Floats, limits: Floats, tries: int = 1) -> Longs:
        """The district of each vertex, in the best of some tries. There must be a vertex for each district."""
        return min((self._level(self._graph, needs, limits, None, 0) for _ in range(tries)), key=lambda each: each[1])[
            0
        ]

    def adjusted(self, districts: Longs, needs: Floats, limits: Floats, gently: bool) -> Longs:
        """The same for other needs or limits. `gently` only moves borders a little."""
        return self._level(self._graph, needs, limits, districts.copy(), FINE * len(limits) * gently)[0]

    def _level(
        self, graph: Contacts, needs: Floats, limits: Floats, districts: Longs | None, fewest: int
    ) -> tuple[Longs, float]:
        """The districts and their energy. The levels below have no fewer than about `fewest` vertices."""
        groups = self._groups(graph, needs / limits.mean(axis=0), districts, max(fewest, len(limits)))
        if (size := int(groups.max()) + 1) < graph.size:
            ones, others, prices = graph.edges()
            coarse = Contacts.between(size, groups[ones], groups[others], prices)
            sums = np.column_stack([np.bincount(groups, column) for column in needs.T]).astype(float)
            members = np.zeros(size, dtype=np.int64)
            members[groups] = np.arange(graph.size)
            districts = self._level(coarse, sums, limits, None if districts is None else districts[members], fewest)[0]
            districts = districts[groups]
        districts = groups if districts is None else districts
        return districts, self._refine(graph, needs, limits, districts, is_gentle=fewest > 0)

    def _groups(self, graph: Contacts, shares: Floats, districts: Longs | None, fewest: int) -> Longs:
        """Small vertices with a long border between them merge first."""
        ones, others, prices = graph.edges()
        sizes = shares.max(axis=1)
        sizes += sizes.mean() / 10 or 1
        merits = prices / (sizes[ones] * sizes[others]) * self._rng.uniform(1, 1.5, len(prices))
        order = np.argsort(-merits, kind="stable")
        order = order if districts is None else order[districts[ones[order]] == districts[others[order]]]
        fewest = max(fewest, int(KEPT_SHARE * graph.size))
        groups = merge(ones[order], others[order], graph.size, fewest, in_pairs=True)[0]
        is_stalled = groups.max() >= max(STALLED_SHARE * graph.size, fewest)
        return merge(ones[order], others[order], graph.size, fewest)[0] if is_stalled else groups

    def _refine(self, graph: Contacts, needs: Floats, limits: Floats, districts: Longs, is_gentle: bool) -> float:
        """Anneal `districts` in place. Limits are no sharper than the vertices are small."""
        price = max(float(graph.rows["price"].sum()) / graph.size, 1)
        weights = price / np.maximum(needs.mean(axis=0) / limits.mean(axis=0), TOLERANCE) ** 2
        refinement = Refinement(*graph, needs, limits, weights, districts, int(self._rng.integers(2**63)))
        sweeps = int(np.clip(OFFERS_A_DISTRICT * len(limits) / graph.size, *SWEEPS))
        refinement.anneal(sweeps, price * (COLD if is_gentle else HOT), price * COLD, self._halt)
        return refinement.energy
