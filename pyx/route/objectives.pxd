from libc.stdint cimport INT64_MAX, int16_t, int32_t, int64_t
from libc.string cimport memset

from routingmo._kernels.core.instance cimport RM_MAX_DAYS, rm_instance
from routingmo._kernels.route.segment cimport Segment, depot_segment


cpdef enum Measure:
    COST, MAKESPAN, BALANCE, VEHICLES, COMPACTNESS


cdef enum:
    MAX_OBJECTIVES = 8


cdef struct Route:
    # The values of one route, in one cache line.
    Segment segment
    int64_t scatter  # the sum of its visits' distances from the task `centre`
    int32_t centre
    int16_t day, type


cdef struct Totals:
    # Of one plan: all that its objectives depend on.
    int64_t cost, scatter, longest, shortest, routes  # on the busiest day
    int32_t[RM_MAX_DAYS] routes_by_day


cdef inline Route empty_route(int32_t type) noexcept nogil:
    return Route(depot_segment(), 0, 0, 0, type)


cdef inline Totals no_routes() noexcept nogil:
    cdef Totals totals
    memset(&totals, 0, sizeof(Totals))
    totals.shortest = INT64_MAX
    return totals


cdef inline void count_route(Totals* totals, const Route* route) noexcept nogil:
    if route.segment.size:
        totals.cost += route.segment.cost
        totals.scatter += route.scatter
        totals.longest = max(totals.longest, route.segment.duration)
        totals.shortest = min(totals.shortest, route.segment.duration)
        totals.routes_by_day[route.day] += 1
        totals.routes = max(totals.routes, totals.routes_by_day[route.day])


cdef inline int64_t value_of(const Totals* totals, int measure) noexcept nogil:
    if measure == Measure.COST:
        return totals.cost
    if measure == Measure.MAKESPAN:
        return totals.longest
    if measure == Measure.BALANCE:
        return totals.longest - totals.shortest
    return totals.routes if measure == Measure.VEHICLES else totals.scatter


cdef Route summarise(const rm_instance* instance, int32_t type, const int32_t* modes, int size) noexcept nogil
cdef void centre_route(const rm_instance* instance, Route* route, const int32_t* modes, int32_t* room) noexcept nogil
cdef double total_plan(const rm_instance* instance, const int32_t* plan, Totals* totals, int32_t* room) noexcept nogil
