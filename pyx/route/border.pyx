"""The border of a plan: the price of the contacts between visits in different routes. Districts keep it short."""

from libc.math cimport INFINITY
from libc.stdlib cimport calloc, free

from routingmo._kernels.core.instance cimport END, Instance, has_districts, is_site, rm_visit, slot_of, visit_of
from routingmo._kernels.route.array_solution cimport Stop

import numpy as np


def borders(Instance instance, const int32_t[:, ::1] plans):
    """Of each plan, in the search's units of cost."""
    result = np.zeros(plans.shape[0])
    cdef double[::1] border = result
    cdef Py_ssize_t row
    with nogil:
        for row in range(plans.shape[0]):
            border[row] = border_of(&instance.c, &plans[row, 0])
    return result


cdef int64_t border_of(const rm_instance* instance, const int32_t* plan) except -1 nogil:
    if not has_districts(instance):
        return 0
    cdef int32_t* routes = <int32_t*>calloc(instance.n_days * instance.n_tasks, sizeof(int32_t))  # by slot, from 1
    cdef int64_t border = 0
    cdef int32_t route = 0
    if not routes:
        with gil:
            raise MemoryError
    while plan[0] != END:
        route += plan[0] >= instance.first_type
        if plan[0] < instance.first_site:
            routes[slot_of(instance, visit_of(instance, plan[0]))] = route
            border += border_so_far(instance, routes, visit_of(instance, plan[0]), route)
        plan += 1
    free(routes)
    return border


cdef inline int64_t border_so_far(
    const rm_instance* instance, const int32_t* routes, const rm_visit* visit, int32_t route
) noexcept nogil:
    cdef int64_t index, border = 0
    cdef int32_t day, other
    for day in range(instance.n_days):
        for index in range(instance.first_contacts[visit.task], instance.first_contacts[visit.task + 1]):
            other = routes[day * instance.n_tasks + instance.contacts[index].task]
            border += (0 < other < route) * (1 + (day != visit.day)) * instance.contacts[index].price
    return border


cdef double border_change(ArraySolution solution, Span one, Span other) noexcept nogil:
    """If spans of two routes on one day changed places. Infinite for a block, whose contacts are not all known."""
    return moved(solution, one, other) + moved(solution, other, one)


cdef double moved(ArraySolution solution, Span span, Span place) noexcept nogil:
    """The change at the contacts between a span's visits and those that stay where they are."""
    cdef const rm_instance* instance = solution.instance
    cdef const rm_visit* visit
    cdef const Stop* beside
    cdef int64_t position, index, change = 0
    for position in range(span.end - span.first):
        if is_site(instance, span.first[position].mode):
            continue
        if instance.modes[span.first[position].mode].visit >= instance.first_block:
            return INFINITY
        visit = visit_of(instance, span.first[position].mode)
        for index in range(instance.first_contacts[visit.task], instance.first_contacts[visit.task + 1]):
            beside = solution.stop_of[visit.day * instance.n_tasks + instance.contacts[index].task]
            if beside:
                change += instance.contacts[index].price * (stays_beside(span, beside) - stays_beside(place, beside))
    return change


cdef inline int stays_beside(Span span, const Stop* stop) noexcept nogil:
    """Whether a stop is in a span's route, but not in the span."""
    return stop.route == span.first.route and not span.first <= stop < span.end
