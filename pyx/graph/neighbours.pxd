cimport cython
from libc.stdint cimport int32_t


@cython.final
cdef class Neighbours:
    # For each owner a row of `count` owners: itself, and then the others, nearest first.
    cdef readonly object table
    cdef const int32_t* rows
    cdef int count


cdef inline const int32_t* near(Neighbours neighbours, int32_t owner) noexcept nogil:
    return neighbours.rows + <size_t>owner * neighbours.count
