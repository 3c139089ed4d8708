"""Minimum-cost flow by successive shortest paths. Each search ends at the nearest demand, so most stay local."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.control cimport Halt, rm_random, rm_shuffle
from routingmo._kernels.core.memory cimport Memory

import numpy as np


cdef struct Residual:
    int64_t cost
    int32_t head, room
    int32_t twin  # the residual arc that undoes this one


cdef struct Vertex:
    int64_t potential, distance
    int32_t first  # of its residual arcs, which end at the next vertex's first
    int32_t arrival  # the residual arc by which the search came
    int32_t supply
    bint is_cut_off  # from every demand


cdef struct Queued:
    int64_t distance
    int32_t vertex


def min_cost_flow(tails, heads, costs, capacities, supplies, Halt halt):
    """The flow on each arc. Costs are zero or more, and a demand is a negative supply.

    Supply that can reach no demand stays where it is, as does all that is left at a halt.
    """
    cdef Network network = Network(tails, heads, costs, capacities, supplies)
    cdef int32_t[::1] sources = np.flatnonzero(supplies > 0).astype(np.int32)
    cdef rm_random random = rm_random(0)
    cdef Py_ssize_t index
    with nogil:
        if sources.shape[0]:  # taken in their order on the map, they would push a growing surplus before them
            rm_shuffle(&random, &sources[0], sources.shape[0])
        for index in range(sources.shape[0]):
            while network.vertices[sources[index]].supply > 0 and not halt.flag and network.augment(sources[index]):
                pass
    return network.flows()


@cython.final
cdef class Network:
    cdef Memory memory
    cdef Vertex* vertices
    cdef Residual* arcs
    cdef int32_t* backward  # by the caller's arc: the residual arc whose room is its flow
    cdef int32_t* reached
    cdef Queued* heap
    cdef int n_arcs, n_reached, n_queued

    def __init__(
        self, const int32_t[::1] tails, const int32_t[::1] heads, const int64_t[::1] costs,
        const int32_t[::1] capacities, const int32_t[::1] supplies,
    ):
        cdef int arc, vertex, forward, size = supplies.shape[0]
        self.memory, self.n_arcs = Memory(), tails.shape[0]
        self.vertices = <Vertex*>self.memory.take(size + 1, sizeof(Vertex))
        self.arcs = <Residual*>self.memory.take(2 * self.n_arcs, sizeof(Residual))
        self.backward = <int32_t*>self.memory.take(self.n_arcs, sizeof(int32_t))
        self.reached = <int32_t*>self.memory.take(size, sizeof(int32_t))
        self.heap = <Queued*>self.memory.take(2 * self.n_arcs + 2, sizeof(Queued))
        cdef const int64_t[::1] ends = np.cumsum(np.bincount(np.append(tails, heads), minlength=size), dtype=np.int64)
        for vertex in range(size):
            self.vertices[vertex] = Vertex(0, INT64_MAX, ends[vertex], -1, supplies[vertex], False)
        self.vertices[size].first = 2 * self.n_arcs
        for arc in range(self.n_arcs):
            self.vertices[tails[arc]].first -= 1
            forward = self.vertices[tails[arc]].first
            self.vertices[heads[arc]].first -= 1
            self.backward[arc] = self.vertices[heads[arc]].first
            self.arcs[forward] = Residual(costs[arc], heads[arc], capacities[arc], self.backward[arc])
            self.arcs[self.backward[arc]] = Residual(-costs[arc], tails[arc], 0, forward)

    def flows(self):
        result = np.empty(self.n_arcs, dtype=np.int32)
        cdef int32_t[::1] flows = result
        cdef int arc
        for arc in range(self.n_arcs):
            flows[arc] = self.arcs[self.backward[arc]].room
        return result

    cdef bint augment(self, int source) noexcept nogil:
        """Send one unit to the nearest demand. False if there is no way to any."""
        cdef int index, sink = self.search(source)
        cdef int64_t distance = self.vertices[sink].distance if sink >= 0 else 0
        cdef Vertex* vertex
        cdef Residual* arc
        for index in range(self.n_reached):
            vertex = &self.vertices[self.reached[index]]
            vertex.potential += min(vertex.distance - distance, <int64_t>0)
            vertex.distance, vertex.is_cut_off = INT64_MAX, sink < 0
        if sink < 0:
            return False
        self.vertices[source].supply -= 1
        self.vertices[sink].supply += 1
        while sink != source:
            arc = &self.arcs[self.vertices[sink].arrival]
            arc.room -= 1
            self.arcs[arc.twin].room += 1
            sink = self.arcs[arc.twin].head
        return True

    cdef int search(self, int source) noexcept nogil:
        """Dijkstra's, on costs that the potentials keep from being negative. Returns the demand found, or -1."""
        cdef Queued nearest
        cdef Vertex* tail
        cdef Vertex* head
        cdef int index
        cdef int64_t distance
        self.n_reached = self.n_queued = 0
        self.reach(source, 0, -1)
        while self.n_queued:
            nearest = self.pop()
            tail = &self.vertices[nearest.vertex]
            if nearest.distance > tail.distance:
                continue
            if tail.supply < 0:
                return nearest.vertex
            for index in range(tail.first, tail[1].first):
                if not self.arcs[index].room:
                    continue
                head = &self.vertices[self.arcs[index].head]
                distance = nearest.distance + self.arcs[index].cost + tail.potential - head.potential
                if distance < head.distance and not head.is_cut_off:
                    self.reach(self.arcs[index].head, distance, index)
                    if head.supply < 0 and distance == nearest.distance:
                        return self.arcs[index].head
        return -1

    cdef inline void reach(self, int vertex, int64_t distance, int arrival) noexcept nogil:
        if self.vertices[vertex].distance == INT64_MAX:
            self.reached[self.n_reached], self.n_reached = vertex, self.n_reached + 1
        self.vertices[vertex].distance, self.vertices[vertex].arrival = distance, arrival
        self.n_queued += 1
        cdef int place = self.n_queued
        while place > 1 and self.heap[place >> 1].distance > distance:
            self.heap[place], place = self.heap[place >> 1], place >> 1
        self.heap[place] = Queued(distance, vertex)

    cdef inline Queued pop(self) noexcept nogil:
        cdef Queued top = self.heap[1], last = self.heap[self.n_queued]
        cdef int child = 2
        self.n_queued -= 1
        while child <= self.n_queued:
            child += child < self.n_queued and self.heap[child + 1].distance < self.heap[child].distance
            if self.heap[child].distance >= last.distance:
                break
            self.heap[child >> 1], child = self.heap[child], 2 * child
        self.heap[child >> 1] = last
        return top


