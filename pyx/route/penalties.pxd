# Soft limits. A search may break them at a price, which lets it cross from one feasible plan to another.

from libc.stdint cimport int64_t

from routingmo._kernels.route.objectives cimport Summary


cdef extern from "instance.h":
    const int64_t UNLIMITED "RM_UNLIMITED"


cdef struct Penalties:
    int64_t capacity
    int64_t low, high  # the band for the duration of a route that serves something
    double load, time  # for each unit above the capacity, and outside the band
    double scatter  # for each unit of it; 0 while compactness is free


cdef struct CostTerms:
    # Of some routes.
    int64_t cost, overload, excess, shortfall, scatter


cdef inline int64_t overload_of(const Penalties* penalties, int64_t load) noexcept nogil:
    return max(load - penalties.capacity, <int64_t>0)


cdef inline int64_t excess_of(const Penalties* penalties, int64_t duration) noexcept nogil:
    return max(duration - penalties.high, <int64_t>0)


cdef inline int64_t shortfall_of(const Penalties* penalties, int64_t duration) noexcept nogil:
    return max(penalties.low - duration, <int64_t>0)


cdef inline void add_route(CostTerms* terms, const Penalties* penalties, const Summary* route, int sign) noexcept nogil:
    if route.size:
        terms.cost += sign * route.cost
        terms.scatter += sign * route.scatter
        terms.overload += sign * overload_of(penalties, route.load)
        terms.excess += sign * excess_of(penalties, route.duration)
        terms.shortfall += sign * shortfall_of(penalties, route.duration)


cdef inline double rise(const CostTerms* before, const CostTerms* after, const Penalties* penalties) noexcept nogil:
    """In cost and charges together."""
    return (
        (after.cost - before.cost) + penalties.load * (after.overload - before.overload)
        + penalties.time * (after.excess + after.shortfall - before.excess - before.shortfall)
        + penalties.scatter * (after.scatter - before.scatter)
    )


cdef inline bint breaks_a_limit(const Penalties* penalties, const Summary* route) noexcept nogil:
    return route.load > penalties.capacity or not penalties.low <= route.duration <= penalties.high
