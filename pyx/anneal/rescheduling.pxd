cimport cython
from libc.stdint cimport int64_t, uint8_t

from routingmo._kernels.route.linked_solution cimport Chains
from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.route.penalties cimport Prices
from routingmo._kernels.anneal.recreate cimport Offer, Recreator


@cython.final
cdef class Rescheduler:
    cdef Chains chains
    cdef Recreator recreator
    cdef uint8_t* states  # by owner
    cdef int64_t* least_extra  # by owner: what its cheapest choice costs beyond driving along it
    cdef Offer* offers  # by task

    cdef void loosen(self, double share, rm_random* random) noexcept nogil
    cdef bint recreate(self, const Prices* prices, double allowance, rm_random* random) noexcept nogil
