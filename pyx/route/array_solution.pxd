cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.route.directions cimport Directions
from routingmo._kernels.core.instance cimport Instance, rm_instance
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.objectives cimport Summary


cdef struct Stop:
    int32_t route
    int32_t mode, entry, exit
    int32_t back_mode, back_entry, back_exit  # when a segment that holds this stop is reversed
    # Sums from the route's start up to and including this stop, so that any segment is a difference.
    int64_t drive, back_drive  # between services; back_drive with the stops in reverse order
    int64_t service, time, load
    Stop* trip_end  # the first unloading from here on, or the last depot; set only where routes have trips


cdef struct Route:
    Stop* stops  # the depot, summary.size visits, the depot
    int room
    Summary summary


@cython.final
cdef class ArraySolution:
    # A plan laid out for penalty_manager moves in constant time. Routes that a move empties keep their index.
    cdef Memory memory
    cdef Instance compiled
    cdef const rm_instance* instance
    cdef Directions directions  # if set, every route is given its cheapest modes whenever it changes
    cdef Route* routes
    cdef int count, used  # routes, and those with a visit
    cdef int spare  # an empty route; there always is one
    cdef int[3] longest  # the routes of greatest duration, longest first
    cdef Stop** stop_of  # by slot_of() its visit; NULL where a task is not served
    cdef int32_t* scratch  # room for three routes' modes

    cdef int read(self, const int32_t* plan) except -1 nogil
    cdef void write(self, int32_t* plan) noexcept nogil
    cdef int set_route(self, int index, int32_t depot, int32_t* modes, int size) except -1 nogil
    cdef int refresh(self) except -1 nogil
    cdef void move_spare(self, int32_t depot) noexcept nogil
    cdef void mirror(self, Route* route) noexcept nogil


cdef inline Stop* first_visit(ArraySolution routes, int index) noexcept nogil:
    return routes.routes[index].stops + 1


cdef inline Stop* last_depot(ArraySolution routes, int index) noexcept nogil:
    return routes.routes[index].stops + routes.routes[index].summary.size + 1


cdef inline int64_t longest_besides(ArraySolution routes, int one, int other) noexcept nogil:
    """The makespan without two routes."""
    cdef int place
    for place in range(3):
        if routes.longest[place] != one and routes.longest[place] != other:
            return routes.routes[routes.longest[place]].summary.duration
    return 0
