cimport cython
from libc.stdint cimport int32_t, uint8_t

from routingmo._kernels.core.instance cimport Instance
from routingmo._kernels.core.memory cimport Memory


@cython.final
cdef class Directions:
    cdef Memory memory
    cdef Instance instance
    cdef uint8_t* came_from  # [position][mode of its visit]: the best mode of the visit before

    cdef void choose(self, int32_t type, int32_t* modes, int size) noexcept nogil
    cdef void choose_in_plan(self, int32_t* plan) noexcept nogil
