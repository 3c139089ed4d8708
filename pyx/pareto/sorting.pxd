from libc.stdint cimport int32_t

# For callers without the GIL. With it, NumPy sorts faster.
cdef int rank_points(const double* points, int count, int columns, int32_t* ranks) except -1 nogil
cdef int crowd_points(const double* points, int count, int columns, const int32_t* ranks, double* room) except -1 nogil
