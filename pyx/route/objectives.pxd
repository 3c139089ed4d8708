from libc.stdint cimport INT64_MAX, int16_t, int32_t, int64_t
from libc.string cimport memset

from routingmo._kernels.core.instance cimport RM_MAX_DAYS, rm_instance, rm_vehicle_type
from routingmo._kernels.core.rich cimport rich_of
from routingmo._kernels.route.scheduler cimport Timetable
from routingmo._kernels.route.segment cimport Segment, depot_segment


cpdef enum Measure:
    COST, MAKESPAN, BALANCE, VEHICLES, COMPACTNESS, LATENCY, MISSED


cdef enum:
    MAX_OBJECTIVES = 8


cdef struct Extras:
    # What the timetable of a rich route adds to its segment. All are 0 in a plain problem.
    int64_t cost, duration, warp, latency, weight


cdef struct Route:
    Segment segment
    int64_t scatter  # the sum of its visits' distances from the task `centre`
    int32_t centre
    int16_t day, type
    Extras extra


cdef struct Totals:
    # Of one plan: all that its objectives depend on.
    int64_t cost, scatter, longest, shortest, routes  # on the busiest day
    int64_t latency, weight, missed
    int32_t[RM_MAX_DAYS] routes_by_day


cdef inline Route empty_route(int32_t type) noexcept nogil:
    return Route(depot_segment(), 0, 0, 0, type, Extras(0, 0, 0, 0, 0))


cdef inline int64_t cost_of(const Route* route) noexcept nogil:
    return route.segment.cost + route.extra.cost


cdef inline int64_t duration_of(const Route* route) noexcept nogil:
    return route.segment.duration + route.extra.duration


cdef inline void settle(Route* route, const Timetable* timetable) noexcept nogil:
    """Give a route the values of its timetable."""
    route.extra = Extras(
        timetable.cost - route.segment.cost, timetable.duration - route.segment.duration, timetable.warp,
        timetable.latency, timetable.weight,
    )


cdef inline bint keeps_limits(const Route* route, const rm_vehicle_type* vehicle) noexcept nogil:
    return not (route.segment.overload or route.extra.warp) and duration_of(route) <= vehicle.shift


cdef inline Totals no_routes() noexcept nogil:
    cdef Totals totals
    memset(&totals, 0, sizeof(Totals))
    totals.shortest = INT64_MAX
    return totals


cdef inline void count_route(Totals* totals, const Route* route) noexcept nogil:
    if route.segment.size:
        totals.cost += cost_of(route)
        totals.latency, totals.weight = totals.latency + route.extra.latency, totals.weight + route.extra.weight
        totals.scatter += route.scatter
        totals.longest = max(totals.longest, duration_of(route))
        totals.shortest = min(totals.shortest, duration_of(route))
        totals.routes_by_day[route.day] += 1
        totals.routes = max(totals.routes, totals.routes_by_day[route.day])


cdef inline void count_missed(Totals* totals, const rm_instance* instance, int64_t missed) noexcept nogil:
    totals.missed = missed
    if missed and rich_of(instance).prizes_are_cost:
        totals.cost += missed


cdef inline int64_t value_of(const Totals* totals, int measure) noexcept nogil:
    if measure == Measure.COST:
        return totals.cost
    if measure == Measure.MAKESPAN:
        return totals.longest
    if measure == Measure.BALANCE:
        return totals.longest - totals.shortest if totals.routes else 0
    if measure == Measure.LATENCY:
        return totals.latency // max(totals.weight, <int64_t>1)
    if measure == Measure.MISSED:
        return totals.missed
    return totals.routes if measure == Measure.VEHICLES else totals.scatter


cdef Route summarise(const rm_instance* instance, int32_t type, const int32_t* modes, int size) noexcept nogil
cdef Route route_values(const rm_instance* instance, int32_t type, const int32_t* modes, int size) noexcept nogil
cdef int64_t missed_by(const rm_instance* instance, const int32_t* plan, int32_t* room) noexcept nogil
cdef void centre_route(const rm_instance* instance, Route* route, const int32_t* modes, int32_t* room) noexcept nogil
cdef double total_plan(const rm_instance* instance, const int32_t* plan, Totals* totals, int32_t* room) noexcept nogil
