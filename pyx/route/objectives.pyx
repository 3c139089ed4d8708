"""The values of plans, in the search's units."""

from routingmo._kernels.core.instance cimport (
    END, RM_FAR, Instance, apart_from, is_rich, is_site, rm_between, route_size, visit_of,
)
from routingmo._kernels.core.rich cimport has_optional
from routingmo._kernels.route.scheduler cimport schedule
from routingmo._kernels.route.segment cimport closed, concatenate, fill_of, stop_segment, within

import numpy as np


cdef Route summarise(const rm_instance* instance, int32_t type, const int32_t* modes, int size) noexcept nogil:
    """A route with its segment, day and type."""
    cdef const rm_vehicle_type* vehicle = &instance.types[type]
    cdef Segment route = depot_segment()
    cdef int32_t before = instance.first_type + type, mode
    cdef int position
    for position in range(size):
        mode = modes[position]
        route = concatenate(route, rm_between(instance, before, mode), stop_segment(instance, mode), vehicle)
        before = mode
    route = closed(route, rm_between(instance, before, instance.first_type + type), vehicle)
    return Route(route, 0, 0, visit_of(instance, modes[0]).day if size else 0, type, Extras(0, 0, 0, 0, 0))


cdef Route route_values(const rm_instance* instance, int32_t type, const int32_t* modes, int size) noexcept nogil:
    """All the values of a route but its scatter."""
    cdef Route route = summarise(instance, type, modes, size)
    cdef Timetable timetable
    if is_rich(instance):
        schedule(instance, type, modes, size, &timetable)
        settle(&route, &timetable)
    return route


cdef int64_t missed_by(const rm_instance* instance, const int32_t* plan, int32_t* room) noexcept nogil:
    """The prizes of the tasks that a plan leaves out. `room` holds a number for each task."""
    cdef int64_t task, missed = rich_of(instance).prizes
    memset(room, 0, instance.n_tasks * sizeof(int32_t))
    while plan[0] != END:
        task = visit_of(instance, plan[0]).task
        if plan[0] < instance.first_site and not room[task]:
            missed, room[task] = missed - max(rich_of(instance).tasks[task].prize, <int64_t>0), True
        plan += 1
    return missed


cdef void centre_route(const rm_instance* instance, Route* route, const int32_t* modes, int32_t* room) noexcept nogil:
    """Find the visit from which the others are least far. `room` holds a number for each, and may be `modes`."""
    cdef int index, other, count = 0
    cdef const int32_t* apart
    cdef int64_t scatter
    for index in range(route.segment.size):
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

    The scatter and what is missed are found only if there is `room` for a number for each task.
    """
    cdef const int32_t* start = plan
    cdef Route route
    cdef double violation = beyond_counts(instance, plan)
    totals[0] = no_routes()
    while plan[0] != END:
        route = route_values(instance, plan[0] - instance.first_type, plan + 1, route_size(instance, plan))
        if room and instance.apart:
            centre_route(instance, &route, plan + 1, room)
        count_route(totals, &route)
        violation += not keeps_limits(&route, &instance.types[route.type])
        if route.segment.cost >= RM_FAR and not is_rich(instance):  # there a gap counts as lateness
            violation += has_gap(instance, plan, route.segment.size)
        plan += route.segment.size + 1
    if room and has_optional(instance):
        count_missed(totals, instance, missed_by(instance, start, room))
    if totals.routes > instance.fleet:
        violation += totals.routes - instance.fleet + least_fill(instance, start)
    return violation


cdef double least_fill(const rm_instance* instance, const int32_t* plan) noexcept nogil:
    """Of the emptiest route, at most 1. A nearly empty route is nearly gone, which gives a search a slope to follow."""
    cdef double least = 1
    cdef int64_t load
    cdef Route route
    cdef int position
    while plan[0] != END:
        route, load = summarise(instance, plan[0] - instance.first_type, plan + 1, route_size(instance, plan)), 0
        for position in range(route.segment.size):
            load += visit_of(instance, plan[position + 1]).demand
        least = min(least, fill_of(load, route.segment.duration, &instance.types[route.type]))
        plan += route.segment.size + 1
    return least


cdef bint has_gap(const rm_instance* instance, const int32_t* route, int size) noexcept nogil:
    """Whether a route has a drive for which there is no way."""
    cdef int position
    for position in range(size + 1):
        if rm_between(instance, route[position], route[position + 1 if position < size else 0]) >= RM_FAR:
            return True
    return False


cdef int beyond_counts(const rm_instance* instance, const int32_t* plan) noexcept nogil:
    """The routes for which their type has no vehicle left. Those beyond the whole fleet are counted apart."""
    cdef int[RM_MAX_DAYS] used
    cdef const int32_t* mode
    cdef int type, day, excess = 0
    for type in range(instance.n_types):
        memset(used, 0, sizeof(used))
        mode = plan
        while mode[0] != END and instance.types[type].count < instance.fleet:
            if mode[0] == instance.first_type + type:
                day = visit_of(instance, mode[1]).day
                used[day] += 1
                excess += used[day] > instance.types[type].count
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


def feasible_routes(Instance instance, const int32_t[::1] plan, int64_t longest):
    """For each route of a plan, whether it keeps its vehicle's limits and lasts no longer than `longest`."""
    cdef const int32_t* start = &plan[0]
    cdef rm_vehicle_type vehicle
    cdef Route route
    result = []
    while start[0] != END:
        route = route_values(&instance.c, start[0] - instance.c.first_type, start + 1, route_size(&instance.c, start))
        vehicle = within(instance.c.types[route.type], longest)
        result.append(keeps_limits(&route, &vehicle))
        start += route.segment.size + 1
    return result


def plain_durations(Instance instance, const int32_t[::1] plan):
    """How long each route of a plan lasts, without waits and breaks."""
    cdef const int32_t* start = &plan[0]
    cdef Route route
    result = []
    while start[0] != END:
        route = summarise(&instance.c, start[0] - instance.c.first_type, start + 1, route_size(&instance.c, start))
        result.append(route.segment.duration)
        start += route.segment.size + 1
    return result
