# Soft limits. A search may break them at a price, which lets it cross from one feasible plan to another.

from libc.stdint cimport int64_t

from routingmo._kernels.route.objectives cimport Summary


cdef extern from "instance.h":
    const int64_t UNLIMITED "RM_UNLIMITED"


cdef struct Prices:
    int64_t capacity
    int64_t low, high  # the band for the duration of a route that serves something
    double load, time  # for each unit above the capacity, and outside the band
    double scatter  # for each unit of it; 0 while compactness is free


cdef struct Burden:
    # Of some routes.
    int64_t cost, overload, excess, shortfall, scatter


cdef inline int64_t overload_of(const Prices* prices, int64_t load) noexcept nogil:
    return max(load - prices.capacity, <int64_t>0)


cdef inline int64_t excess_of(const Prices* prices, int64_t duration) noexcept nogil:
    return max(duration - prices.high, <int64_t>0)


cdef inline int64_t shortfall_of(const Prices* prices, int64_t duration) noexcept nogil:
    return max(prices.low - duration, <int64_t>0)


cdef inline void add_route(Burden* burden, const Prices* prices, const Summary* route, int sign) noexcept nogil:
    if route.size:
        burden.cost += sign * route.cost
        burden.scatter += sign * route.scatter
        burden.overload += sign * overload_of(prices, route.load)
        burden.excess += sign * excess_of(prices, route.duration)
        burden.shortfall += sign * shortfall_of(prices, route.duration)


cdef inline double rise(const Burden* before, const Burden* after, const Prices* prices) noexcept nogil:
    """In cost and charges together."""
    return (
        (after.cost - before.cost) + prices.load * (after.overload - before.overload)
        + prices.time * (after.excess + after.shortfall - before.excess - before.shortfall)
        + prices.scatter * (after.scatter - before.scatter)
    )


cdef inline bint breaks_a_limit(const Prices* prices, const Summary* route) noexcept nogil:
    return route.load > prices.capacity or not prices.low <= route.duration <= prices.high
