"""String removals, after Christiaens and Vanden Berghe: cut short strings out of routes that pass one place."""

from routingmo._kernels.route.linked_solution cimport NOWHERE, has_changed, node_at, serving
from routingmo._kernels.core.control cimport rm_below, rm_uniform
from routingmo._kernels.core.instance cimport is_periodic, rm_task
from routingmo._kernels.graph.neighbours cimport near
from routingmo._kernels.route.penalties cimport breaks_a_limit

cdef enum:
    DRAWS_TO_MEND = 8
    LONG_ROUTE = 30  # tasks
    FITS_THE_CACHE = 1000  # tasks
    JUMP_ONE_IN = 32
    NEAR_PLACES = 12

cdef double SPARE_ANOTHER = 0.7


cdef void ruin(Chains chains, Neighbours neighbours, int32_t at, int size, rm_random* random) noexcept nogil:
    """Cut about `size` tasks near one."""
    cdef int index, day, route, longest = min(size, 1 + chains.instance.n_visits // chains.count)
    cdef int strings = 1 + <int>(rm_uniform(random) * (4.0 * size / (1 + longest) - 1))
    cdef const rm_task* place = &chains.instance.tasks[at]
    cdef const int32_t* nearby = near(neighbours, place.owner)
    # Strings from several days make room for tasks to change their days.
    cdef bint any_day = is_periodic(chains.instance) and rm_below(random, 2)
    cdef int32_t task
    for index in range(neighbours.count):
        day = rm_below(random, chains.instance.n_days) if any_day and index else place.day
        task = serving(chains, nearby[index], day)
        route = node_at(chains, task).route
        # A long route passes one place several times, and so may lose several strings.
        if route != NOWHERE and (not has_changed(chains, route) or chains.routes[route].size > LONG_ROUTE):
            cut_string(chains, task, 1 + rm_below(random, min(longest, chains.routes[route].size)), random)
            strings -= 1
            if not strings:
                return


cdef int32_t next_place(
    Chains chains, Neighbours neighbours, int32_t last, const Prices* to_mend, rm_random* random
) noexcept nogil:
    """A task to ruin at. With `to_mend`, most likely of a route that breaks one of those limits.

    In a large problem it is mostly near the last, whose distances are still in the cache.
    """
    cdef const rm_task* before = &chains.instance.tasks[last]
    cdef int32_t task
    if chains.instance.n_visits > FITS_THE_CACHE and not to_mend and rm_below(random, JUMP_ONE_IN):
        task = near(neighbours, before.owner)[rm_below(random, min(neighbours.count, NEAR_PLACES))]
        task = serving(chains, task, before.day)
        if node_at(chains, task).route != NOWHERE:
            return task
    task = pick_task(chains, random)
    for _ in range(DRAWS_TO_MEND if to_mend else 0):
        if breaks_a_limit(to_mend, &chains.routes[node_at(chains, task).route]):
            break
        task = pick_task(chains, random)
    return task


cdef inline int32_t pick_task(Chains chains, rm_random* random) noexcept nogil:
    cdef int32_t task = rm_below(random, chains.instance.n_tasks)
    while node_at(chains, task).route == NOWHERE:
        task = rm_below(random, chains.instance.n_tasks)
    return task


cdef inline void cut_string(Chains chains, int32_t task, int size, rm_random* random) noexcept nogil:
    """Cut `size` tasks around one, at times sparing a few in their midst."""
    cdef int spared = 0, room = chains.routes[node_at(chains, task).route].size - size
    if size > 1 and room and rm_below(random, 2):
        spared = 1
        while spared < room and rm_uniform(random) < SPARE_ANOTHER:
            spared += 1
    cdef int32_t first = string_start(chains, task, size + spared, random)
    cdef int head = 1 + rm_below(random, size - 1) if spared else size
    cdef int32_t resume = first
    if spared:
        for _ in range(head + spared):
            resume = node_at(chains, resume).next
        chains.cut(resume, size - head)
    chains.cut(first, head)


cdef inline int32_t string_start(Chains chains, int32_t task, int size, rm_random* random) noexcept nogil:
    """The first task of a random string of this size that holds `task`. The route must be that long."""
    cdef int n = chains.first_depot, found = 1, wanted = 1 + rm_below(random, size)
    cdef int32_t last = task
    while found < wanted and node_at(chains, last).next < n:
        last, found = node_at(chains, last).next, found + 1
    while found < size and node_at(chains, task).previous < n:
        task, found = node_at(chains, task).previous, found + 1
    return task
