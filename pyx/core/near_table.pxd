cimport cython
from libc.stdint cimport int32_t

from routingmo._kernels.core.memory cimport Memory


cdef extern from "near_table.h" nogil:
    enum:
        RM_BUCKET_SIZE
        RM_APPROACHES

    ctypedef struct rm_bucket:
        int32_t* entries
        int32_t* distances

    ctypedef struct rm_approach:
        int32_t via, distance

    ctypedef struct rm_approaches:
        rm_approach* hubs
        rm_approach* relays

    ctypedef struct rm_near_table:
        int32_t first_yard, n_entries, n_hubs, n_buckets
        rm_bucket* buckets
        const int32_t* from_yards
        const int32_t* to_hubs
        rm_approaches* approaches

    rm_bucket* rm_bucket_of(const rm_near_table* table, int32_t exit, int32_t entry)


@cython.final
cdef class NearTable:
    cdef rm_near_table c
    cdef Memory memory
    cdef readonly object from_yards, to_hubs, shape
