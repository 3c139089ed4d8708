"""The tasks near each task: those with the shortest drive to it or from it, in any of their modes."""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t

from routingmo._kernels.core.instance cimport (
    Instance, is_rich, rm_arriving, rm_between, rm_instance, rm_visit, visit_of,
)
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.core.near_table cimport RM_BUCKET_SIZE, rm_bucket
from routingmo._kernels.core.rich cimport rich_of, rm_service, rm_window

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from routingmo._kernels.graph.kd_tree import KdTree

ROWS_AT_ONCE = 512

cdef enum:
    WAITING_A_DRIVE = 5  # units of waiting that keep two tasks as far apart as one of driving, after Vidal and others


@cython.final
cdef class Neighbours:
    def __init__(self, Instance instance, int count, int threads=1):
        self.count = min(count, instance.c.n_tasks)
        self.table = (nearest_points if instance.c.points else nearest_drives)(instance, self.count, threads)
        cdef const int32_t[:, ::1] rows = self.table
        self.rows = &rows[0, 0]


def nearest_points(Instance instance, int count, int threads):
    modes = instance.visits["first_mode"][instance.first_visits[:instance.c.n_tasks]]
    return KdTree(instance.distances.points[instance.modes["entry"][modes]]).nearest(count, threads)


def nearest_drives(Instance instance, int count, int threads):
    table, by_entry = np.empty((instance.c.n_tasks, count), dtype=np.int32), tasks_by_entry(instance)
    with ThreadPoolExecutor(threads) as pool:
        starts = range(0, len(table), ROWS_AT_ONCE)
        list(pool.map(lambda start: Ranking(instance, count, *by_entry).fill(table, start), starts))
    return table


cdef tasks_by_entry(Instance instance):
    """Where each entry's tasks start in the second array."""
    modes = instance.modes[:instance.c.first_site]
    pairs = modes["entry"].astype(np.int64) * INT32_MAX + instance.visits["task"][modes["visit"]]
    entries, tasks = np.divmod(np.unique(pairs), INT32_MAX)
    return np.searchsorted(entries, np.arange(instance.c.n_entries + 1)).astype(np.int32), tasks.astype(np.int32)


