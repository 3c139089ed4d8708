"""Filling the table that near_table.h explains.

Each method takes a row for each of some searches: the places that it found, followed by -1, and their distances.
"""

cimport cython

from routingmo._kernels.core.instance cimport RM_FAR

BUCKET_BYTES, BUCKET_SIZE = sizeof(rm_bucket), RM_BUCKET_SIZE


@cython.final
cdef class NearTable:
    def __init__(self, from_yards, to_hubs, int n_buckets):
        cdef const int32_t[:, ::1] yard_rows = from_yards, hub_rows = to_hubs
        cdef int entry, rank
        self.from_yards, self.to_hubs = from_yards, to_hubs
        self.memory, self.shape = Memory(), (len(to_hubs) + len(from_yards), from_yards.shape[1])
        self.c.first_yard, self.c.n_hubs = to_hubs.shape
        self.c.n_entries, self.c.n_buckets = from_yards.shape[1], n_buckets
        self.c.from_yards, self.c.to_hubs = &yard_rows[0, 0], &hub_rows[0, 0]
        self.c.buckets = <rm_bucket*>self.memory.take(len(to_hubs) * n_buckets, sizeof(rm_bucket))
        self.c.approaches = <rm_approaches*>self.memory.take(self.c.n_entries, sizeof(rm_approaches))
        for entry in range(self.c.n_entries):
            for rank in range(RM_APPROACHES):
                self.c.approaches[entry].hubs[rank] = rm_approach(0, RM_FAR)
                self.c.approaches[entry].relays[rank] = rm_approach(entry, RM_FAR)

    def keep_from(self, const int32_t[::1] exits, const int32_t[:, ::1] entries, const int32_t[:, ::1] distances):
        """Keep the drives from each exit. A full bucket drops the later ones. Threads may fill different exits."""
        cdef Py_ssize_t row, column
        with nogil:
            for row in range(entries.shape[0]):
                for column in range(entries.shape[1]):
                    if entries[row, column] >= 0:
                        put(&self.c, exits[row], entries[row, column], distances[row, column])

    def keep_to(self, const int32_t[::1] entries, const int32_t[:, ::1] exits, const int32_t[:, ::1] distances):
        """Keep the drives to each entry, where there is still room."""
        cdef Py_ssize_t row, column
        with nogil:
            for row in range(exits.shape[0]):
                for column in range(exits.shape[1]):
                    if exits[row, column] >= 0:
                        put(&self.c, exits[row, column], entries[row], distances[row, column])

    def offer_approaches(
        self, const int32_t[::1] vias, const int32_t[:, ::1] entries, const int32_t[:, ::1] distances, *, bint are_hubs
    ):
        """Offer the drives from each hub, or each relay. An entry keeps the shortest."""
        cdef Py_ssize_t row, column
        cdef rm_approaches* own
        with nogil:
            for row in range(entries.shape[0]):
                for column in range(entries.shape[1]):
                    if entries[row, column] >= 0:
                        own = &self.c.approaches[entries[row, column]]
                        offer(own.hubs if are_hubs else own.relays, rm_approach(vias[row], distances[row, column]))


cdef inline void put(rm_near_table* table, int32_t exit, int32_t entry, int32_t distance) noexcept nogil:
    cdef rm_bucket* bucket = rm_bucket_of(table, exit, entry)
    cdef int slot, taken = 0, is_kept = 0
    for slot in range(RM_BUCKET_SIZE):
        taken += bucket.entries[slot] != 0
        is_kept |= bucket.entries[slot] == entry + 1
    if taken < RM_BUCKET_SIZE and not is_kept:
        bucket.entries[taken], bucket.distances[taken] = entry + 1, distance


cdef inline void offer(rm_approach* shortest, rm_approach approach) noexcept nogil:
    cdef int rank
    for rank in range(RM_APPROACHES):
        if approach.distance < shortest[rank].distance:
            approach, shortest[rank] = shortest[rank], approach
        elif approach.via == shortest[rank].via:
            return
