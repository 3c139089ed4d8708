"""The tasks near each task: those with the shortest drive to it or from it, in any of their modes."""

cimport cython
from libc.stdint cimport INT32_MAX, int64_t

from routingmo._kernels.instance cimport Instance, rm_arriving, rm_instance, rm_leaving, rm_mode, rm_task

import numpy as np

cdef enum:
    ROWS_AT_ONCE = 128


@cython.final
cdef class Neighbours:
    def __init__(self, Instance instance, int count):
        cdef int n = instance.c.n_tasks, start
        self.count = min(count, n)
        self.table = np.empty((n, self.count), dtype=np.int32)
        for start in range(0, n, ROWS_AT_ONCE):
            keys = np.partition(ranking_keys(instance, start, min(start + ROWS_AT_ONCE, n)), self.count - 1)
            places = np.sort(keys[:, :self.count]) % n
            self.table[start:start + len(keys)] = (places + np.arange(start, start + len(keys))[:, None]) % n
        cdef const int32_t[:, ::1] rows = self.table
        self.rows = &rows[0, 0]


cdef ranking_keys(Instance instance, int start, int stop):
    """Distance times n, plus how far the other task's number is ahead: no two tie, and a task is first in its row."""
    result = np.empty((stop - start, instance.c.n_tasks), dtype=np.int64)
    cdef int64_t[:, ::1] keys = result
    cdef int n = instance.c.n_tasks, task, other
    with nogil:
        for task in range(start, stop):
            find_distances(&instance.c, task, &keys[task - start, 0])
            for other in range(n):
                keys[task - start, other] = keys[task - start, other] * n + other - task + (n if other < task else 0)
    return result


cdef void find_distances(const rm_instance* instance, int32_t task, int64_t* distances) noexcept nogil:
    cdef const rm_task* own = &instance.tasks[task]
    cdef const int32_t* leaving
    cdef const int32_t* arriving
    cdef const rm_mode* other
    cdef int index, mode
    for index in range(instance.n_tasks):
        distances[index] = INT32_MAX
    for mode in range(own.first_mode, own.first_mode + own.modes):
        leaving = rm_leaving(instance, instance.modes[mode].exit)
        arriving = rm_arriving(instance, instance.modes[mode].entry)
        for index in range(instance.depot):
            other = &instance.modes[index]
            distances[other.task] = min(distances[other.task], leaving[other.entry], arriving[other.exit])
    distances[task] = 0
