cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.near_table cimport rm_near_table
from routingmo._kernels.core.point_table cimport rm_point_table


cdef extern from "instance.h" nogil:
    const bint RM_CHECKED
    const int64_t RM_UNLIMITED
    enum:
        RM_FAR
        RM_MAX_MODES
        RM_MAX_DAYS

    ctypedef struct rm_mode:
        int32_t visit, entry, exit, opposite

    ctypedef struct rm_visit:
        int64_t demand, cost, time, passing, first_mode, n_modes, task, day

    ctypedef struct rm_vehicle_type:
        int64_t capacity, shift, count

    ctypedef struct rm_contact:
        int64_t task, price

    ctypedef struct rm_instance:
        int32_t n_visits, n_tasks, n_days, n_types, n_served, most_stops, first_site, first_type, width, fleet
        int32_t first_block, has_shifts, n_exits, n_entries
        int64_t least_makespan
        const rm_visit* visits
        const rm_mode* modes
        const rm_vehicle_type* types
        const int32_t* apart
        const rm_contact* contacts
        const int64_t* first_contacts
        const int32_t* choices
        const int32_t* first_choices
        const int32_t* first_visits
        const int32_t* leaving
        const int32_t* arriving
        const rm_near_table* near
        const rm_point_table* points
        const void* rich

    void rm_check(bint holds, const char* claim)
    const int32_t* rm_arriving(const rm_instance* instance, int32_t entry)
    int64_t rm_distance(const rm_instance* instance, int32_t exit, int32_t entry)
    int64_t rm_between(const rm_instance* instance, int32_t before, int32_t after)


# A *tour* is one mode of each visit that a plan serves, day after day.
# A *plan* is a row of modes: each route is its vehicle type's mode and then one or more visits; END follows the last.
# A site's mode between two visits is an unloading, which ends one *trip* and starts the next.
cdef enum:
    END = -1
    NO_VISIT = -1


@cython.final
cdef class Instance:
    cdef rm_instance c
    cdef readonly object visits, modes, types, distances, choices, first_choices, first_visits, apart, rich
    cdef readonly object contacts, first_contacts
    cdef object transposed


cdef inline const rm_visit* visit_of(const rm_instance* instance, int32_t mode) noexcept nogil:
    rm_check(0 <= mode < instance.first_type + instance.n_types, "a mode exists")
    return &instance.visits[instance.modes[mode].visit]


cdef inline int route_size(const rm_instance* instance, const int32_t* route) noexcept nogil:
    """The stops of the route whose type stands at `route` in a plan. The next route starts after them."""
    cdef int size = 0
    while END < route[size + 1] < instance.first_type:
        size += 1
    return size


cdef inline const int32_t* choice_at(const rm_instance* instance, int choice) noexcept nogil:
    return instance.choices + choice * instance.n_days


cdef inline bint is_periodic(const rm_instance* instance) noexcept nogil:
    return instance.n_days > 1


cdef inline bint has_sites(const rm_instance* instance) noexcept nogil:
    return instance.first_site < instance.first_type


cdef inline bint is_site(const rm_instance* instance, int32_t mode) noexcept nogil:
    return instance.first_site <= mode < instance.first_type


cdef inline const int32_t* apart_from(const rm_instance* instance, int32_t task) noexcept nogil:
    return instance.apart + <size_t>task * instance.n_tasks


cdef inline bint has_districts(const rm_instance* instance) noexcept nogil:
    return instance.contacts != NULL


cdef inline int slot_of(const rm_instance* instance, const rm_visit* visit) noexcept nogil:
    """A number for a task on a day, which has at most one visit in a plan."""
    return visit.day * instance.n_tasks + visit.task


cdef inline bint is_rich(const rm_instance* instance) noexcept nogil:
    """Whether it has the tables of rich.h."""
    return instance.rich != NULL
