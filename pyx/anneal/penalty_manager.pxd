cimport cython
from libc.stdint cimport int64_t

from routingmo._kernels.route.linked_solution cimport LinkedSolution
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.penalties cimport CostTerms, Penalties


cdef struct Multiplier:
    # Lagrange's, for a limit on an objective that is a sum over the whole plan.
    int64_t most  # negative when the objective is free
    double least, greatest
    int within  # the plans of this round that kept the limit


@cython.final
cdef class PenaltyManager:
    # Turns limits on objectives into Penalties, and steers these so that about a third of the plans keep each limit.
    cdef Memory memory
    cdef LinkedSolution solution
    cdef Penalties penalties
    cdef int64_t most_duration, most_spread  # the second is negative when free
    cdef Multiplier scatter, latency, missed
    cdef int most_routes
    cdef double scale, load_scale  # about what a visit costs, and that for each unit of its demand
    cdef double quantile, most_time_penalty  # of time
    cdef int64_t* edges  # room for two numbers a route
    cdef int seen, within_capacity, within_band, within_windows

    cdef void lower_ceiling(self, double part) noexcept nogil
    cdef void place_band(self) noexcept nogil
    cdef bint observe(self, const CostTerms* terms, double agility) noexcept nogil
    cdef void inflate_prizes(self, double temperature) noexcept nogil
    cdef double warmth(self) noexcept nogil
