"""Karp's patching: join cycles of visits into one, by exchanging the successors of two visits where it costs least."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.core.instance cimport Instance, rm_between, rm_instance
from routingmo._kernels.graph.neighbours cimport Neighbours, near

import numpy as np

cdef enum:
    NEAREST = 16  # neighbours that are tried until they join nothing more; then all are
    SAMPLE = 256  # visits of each of two cycles that are tried where no neighbours join them


def patch_cycles(Instance instance, Neighbours neighbours, modes, successors, Halt halt):
    """A tour of `modes`, which are of different tasks. `successors` is a permutation of their indices."""
    cdef Cycles cycles = Cycles(instance, neighbours, modes, successors)
    for count in (min(NEAREST, neighbours.count), neighbours.count):
        while not halt.flag and cycles.join_neighbours(count):
            pass
    cycles.join_the_rest(halt)
    return modes[cycles.members(0)]


@cython.final
cdef class Cycles:
    cdef const rm_instance* instance
    cdef Neighbours neighbours
    cdef const int32_t[::1] modes, tasks
    cdef int32_t[::1] index_of  # by task, or -1
    cdef int32_t[::1] successors, predecessors
    cdef int32_t[::1] parents, sizes  # a union-find forest, with a tree for each cycle

    def __init__(self, Instance instance, Neighbours neighbours, modes, successors):
        self.instance, self.neighbours, self.modes = &instance.c, neighbours, modes
        self.tasks = tasks = instance.visits["task"][instance.modes["visit"][modes]].astype(np.int32)
        self.index_of = index_of = np.full(instance.c.n_tasks, -1, dtype=np.int32)
        index_of[tasks] = np.arange(len(modes))
        self.successors, self.predecessors = successors.copy(), np.argsort(successors).astype(np.int32)
        self.parents, self.sizes = np.full_like(successors, -1), np.zeros_like(successors)
        cdef int first, index
        for first in range(len(modes)):
            index = first
            while self.parents[index] < 0:
                self.parents[index], index = first, self.successors[index]
                self.sizes[first] += 1

    cdef members(self, int index):
        result = np.empty(self.sizes[self.root(index)], dtype=np.int32)
        cdef int32_t[::1] members = result
        cdef int position
        for position in range(members.shape[0]):
            members[position], index = index, self.successors[index]
        return result

    cdef bint join_neighbours(self, int count) except -1:
        """Each visit offers its cheapest exchange, and those that still hold are made, the cheapest first."""
        cdef int rank, index, largest = np.argmax(self.sizes), size = self.modes.shape[0]
        cdef int32_t[::1] partners = np.empty(size, dtype=np.int32)
        cdef int64_t[::1] prices = np.full(size, INT64_MAX, dtype=np.int64)
        cdef bint has_joined = False
        with nogil:
            for index in range(size):
                if self.root(index) != largest:
                    self.find_partner(index, count, &partners[index], &prices[index])
        offers = np.flatnonzero(np.less(prices, INT64_MAX))
        cdef const int32_t[::1] order = offers[np.argsort(np.asarray(prices)[offers], kind="stable")].astype(np.int32)
        for rank in range(order.shape[0]):
            index = order[rank]
            if self.root(index) != self.root(partners[index]) and self.price(index, partners[index]) <= prices[index]:
                self.exchange(index, partners[index])
                has_joined = True
        return has_joined

    cdef void find_partner(self, int index, int count, int32_t* partner, int64_t* least) noexcept nogil:
        cdef int rank, other, root = self.root(index)
        cdef int64_t price
        for rank in range(1, count):
            other = self.index_of[near(self.neighbours, self.tasks[index])[rank]]
            if other < 0 or self.root(other) == root:
                continue
            for _ in range(2):
                price = self.price(index, other)
                if price < least[0]:
                    partner[0], least[0] = other, price
                other = self.predecessors[other]

    cdef join_the_rest(self, Halt halt):
        roots = np.flatnonzero(np.equal(self.parents, np.arange(self.modes.shape[0])))
        joined = np.empty(self.modes.shape[0], dtype=np.int32)
        size = 0
        for root in roots[np.argsort(-np.asarray(self.sizes)[roots], kind="stable")]:
            members = self.members(root)
            if size:
                self.join_cheapest(sample(joined[:size], 1 if halt.flag else SAMPLE), sample(members, SAMPLE))
            joined[size:size + len(members)] = members
            size += len(members)

    cdef void join_cheapest(self, const int32_t[:] ones, const int32_t[:] others) noexcept:
        cdef int one, other, best_one = 0, best_other = 0
        cdef int64_t price, least = INT64_MAX
        for one in range(ones.shape[0]):
            for other in range(others.shape[0]):
                price = self.price(ones[one], others[other])
                if price < least:
                    least, best_one, best_other = price, ones[one], others[other]
        self.exchange(best_one, best_other)

    cdef inline int64_t price(self, int one, int other) noexcept nogil:
        cdef int32_t a = self.modes[one], after_a = self.modes[self.successors[one]]
        cdef int32_t b = self.modes[other], after_b = self.modes[self.successors[other]]
        cdef int64_t old = rm_between(self.instance, a, after_a) + rm_between(self.instance, b, after_b)
        return rm_between(self.instance, a, after_b) + rm_between(self.instance, b, after_a) - old

    cdef void exchange(self, int one, int other) noexcept nogil:
        self.successors[one], self.successors[other] = self.successors[other], self.successors[one]
        self.predecessors[self.successors[one]], self.predecessors[self.successors[other]] = one, other
        one, other = self.root(one), self.root(other)
        if self.sizes[one] < self.sizes[other]:
            one, other = other, one
        self.parents[other] = one
        self.sizes[one] += self.sizes[other]

    cdef inline int root(self, int index) noexcept nogil:
        while self.parents[index] != index:
            self.parents[index] = self.parents[self.parents[index]]
            index = self.parents[index]
        return index


cdef sample(items, int most):
    return items[::1 + (len(items) - 1) // most]
