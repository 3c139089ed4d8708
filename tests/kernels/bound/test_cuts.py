"""The cut kernels against all subsets of small graphs."""

import math
import random
from itertools import combinations, pairwise

import numpy as np
from hypothesis import given
from samples import seeds

from routingmo._kernels.bound.capacity_cuts import capacity_cuts
from routingmo._kernels.bound.cut_graph import CutGraph
from routingmo._kernels.bound.min_cuts import heavy_sets, odd_cuts, weak_cuts
from routingmo._kernels.core.control import Halt
from routingmo._kernels.graph.forest import components


class Sample:
    """With loops and parallel edges. Vertex 0 is the terminal."""

    def __init__(self, seed, weights):
        self.rng = rng = random.Random(seed)
        self.size = size = rng.randint(2, 8)
        self.edges = [
            (rng.randrange(size), rng.randrange(size), rng.choice(weights), rng.choice([0, 0.125, 0.375, 0.625]))
            for _ in range(rng.randint(1, 14))
        ]
        tails, heads, weights, amounts = zip(*self.edges, strict=True)
        self.ends = np.array([tails, heads], dtype=np.int32)
        self.graph = CutGraph(size, *self.ends, np.array(weights, float), np.array(amounts, float))
        self.is_terminal = np.arange(size) == 0

    def subsets(self, first=1):
        return [set(each) for count in range(1, self.size + 1) for each in combinations(range(first, self.size), count)]

    def cut(self, members):
        return sum(weight for tail, head, weight, _ in self.edges if (tail in members) != (head in members))

    def amount(self, members):
        return sum(amount for tail, head, _, amount in self.edges if tail in members or head in members)


def listed(firsts, members):
    return [set(members[start:end].tolist()) for start, end in pairwise(firsts)]


def packed(sets):
    return np.cumsum([0, *map(len, sets)]), np.array([member for each in sets for member in each], dtype=np.int32)


@given(seeds)
def test_crossing_edges_and_components(seed):
    sample = Sample(seed, [1])
    sets = sample.subsets(0)
    crossing = [{n for n, (a, b, *_) in enumerate(sample.edges) if (a in each) != (b in each)} for each in sets]
    assert listed(*sample.graph.crossing(*packed(sets))) == crossing
    labels, closed = components(sample.size, *sample.ends), [each for each in sets if not sample.cut(each)]
    for vertex in range(sample.size):
        assert set(np.flatnonzero(labels == labels[vertex])) == next(each for each in closed if vertex in each)
    assert list(dict.fromkeys(labels)) == list(range(labels.max() + 1))


@given(seeds)
def test_a_weak_cut_is_found_exactly_if_there_is_one(seed):
    sample = Sample(seed, [0.5, 1, 1.25, 2])
    found = listed(*weak_cuts(sample.graph, sample.is_terminal, np.full(sample.size, 2.0), Halt()))
    assert all(0 not in each and sample.cut(each) < 2 for each in found)
    assert bool(found) == any(sample.cut(each) < 2 for each in sample.subsets())


@given(seeds)
def test_the_lightest_odd_cut_is_found(seed):
    sample = Sample(seed, [0.125, 0.25, 0.5, 0.75])
    is_odd = np.array([sample.rng.random() < 0.6 for _ in range(sample.size)])
    is_odd[0] ^= is_odd.sum() % 2 == 1
    found = listed(*odd_cuts(sample.graph, is_odd, Halt()))
    odd = [each for each in sample.subsets(0) if is_odd[list(each)].sum() % 2 and sample.cut(each) < 1]
    assert all(each in odd for each in found)
    assert min(map(sample.cut, found), default=1) == min(map(sample.cut, odd), default=1)


@given(seeds)
def test_a_heavy_set_is_found_exactly_if_there_is_one(seed):
    sample = Sample(seed, [0.75, 1, 2])
    heavy = [each for each in sample.subsets() if sample.cut(each) < 2 * sample.amount(each)]
    found = listed(*heavy_sets(sample.graph, sample.is_terminal, 2, Halt()))
    assert bool(found) == bool(heavy) and all(each in heavy for each in found)


@given(seeds)
def test_the_search_finds_violated_capacity_cuts_and_no_others(seed):
    sample = Sample(seed, [0.5, 1, 2])
    violated = [each for each in sample.subsets() if sample.cut(each) < 2 * math.ceil(sample.amount(each))]
    starts = packed(sample.rng.choices(sample.subsets(0), k=3))
    found = listed(*capacity_cuts(sample.graph, sample.is_terminal, *starts, 50_000, seed, Halt()))
    assert bool(found) == bool(violated) and all(each in violated for each in found)
