from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.route.linked_solution cimport LinkedSolution


cdef void retype_a_route(LinkedSolution solution, rm_random* random) noexcept nogil
