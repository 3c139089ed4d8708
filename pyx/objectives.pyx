"""The values of plans, in the search's units."""

from routingmo._kernels.instance cimport END, Instance, rm_between, rm_task, route_size, task_of

import numpy as np


cdef Summary summarise(const rm_instance* instance, const int32_t* modes, int size) noexcept nogil:
    cdef Summary route = Summary(0, 0, 0, size, task_of(instance, modes[0]).day if size else 0)
    cdef int32_t before = instance.depot
    cdef const rm_task* task
    cdef int position
    for position in range(size):
        task = task_of(instance, modes[position])
        route.cost += rm_between(instance, before, modes[position]) + task.cost
        route.duration += task.time
        route.load += task.demand
        before = modes[position]
    route.cost += rm_between(instance, before, instance.depot)
    route.duration += route.cost
    return route


cdef double total_plan(const rm_instance* instance, const int32_t* plan, Totals* totals) noexcept nogil:
    """Fill `totals`, and return how far the plan is from feasible: 0 if it is, else more for worse."""
    cdef Summary route
    cdef double violation = 0, fill, least_fill = 1
    totals[0] = no_routes()
    while plan[0] != END:
        route = summarise(instance, plan + 1, route_size(instance, plan))
        count_route(totals, &route)
        violation += (route.load > instance.capacity) + (route.duration > instance.shift)
        fill = max(route.load / (instance.capacity + 1.0), route.duration / (instance.shift + 1.0))
        least_fill = min(least_fill, fill)
        plan += route.size + 1
    if totals.routes > instance.fleet:
        # A nearly empty route is nearly gone, which gives a search a slope to follow.
        violation += totals.routes - instance.fleet + least_fill
    return violation


def evaluate(Instance instance, const int32_t[:, ::1] plans, const int32_t[::1] measures):
    """For each plan a row of values followed by its cost, and its violation."""
    scores, violations = np.empty((plans.shape[0], measures.shape[0] + 1)), np.empty(plans.shape[0])
    cdef double[:, ::1] score = scores
    cdef double[::1] violation = violations
    cdef Totals totals
    cdef Py_ssize_t row, column
    with nogil:
        for row in range(plans.shape[0]):
            violation[row] = total_plan(&instance.c, &plans[row, 0], &totals)
            for column in range(measures.shape[0]):
                score[row, column] = value_of(&totals, measures[column])
            score[row, measures.shape[0]] = totals.cost
    return scores, violations
