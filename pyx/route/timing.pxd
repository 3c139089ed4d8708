# The clock's part of a segment, after Vidal, Crainic, Gendreau and Prins.

from libc.stdint cimport int64_t

from routingmo._kernels.core.rich cimport RM_NEVER, rm_window


cdef struct Timing:
    # Of consecutive stops with one window each. Started between `earliest` and `latest`, they have the least duration,
    # waiting (which is a part of it) and time warp.
    int64_t duration, waiting, warp, earliest, latest


cdef inline Timing stop_timing(const rm_window* window, int64_t duration) noexcept nogil:
    return Timing(duration, 0, 0, window.open, window.close)


cdef inline Timing followed_by(Timing a, int64_t drive, Timing b) noexcept nogil:
    cdef int64_t passed = a.duration - a.warp + drive
    cdef int64_t wait = max(b.earliest - passed - a.latest, <int64_t>0)
    cdef int64_t late = max(a.earliest + passed - b.latest, <int64_t>0)
    return Timing(
        a.duration + drive + b.duration + wait,
        a.waiting + b.waiting + wait,
        a.warp + b.warp + late,
        max(b.earliest - passed, a.earliest) - wait,
        min(b.latest - passed, a.latest) + late,
    )


cdef inline Timing held_until(Timing timing, int64_t release) noexcept nogil:
    return followed_by(timing, 0, Timing(0, 0, 0, release, RM_NEVER)) if release else timing


cdef inline int64_t finish_of(Timing timing) noexcept nogil:
    """When the last stop is done, at the earliest."""
    return timing.earliest + timing.duration - timing.warp
