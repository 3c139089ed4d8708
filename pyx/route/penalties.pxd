# Soft limits. A search may break them at a penalty, which lets it cross from one feasible plan to another.

from libc.stdint cimport int64_t

from routingmo._kernels.core.instance cimport RM_UNLIMITED, rm_instance, rm_vehicle_type
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.segment cimport Segment, overload_of

cdef enum:
    PROHIBITIVE = 1_000_000_000  # a penalty that no saving outweighs


cdef struct Penalties:
    int64_t low, high  # the band for the duration of a route that serves something, besides its vehicle's shift
    double load, time  # for each unit of overload, and of duration outside the band
    double scatter  # for each unit of it; 0 while compactness is free


cdef struct CostTerms:
    # Of some routes. `excess` and `shortfall` are their durations above and below the band.
    int64_t cost, overload, excess, shortfall, scatter


cdef inline CostTerms no_terms() noexcept nogil:
    return CostTerms(0, 0, 0, 0, 0)


cdef inline int64_t longest_allowed(const rm_vehicle_type* vehicle, const Penalties* penalties) noexcept nogil:
    return min(vehicle.shift, penalties.high)


cdef inline CostTerms evaluate(
    Segment route, const rm_vehicle_type* vehicle, const Penalties* penalties
) noexcept nogil:
    """The cost of a whole route, and how far it is beyond each limit."""
    return CostTerms(
        route.cost,
        route.overload,
        max(route.duration - longest_allowed(vehicle, penalties), <int64_t>0),
        max(penalties.low - route.duration, <int64_t>0) if route.size else 0,
        0,
    )


cdef inline void add_route(
    CostTerms* terms, const rm_instance* instance, const Penalties* penalties, const Route* route, int sign
) noexcept nogil:
    cdef CostTerms own = evaluate(route.segment, &instance.types[route.type], penalties)
    if route.segment.size:
        terms.cost += sign * own.cost
        terms.overload += sign * own.overload
        terms.excess += sign * own.excess
        terms.shortfall += sign * own.shortfall
        terms.scatter += sign * route.scatter


cdef inline double rise(CostTerms before, CostTerms after, const Penalties* penalties) noexcept nogil:
    """In cost and penalties together."""
    return (
        (after.cost - before.cost) + penalties.load * (after.overload - before.overload)
        + penalties.time * (after.excess + after.shortfall - before.excess - before.shortfall)
        + penalties.scatter * (after.scatter - before.scatter)
    )


cdef inline bint breaks_a_limit(CostTerms terms) noexcept nogil:
    return terms.overload or terms.excess or terms.shortfall


# The same rise for one insertion, term by term, so that a search works out only the terms that its problem has.

cdef inline double load_penalty(int64_t room, Segment stop, const Penalties* penalties) noexcept nogil:
    """For adding a stop to a trip with this room."""
    return penalties.load * (overload_of(room - stop.first_load) - overload_of(room))


cdef inline bint limits_time(const rm_instance* instance, const Penalties* penalties) noexcept nogil:
    return instance.has_shifts or penalties.low > 0 or penalties.high < RM_UNLIMITED


cdef inline double time_penalty(
    const rm_instance* instance, const Route* route, Segment stop, int64_t detour, const Penalties* penalties,
    double reward,
) noexcept nogil:
    """For adding a stop to a route. Each unit of shortfall that this makes up for earns `reward`."""
    cdef const rm_vehicle_type* vehicle = &instance.types[route.type]
    cdef Segment longer = route.segment
    longer.duration, longer.size = longer.duration + detour + stop.duration, 1
    cdef CostTerms before = evaluate(route.segment, vehicle, penalties), after = evaluate(longer, vehicle, penalties)
    return penalties.time * (after.excess - before.excess) + reward * (after.shortfall - before.shortfall)
