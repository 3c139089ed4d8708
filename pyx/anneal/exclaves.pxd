cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.route.linked_solution cimport LinkedSolution


@cython.final
cdef class Exclaves:
    # An *exclave* is a small piece of a district that has no contact with the rest of it.
    cdef LinkedSolution solution
    cdef int32_t* moved  # the visits that have changed their routes since the last commit
    cdef int n_moved
    cdef int32_t* queue
    cdef int64_t* marks  # by visit: the last search that reached it
    cdef int64_t search, first_search  # the latest, and the first of this count

    cdef int added(self) noexcept nogil
