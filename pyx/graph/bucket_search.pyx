"""Many searches of one graph in the search's whole units, by Dijkstra's algorithm with Dial's buckets.

A bucket spans several distances, and its vertices are scanned in the order of their arrival. One that then improves is
queued again, so the distances are the shortest all the same.
"""

cimport cython
from libc.stdint cimport INT32_MAX, int32_t

from routingmo._kernels.core.instance cimport RM_FAR, rm_check
from routingmo._kernels.core.memory cimport Memory

import numpy as np

BUCKETS_TO_AN_ARC = 4  # of the median cost

cdef enum:
    N_BUCKETS = 1024  # in a ring; a vertex that lies farther ahead waits in the last

cdef struct Arc:
    int32_t head, cost

# A vertex, or the head of a bucket's circular list. A vertex that is not queued is its own neighbour.
cdef struct Label:
    int32_t distance, previous, next
    int32_t first_arc


@cython.final
cdef class BucketGraph:
    """Its first `n_targets` vertices are the targets. Read-only once built, so several threads may search it."""

    cdef Memory memory
    cdef int size, n_targets
    cdef int shift  # a bucket spans two to this power of units
    cdef int32_t* first  # arcs[first[v]:first[v + 1]] leave vertex v
    cdef Arc* arcs
    cdef list idle  # searches, which take long to set up

    def __init__(self, int size, int n_targets, const int32_t[::1] tails, const int32_t[::1] heads, costs):
        cdef const int32_t[::1] cost = costs
        cdef int arc, vertex
        self.memory, self.size, self.n_targets, self.idle = Memory(), size, n_targets, []
        usual = np.median(costs[costs > 0]) if costs.any() else 0
        self.shift = int(usual / BUCKETS_TO_AN_ARC / 2).bit_length()
        self.first = <int32_t*>self.memory.take(size + 2, sizeof(int32_t))
        self.arcs = <Arc*>self.memory.take(tails.shape[0], sizeof(Arc))
        for arc in range(tails.shape[0]):
            self.first[tails[arc] + 2] += 1
        for vertex in range(size):
            self.first[vertex + 2] += self.first[vertex + 1]
        for arc in range(tails.shape[0]):
            self.arcs[self.first[tails[arc] + 1]] = Arc(heads[arc], cost[arc])
            self.first[tails[arc] + 1] += 1

    def table(self, const int32_t[::1] sources):
        """The distance from each source to each target, which is FAR where there is no way."""
        table = np.empty((sources.shape[0], self.n_targets), dtype=np.int32)
        cdef int32_t[:, ::1] out = table
        cdef Search search = self.take_search()
        cdef Py_ssize_t row, target
        with nogil:
            for row in range(sources.shape[0]):
                search.run(sources[row], INT32_MAX)
                for target in range(self.n_targets):
                    out[row, target] = search.labels[target].distance
        self.idle.append(search)
        return table

    def nearest(self, const int32_t[::1] sources, int count):
        """From each source, about the `count` nearest targets, followed by -1, and the drives to them.

        A search stops within a bucket, so the last few drives may not be the shortest.
        """
        found = np.full((sources.shape[0], count), -1, dtype=np.int32)
        drives = np.zeros((sources.shape[0], count), dtype=np.int32)
        cdef int32_t[:, ::1] found_rows = found, drive_rows = drives
        cdef Search search = self.take_search()
        cdef Py_ssize_t row, column, index
        cdef int32_t vertex
        with nogil:
            for row in range(sources.shape[0]):
                search.run(sources[row], count)
                column = 0
                for index in range(search.n_touched):
                    vertex = search.touched[index]
                    if vertex < self.n_targets and search.labels[vertex].next == vertex:
                        found_rows[row, column], drive_rows[row, column] = vertex, search.labels[vertex].distance
                        column += 1
        self.idle.append(search)
        return found, drives

    cdef Search take_search(self):
        return self.idle.pop() if self.idle else Search(self)


@cython.final
cdef class Search:
    """Starting again costs only what the last search touched."""

    cdef Memory memory
    cdef const Arc* arcs
    cdef Label* labels  # by vertex, then one that ends the last vertex's arcs, then by bucket
    cdef int32_t* touched
    cdef int n_touched, n_targets, first_bucket, shift

    def __init__(self, BucketGraph graph):
        cdef int index
        self.memory, self.arcs, self.first_bucket = Memory(), graph.arcs, graph.size + 1
        self.n_targets, self.shift = graph.n_targets, graph.shift
        self.labels = <Label*>self.memory.take(self.first_bucket + N_BUCKETS, sizeof(Label))
        self.touched = <int32_t*>self.memory.take(graph.size + 1, sizeof(int32_t))
        for index in range(self.first_bucket + N_BUCKETS):
            self.labels[index] = Label(RM_FAR, index, index, graph.first[min(index, graph.size)])

    cdef void clear(self) noexcept nogil:
        cdef int index
        for index in range(self.n_touched):
            self.labels[self.touched[index]].distance = RM_FAR
            unlink(self.labels, self.touched[index])

    cdef void run(self, int32_t source, int count) noexcept nogil:
        """Search until targets have been scanned `count` times, or the queue is empty."""
        cdef Label* labels = self.labels
        cdef int32_t vertex, head, distance, reached
        cdef int index, bucket = 0, queued = 1, n_touched = 1, found = 0
        cdef int first_bucket = self.first_bucket, shift = self.shift, n_targets = self.n_targets
        rm_check(0 <= source < first_bucket - 1, "a vertex exists")
        self.clear()
        self.touched[0], labels[source].distance = source, 0
        append(labels, first_bucket, source)
        while queued and found < count:
            vertex = labels[first_bucket + (bucket & (N_BUCKETS - 1))].next
            if vertex >= first_bucket:
                bucket += 1
                continue
            unlink(labels, vertex)
            distance, queued, found = labels[vertex].distance, queued - 1, found + (vertex < n_targets)
            for index in range(labels[vertex].first_arc, labels[vertex + 1].first_arc):
                head, reached = self.arcs[index].head, min(distance + self.arcs[index].cost, RM_FAR - 1)
                if reached < labels[head].distance:
                    self.touched[n_touched] = head
                    n_touched += labels[head].distance == RM_FAR
                    labels[head].distance, queued = reached, queued + (labels[head].next == head)
                    unlink(labels, head)
                    append(labels, first_bucket + slot_of(reached >> shift, bucket), head)
        self.n_touched = n_touched


cdef inline int slot_of(int wanted, int current) noexcept nogil:
    """A bucket's place in the ring, which holds only the current one and those that follow it."""
    return min(max(wanted, current), current + N_BUCKETS - 1) & (N_BUCKETS - 1)


cdef inline void unlink(Label* labels, int32_t vertex) noexcept nogil:
    cdef int32_t before = labels[vertex].previous, after = labels[vertex].next
    labels[before].next, labels[after].previous = after, before
    labels[vertex].previous = labels[vertex].next = vertex


cdef inline void append(Label* labels, int32_t bucket, int32_t vertex) noexcept nogil:
    cdef int32_t last = labels[bucket].previous
    labels[vertex].previous, labels[vertex].next = last, bucket
    labels[last].next = labels[bucket].previous = vertex
