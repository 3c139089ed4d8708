"""Filling the table that near_table.h explains."""

cimport cython

BYTES_A_ROW = RM_BUCKETS * sizeof(rm_bucket)


@cython.final
cdef class NearTable:
    def __init__(self, from_yards, to_hubs, approaches):
        cdef const int32_t[:, ::1] yard_rows = from_yards, hub_rows = to_hubs, approach_rows = approaches
        self.from_yards, self.to_hubs, self.approaches = from_yards, to_hubs, approaches
        self.memory, self.shape = Memory(), (len(to_hubs) + len(from_yards), len(approaches))
        self.c.first_yard, self.c.n_entries, self.c.n_hubs = len(to_hubs), len(approaches), to_hubs.shape[1]
        self.c.buckets = <rm_bucket*>self.memory.take(len(to_hubs), BYTES_A_ROW)
        self.c.from_yards, self.c.to_hubs = &yard_rows[0, 0], &hub_rows[0, 0]
        self.c.approaches = <const rm_approach*>&approach_rows[0, 0]

    def keep(self, int first_exit, const int32_t[:, ::1] entries, const int32_t[:, ::1] distances):
        """A row for each exit from the first on, the nearest first, and then -1. A full bucket drops the farther."""
        cdef Py_ssize_t row, column
        with nogil:
            for row in range(entries.shape[0]):
                for column in range(entries.shape[1]):
                    if entries[row, column] >= 0:
                        put(&self.c, first_exit + row, entries[row, column], distances[row, column])


cdef inline void put(rm_near_table* table, int32_t exit, int32_t entry, int32_t distance) noexcept nogil:
    cdef rm_bucket* bucket = rm_bucket_of(table, exit, entry)
    cdef int slot, taken = 0
    for slot in range(RM_BUCKET_SIZE):
        taken += bucket.entries[slot] != 0
    if taken < RM_BUCKET_SIZE:
        bucket.entries[taken], bucket.distances[taken] = entry + 1, distance
