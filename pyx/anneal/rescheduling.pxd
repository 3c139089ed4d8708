cimport cython
from libc.stdint cimport uint8_t

from routingmo._kernels.route.linked_solution cimport LinkedSolution
from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.route.penalties cimport Penalties
from routingmo._kernels.anneal.offer cimport Offer
from routingmo._kernels.anneal.recreate cimport Recreator


@cython.final
cdef class Rescheduler:
    cdef LinkedSolution solution
    cdef Recreator recreator
    cdef uint8_t* states  # by task
    cdef double* least_extra  # by task: what its cheapest choice costs beyond driving along it
    cdef Offer* offers  # by visit

    cdef void loosen(self, double share, rm_random* random) noexcept nogil
    cdef bint recreate(self, const Penalties* penalties, double allowance, rm_random* random) noexcept nogil