@cython.final
cdef class Ranking:
    cdef Memory memory
    cdef const rm_instance* instance
    cdef const int32_t[::1] first_at, tasks_at
    cdef int32_t* seen_by  # by task: the last that listed it, plus one
    cdef int32_t* drives  # by task: the shortest to it from that one
    cdef int32_t* listed
    # The least keys so far, in order. A key is the distance times n, plus how far the other's number is ahead:
    # no two tie, and each task is first in its own row.
    cdef int64_t* keys
    cdef int count, n_listed

    def __init__(self, Instance instance, int count, first_at, tasks_at):
        self.memory, self.instance, self.count = Memory(), &instance.c, count
        self.first_at, self.tasks_at = first_at, tasks_at
        self.seen_by = <int32_t*>self.memory.take(instance.c.n_tasks, sizeof(int32_t))
        self.drives = <int32_t*>self.memory.take(instance.c.n_tasks, sizeof(int32_t))
        self.listed = <int32_t*>self.memory.take(instance.c.n_tasks, sizeof(int32_t))
        self.keys = <int64_t*>self.memory.take(count, sizeof(int64_t))

    def fill(self, int32_t[:, ::1] table, int start):
        cdef int n = self.instance.n_tasks, stop = min(start + ROWS_AT_ONCE, n), task, rank
        with nogil:
            for task in range(start, stop):
                self.rank(task)
                for rank in range(self.count):
                    table[task, rank] = (self.keys[rank] + task) % n

    cdef void rank(self, int32_t task) noexcept nogil:
        """A near table names the candidates. Others only fill a row that would be short."""
        cdef int index, other, n = self.instance.n_tasks
        for index in range(self.count):
            self.keys[index] = INT64_MAX if index else 0
        self.seen_by[task] = task + 1
        if self.instance.near:
            self.offer_near(task)
        for index in range(1, n):
            if self.instance.near and self.keys[self.count - 1] < INT64_MAX:
                break
            other = task + index - (n if task + index >= n else 0)
            if self.seen_by[other] != task + 1:
                self.offer(task, other, apart(self.instance, task, other))

    cdef void offer_near(self, int32_t task) noexcept nogil:
        """Each drive back would miss the cache. With two modes, the drives from both ends tell as much."""
        cdef const rm_visit* own = first_stop(self.instance, task)
        cdef int index, other
        self.n_listed = 0
        for index in range(own.first_mode, own.first_mode + own.n_modes):
            self.list_row(task, self.instance.modes[index].exit)
        for index in range(self.n_listed):
            other = self.listed[index]
            self.offer(task, other, self.drives[other] if own.n_modes > 1 else apart(self.instance, task, other))

    cdef void list_row(self, int32_t task, size_t exit) noexcept nogil:
        cdef const rm_bucket* buckets = self.instance.near.buckets + exit * self.instance.near.n_buckets
        cdef int slot, index, entry, other
        for slot in range(self.instance.near.n_buckets * RM_BUCKET_SIZE):
            entry = buckets[slot // RM_BUCKET_SIZE].entries[slot % RM_BUCKET_SIZE] - 1
            if entry < 0:
                continue
            for index in range(self.first_at[entry], self.first_at[entry + 1]):
                other = self.tasks_at[index]
                if self.seen_by[other] != task + 1:
                    self.seen_by[other], self.drives[other] = task + 1, INT32_MAX
                    self.listed[self.n_listed], self.n_listed = other, self.n_listed + 1
                self.drives[other] = min(
                    self.drives[other], buckets[slot // RM_BUCKET_SIZE].distances[slot % RM_BUCKET_SIZE]
                )

    cdef inline void offer(self, int32_t task, int32_t other, int64_t drive) noexcept nogil:
        cdef int n = self.instance.n_tasks, place = self.count - 1
        cdef int64_t key = drive * n + other - task + (n if other < task else 0)
        if key < self.keys[place]:
            while self.keys[place - 1] > key:
                self.keys[place], place = self.keys[place - 1], place - 1
            self.keys[place] = key


cdef inline const rm_visit* first_stop(const rm_instance* instance, int32_t task) noexcept nogil:
    """All visits of a task have the same modes, so the first stands for it."""
    return &instance.visits[instance.first_visits[task]]


cdef inline int64_t apart(const rm_instance* instance, int32_t task, int32_t other) noexcept nogil:
    cdef const rm_visit* own = first_stop(instance, task)
    cdef const rm_visit* its = first_stop(instance, other)
    cdef int64_t there, back, least = INT32_MAX
    cdef int mode, its_mode
    for mode in range(own.first_mode, own.first_mode + own.n_modes):
        for its_mode in range(its.first_mode, its.first_mode + its.n_modes):
            if instance.near:
                back = rm_between(instance, its_mode, mode)
            else:  # along a row, which is in the cache
                back = rm_arriving(instance, instance.modes[mode].entry)[instance.modes[its_mode].exit]
            there = rm_between(instance, mode, its_mode)
            if is_rich(instance):
                there, back = with_clock(instance, mode, there, its_mode), with_clock(instance, its_mode, back, mode)
            least = min(least, there, back)
    return least


cdef inline int64_t with_clock(const rm_instance* instance, int32_t mode, int64_t drive, int32_t next) noexcept nogil:
    """A drive between two modes, with the waiting or lateness that no timetable avoids."""
    cdef const rm_service* services = rich_of(instance).types.services
    cdef const rm_window* own = rich_of(instance).windows + services[mode].first_window
    cdef const rm_window* its = rich_of(instance).windows + services[next].first_window
    cdef int64_t passed = services[mode].cost + visit_of(instance, mode).time + drive
    cdef int64_t wait = its.open - own[services[mode].n_windows - 1].close - passed
    cdef int64_t late = own.open + passed - its[services[next].n_windows - 1].close
    return drive + max(wait, <int64_t>0) // WAITING_A_DRIVE + max(late, <int64_t>0)
