cimport cython
from libc.stdint cimport int32_t, int64_t


cdef extern from "instance.h" nogil:
    const bint RM_CHECKED
    enum:
        RM_FAR
        RM_MAX_MODES

    ctypedef struct rm_mode:
        int32_t task, entry, exit, opposite

    ctypedef struct rm_task:
        int64_t demand, cost, time, passing, first_mode, modes

    ctypedef struct rm_instance:
        int32_t n_tasks, depot, width, fleet, n_exits, n_entries
        int64_t capacity, shift, least_makespan
        const rm_task* tasks
        const rm_mode* modes
        const int32_t* leaving
        const int32_t* arriving

    void rm_check(bint holds, const char* claim)
    const int32_t* rm_leaving(const rm_instance* instance, int32_t exit)
    const int32_t* rm_arriving(const rm_instance* instance, int32_t entry)
    int64_t rm_distance(const rm_instance* instance, int32_t exit, int32_t entry)
    int64_t rm_between(const rm_instance* instance, int32_t before, int32_t after)


# A *tour* is one mode of every task, in any order.
# A *plan* is a row of modes: each route is the depot's mode and then one or more tasks; END follows the last.
cdef enum:
    END = -1


@cython.final
cdef class Instance:
    cdef rm_instance c
    cdef readonly object tasks, modes, distances
    cdef object transposed


cdef inline const rm_task* task_of(const rm_instance* instance, int32_t mode) noexcept nogil:
    rm_check(0 <= mode <= instance.depot, "a mode exists")
    return &instance.tasks[instance.modes[mode].task]


cdef inline int route_size(const rm_instance* instance, const int32_t* route) noexcept nogil:
    """Tasks of the route whose depot stands at `route` in a plan. The next route starts after them."""
    cdef int size = 0
    while route[size + 1] != END and route[size + 1] != instance.depot:
        size += 1
    return size
