cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport Instance, rm_instance
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.penalties cimport Penalties


@cython.final
cdef class Unloader:
    cdef Memory memory
    cdef Instance compiled
    cdef const rm_instance* instance
    cdef int32_t* plan  # room for one
    cdef int32_t* visits  # the modes of a route without its unloadings
    # By position among those, for a trip that starts there:
    cdef int64_t* detours  # the least for all unloadings so far
    cdef int32_t* sites  # where the one before it is
    cdef int32_t* starts  # of the trip before it

    cdef void place(self, int32_t* plan, const Penalties* penalties) noexcept nogil
    cdef int best_trips(self, int32_t type, const int32_t* modes, int size, int32_t* result) noexcept nogil


cdef int64_t unloading_detour(const rm_instance* instance, int32_t before, int32_t after, int32_t* site) noexcept nogil
cdef int drop_empty_trips(const rm_instance* instance, int32_t* modes, int size) noexcept nogil
