cimport cython
from libc.stdint cimport int32_t


@cython.final
cdef class Archive:
    # Rows that no other row dominates or repeats, in no particular order.
    # A *score* is a row's objective values, all minimised, and then a tie-break: of equal rows the lower stays.
    cdef readonly int n_objectives, width
    cdef int size, room
    cdef int last_judge  # the entry that refused the last candidate will probably refuse the next
    cdef double* score_rows
    cdef int32_t* rows

    cdef bint admits(self, const double* score) noexcept nogil
    cdef int32_t* insert(self, const double* score) except NULL nogil
    cdef void remove(self, int entry) noexcept nogil


cdef inline double* score_at(Archive archive, int entry) noexcept nogil:
    return archive.score_rows + entry * (archive.n_objectives + 1)


cdef inline int32_t* row_at(Archive archive, int entry) noexcept nogil:
    return archive.rows + <size_t>entry * archive.width
