cimport cython
from libc.stdint cimport int32_t


cdef extern from "point_table.h" nogil:
    ctypedef struct rm_point:
        pass

    ctypedef struct rm_shortcut:
        pass

    ctypedef struct rm_point_table:
        int32_t n_points, first_ending, n_shortcuts, is_rounded
        double radius, speed, scale, noise
        const rm_point* points
        const rm_shortcut* shortcuts
        const int32_t* endings


@cython.final
cdef class PointTable:
    cdef rm_point_table c
    cdef readonly object points, shortcuts, endings, shape
