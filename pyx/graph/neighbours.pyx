"""The owners near each owner: those with the shortest drive to it or from it, in any of their modes."""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t

from routingmo._kernels.core.instance cimport Instance, rm_arriving, rm_between, rm_instance, rm_task
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.core.near_table cimport RM_BUCKET_SIZE, RM_BUCKETS, rm_bucket

from concurrent.futures import ThreadPoolExecutor

import numpy as np

ROWS_AT_ONCE = 512


@cython.final
cdef class Neighbours:
    def __init__(self, Instance instance, int count, int threads=1):
        n = instance.c.n_owners
        self.count = min(count, n)
        self.table = np.empty((n, self.count), dtype=np.int32)
        by_entry = owners_by_entry(instance)
        with ThreadPoolExecutor(threads) as pool:
            starts = range(0, n, ROWS_AT_ONCE)
            list(pool.map(lambda start: Ranking(instance, self.count, *by_entry).fill(self.table, start), starts))
        cdef const int32_t[:, ::1] rows = self.table
        self.rows = &rows[0, 0]


cdef owners_by_entry(Instance instance):
    """Where each entry's owners start in the second array."""
    tasks, entries = instance.modes[:instance.c.first_site, :2].T.astype(np.int64)
    entries, owners = np.divmod(np.unique(entries * INT32_MAX + instance.tasks[tasks, 6]), INT32_MAX)
    return np.searchsorted(entries, np.arange(instance.c.n_entries + 1)).astype(np.int32), owners.astype(np.int32)


@cython.final
cdef class Ranking:
    cdef Memory memory
    cdef const rm_instance* instance
    cdef const int32_t[::1] first_at, owners_at
    cdef int32_t* seen_by  # by owner: the last that listed it, plus one
    cdef int32_t* drives  # by owner: the shortest to it from that one
    cdef int32_t* listed
    # The least keys so far, in order. A key is the distance times n, plus how far the other's number is ahead:
    # no two tie, and each owner is first in its own row.
    cdef int64_t* keys
    cdef int count, n_listed

    def __init__(self, Instance instance, int count, first_at, owners_at):
        self.memory, self.instance, self.count = Memory(), &instance.c, count
        self.first_at, self.owners_at = first_at, owners_at
        self.seen_by = <int32_t*>self.memory.take(instance.c.n_owners, sizeof(int32_t))
        self.drives = <int32_t*>self.memory.take(instance.c.n_owners, sizeof(int32_t))
        self.listed = <int32_t*>self.memory.take(instance.c.n_owners, sizeof(int32_t))
        self.keys = <int64_t*>self.memory.take(count, sizeof(int64_t))

    def fill(self, int32_t[:, ::1] table, int start):
        cdef int n = self.instance.n_owners, stop = min(start + ROWS_AT_ONCE, n), owner, rank
        with nogil:
            for owner in range(start, stop):
                self.rank(owner)
                for rank in range(self.count):
                    table[owner, rank] = (self.keys[rank] + owner) % n

    cdef void rank(self, int32_t owner) noexcept nogil:
        """A near table names the candidates. Others only fill a row that would be short."""
        cdef int index, other, n = self.instance.n_owners
        for index in range(self.count):
            self.keys[index] = INT64_MAX if index else 0
        self.seen_by[owner] = owner + 1
        if self.instance.near:
            self.offer_near(owner)
        for index in range(1, n):
            if self.instance.near and self.keys[self.count - 1] < INT64_MAX:
                break
            other = owner + index - (n if owner + index >= n else 0)
            if self.seen_by[other] != owner + 1:
                self.offer(owner, other, apart(self.instance, owner, other))

    cdef void offer_near(self, int32_t owner) noexcept nogil:
        """Each drive back would miss the cache. A task with two modes has drives from both ends, which tell as much."""
        cdef const rm_task* own = first_task(self.instance, owner)
        cdef int index, other
        self.n_listed = 0
        for index in range(own.first_mode, own.first_mode + own.modes):
            self.list_row(owner, self.instance.near.buckets + <size_t>self.instance.modes[index].exit * RM_BUCKETS)
        for index in range(self.n_listed):
            other = self.listed[index]
            self.offer(owner, other, self.drives[other] if own.modes > 1 else apart(self.instance, owner, other))

    cdef void list_row(self, int32_t owner, const rm_bucket* buckets) noexcept nogil:
        cdef int slot, index, entry, other
        for slot in range(RM_BUCKETS * RM_BUCKET_SIZE):
            entry = buckets[slot // RM_BUCKET_SIZE].entries[slot % RM_BUCKET_SIZE] - 1
            if entry < 0:
                continue
            for index in range(self.first_at[entry], self.first_at[entry + 1]):
                other = self.owners_at[index]
                if self.seen_by[other] != owner + 1:
                    self.seen_by[other], self.drives[other] = owner + 1, INT32_MAX
                    self.listed[self.n_listed], self.n_listed = other, self.n_listed + 1
                self.drives[other] = min(
                    self.drives[other], buckets[slot // RM_BUCKET_SIZE].distances[slot % RM_BUCKET_SIZE]
                )

    cdef inline void offer(self, int32_t owner, int32_t other, int64_t drive) noexcept nogil:
        cdef int n = self.instance.n_owners, place = self.count - 1
        cdef int64_t key = drive * n + other - owner + (n if other < owner else 0)
        if key < self.keys[place]:
            while self.keys[place - 1] > key:
                self.keys[place], place = self.keys[place - 1], place - 1
            self.keys[place] = key


cdef inline const rm_task* first_task(const rm_instance* instance, int32_t owner) noexcept nogil:
    """All tasks of an owner have the same modes, so the first stands for it."""
    return &instance.tasks[instance.first_tasks[owner]]


cdef inline int64_t apart(const rm_instance* instance, int32_t owner, int32_t other) noexcept nogil:
    cdef const rm_task* own = first_task(instance, owner)
    cdef const rm_task* its = first_task(instance, other)
    cdef int64_t back, least = INT32_MAX
    cdef int mode, its_mode
    for mode in range(own.first_mode, own.first_mode + own.modes):
        for its_mode in range(its.first_mode, its.first_mode + its.modes):
            if instance.near:
                back = rm_between(instance, its_mode, mode)
            else:  # along a row, which is in the cache
                back = rm_arriving(instance, instance.modes[mode].entry)[instance.modes[its_mode].exit]
            least = min(least, back, rm_between(instance, mode, its_mode))
    return least
