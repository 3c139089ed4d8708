cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport Instance
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.segment cimport Segment
from routingmo._kernels.route.unloading cimport Unloader


cdef struct Label:
    # The best way to serve the tour's first visits. Of two that cost the same, the one with fewer routes.
    int64_t cost
    int32_t start  # of its last route
    int32_t routes, type


cdef struct TourStop:
    Segment segment
    int64_t from_depot, from_previous, to_depot
    int64_t unloading  # the detour to unload before it


@cython.final
cdef class Splitter:
    cdef Memory memory
    cdef Instance instance
    cdef int64_t longest  # that a route of several visits may last
    cdef int64_t route_price
    cdef int size  # of the day in hand
    cdef TourStop* stops  # [vehicle type][position]
    cdef Unloader unloader  # None without unloading sites
    cdef Label* labels  # one layer for a free fleet; else layer k uses exactly k routes
    cdef size_t room

    cdef int split_days(self, const int32_t* tour, const int32_t* end, int32_t* plan) except -1 nogil
    cdef void measure(self, const int32_t* tour) noexcept nogil
    cdef int split_freely(self, const int32_t* tour, int32_t* plan, int64_t price) except -1 nogil
    cdef int split_at_a_price(self, const int32_t* tour, int32_t* plan) except -1 nogil
    cdef int split_within_fleet(self, const int32_t* tour, int32_t* plan) except -1 nogil
    cdef int clear(self, int n_layers) except -1 nogil
    cdef void add_a_route(self, const Label* before, Label* after, int64_t price) noexcept nogil
    cdef int try_types(self, const Label* before, Label* after, int start, int64_t price) noexcept nogil
    cdef int best_start(self, const Label* before, int first, int stop) noexcept nogil
    cdef inline int try_routes(self, Label begun, Label* after) noexcept nogil
    cdef void write(self, const int32_t* tour, const Label* layer, int layer_step, int32_t* plan) noexcept nogil
