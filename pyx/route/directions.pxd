cimport cython
from libc.stdint cimport int32_t, uint8_t

from routingmo._kernels.core.instance cimport Instance
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.scheduler cimport Timetable


@cython.final
cdef class Directions:
    cdef Memory memory
    cdef Instance instance
    cdef uint8_t* came_from  # [position][mode of its visit]: the best mode of the visit before
    cdef int32_t* other_modes  # room for a route

    cdef void choose(self, int32_t type, int32_t* modes, int size) noexcept nogil
    cdef void choose_on_time(self, int32_t type, int32_t* modes, int size, Timetable* timetable) noexcept nogil
    cdef void choose_in_plan(self, int32_t* plan) noexcept nogil
