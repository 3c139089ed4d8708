"""Changing the mix of a fleet: a route takes another type of vehicle, or two routes exchange theirs."""

from libc.stdint cimport int32_t, uint8_t

from routingmo._kernels.core.control cimport rm_below
from routingmo._kernels.core.instance cimport has_sites
from routingmo._kernels.route.linked_solution cimport NOWHERE, has_vehicle, node_at, size_of

cdef enum:
    MOST_SHED = 30  # visits that a route gives up to fit a smaller vehicle


cdef void retype_a_route(LinkedSolution solution, rm_random* random) noexcept nogil:
    """One of those that have just been ruined."""
    cdef int route = ruined_route(solution, random)
    if route == NOWHERE:
        return
    cdef int32_t own = solution.routes[route].type, type = rm_below(random, solution.instance.n_types - 1)
    cdef int day = solution.routes[route].day, other = ruined_route(solution, random)
    type += type >= own
    if solution.routes[other].type == own or solution.routes[other].day != day or rm_below(random, 2):
        other = NOWHERE if has_vehicle(solution, day, type) else route_of_type(solution, day, type, random)
    if other != NOWHERE:
        type = solution.routes[other].type
        solution.retype(other, own)
    solution.retype(route, type)
    shed(solution, route, random)
    if other != NOWHERE:
        shed(solution, other, random)


cdef int ruined_route(LinkedSolution solution, rm_random* random) noexcept nogil:
    """That still serves something; NOWHERE if none does."""
    cdef int step, route, first = rm_below(random, solution.n_saved_routes)
    for step in range(solution.n_saved_routes):
        route = solution.saved_routes[(first + step) % solution.n_saved_routes].index
        if size_of(solution, route):
            return route
    return NOWHERE


cdef int route_of_type(LinkedSolution solution, int day, int32_t type, rm_random* random) noexcept nogil:
    cdef int step, route, first = rm_below(random, solution.count)
    for step in range(solution.count):
        route = (first + step) % solution.count
        if size_of(solution, route) and solution.routes[route].type == type and solution.routes[route].day == day:
            return route
    return NOWHERE


cdef void shed(LinkedSolution solution, int route, rm_random* random) noexcept nogil:
    """Cut what a route's new type may not serve, and then visits in a row until the rest fits."""
    cdef int32_t next, id = node_at(solution, solution.first_depot + route).next
    cdef int n_visits = solution.instance.n_visits, left = MOST_SHED
    cdef const uint8_t* allowed = solution.times.rich.types[solution.routes[route].type].allowed
    while id < solution.first_depot and left:
        next = node_at(solution, id).next
        if id < n_visits and not allowed[solution.instance.visits[id].task]:
            solution.cut(id, 1)
            left -= 1
        id = next
    id = solution.first_depot + route
    for _ in range(rm_below(random, size_of(solution, route) + 1)):
        id = node_at(solution, id).next
    while left and solution.routes[route].segment.overload and not has_sites(solution.instance):
        next = node_at(solution, id).next
        if id < n_visits:
            solution.cut(id, 1)
            left -= 1
        id = next
