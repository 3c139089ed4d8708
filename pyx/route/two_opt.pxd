cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.route.directions cimport Directions
from routingmo._kernels.core.instance cimport Instance, rm_instance
from routingmo._kernels.core.memory cimport Memory


@cython.final
cdef class TwoOpt:
    cdef Memory memory
    cdef Directions directions
    cdef Halt halt
    cdef const rm_instance* instance
    cdef const rm_instance* roads  # of the route in hand
    cdef int32_t* given  # its modes as they were
    # By position, from the depot to the depot, and then by mode of the visit there:
    cdef int32_t* entries
    cdef int32_t* exits
    cdef int64_t* ahead  # the least driving from the depot to it
    cdef int64_t* behind  # and from it to the depot
    cdef int32_t* n_modes  # by position: how many modes
    cdef int32_t* trip_ends  # by position: the last of its trip, beyond which a reversal would move loads
    cdef int64_t* spans  # two tables of [mode at one end][mode at the other]: the driving within a reversed segment

    cdef bint improve_route(self, int32_t type, int32_t* modes, int size) noexcept nogil
    cdef void improve_plan(self, int32_t* plan) noexcept nogil
