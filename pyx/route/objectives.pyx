"""The values of plans, in the search's units."""

from routingmo._kernels.core.instance cimport (
    END, RM_FAR, Instance, apart_from, is_site, rm_between, rm_visit, route_size, visit_of,
)

import numpy as np


cdef Summary summarise(const rm_instance* instance, int32_t depot, const int32_t* modes, int size) noexcept nogil:
    """All but the scatter."""
    cdef Summary route = empty_route(instance, depot)
    cdef int32_t before = instance.depot + depot
    cdef const rm_visit* visit
    cdef int64_t load = 0
    cdef int position
    route.size, route.day = size, visit_of(instance, modes[0]).day if size else 0
    for position in range(size):
        visit = visit_of(instance, modes[position])
        route.cost += rm_between(instance, before, modes[position]) + visit.cost
        route.duration += visit.time
        load, before = load + visit.demand, modes[position]
        if is_site(instance, before):
            route.load, load = route.load + spill_of(instance, load), 0
    route.load += spill_of(instance, load) if has_trips(instance) else load
    route.cost += rm_between(instance, before, instance.depot + depot)
    route.duration += route.cost
    return route


cdef void centre_route(const rm_instance* instance, Summary* route, const int32_t* modes, int32_t* room) noexcept nogil:
    """Find the visit from which the others are least far. `room` holds a number for each, and may be `modes`."""
    cdef int index, other, count = 0
    cdef const int32_t* apart
    cdef int64_t scatter
    for index in range(route.size):
        if not is_site(instance, modes[index]):
            room[count] = visit_of(instance, modes[index]).task
            count += 1
    route.scatter = INT64_MAX
    for index in range(count):
        apart, scatter = apart_from(instance, room[index]), 0
        for other in range(count):
            scatter += apart[room[other]]
            if scatter >= route.scatter:
                break
        else:
            route.scatter, route.centre = scatter, room[index]


cdef double total_plan(const rm_instance* instance, const int32_t* plan, Totals* totals, int32_t* room) noexcept nogil:
    """Fill `totals`, and return how far the plan is from feasible: 0 if it is, else more for worse.

    The scatter is found only if there is `room` for a number for each task.
    """
    cdef Summary route
    cdef double violation = overfull_depots(instance, plan) if instance.n_depots > 1 else 0, fill, least_fill = 1
    totals[0] = no_routes()
    while plan[0] != END:
        route = summarise(instance, plan[0] - instance.depot, plan + 1, route_size(instance, plan))
        if room and instance.apart:
            centre_route(instance, &route, plan + 1, room)
        count_route(totals, &route)
        violation += (route.load > instance.capacity) + (route.duration > instance.shift)
        violation += route.cost >= RM_FAR and has_gap(instance, plan, route.size)
        fill = max(route.load / (instance.capacity + 1.0), route.duration / (instance.shift + 1.0))
        least_fill = min(least_fill, fill)
        plan += route.size + 1
    if totals.routes > instance.fleet:
        # A nearly empty route is nearly gone, which gives a search a slope to follow.
        violation += totals.routes - instance.fleet + least_fill
    return violation


cdef bint has_gap(const rm_instance* instance, const int32_t* route, int size) noexcept nogil:
    """With several depots or open routes, not every visit can be reached from every other."""
    cdef int position
    for position in range(size + 1):
        if rm_between(instance, route[position], route[position + 1 if position < size else 0]) >= RM_FAR:
            return True
    return False


cdef int overfull_depots(const rm_instance* instance, const int32_t* plan) noexcept nogil:
    cdef int[RM_MAX_DAYS] used
    cdef const int32_t* mode
    cdef int depot, day, excess = 0
    for depot in range(instance.n_depots):
        memset(used, 0, sizeof(used))
        mode = plan
        while mode[0] != END and instance.depot_fleets[depot] < instance.fleet:
            if mode[0] == instance.depot + depot:
                day = visit_of(instance, mode[1]).day
                used[day] += 1
                excess += used[day] > instance.depot_fleets[depot]
            mode += 1
    return excess


def evaluate(Instance instance, const int32_t[:, ::1] plans, const int32_t[::1] measures):
    """For each plan a row of values followed by its cost, and its violation."""
    scores, violations = np.empty((plans.shape[0], measures.shape[0] + 1)), np.empty(plans.shape[0])
    cdef double[:, ::1] score = scores
    cdef double[::1] violation = violations
    cdef int32_t[::1] room = np.empty(instance.c.n_tasks, dtype=np.int32)
    cdef Totals totals
    cdef Py_ssize_t row, column
    with nogil:
        for row in range(plans.shape[0]):
            violation[row] = total_plan(&instance.c, &plans[row, 0], &totals, &room[0])
            for column in range(measures.shape[0]):
                score[row, column] = value_of(&totals, measures[column])
            score[row, measures.shape[0]] = totals.cost
    return scores, violations
