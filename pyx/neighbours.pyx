"""The owners near each owner: those with the shortest drive to it or from it, in any of their modes."""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t

from routingmo._kernels.instance cimport Instance, rm_arriving, rm_instance, rm_leaving, rm_task

import numpy as np

cdef enum:
    ROWS_AT_ONCE = 128


@cython.final
cdef class Neighbours:
    def __init__(self, Instance instance, int count):
        cdef int n = instance.c.n_owners, start
        self.count = min(count, n)
        self.table = np.empty((n, self.count), dtype=np.int32)
        for start in range(0, n, ROWS_AT_ONCE):
            keys = np.partition(ranking_keys(instance, start, min(start + ROWS_AT_ONCE, n)), self.count - 1)
            places = np.sort(keys[:, :self.count]) % n
            self.table[start:start + len(keys)] = (places + np.arange(start, start + len(keys))[:, None]) % n
        cdef const int32_t[:, ::1] rows = self.table
        self.rows = &rows[0, 0]


cdef ranking_keys(Instance instance, int start, int stop):
    """Distance times n, plus how far the other's number is ahead: no two tie, and each is first in its row."""
    result = np.empty((stop - start, instance.c.n_owners), dtype=np.int64)
    cdef int64_t[:, ::1] keys = result
    cdef int n = instance.c.n_owners, task, other
    with nogil:
        for task in range(start, stop):
            find_distances(&instance.c, task, &keys[task - start, 0])
            for other in range(n):
                keys[task - start, other] = keys[task - start, other] * n + other - task + (n if other < task else 0)
    return result


cdef void find_distances(const rm_instance* instance, int32_t owner, int64_t* distances) noexcept nogil:
    """All tasks of an owner have the same modes, so the first stands for it."""
    cdef const rm_task* own = &instance.tasks[instance.first_tasks[owner]]
    cdef const rm_task* other
    cdef const int32_t* leaving
    cdef const int32_t* arriving
    cdef int index, mode, its_mode
    for index in range(instance.n_owners):
        distances[index] = INT32_MAX
    for mode in range(own.first_mode, own.first_mode + own.modes):
        leaving = rm_leaving(instance, instance.modes[mode].exit)
        arriving = rm_arriving(instance, instance.modes[mode].entry)
        for index in range(instance.n_owners):
            other = &instance.tasks[instance.first_tasks[index]]
            for its_mode in range(other.first_mode, other.first_mode + other.modes):
                distances[index] = min(
                    distances[index], leaving[instance.modes[its_mode].entry], arriving[instance.modes[its_mode].exit]
                )
    distances[owner] = 0
