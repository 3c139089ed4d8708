cimport cython
from libc.stdint cimport int64_t

from routingmo._kernels.route.linked_solution cimport LinkedSolution
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.penalties cimport CostTerms, Penalties


@cython.final
cdef class PenaltyManager:
    # Turns limits on objectives into Penalties, and steers these so that about a third of the plans keep each limit.
    cdef Memory memory
    cdef LinkedSolution solution
    cdef Penalties penalties
    cdef int64_t most_duration, most_spread, most_scatter  # the last two are negative when free
    cdef int most_routes
    cdef double scale, load_scale  # about what a visit costs, and that for each unit of its demand
    cdef double quantile, most_time_penalty  # of time
    cdef double most_scatter_penalty
    cdef int64_t* edges  # room for two numbers a route
    cdef int seen, within_capacity, within_band, within_scatter

    cdef void lower_ceiling(self, double part) noexcept nogil
    cdef void place_band(self) noexcept nogil
    cdef bint observe(self, const CostTerms* terms, double agility) noexcept nogil
    cdef double warmth(self) noexcept nogil
