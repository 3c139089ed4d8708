"""String removals, after Christiaens and Vanden Berghe: cut short strings out of routes that pass one place."""

from routingmo._kernels.core.control cimport rm_below, rm_uniform
from routingmo._kernels.core.instance cimport is_periodic, rm_visit
from routingmo._kernels.core.rich cimport has_optional, rich_of
from routingmo._kernels.graph.neighbours cimport near
from routingmo._kernels.route.linked_solution cimport NOWHERE, has_changed, node_at, serving, size_of
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.penalties cimport breaks_a_limit, evaluate

cdef enum:
    DRAWS_TO_MEND = 8  # tries at finding a route that breaks a limit
    LONG_ROUTE = 30  # stops; a longer route may lose several strings at once
    FITS_THE_CACHE = 1000  # visits; among more, a ruin is mostly near the last
    JUMP_ONE_IN = 32  # and this is how seldom it is not
    NEAR_PLACES = 12  # the neighbours of the last ruin's place that count as near
    LONGEST_DISSOLVED = 80  # stops
    NEIGHBOURS_A_DRAW = 4  # among which unserved tasks are looked for

# The chance that the spared middle of a string is one stop longer.
cdef double SPARE_ANOTHER = 0.7


cdef void ruin(LinkedSolution solution, Neighbours neighbours, int32_t at, int size, rm_random* random) noexcept nogil:
    """Cut about `size` visits near one."""
    cdef int index, day, route, longest = min(size, 1 + solution.instance.n_served // solution.count)
    cdef int strings = 1 + <int>(rm_uniform(random) * (4.0 * size / (1 + longest) - 1))
    cdef const rm_visit* place = &solution.instance.visits[at]
    cdef const int32_t* nearby = near(neighbours, place.task)
    # Strings from several days make room for visits to change their days.
    cdef bint any_day = is_periodic(solution.instance) and rm_below(random, 2)
    cdef int32_t visit
    for index in range(neighbours.count):
        day = rm_below(random, solution.instance.n_days) if any_day and index else place.day
        visit = serving(solution, nearby[index], day)
        route = node_at(solution, visit).route
        # A long route passes one place several times, and so may lose several strings.
        if route != NOWHERE and (not has_changed(solution, route) or size_of(solution, route) > LONG_ROUTE):
            cut_string(solution, visit, 1 + rm_below(random, min(longest, size_of(solution, route))), random)
            strings -= 1
            if not strings:
                return


cdef bint dissolve_route(LinkedSolution solution, int32_t at) noexcept nogil:
    """Cut all visits of the route that serves one. False if there is no such route, or it is too long."""
    cdef int route = node_at(solution, at).route
    if route == NOWHERE or size_of(solution, route) > LONGEST_DISSOLVED:
        return False
    solution.cut(node_at(solution, solution.first_depot + route).next, size_of(solution, route))
    return True


cdef void draw_unserved(
    LinkedSolution solution, Neighbours neighbours, int32_t at, int most, rm_random* random
) noexcept nogil:
    """Make some of the unserved tasks near a visit absent, so that they get another chance. Call it before any cut."""
    cdef const int32_t* nearby = near(neighbours, solution.instance.visits[at].task)
    cdef int index, left = rm_below(random, most + 1)
    for index in range(min(neighbours.count, NEIGHBOURS_A_DRAW * most)):
        if left and not is_served(solution, nearby[index]):
            solution.leave_out(solution.instance.first_visits[nearby[index]])
            solution.missed -= rich_of(solution.instance).tasks[nearby[index]].prize
            left -= 1


cdef inline bint is_served(LinkedSolution solution, int32_t task) noexcept nogil:
    cdef int day
    for day in range(solution.instance.n_days):
        if node_at(solution, serving(solution, task, day)).route != NOWHERE:
            return True
    return False


cdef int32_t next_place(
    LinkedSolution solution, Neighbours neighbours, int32_t last, const Penalties* to_mend, rm_random* random
) noexcept nogil:
    """A visit to ruin at. With `to_mend`, most likely of a route that breaks one of those limits.

    In a large problem it is mostly near the last, whose distances are still in the cache.
    """
    cdef const Route* route
    cdef const rm_visit* before = &solution.instance.visits[last]
    cdef int32_t visit
    if solution.instance.n_served > FITS_THE_CACHE and not to_mend and rm_below(random, JUMP_ONE_IN):
        visit = near(neighbours, before.task)[rm_below(random, min(neighbours.count, NEAR_PLACES))]
        visit = serving(solution, visit, before.day)
        if node_at(solution, visit).route != NOWHERE:
            return visit
    visit = pick_visit(solution, random)
    for _ in range(DRAWS_TO_MEND if to_mend else 0):
        if node_at(solution, visit).route != NOWHERE:
            route = &solution.routes[node_at(solution, visit).route]
            if breaks_a_limit(evaluate(route, &solution.instance.types[route.type], to_mend)):
                break
        visit = pick_visit(solution, random)
    return visit


cdef inline int32_t pick_visit(LinkedSolution solution, rm_random* random) noexcept nogil:
    """One of the plan's or, where tasks are optional, any."""
    cdef int32_t visit = rm_below(random, solution.instance.first_block)
    while node_at(solution, visit).route == NOWHERE and not has_optional(solution.instance):
        visit = rm_below(random, solution.instance.first_block)
    return visit


cdef inline void cut_string(LinkedSolution solution, int32_t visit, int size, rm_random* random) noexcept nogil:
    """Cut `size` visits around one, at times sparing a few in their midst."""
    cdef int spared = 0, room = size_of(solution, node_at(solution, visit).route) - size
    if size > 1 and room and rm_below(random, 2):
        spared = 1
        while spared < room and rm_uniform(random) < SPARE_ANOTHER:
            spared += 1
    cdef int32_t first = string_start(solution, visit, size + spared, random)
    cdef int head = 1 + rm_below(random, size - 1) if spared else size
    cdef int32_t resume = first
    if spared:
        for _ in range(head + spared):
            resume = node_at(solution, resume).next
        solution.cut(resume, size - head)
    solution.cut(first, head)


cdef inline int32_t string_start(LinkedSolution solution, int32_t visit, int size, rm_random* random) noexcept nogil:
    """The first visit of a random string of this size that holds `visit`. The route must be that long."""
    cdef int n = solution.first_depot, found = 1, wanted = 1 + rm_below(random, size)
    cdef int32_t last = visit
    while found < wanted and node_at(solution, last).next < n:
        last, found = node_at(solution, last).next, found + 1
    while found < size and node_at(solution, visit).previous < n:
        visit, found = node_at(solution, visit).previous, found + 1
    return visit
