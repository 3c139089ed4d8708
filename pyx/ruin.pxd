from routingmo._kernels.chains cimport Chains
from routingmo._kernels.control cimport rm_random
from routingmo._kernels.neighbours cimport Neighbours
from routingmo._kernels.prices cimport Prices


cdef void ruin(Chains chains, Neighbours neighbours, int size, const Prices* to_mend, rm_random* random) noexcept nogil
