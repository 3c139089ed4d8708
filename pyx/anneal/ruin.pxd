from libc.stdint cimport int32_t

from routingmo._kernels.route.linked_solution cimport LinkedSolution
from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.graph.neighbours cimport Neighbours
from routingmo._kernels.route.penalties cimport Penalties


cdef int32_t next_place(
    LinkedSolution solution, Neighbours neighbours, int32_t last, const Penalties* to_mend, rm_random* random
) noexcept nogil
cdef void ruin(LinkedSolution solution, Neighbours neighbours, int32_t at, int size, rm_random* random) noexcept nogil
cdef bint dissolve_route(LinkedSolution solution, int32_t at) noexcept nogil
cdef void draw_unserved(
    LinkedSolution solution, Neighbours neighbours, int32_t at, int most, rm_random* random
) noexcept nogil
