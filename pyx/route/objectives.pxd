from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memset

from routingmo._kernels.core.instance cimport RM_MAX_DAYS, has_trips, rm_instance


cpdef enum Measure:
    COST, MAKESPAN, BALANCE, VEHICLES, COMPACTNESS


cdef enum:
    MAX_OBJECTIVES = 8


cdef struct Summary:
    # Of one route. Where routes have trips, `load` is the capacity plus the overloads of all, so that it is above
    # the capacity by just as much. `scatter` sums how far its visits are from the task `centre`.
    int64_t cost, duration, load, scatter
    int32_t size, day  # unloadings count in the size
    int32_t depot, centre  # the depot from 0


cdef struct Totals:
    # Of one plan: all that its objectives depend on.
    int64_t cost, scatter, longest, shortest, routes  # on the busiest day
    int32_t[RM_MAX_DAYS] routes_by_day


cdef inline Summary empty_route(const rm_instance* instance, int32_t depot) noexcept nogil:
    return Summary(0, 0, instance.capacity if has_trips(instance) else 0, 0, 0, 0, depot, 0)


cdef inline int64_t spill_of(const rm_instance* instance, int64_t load) noexcept nogil:
    return max(load - instance.capacity, <int64_t>0)


cdef inline Totals no_routes() noexcept nogil:
    cdef Totals totals
    memset(&totals, 0, sizeof(Totals))
    totals.shortest = INT64_MAX
    return totals


cdef inline void count_route(Totals* totals, const Summary* route) noexcept nogil:
    if route.size:
        totals.cost += route.cost
        totals.scatter += route.scatter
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
    return totals.routes if measure == Measure.VEHICLES else totals.scatter


cdef Summary summarise(const rm_instance* instance, int32_t depot, const int32_t* modes, int size) noexcept nogil
cdef void centre_route(const rm_instance* instance, Summary* route, const int32_t* modes, int32_t* room) noexcept nogil
cdef double total_plan(const rm_instance* instance, const int32_t* plan, Totals* totals, int32_t* room) noexcept nogil
