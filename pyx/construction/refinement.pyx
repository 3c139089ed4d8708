"""Annealing of a partition: a short border, no district beyond its limits, and each in one piece."""

cimport cython
from libc.math cimport log
from libc.stdint cimport int64_t, uint64_t

from routingmo._kernels.core.control cimport Halt, rm_below, rm_random, rm_uniform
from routingmo._kernels.core.instance cimport rm_contact

import numpy as np

cdef enum:
    FARTHEST = 48  # vertices that are searched to tell whether a piece has another way to its district


@cython.final
cdef class Refinement:
    """A move takes a vertex to the district of a neighbour, with any small pieces that only it held to its own."""

    cdef const int64_t[::1] firsts
    cdef const rm_contact[::1] contacts
    cdef const double[:, ::1] needs, limits  # by vertex and by district, for each resource
    cdef const double[::1] weights  # of the square of the share by which a district exceeds its limit, by resource
    cdef int64_t[::1] districts, sizes
    cdef double[:, ::1] used
    cdef int64_t[::1] marks  # by vertex: the last search that reached it
    cdef int64_t search, first_search  # the latest, and the first of this move
    cdef int64_t[::1] moving  # the vertices of a move, and after them those of the search in hand
    cdef Py_ssize_t n_moving
    cdef double[::1] moved  # what the vertices of a move need
    cdef rm_random random

    def __init__(self, firsts, contacts, needs, limits, weights, districts, uint64_t seed):
        """`districts` has that of each vertex, and is changed in place."""
        self.firsts, self.contacts, self.needs, self.limits = firsts, contacts, needs, limits
        self.weights, self.districts, self.random.counter = weights, districts, seed
        self.sizes = np.bincount(districts, minlength=len(limits))
        self.used = np.column_stack([np.bincount(districts, column, len(limits)) for column in needs.T])
        self.marks, self.moving = np.zeros_like(districts), np.zeros_like(districts)
        self.moved = np.zeros(len(weights))

    @property
    def energy(self):
        """The border, and the penalties for the limits."""
        districts, contacts = np.asarray(self.districts), np.asarray(self.contacts)
        is_cut = districts.repeat(np.diff(self.firsts)) != districts[contacts["task"]]
        beyond = np.maximum(np.divide(self.used, self.limits) - 1, 0)
        return contacts["price"][is_cut].sum() / 2 + (beyond**2 @ self.weights).sum()

    def anneal(self, int sweeps, double hot, double cold, Halt halt):
        """A sweep offers each vertex the district of one of its neighbours."""
        cdef Py_ssize_t sweep, vertex, degree, beside
        cdef double temperature
        with nogil:
            for sweep in range(sweeps):
                temperature = hot * (cold / hot) ** (sweep / max(sweeps - 1.0, 1))
                for vertex in range(0 if halt.flag else self.districts.shape[0]):
                    degree = self.firsts[vertex + 1] - self.firsts[vertex]
                    if not degree:
                        continue
                    beside = self.contacts[self.firsts[vertex] + rm_below(&self.random, degree)].task
                    if self.districts[beside] != self.districts[vertex]:
                        self.try_move(vertex, self.districts[beside], -temperature * log(rm_uniform(&self.random)))

    cdef void try_move(self, Py_ssize_t vertex, Py_ssize_t new, double threshold) noexcept nogil:
        cdef Py_ssize_t index, resource, old = self.districts[vertex]
        if not self.gather(vertex) or self.n_moving == self.sizes[old]:
            return
        cdef double change = 0
        self.moved[:] = 0
        for index in range(self.n_moving):
            change += self.relabel(self.moving[index], new)
            for resource in range(self.moved.shape[0]):
                self.moved[resource] += self.needs[self.moving[index], resource]
        if change + self.penalty_change(old, -1) + self.penalty_change(new, 1) >= threshold:
            for index in range(self.n_moving):
                self.districts[self.moving[index]] = old
            return
        self.sizes[old] -= self.n_moving
        self.sizes[new] += self.n_moving
        for resource in range(self.moved.shape[0]):
            self.used[old, resource] -= self.moved[resource]
            self.used[new, resource] += self.moved[resource]

    cdef inline int64_t relabel(self, Py_ssize_t vertex, Py_ssize_t new) noexcept nogil:
        """Returns the change in the border."""
        cdef int64_t index, beside, change = 0
        for index in range(self.firsts[vertex], self.firsts[vertex + 1]):
            beside = self.districts[self.contacts[index].task]
            change += self.contacts[index].price * (<int>(beside == self.districts[vertex]) - <int>(beside == new))
        self.districts[vertex] = new
        return change

    cdef inline double penalty_change(self, Py_ssize_t district, int sign) noexcept nogil:
        cdef double before, after, change = 0
        cdef Py_ssize_t resource
        for resource in range(self.moved.shape[0]):
            before = self.used[district, resource] / self.limits[district, resource] - 1
            after = before + sign * self.moved[resource] / self.limits[district, resource]
            change += self.weights[resource] * (max(after, 0) ** 2 - max(before, 0) ** 2)
        return change

    cdef bint gather(self, Py_ssize_t vertex) noexcept nogil:
        """List what must move with a vertex. False if its district might fall in two.

        Its neighbours are searched from in turn. The piece of the first that is large stays, and so does each that
        meets it. If none is large, the last stays.
        """
        cdef Py_ssize_t index, start, size, last_size = 0
        cdef bint has_rest = False
        self.search = self.first_search = self.search + 1
        self.marks[vertex], self.moving[0], self.n_moving = self.search, vertex, 1
        for index in range(self.firsts[vertex], self.firsts[vertex + 1]):
            start = self.contacts[index].task
            if self.districts[start] != self.districts[vertex] or self.marks[start] >= self.first_search:
                continue
            size = self.piece(start)
            if size >= FARTHEST:
                if has_rest:
                    return False
                has_rest = True
            elif size:
                self.n_moving, last_size = self.n_moving + size, size
        if not has_rest:
            self.n_moving -= last_size
        return True

    cdef Py_ssize_t piece(self, Py_ssize_t start) noexcept nogil:
        """Search a district from a vertex, and count those found. 0 if it meets an earlier search of this move."""
        cdef Py_ssize_t index, other, head = self.n_moving, tail = head + 1
        self.search += 1
        self.marks[start], self.moving[head] = self.search, start
        while head < tail < self.n_moving + FARTHEST:
            for index in range(self.firsts[self.moving[head]], self.firsts[self.moving[head] + 1]):
                other = self.contacts[index].task
                if self.districts[other] != self.districts[start]:
                    continue
                if self.first_search < self.marks[other] < self.search:
                    return 0
                if self.marks[other] < self.first_search:
                    self.marks[other], self.moving[tail], tail = self.search, other, tail + 1
            head += 1
        return tail - self.n_moving
