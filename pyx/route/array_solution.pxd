cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport Instance, rm_instance
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.directions cimport Directions
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.segment cimport Segment


cdef struct Stop:
    int32_t route
    int32_t mode, entry, exit
    int32_t back_mode, back_entry, back_exit  # when a span that holds this stop is reversed
    # Sums from the route's start up to and including this stop, so that any span is a difference.
    int64_t drive, back_drive  # between stops; back_drive with the stops in reverse order
    int64_t cost, duration, load, overload  # of the stops alone; `overload` of the trips that have ended
    int64_t room  # of its trip
    Stop* trip_start  # the last unloading up to here, which may be the depot
    Stop* trip_end  # and the first from here on


cdef struct Span:
    # The stops from `first` up to, not including, `end`. Empty, it is the gap before `first`.
    Stop* first
    Stop* end


cdef struct StopArray:
    Stop* stops  # the depot, the route's stops, the depot
    int room
    Route values


@cython.final
cdef class ArraySolution:
    # A plan laid out so that any span's segment is known in constant time. Routes that a move empties keep their index.
    cdef Memory memory
    cdef Instance compiled
    cdef const rm_instance* instance
    cdef Directions directions  # if set, every route is given its cheapest modes whenever it changes
    cdef StopArray* routes
    cdef int count, used  # routes, and those with a stop
    cdef int spare  # an empty route; there always is one
    cdef int[3] longest  # the routes of greatest duration, longest first
    cdef Stop** stop_of  # by slot_of() its visit; NULL where a task is not served
    cdef int32_t* scratch  # room for three routes' modes

    cdef int read(self, const int32_t* plan) except -1 nogil
    cdef void write(self, int32_t* plan) noexcept nogil
    cdef int set_route(self, int index, int32_t type, int32_t* modes, int size) except -1 nogil
    cdef int refresh(self) except -1 nogil
    cdef void retype_spare(self, int32_t type) noexcept nogil


cdef inline Stop* first_stop(ArraySolution solution, int index) noexcept nogil:
    return solution.routes[index].stops + 1


cdef inline int size_of(ArraySolution solution, int index) noexcept nogil:
    return solution.routes[index].values.segment.size


cdef inline Stop* route_end(ArraySolution solution, int index) noexcept nogil:
    """The depot after a route's last stop."""
    return first_stop(solution, index) + size_of(solution, index)


cdef inline const Route* route_of(ArraySolution solution, const Stop* stop) noexcept nogil:
    return &solution.routes[stop.route].values


cdef inline int64_t load_of(Span span) noexcept nogil:
    return (span.end - 1).load - (span.first - 1).load


cdef inline int64_t drive_within(Span span, bint is_reversed) noexcept nogil:
    """Of a span that has a stop."""
    return (span.end - 1).back_drive - span.first.back_drive if is_reversed else (span.end - 1).drive - span.first.drive


cdef inline Segment span_segment(Span span, bint is_reversed) noexcept nogil:
    """Of a span that has a stop."""
    cdef const Stop* before = span.first - 1
    cdef const Stop* last = span.end - 1
    cdef int64_t drive = drive_within(span, is_reversed), early = load_of(span), late = early, overload = 0
    cdef bint unloads = span.first.trip_end < span.end
    if unloads:
        early, late = span.first.trip_end.load - before.load, last.load - last.trip_start.load
        overload = last.overload - span.first.trip_end.overload
    return Segment(
        drive + last.cost - before.cost, drive + last.duration - before.duration,
        late if is_reversed else early, early if is_reversed else late, overload, span.end - span.first, unloads,
    )


cdef inline Segment head_segment(ArraySolution solution, const Stop* end) noexcept nogil:
    """From the depot up to, not including, a stop."""
    cdef const Stop* last = end - 1
    return Segment(
        last.drive + last.cost, last.drive + last.duration, 0, last.load - last.trip_start.load, last.overload,
        end - first_stop(solution, end.route), True,
    )


cdef inline Segment tail_segment(ArraySolution solution, const Stop* first) noexcept nogil:
    """From a stop to the depot."""
    cdef const Segment* whole = &route_of(solution, first).segment
    cdef const Stop* before = first - 1
    return Segment(
        whole.cost - first.drive - before.cost, whole.duration - first.drive - before.duration,
        first.trip_end.load - before.load, 0, whole.overload - first.trip_end.overload,
        route_end(solution, first.route) - first, True,
    )


cdef inline int64_t longest_besides(ArraySolution solution, int one, int other) noexcept nogil:
    """The makespan without two routes."""
    cdef int place
    for place in range(3):
        if solution.longest[place] != one and solution.longest[place] != other:
            return solution.routes[solution.longest[place]].values.segment.duration
    return 0
