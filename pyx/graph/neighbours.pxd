cimport cython
from libc.stdint cimport int32_t


@cython.final
cdef class Neighbours:
    # For each task a row of `count` tasks: itself, and then the others, nearest first.
    cdef readonly object table
    cdef const int32_t* rows
    cdef int count


cdef inline const int32_t* near(Neighbours neighbours, int32_t task) noexcept nogil:
    return neighbours.rows + <size_t>task * neighbours.count
