cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.near_table cimport rm_near_table


cdef extern from "instance.h" nogil:
    const bint RM_CHECKED
    enum:
        RM_FAR
        RM_MAX_MODES
        RM_MAX_DAYS

    ctypedef struct rm_mode:
        int32_t task, entry, exit, opposite

    ctypedef struct rm_task:
        int64_t demand, cost, time, passing, first_mode, modes, owner, day

    ctypedef struct rm_instance:
        int32_t n_tasks, n_owners, n_days, n_visits, most_stops, first_site, depot, n_depots, width, fleet
        int32_t n_exits, n_entries
        int64_t capacity, shift, least_makespan
        const rm_task* tasks
        const rm_mode* modes
        const int32_t* depot_fleets
        const int32_t* apart
        const int32_t* choices
        const int32_t* first_choices
        const int32_t* first_tasks
        const int32_t* leaving
        const int32_t* arriving
        const rm_near_table* near

    void rm_check(bint holds, const char* claim)
    const int32_t* rm_arriving(const rm_instance* instance, int32_t entry)
    int64_t rm_distance(const rm_instance* instance, int32_t exit, int32_t entry)
    int64_t rm_between(const rm_instance* instance, int32_t before, int32_t after)


# A *tour* is one mode of each task that a plan serves, day after day.
# A *plan* is a row of modes: each route is its depot's mode and then one or more tasks; END follows the last.
# A site's mode between two tasks is an unloading, which ends one *trip* and starts the next.
cdef enum:
    END = -1
    NO_TASK = -1


@cython.final
cdef class Instance:
    cdef rm_instance c
    cdef readonly object tasks, modes, distances, choices, first_choices, depot_fleets, apart
    cdef object transposed, first_tasks


cdef inline const rm_task* task_of(const rm_instance* instance, int32_t mode) noexcept nogil:
    rm_check(0 <= mode < instance.depot + instance.n_depots, "a mode exists")
    return &instance.tasks[instance.modes[mode].task]


cdef inline int route_size(const rm_instance* instance, const int32_t* route) noexcept nogil:
    """Tasks of the route whose depot stands at `route` in a plan. The next route starts after them."""
    cdef int size = 0
    while END < route[size + 1] < instance.depot:
        size += 1
    return size


cdef inline const int32_t* choice_at(const rm_instance* instance, int choice) noexcept nogil:
    return instance.choices + choice * instance.n_days


cdef inline bint is_periodic(const rm_instance* instance) noexcept nogil:
    return instance.n_days > 1


cdef inline bint has_trips(const rm_instance* instance) noexcept nogil:
    return instance.first_site < instance.depot


cdef inline bint is_site(const rm_instance* instance, int32_t mode) noexcept nogil:
    return instance.first_site <= mode < instance.depot


cdef inline const int32_t* apart_from(const rm_instance* instance, int32_t owner) noexcept nogil:
    return instance.apart + <size_t>owner * instance.n_owners


cdef inline int slot_of(const rm_instance* instance, const rm_task* task) noexcept nogil:
    """A number for an owner on a day, which has at most one task in a plan."""
    return task.day * instance.n_owners + task.owner
