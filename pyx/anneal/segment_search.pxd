cimport cython
from libc.stdint cimport int32_t

from routingmo._kernels.core.control cimport Halt, rm_random
from routingmo._kernels.graph.neighbours cimport Neighbours
from routingmo._kernels.route.penalties cimport Penalties
from routingmo._kernels.route.array_solution cimport ArraySolution


@cython.final
cdef class SegmentSearch:
    cdef ArraySolution solution
    cdef Neighbours neighbours
    cdef Halt halt
    cdef bint keep_vehicles
    cdef int most_trials  # for each visit in a round
    cdef double most_relief  # from penalties, that a move in a rich plan is credited with before it is scheduled
    cdef long walks  # the stops that may yet be scheduled in this round
    cdef double* charges  # by route: its penalties
    cdef int32_t* centres  # by route, while the scatter has a price
    cdef const int32_t* streets  # by mode, while going on along one earns a reward
    cdef double reward
    cdef bint may_cross  # whether a part of a route may pass to another

    cdef int run(
        self, int32_t* plan, const Penalties* penalties, int most_routes, double temperature, rm_random* random
    ) except -1 nogil
