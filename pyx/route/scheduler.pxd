from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport rm_instance
from routingmo._kernels.core.rich cimport RM_MAX_BREAKS, Rich, rm_service, rm_window


cdef struct Timetable:
    # The exact values of a rich route.
    int64_t cost, duration
    int64_t warp  # lateness: how far it would have to go back in time, in all, to keep every window
    int64_t latency, weight  # the sums of weight times the time until done, and of weight
    int64_t departure
    int32_t last_site  # the mode of its last unloading, where there are sites
    int32_t n_breaks
    int32_t[RM_MAX_BREAKS] breaks  # for each one taken, the stops before it, the last unloading included


cdef inline const rm_window* window_at(const Rich* rich, const rm_service* service, int64_t time) noexcept nogil:
    """The first that has not closed by then, or else the last."""
    cdef const rm_window* window = rich.windows + service.first_window
    cdef const rm_window* last = window + service.n_windows - 1
    while window < last and window.close < time:
        window += 1
    return window


cdef int64_t trip_release(const rm_instance* instance, const int32_t* modes, int size) noexcept nogil
cdef void schedule(
    const rm_instance* instance, int32_t type, const int32_t* modes, int size, Timetable* timetable
) noexcept nogil
