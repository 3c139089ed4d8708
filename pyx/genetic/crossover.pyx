"""Crossovers of giant tours. A visit keeps the mode that it has in the parent that gives it."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from routingmo._kernels.core.control cimport rm_below, rm_random
from routingmo._kernels.core.instance cimport Instance, rm_instance
from routingmo._kernels.core.memory cimport Memory

import numpy as np


cpdef enum Crossover:
    PMX, OX, ERX


cdef enum:
    FREE = -1


cdef struct Adjacent:
    # A visit's neighbours in both parents that the child does not have yet.
    int32_t[4] modes
    int count


def cross(
    Instance instance, const int32_t[:, ::1] firsts, const int32_t[:, ::1] seconds, const int64_t[:, ::1] cuts,
    const int64_t[::1] kinds, uint64_t seed=0,
):
    """A child for each row. Under PMX and OX it keeps its first parent from one cut to the other, both included."""
    result = np.empty_like(firsts)
    cdef int32_t[:, ::1] children = result
    cdef Breeder breeder = Breeder(instance, seed)
    cdef Py_ssize_t row
    with nogil:
        for row in range(firsts.shape[0]):
            breeder.take(&firsts[row, 0], &seconds[row, 0], &children[row, 0])
            if kinds[row] == Crossover.ERX:
                breeder.recombine_edges()
            elif kinds[row] == Crossover.OX:
                breeder.cross_in_order(cuts[row, 0], cuts[row, 1])
            else:
                breeder.map_partially(cuts[row, 0], cuts[row, 1])
    return result


@cython.final
cdef class Breeder:
    cdef Memory memory
    cdef const rm_instance* instance
    cdef rm_random random
    cdef const int32_t* first
    cdef const int32_t* second
    cdef int32_t* child
    cdef int32_t* position_of  # by visit: in the child, or FREE
    cdef Adjacent* adjacent  # by visit

    def __init__(self, Instance instance, uint64_t seed):
        self.memory, self.instance, self.random.counter = Memory(), &instance.c, seed
        self.position_of = <int32_t*>self.memory.take(instance.c.n_visits, sizeof(int32_t))
        self.adjacent = <Adjacent*>self.memory.take(instance.c.n_visits, sizeof(Adjacent))

    cdef void take(self, const int32_t* first, const int32_t* second, int32_t* child) noexcept nogil:
        cdef int visit
        self.first, self.second, self.child = first, second, child
        for visit in range(self.instance.n_visits):
            self.position_of[visit], self.adjacent[visit].count = FREE, 0

    cdef inline int32_t visit(self, int32_t mode) noexcept nogil:
        return self.instance.modes[mode].visit

    cdef inline void put(self, int position, int32_t mode) noexcept nogil:
        self.child[position], self.position_of[self.visit(mode)] = mode, position

    cdef void cross_in_order(self, int start, int last) noexcept nogil:
        """The other visits follow in the second parent's order, going round from the second cut."""
        cdef int n = self.instance.n_visits, position, filled = last
        cdef int32_t mode
        for position in range(start, last + 1):
            self.put(position, self.first[position])
        for position in range(last + 1, last + 1 + n):
            mode = self.second[position - n if position >= n else position]
            if self.position_of[self.visit(mode)] == FREE:
                filled = filled + 1 if filled + 1 < n else 0
                self.child[filled] = mode

    cdef void map_partially(self, int start, int last) noexcept nogil:
        """Elsewhere it has the second parent's visit or, if that is taken, the one that it has displaced."""
        cdef int position
        cdef int32_t mode
        for position in range(start, last + 1):
            self.put(position, self.first[position])
        for position in range(self.instance.n_visits):
            if not start <= position <= last:
                mode = self.second[position]
                while self.position_of[self.visit(mode)] != FREE:
                    mode = self.second[self.position_of[self.visit(mode)]]
                self.child[position] = mode

    cdef void recombine_edges(self) noexcept nogil:
        """From a parent's first visit, go on to the neighbour in either parent that has the fewest neighbours left."""
        cdef int n = self.instance.n_visits, position
        self.note_neighbours(self.first)
        self.note_neighbours(self.second)
        self.put(0, self.first[0] if rm_below(&self.random, 2) else self.second[0])
        for position in range(1, n):
            self.put(position, self.follower(self.visit(self.child[position - 1])))

    cdef void note_neighbours(self, const int32_t* tour) noexcept nogil:
        cdef int n = self.instance.n_visits, position
        for position in range(n):
            self.note(self.visit(tour[position]), tour[(position + 1) % n])
            self.note(self.visit(tour[(position + 1) % n]), tour[position])

    cdef inline void note(self, int32_t visit, int32_t neighbour) noexcept nogil:
        self.forget(visit, self.visit(neighbour))
        self.adjacent[visit].modes[self.adjacent[visit].count] = neighbour
        self.adjacent[visit].count += 1

    cdef inline void forget(self, int32_t visit, int32_t neighbour) noexcept nogil:
        cdef Adjacent* adjacent = &self.adjacent[visit]
        cdef int index
        for index in range(adjacent.count):
            if self.visit(adjacent.modes[index]) == neighbour:
                adjacent.count -= 1
                adjacent.modes[index] = adjacent.modes[adjacent.count]
                return

    cdef int32_t follower(self, int32_t visit) noexcept nogil:
        cdef const Adjacent* options = &self.adjacent[visit]
        cdef int index, left, fewest = 5, ties = 0
        cdef int32_t chosen = FREE
        for index in range(options.count):
            self.forget(self.visit(options.modes[index]), visit)
            left = self.adjacent[self.visit(options.modes[index])].count
            if left <= fewest:
                fewest, ties = left, ties + 1 if left == fewest else 1
                chosen = chosen if rm_below(&self.random, ties) else options.modes[index]
        index = rm_below(&self.random, self.instance.n_visits)
        while chosen == FREE:  # a dead end: any visit that is left
            index = index + 1 if index + 1 < self.instance.n_visits else 0
            chosen = self.first[index] if self.position_of[self.visit(self.first[index])] == FREE else FREE
        return chosen
