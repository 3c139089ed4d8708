from libc.stdint cimport int32_t

from routingmo._kernels.route.linked_solution cimport Chains
from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.graph.neighbours cimport Neighbours
from routingmo._kernels.route.penalties cimport Prices


cdef int32_t next_place(
    Chains chains, Neighbours neighbours, int32_t last, const Prices* to_mend, rm_random* random
) noexcept nogil
cdef void ruin(Chains chains, Neighbours neighbours, int32_t at, int size, rm_random* random) noexcept nogil
