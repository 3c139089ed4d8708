from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport rm_instance
from routingmo._kernels.route.array_solution cimport ArraySolution, Span


cdef int64_t border_of(const rm_instance* instance, const int32_t* plan) except -1 nogil
cdef double border_change(ArraySolution solution, Span one, Span other) noexcept nogil
