# Soft limits. A search may break them at a penalty, which lets it cross from one feasible plan to another.

from libc.stdint cimport int64_t

from routingmo._kernels.core.instance cimport RM_UNLIMITED, rm_instance, rm_vehicle_type
from routingmo._kernels.route.objectives cimport Route, cost_of, duration_of
from routingmo._kernels.route.segment cimport Segment, overload_of

cdef enum:
    PROHIBITIVE = 1_000_000_000  # a penalty that no saving outweighs


cdef struct Penalties:
    int64_t low, high  # the band for the duration of a route that serves something, besides its vehicle's shift
    double load, time  # for each unit of overload, and of duration outside the band
    double warp  # for each unit of lateness
    double scatter, latency  # for each unit of these; 0 while their objectives are free
    double missed  # the same, but 1 where the prizes that are missed are a part of the cost


cdef struct CostTerms:
    # Of some routes. `excess` and `shortfall` are their durations above and below the band.
    int64_t cost, overload, excess, shortfall, warp, scatter, latency, missed
    int64_t border  # the price of the contacts between different routes


cdef inline CostTerms no_terms() noexcept nogil:
    return CostTerms(0, 0, 0, 0, 0, 0, 0, 0, 0)


cdef inline Penalties hard_limits() noexcept nogil:
    return Penalties(0, RM_UNLIMITED, PROHIBITIVE, PROHIBITIVE, PROHIBITIVE, 0, 0, 1)


cdef inline int64_t longest_allowed(const rm_vehicle_type* vehicle, const Penalties* penalties) noexcept nogil:
    return min(vehicle.shift, penalties.high)


cdef inline int64_t excess_of(
    int64_t duration, const rm_vehicle_type* vehicle, const Penalties* penalties
) noexcept nogil:
    return max(duration - longest_allowed(vehicle, penalties), <int64_t>0)


cdef inline int64_t shortfall_of(int64_t duration, const Penalties* penalties) noexcept nogil:
    return max(penalties.low - duration, <int64_t>0)


cdef inline CostTerms evaluate(
    const Route* route, const rm_vehicle_type* vehicle, const Penalties* penalties
) noexcept nogil:
    """The cost of a whole route that serves something, and how far it is beyond each limit."""
    return CostTerms(
        cost_of(route),
        route.segment.overload,
        excess_of(duration_of(route), vehicle, penalties),
        shortfall_of(duration_of(route), penalties),
        route.extra.warp,
        route.scatter,
        route.extra.latency,
        0,
        0,
    )


cdef inline void add_route(
    CostTerms* terms, const rm_instance* instance, const Penalties* penalties, const Route* route, int sign
) noexcept nogil:
    cdef CostTerms own = evaluate(route, &instance.types[route.type], penalties)
    if route.segment.size:
        terms.cost += sign * own.cost
        terms.overload += sign * own.overload
        terms.excess += sign * own.excess
        terms.shortfall += sign * own.shortfall
        terms.warp += sign * own.warp
        terms.scatter += sign * own.scatter
        terms.latency += sign * own.latency


cdef inline double rise(CostTerms before, CostTerms after, const Penalties* penalties) noexcept nogil:
    """In cost and penalties together."""
    return (
        (after.cost + after.border - before.cost - before.border) + penalties.load * (after.overload - before.overload)
        + penalties.time * (after.excess + after.shortfall - before.excess - before.shortfall)
        + penalties.warp * (after.warp - before.warp) + penalties.scatter * (after.scatter - before.scatter)
        + penalties.latency * (after.latency - before.latency) + penalties.missed * (after.missed - before.missed)
    )


cdef inline bint breaks_a_limit(CostTerms terms) noexcept nogil:
    return terms.overload or terms.excess or terms.shortfall or terms.warp


# The same rise for one insertion, term by term, so that a search works out only the terms that its problem has.

cdef inline double load_penalty(int64_t room, Segment stop, const Penalties* penalties) noexcept nogil:
    """For adding a stop to a trip with this room."""
    return penalties.load * (overload_of(room - stop.first_load) - overload_of(room))


cdef inline bint limits_time(const rm_instance* instance, const Penalties* penalties) noexcept nogil:
    return instance.has_shifts or penalties.low > 0 or penalties.high < RM_UNLIMITED


cdef inline double time_penalty(
    const rm_instance* instance, const Route* route, int64_t old, int64_t new, const Penalties* penalties, double reward
) noexcept nogil:
    """For making a route last longer. Each unit of shortfall that this makes up for earns `reward`."""
    cdef const rm_vehicle_type* vehicle = &instance.types[route.type]
    cdef int64_t shortfall = shortfall_of(new, penalties) - (shortfall_of(old, penalties) if route.segment.size else 0)
    cdef int64_t excess = excess_of(new, vehicle, penalties) - excess_of(old, vehicle, penalties)
    return penalties.time * excess + reward * shortfall
