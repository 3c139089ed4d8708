from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memset

from routingmo._kernels.instance cimport RM_MAX_DAYS, rm_instance


cpdef enum Measure:
    COST, MAKESPAN, BALANCE, VEHICLES


cdef enum:
    MAX_OBJECTIVES = 8


cdef struct Summary:
    # Of one route.
    int64_t cost, duration, load
    int32_t size, day


cdef struct Totals:
    # Of one plan: all that its objectives depend on.
    int64_t cost, longest, shortest, routes  # on the busiest day
    int32_t[RM_MAX_DAYS] routes_by_day


cdef inline Totals no_routes() noexcept nogil:
    cdef Totals totals
    memset(&totals, 0, sizeof(Totals))
    totals.shortest = INT64_MAX
    return totals


cdef inline void count_route(Totals* totals, const Summary* route) noexcept nogil:
    if route.size:
        totals.cost += route.cost
        totals.longest = max(totals.longest, route.duration)
        totals.shortest = min(totals.shortest, route.duration)
        totals.routes_by_day[route.day] += 1
        totals.routes = max(totals.routes, totals.routes_by_day[route.day])


cdef inline int64_t value_of(const Totals* totals, int measure) noexcept nogil:
    if measure == Measure.COST:
        return totals.cost
    if measure == Measure.MAKESPAN:
        return totals.longest
    if measure == Measure.BALANCE:
        return totals.longest - totals.shortest
    return totals.routes


cdef Summary summarise(const rm_instance* instance, const int32_t* modes, int size) noexcept nogil
cdef double total_plan(const rm_instance* instance, const int32_t* plan, Totals* totals) noexcept nogil
