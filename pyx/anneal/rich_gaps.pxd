from libc.stdint cimport int32_t

from routingmo._kernels.anneal.offer cimport Offer
from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.route.linked_solution cimport LinkedSolution
from routingmo._kernels.route.penalties cimport Penalties


cdef Offer best_rich_gap(
    LinkedSolution solution, int32_t id, const int32_t* gaps, const int32_t* changes, int count,
    const Penalties* penalties, double reward, rm_random* random,
) noexcept nogil
