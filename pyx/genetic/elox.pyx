"""ELOX, the crossover of Lacomme, Prins and Ramdane-Chérif for tours of several days. For one day it is LOX."""

cimport cython
from libc.stdint cimport int32_t, uint64_t

from routingmo._kernels.core.instance cimport NO_VISIT, Instance, choice_at, rm_instance, rm_visit, visit_of
from routingmo._kernels.core.memory cimport Memory

import numpy as np


@cython.final
cdef class Elox:
    cdef Memory memory
    cdef Instance compiled
    cdef const rm_instance* instance
    cdef uint64_t* days_of  # by choice: a bit for each day
    cdef uint64_t* done  # by task: its days in the child so far
    cdef int32_t* lists  # [day][place]: the parents' modes that the child has on that day
    cdef int32_t* sizes  # by day

    def __init__(self, Instance instance):
        self.memory, self.compiled, self.instance = Memory(), instance, &instance.c
        self.days_of = <uint64_t*>self.memory.take(len(instance.choices), sizeof(uint64_t))
        self.done = <uint64_t*>self.memory.take(instance.c.n_tasks, sizeof(uint64_t))
        self.lists = <int32_t*>self.memory.take(instance.c.n_days * instance.c.n_tasks, sizeof(int32_t))
        self.sizes = <int32_t*>self.memory.take(instance.c.n_days, sizeof(int32_t))
        cdef int choice, day
        for choice in range(len(instance.choices)):
            for day in range(instance.c.n_days):
                self.days_of[choice] |= <uint64_t>(choice_at(self.instance, choice)[day] != NO_VISIT) << day

    def cross(self, const int32_t[::1] first, const int32_t[::1] second, int start, int last):
        """The child, as a table of one tour. It keeps `first` from one cut to the other, both included."""
        result = np.empty((1, first.shape[0]), dtype=np.int32)
        cdef int32_t[:, ::1] child = result
        cdef int position
        with nogil:
            for position in range(start, last + 1):
                self.add(first[position])
            for position in range(second.shape[0]):
                self.add(second[position])
            self.write(&child[0, 0])
        return result

    cdef void add(self, int32_t mode) noexcept nogil:
        """On its own day or else the earliest that a choice allows. A task that has all its days allows none."""
        cdef const rm_visit* visit = visit_of(self.instance, mode)
        cdef uint64_t done = self.done[visit.task], allowed = 0
        cdef int choice, day = 0
        for choice in range(self.instance.first_choices[visit.task], self.instance.first_choices[visit.task + 1]):
            if self.days_of[choice] & done == done:
                allowed |= self.days_of[choice] & ~done
        if not allowed:
            return
        if allowed >> visit.day & 1:
            day = visit.day
        while not allowed >> day & 1:
            day += 1
        self.done[visit.task] |= <uint64_t>1 << day
        self.lists[day * self.instance.n_tasks + self.sizes[day]] = mode
        self.sizes[day] += 1

    cdef void write(self, int32_t* child) noexcept nogil:
        """Only now are a task's days known, and with them its visits. This leaves all ready for the next child."""
        cdef const rm_visit* visit
        cdef int day, place, choice
        cdef int32_t mode
        for day in range(self.instance.n_days):
            for place in range(self.sizes[day]):
                mode = self.lists[day * self.instance.n_tasks + place]
                visit = visit_of(self.instance, mode)
                choice = self.instance.first_choices[visit.task]
                while self.days_of[choice] != self.done[visit.task]:
                    choice += 1
                child[0] = self.instance.visits[choice_at(self.instance, choice)[day]].first_mode
                child[0] += mode - visit.first_mode
                child += 1
            self.sizes[day] = 0
        for place in range(self.instance.n_tasks):
            self.done[place] = 0
