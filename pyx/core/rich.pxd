cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t

from routingmo._kernels.core.instance cimport is_rich, rm_instance
from routingmo._kernels.core.memory cimport Memory


cdef extern from "rich.h" nogil:
    const int64_t RM_NEVER
    enum:
        RM_MAX_BREAKS
        RM_REQUIRED

    ctypedef struct rm_window:
        int64_t open, close

    ctypedef struct rm_service:
        int64_t cost, length
        int32_t first_window, n_windows

    ctypedef struct rm_terms:
        int64_t release, weight, prize

    ctypedef struct rm_break:
        rm_window window
        int64_t duration

    ctypedef struct rm_way:
        int64_t drive, length

    ctypedef struct rm_rich_type:
        double fixed, per_drive, per_time, per_length
        const rm_instance* roads
        const int32_t* lengths
        const rm_service* services
        const rm_way* homeward
        const uint8_t* allowed
        rm_break[RM_MAX_BREAKS] breaks
        int32_t n_breaks

    ctypedef struct Rich "struct rm_rich":
        const rm_rich_type* types
        const rm_terms* tasks
        const rm_window* windows
        int64_t day_start, misfit, prizes
        double latency_bias
        int32_t has_clock, has_releases, has_profiles, has_optional, has_alternatives, prizes_are_cost

    const rm_instance* rm_roads(const rm_instance* instance, int32_t type)


@cython.final
cdef class RichTables:
    cdef Rich c
    cdef Memory memory
    cdef readonly object types, tasks, windows


cdef inline const Rich* rich_of(const rm_instance* instance) noexcept nogil:
    """NULL for a plain problem."""
    return <const Rich*>instance.rich


cdef inline bint has_optional(const rm_instance* instance) noexcept nogil:
    return is_rich(instance) and rich_of(instance).has_optional


cdef inline bint is_optional(const rm_instance* instance, int64_t task) noexcept nogil:
    return is_rich(instance) and rich_of(instance).tasks[task].prize != RM_REQUIRED


cdef inline double distance_rate(const rm_rich_type* vehicle) noexcept nogil:
    """About what a unit of driving costs, apart from the time that it takes."""
    return vehicle.per_drive + vehicle.per_length
