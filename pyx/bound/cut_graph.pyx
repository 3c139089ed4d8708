"""The graph in which cuts are sought, and lists of sets of its vertices."""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.stdlib cimport free

from routingmo._kernels.core.memory cimport Memory, grow

import numpy as np


@cython.final
cdef class CutGraph:
    def __init__(
        self, int size, const int32_t[::1] tails, const int32_t[::1] heads, const double[::1] weights,
        const double[::1] amounts,
    ):
        cdef int edge, vertex, tail, head, forward, backward
        self.memory, self.size = Memory(), size
        self.first = <int32_t*>self.memory.take(size + 1, sizeof(int32_t))
        self.degree = <double*>self.memory.take(size, sizeof(double))
        self.amount = <double*>self.memory.take(size, sizeof(double))
        for edge in range(tails.shape[0]):
            self.first[tails[edge]] += tails[edge] != heads[edge]
            self.first[heads[edge]] += tails[edge] != heads[edge]
        for vertex in range(size):
            self.first[vertex + 1] += self.first[vertex]
        self.n_arcs = self.first[size]
        self.arcs = <Arc*>self.memory.take(self.n_arcs, sizeof(Arc))
        self.edge_of = <int32_t*>self.memory.take(self.n_arcs, sizeof(int32_t))
        for edge in range(tails.shape[0]):
            tail, head = tails[edge], heads[edge]
            self.amount[tail] += amounts[edge]
            if tail != head:
                forward, backward = self.first[tail] - 1, self.first[head] - 1
                self.first[tail], self.first[head] = forward, backward
                self.arcs[forward] = Arc(weights[edge], amounts[edge], head, backward)
                self.arcs[backward] = Arc(weights[edge], amounts[edge], tail, forward)
                self.edge_of[forward] = self.edge_of[backward] = edge
                self.amount[head] += amounts[edge]
                self.degree[tail] += weights[edge]
                self.degree[head] += weights[edge]

    def crossing(self, const int64_t[::1] firsts, const int32_t[::1] members):
        """For each of some sets, the edges with exactly one end in it."""
        cdef int32_t[::1] set_of = np.full(self.size, -1, dtype=np.int32)
        cdef SetList found = SetList()
        cdef int number, arc
        cdef int64_t index
        with nogil:
            for number in range(firsts.shape[0] - 1):
                for index in range(firsts[number], firsts[number + 1]):
                    set_of[members[index]] = number
                for index in range(firsts[number], firsts[number + 1]):
                    for arc in range(self.first[members[index]], self.first[members[index] + 1]):
                        if set_of[self.arcs[arc].head] != number:
                            found.add(self.edge_of[arc])
                found.close()
        return found.arrays()


@cython.final
cdef class SetList:
    def __dealloc__(self):
        free(self.members)
        free(self.ends)

    cdef int add(self, int member) except -1 nogil:
        if self.n_members == self.room_for_members:
            grow(<void**>&self.members, (2 * self.n_members + 64) * sizeof(int32_t))
            self.room_for_members = 2 * self.n_members + 64
        self.members[self.n_members] = member
        self.n_members += 1
        return 0

    cdef int close(self) except -1 nogil:
        if self.n_sets == self.room_for_sets:
            grow(<void**>&self.ends, (2 * self.n_sets + 64) * sizeof(int64_t))
            self.room_for_sets = 2 * self.n_sets + 64
        self.ends[self.n_sets] = self.n_members
        self.n_sets += 1
        return 0

    cdef tuple arrays(self):
        """Where each set starts, with one more entry for the end, and the members."""
        firsts, members = np.zeros(self.n_sets + 1, dtype=np.int64), np.zeros(self.n_members, dtype=np.int32)
        if self.n_sets:
            firsts[1:] = <int64_t[:self.n_sets]>self.ends
        if self.n_members:
            members[:] = <int32_t[:self.n_members]>self.members
        return firsts, members
