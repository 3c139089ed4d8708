# The arithmetic of routes. Whatever builds or changes a route works out its values with these functions, and
# penalties.pxd turns those into a price. No other kernel reads a vehicle's limits.

from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport rm_instance, rm_vehicle_type, rm_visit, visit_of


cdef struct Segment:
    # A summary of consecutive stops, after Vidal, Crainic, Gendreau and Prins. A depot counts as an unloading, so a
    # whole route is a segment with nothing aboard at either end.
    int64_t cost, duration
    int64_t first_load, last_load  # before its first unloading and after its last; without one, both are its load
    int64_t overload  # of the trips within it, for the vehicle type that it was concatenated for
    int32_t size  # its stops, but for depots
    bint unloads


cdef inline Segment depot_segment() noexcept nogil:
    """Also a route that serves nothing."""
    return Segment(0, 0, 0, 0, 0, 0, True)


cdef inline Segment visit_segment(const rm_visit* visit) noexcept nogil:
    return Segment(visit.cost, visit.cost + visit.time, visit.demand, visit.demand, 0, 1, False)


cdef inline Segment unloading_segment(int64_t cost) noexcept nogil:
    return Segment(cost, cost, 0, 0, 0, 1, True)


cdef inline Segment stop_segment(const rm_instance* instance, int32_t mode) noexcept nogil:
    """Of a visit, an unloading or a depot."""
    cdef Segment stop = visit_segment(visit_of(instance, mode))
    stop.size, stop.unloads = mode < instance.first_type, mode >= instance.first_site
    return stop


cdef inline int64_t overload_of(int64_t room) noexcept nogil:
    return -room & (room >> 63)  # max(-room, 0), which compilers would make a branch that is hard to predict


cdef inline int64_t room_of(int64_t load, const rm_vehicle_type* vehicle) noexcept nogil:
    """What a trip with this load can still take. It is negative in an overloaded one."""
    return vehicle.capacity - load


cdef inline Segment concatenate(Segment a, int64_t drive, Segment b, const rm_vehicle_type* vehicle) noexcept nogil:
    """The segment that serves `a`, drives on, and serves `b`."""
    cdef int64_t load = a.last_load + b.first_load
    return Segment(
        a.cost + drive + b.cost,
        a.duration + drive + b.duration,
        a.first_load if a.unloads else load,
        b.last_load if b.unloads else load,
        a.overload + b.overload + (overload_of(room_of(load, vehicle)) if a.unloads and b.unloads else 0),
        a.size + b.size,
        a.unloads or b.unloads,
    )


cdef inline Segment closed(Segment route, int64_t drive_home, const rm_vehicle_type* vehicle) noexcept nogil:
    """A whole route, from a segment that starts at its depot."""
    return concatenate(route, drive_home, depot_segment(), vehicle)


cdef inline bint is_feasible(Segment route, const rm_vehicle_type* vehicle) noexcept nogil:
    """Whether a whole route keeps its vehicle's limits."""
    return not route.overload and route.duration <= vehicle.shift


cdef inline rm_vehicle_type within(rm_vehicle_type vehicle, int64_t longest) noexcept nogil:
    """The same type with a shift of at most `longest`."""
    vehicle.shift = min(vehicle.shift, longest)
    return vehicle


cdef inline bint is_half_full(Segment route, const rm_vehicle_type* vehicle) noexcept nogil:
    return route.last_load >= vehicle.capacity // 2


cdef inline double fill_of(int64_t load, int64_t duration, const rm_vehicle_type* vehicle) noexcept nogil:
    """The share that these take of the tighter of a vehicle's limits."""
    return max(load / (vehicle.capacity + 1.0), duration / (vehicle.shift + 1.0))


# Every value is a sum over stops, drives or trips. So a whole route can also be edited in its middle, which gives what
# concatenating its three pieces would, and needs no segments of the two outer ones.

cdef inline void add_drive(Segment* route, int64_t change) noexcept nogil:
    route.cost += change
    route.duration += change


cdef inline void splice(Segment* route, Segment stop, int sign, int64_t* room) noexcept nogil:
    """Put a stop into a trip with this room, or with a `sign` of -1 take it out. The drives are the caller's."""
    route.cost += sign * stop.cost
    route.duration += sign * stop.duration
    route.size += sign * stop.size
    change_room(route, -sign * stop.first_load, room)


cdef inline void change_room(Segment* route, int64_t change, int64_t* room) noexcept nogil:
    route.overload -= overload_of(room[0])
    room[0] += change
    route.overload += overload_of(room[0])
