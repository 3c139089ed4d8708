cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.memory cimport Memory


cdef struct Arc:  # one direction of an edge
    double weight, amount
    int32_t head, twin


@cython.final
cdef class CutGraph:
    # Undirected, and read-only once built. A loop has no arcs: it only adds to the amount of its vertex.
    cdef Memory memory
    cdef readonly int size, n_arcs
    cdef Arc* arcs
    cdef int32_t* first  # by vertex, its first arc; one more entry ends the last
    cdef int32_t* edge_of  # by arc, the caller's index
    cdef double* degree  # by vertex, the weight of its arcs
    cdef double* amount  # by vertex, that of all edges that touch it


@cython.final
cdef class SetList:
    # Sets of whole numbers, one after another. The last is open until close().
    cdef int32_t* members
    cdef int64_t* ends
    cdef int64_t n_members, n_sets, room_for_members, room_for_sets

    cdef int add(self, int member) except -1 nogil
    cdef int close(self) except -1 nogil
    cdef tuple arrays(self)
