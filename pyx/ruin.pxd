from libc.stdint cimport int32_t

from routingmo._kernels.chains cimport Chains
from routingmo._kernels.control cimport rm_random
from routingmo._kernels.neighbours cimport Neighbours
from routingmo._kernels.prices cimport Prices


cdef int32_t next_place(
    Chains chains, Neighbours neighbours, int32_t last, const Prices* to_mend, rm_random* random
) noexcept nogil
cdef void ruin(Chains chains, Neighbours neighbours, int32_t at, int size, rm_random* random) noexcept nogil