def follow_flow(
    int size, const int32_t[::1] tails, const int32_t[::1] heads, flows, const int32_t[::1] sources,
    const int32_t[::1] sinks,
):
    """For each unit that starts at one of `sources`, the index of the one of `sinks` where it ends, or -1."""
    result = np.empty(sources.shape[0], dtype=np.int32)
    cdef int32_t[::1] ends = result, left = flows.copy()
    # Two sets of linked lists by vertex: the arcs with flow that leave it, and the sinks at it.
    cdef int32_t[::1] first_arc = np.full(size, -1, dtype=np.int32), next_arc = np.empty_like(tails)
    cdef int32_t[::1] first_sink = np.full(size, -1, dtype=np.int32), next_sink = np.empty_like(sinks)
    cdef int index, vertex, arc
    for arc in range(tails.shape[0]):
        if left[arc]:
            next_arc[arc], first_arc[tails[arc]] = first_arc[tails[arc]], arc
    for index in range(sinks.shape[0]):
        next_sink[index], first_sink[sinks[index]] = first_sink[sinks[index]], index
    for index in range(sources.shape[0]):
        vertex = sources[index]
        while first_sink[vertex] < 0 <= first_arc[vertex]:
            arc = first_arc[vertex]
            left[arc] -= 1
            if not left[arc]:
                first_arc[vertex] = next_arc[arc]
            vertex = heads[arc]
        ends[index] = first_sink[vertex]
        if ends[index] >= 0:
            first_sink[vertex] = next_sink[ends[index]]
    return result
