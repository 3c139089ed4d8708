"""Shortest paths on a directed graph with costs of zero or more, in the user's own numbers."""

cimport cython
from libc.math cimport INFINITY, ceil
from libc.stdint cimport INT32_MAX, int32_t

from routingmo._kernels.core.instance cimport RM_FAR, rm_check
from routingmo._kernels.core.memory cimport Memory

import numpy as np


cdef extern from "min_plus.h" nogil:
    void rm_floyd_warshall(double* table, size_t size)


cdef enum:
    SHORT_SEARCH = 1000  # vertices touched
    MANY_TARGETS = 8


cdef double TIE = 1 + 1e-12  # distances that differ by less are equal but for floating point


cdef struct Step:
    double cost
    int32_t head
    int32_t arc  # its index in the caller's arrays


cdef struct Queued:
    double distance
    int32_t vertex


@cython.final
cdef class Graph:
    """Read-only once built, so several threads may search it."""

    cdef Memory memory
    cdef readonly int size, n_arcs
    cdef int32_t* first  # steps[first[v]:first[v + 1]] leave vertex v
    cdef Step* steps
    cdef int32_t* tails  # by arc

    def __init__(self, int size, const int32_t[::1] tails, const int32_t[::1] heads, const double[::1] costs):
        self.memory = Memory()
        self.size, self.n_arcs = size, tails.shape[0]
        self.first = <int32_t*>self.memory.take(size + 2, sizeof(int32_t))
        self.steps = <Step*>self.memory.take(self.n_arcs, sizeof(Step))
        self.tails = <int32_t*>self.memory.take(self.n_arcs, sizeof(int32_t))
        cdef int arc, vertex
        for arc in range(self.n_arcs):
            self.tails[arc] = tails[arc]
            self.first[tails[arc] + 2] += 1
        for vertex in range(size):
            self.first[vertex + 2] += self.first[vertex + 1]
        for arc in range(self.n_arcs):
            self.steps[self.first[tails[arc] + 1]] = Step(costs[arc], heads[arc], arc)
            self.first[tails[arc] + 1] += 1

    def dijkstra(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """The table of distances from each source to each target."""
        table = np.empty((sources.shape[0], targets.shape[0]))
        cdef double[:, ::1] out = table
        cdef Search search = Search(self)
        cdef Py_ssize_t row, column
        with nogil:
            for row in range(sources.shape[0]):
                search.start(sources[row])
                while search.queued:
                    search.settle_next()
                for column in range(targets.shape[0]):
                    out[row, column] = search.distance[targets[column]]
        return table

    def closest(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """For each target, the source that it is nearest from (itself if there is none), and the distance."""
        origins, distances = np.array(targets), np.empty(targets.shape[0])
        cdef int32_t[::1] origin = origins
        cdef double[::1] distance = distances
        cdef Search search = Search(self)
        cdef Py_ssize_t index
        with nogil:
            for index in range(sources.shape[0]):
                search.add_source(sources[index])
            while search.queued:
                search.settle_next()
            for index in range(targets.shape[0]):
                distance[index] = search.distance[targets[index]]
                while distance[index] < INFINITY and search.arrival[origin[index]] >= 0:
                    origin[index] = self.tails[search.arrival[origin[index]]]
        return origins, distances

    def traffic(self, const int32_t[::1] sources):
        """For each vertex, how many have their shortest path from the nearest source through it, itself included."""
        totals = np.ones(self.size, dtype=np.int32)
        cdef int32_t[::1] total = totals, waiting = np.zeros(self.size, dtype=np.int32)  # for so many children
        cdef Search search = Search(self)
        cdef int32_t index, vertex, parent
        with nogil:
            for index in range(sources.shape[0]):
                search.add_source(sources[index])
            while search.queued:
                search.settle_next()
            for index in range(search.n_touched):
                if search.arrival[search.touched[index]] >= 0:
                    waiting[self.tails[search.arrival[search.touched[index]]]] += 1
            for index in range(search.n_touched):
                vertex = search.touched[index]
                while waiting[vertex] == 0 and search.arrival[vertex] >= 0:
                    parent = self.tails[search.arrival[vertex]]
                    total[parent] += total[vertex]
                    waiting[parent] -= 1
                    waiting[vertex], vertex = -1, parent
        return totals

    def floyd_warshall(self):
        """The table of distances between all vertices."""
        table = np.full((self.size, self.size), np.inf)
        cdef double[:, ::1] out = table
        cdef int vertex, index
        with nogil:
            for vertex in range(self.size):
                out[vertex, vertex] = 0
                for index in range(self.first[vertex], self.first[vertex + 1]):
                    out[vertex, self.steps[index].head] = min(
                        out[vertex, self.steps[index].head], self.steps[index].cost
                    )
            rm_floyd_warshall(&out[0, 0], self.size)
        return table

    def pairwise(self, const int32_t[::1] sources, const int32_t[::1] targets, Graph backward=None):
        """The distance of each pair. Pairs that follow each other with one source share a search.

        With `backward`, this graph reversed, a long search is met by one from its target. That halves it, and ends
        it early if little leads to the target.
        """
        distances = np.empty(sources.shape[0])
        cdef double[::1] out = distances
        cdef Search search = Search(self), back = None if backward is None else Search(backward)
        cdef Py_ssize_t pair
        cdef bint is_alone
        cdef int32_t shared = -1
        with nogil:
            for pair in range(sources.shape[0]):
                if pair == 0 or sources[pair] != sources[pair - 1]:
                    search.start(sources[pair])
                if pair + MANY_TARGETS < sources.shape[0] and sources[pair] == sources[pair + MANY_TARGETS]:
                    shared = sources[pair]  # such as a depot, which does better to search on by itself
                is_alone = back is None or sources[pair] == shared
                out[pair] = search.reach(targets[pair], INT32_MAX if is_alone else SHORT_SEARCH)
                if search.queued and search.heap[0].distance < out[pair]:
                    out[pair] = search.meet(back, targets[pair])
        return distances

    def paths(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """The arcs of a shortest path for each pair, or None where there is no path."""
        cdef Search search = Search(self)
        return [search.path(sources[pair], targets[pair]) for pair in range(sources.shape[0])]


@cython.final
cdef class TieBreaker:
    """Of the cheapest paths of a graph, those that are shortest by `lengths`, which has one for each arc.

    One search finds the costs, and a second, by length, keeps to the arcs of cheapest paths. It serves one thread.
    """

    cdef Graph graph
    cdef Search by_cost, by_length
    cdef const double[::1] lengths

    def __init__(self, Graph graph, const double[::1] lengths):
        self.graph, self.lengths, self.by_cost, self.by_length = graph, lengths, Search(graph), Search(graph)

    def table(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """The length from each source to each target."""
        table = np.empty((sources.shape[0], targets.shape[0]))
        cdef double[:, ::1] out = table
        cdef Py_ssize_t row, column
        with nogil:
            for row in range(sources.shape[0]):
                self.by_cost.start(sources[row])
                self.measure(sources[row], INFINITY)
                for column in range(targets.shape[0]):
                    out[row, column] = self.by_length.distance[targets[column]]
        return table

    def pairwise(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """The length of each pair. Pairs that follow each other with one source share a search."""
        lengths = np.empty(sources.shape[0])
        cdef double[::1] out = lengths
        cdef Py_ssize_t first = 0, last = 0, pair
        cdef double farthest
        with nogil:
            while first < sources.shape[0]:
                self.by_cost.start(sources[first])
                farthest = 0
                while last < sources.shape[0] and sources[last] == sources[first]:
                    farthest = max(farthest, self.by_cost.reach(targets[last], INT32_MAX))
                    last += 1
                self.measure(sources[first], farthest * TIE)
                for pair in range(first, last):
                    out[pair] = self.by_length.distance[targets[pair]]
                first = last
        return lengths

    def paths(self, const int32_t[::1] sources, const int32_t[::1] targets):
        """The arcs of the path for each pair, or None where there is none."""
        paths = []
        for pair in range(sources.shape[0]):
            self.by_cost.start(sources[pair])
            self.measure(sources[pair], self.by_cost.reach(targets[pair], INT32_MAX) * TIE)
            paths.append(self.by_length.arcs_to(targets[pair]))
        return paths

    cdef void measure(self, int32_t source, double radius) noexcept nogil:
        """The lengths to all vertices that cost no more than `radius`. The search by cost has begun."""
        cdef const double* costs = self.by_cost.distance
        cdef const Step* step
        cdef Queued nearest
        cdef double length
        cdef int index
        while self.by_cost.queued and self.by_cost.heap[0].distance <= radius:
            self.by_cost.settle_next()
        self.by_length.start(source)
        while self.by_length.queued:
            nearest = self.by_length.pop()
            if nearest.distance != self.by_length.distance[nearest.vertex]:
                continue
            for index in range(self.graph.first[nearest.vertex], self.graph.first[nearest.vertex + 1]):
                step = &self.graph.steps[index]
                if costs[step.head] <= radius and costs[nearest.vertex] + step.cost <= costs[step.head] * TIE:
                    length = nearest.distance + self.lengths[step.arc]
                    if length < self.by_length.distance[step.head]:
                        self.by_length.improve(step.head, length, step.arc)
                        self.by_length.push(Queued(length, step.head))


@cython.final
cdef class Search:
    """One Dijkstra search at a time. It can pause, and starting again costs only what the last one touched."""

    cdef Memory memory
    cdef Graph graph
    cdef double* distance
    cdef int32_t* arrival  # the last arc of the best path to each vertex
    cdef int32_t* touched
    cdef Queued* heap
    cdef int n_touched, queued

    def __init__(self, Graph graph):
        self.memory, self.graph = Memory(), graph
        self.distance = <double*>self.memory.take(graph.size, sizeof(double))
        self.arrival = <int32_t*>self.memory.take(graph.size, sizeof(int32_t))
        self.touched = <int32_t*>self.memory.take(graph.size, sizeof(int32_t))
        self.heap = <Queued*>self.memory.take(graph.n_arcs + graph.size + 2, sizeof(Queued))
        cdef int vertex
        for vertex in range(graph.size):
            self.distance[vertex] = INFINITY

    cdef void start(self, int32_t source) noexcept nogil:
        cdef int index
        for index in range(self.n_touched):
            self.distance[self.touched[index]] = INFINITY
        self.n_touched = self.queued = 0
        self.add_source(source)

    cdef inline void add_source(self, int32_t source) noexcept nogil:
        if self.distance[source] > 0:
            self.improve(source, 0, -1)
            self.push(Queued(0, source))

    cdef double reach(self, int32_t target, int most_touched) noexcept nogil:
        while self.queued and self.heap[0].distance < self.distance[target] and self.n_touched < most_touched:
            self.settle_next()
        return self.distance[target]

    cdef double meet(self, Search back, int32_t target) noexcept nogil:
        """The distance to a target by bidirectional search. The two sides are compared each time they have grown."""
        cdef double least = INFINITY
        cdef int index, size = SHORT_SEARCH // 8
        back.start(target)
        while True:
            while back.queued and back.n_touched < size:
                back.settle_next()
            while self.queued and self.n_touched < size:
                self.settle_next()
            for index in range(back.n_touched):
                least = min(least, self.distance[back.touched[index]] + back.distance[back.touched[index]])
            if not (self.queued and back.queued) or least <= self.heap[0].distance + back.heap[0].distance:
                return least
            size += size // 4

    cdef list path(self, int32_t source, int32_t target):
        self.start(source)
        self.reach(target, INT32_MAX)
        return self.arcs_to(target)

    cdef list arcs_to(self, int32_t target):
        if self.distance[target] == INFINITY:
            return None
        arcs = []
        while self.arrival[target] >= 0:
            arcs.append(self.arrival[target])
            target = self.graph.tails[self.arrival[target]]
        arcs.reverse()
        return arcs

    cdef inline void settle_next(self) noexcept nogil:
        cdef Queued nearest = self.pop()
        cdef int index
        if nearest.distance == self.distance[nearest.vertex]:
            for index in range(self.graph.first[nearest.vertex], self.graph.first[nearest.vertex + 1]):
                self.follow(&self.graph.steps[index], nearest.distance)

    cdef inline void follow(self, const Step* step, double distance) noexcept nogil:
        # A vertex with one way on needs no turn in the queue. Half the vertices of a graph with turns are such.
        cdef const int32_t* first = self.graph.first
        while distance + step.cost < self.distance[step.head]:
            distance += step.cost
            self.improve(step.head, distance, step.arc)
            if first[step.head + 1] - first[step.head] != 1:
                self.push(Queued(distance, step.head))
                return
            step = &self.graph.steps[first[step.head]]

    cdef inline void improve(self, int32_t vertex, double distance, int32_t arc) noexcept nogil:
        rm_check(0 <= vertex < self.graph.size, "a vertex exists")
        if self.distance[vertex] == INFINITY:
            self.touched[self.n_touched] = vertex
            self.n_touched += 1
        self.distance[vertex], self.arrival[vertex] = distance, arc

    cdef inline void push(self, Queued item) noexcept nogil:
        rm_check(self.queued <= self.graph.n_arcs + self.graph.size, "each arc and source queues at most one vertex")
        self.queued += 1
        self.lift(self.queued - 1, item)

    cdef inline void lift(self, int hole, Queued item) noexcept nogil:
        while hole and self.heap[(hole - 1) >> 1].distance > item.distance:
            self.heap[hole] = self.heap[(hole - 1) >> 1]
            hole = (hole - 1) >> 1
        self.heap[hole] = item

    cdef inline Queued pop(self) noexcept nogil:
        # Sinking the hole to a leaf first avoids a branch that the processor cannot predict.
        cdef Queued nearest = self.heap[0]
        cdef int hole = 0, child = 1
        self.queued -= 1
        while child < self.queued:
            child += self.heap[child + 1].distance < self.heap[child].distance
            self.heap[hole] = self.heap[child]
            hole, child = child, 2 * child + 1
        self.lift(hole, self.heap[self.queued])
        return nearest


def round_up(const double[:, ::1] distances, double scale, double noise, int32_t[:, ::1] out):
    """Distances in the search's whole units. An excess below `noise` is an error of floating point.

    A huge one stays below FAR, so that it can still be driven where nothing else can.
    """
    cdef Py_ssize_t row, column
    cdef double most
    with nogil:
        for row in range(distances.shape[0]):
            for column in range(distances.shape[1]):
                most = RM_FAR - (distances[row, column] < INFINITY)
                out[row, column] = <int32_t>min(ceil(distances[row, column] * scale - noise), most)
