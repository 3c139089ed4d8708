"""Routes as arrays with running sums."""

cimport cython
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from routingmo._kernels.core.instance cimport END, rm_check, rm_distance, rm_vehicle_type, route_size, slot_of, visit_of
from routingmo._kernels.core.memory cimport grow
from routingmo._kernels.route.segment cimport concatenate, depot_segment, room_of, stop_segment
from routingmo._kernels.route.unloading cimport drop_empty_trips


@cython.final
@cython.no_gc_clear
cdef class ArraySolution:
    def __init__(self, Instance instance, bint best_directions):
        self.memory, self.compiled, self.instance = Memory(), instance, &instance.c
        self.directions = Directions(instance) if best_directions else None
        self.stop_of = <Stop**>self.memory.take(instance.c.n_days * instance.c.n_tasks, sizeof(Stop*))
        self.scratch = <int32_t*>self.memory.take(3 * instance.c.most_stops, sizeof(int32_t))
        self.routes = <StopArray*>self.memory.take(instance.c.n_served + 1, sizeof(StopArray))

    def __dealloc__(self):
        cdef int index
        if self.routes:
            for index in range(self.instance.n_served + 1):
                free(self.routes[index].stops)

    cdef int read(self, const int32_t* plan) except -1 nogil:
        cdef int size
        self.count = 0
        memset(self.stop_of, 0, self.instance.n_days * self.instance.n_tasks * sizeof(Stop*))
        while plan[0] != END:
            size = route_size(self.instance, plan)
            memcpy(self.scratch, plan + 1, size * sizeof(int32_t))
            self.set_route(self.count, plan[0] - self.instance.first_type, self.scratch, size)
            self.count += 1
            plan += size + 1
        return self.refresh()

    cdef void write(self, int32_t* plan) noexcept nogil:
        cdef int index, position
        for index in range(self.count):
            for position in range(size_of(self, index) + 1 if size_of(self, index) else 0):
                plan[0] = self.routes[index].stops[position].mode
                plan += 1
        plan[0] = END

    cdef int set_route(self, int index, int32_t type, int32_t* modes, int size) except -1 nogil:
        """Call refresh() once the routes are set."""
        rm_check(0 <= index <= self.instance.n_served, "a route exists")
        cdef StopArray* route = &self.routes[index]
        cdef int position
        size = drop_empty_trips(self.instance, modes, size)
        if size + 2 > route.room:
            grow(<void**>&route.stops, (2 * size + 2) * sizeof(Stop))
            route.room = 2 * size + 2
        if self.directions is not None:
            self.directions.choose(type, modes, size)
        place(self.instance, route.stops, index, self.instance.first_type + type)
        for position in range(size):
            place(self.instance, route.stops + position + 1, index, modes[position])
        place(self.instance, route.stops + size + 1, index, self.instance.first_type + type)
        route.values.type, route.values.day = type, visit_of(self.instance, route.stops[1].mode).day
        route.values.segment = add_up(self, route.stops, size, &self.instance.types[type])
        mirror(self, route)
        return 0

    cdef void retype_spare(self, int32_t type) noexcept nogil:
        cdef int end
        self.routes[self.spare].values.type = type
        for end in range(2):
            place(self.instance, self.routes[self.spare].stops + end, self.spare, self.instance.first_type + type)

    cdef int refresh(self) except -1 nogil:
        cdef int index, moving, rank
        self.used, self.spare = 0, self.count
        for index in range(self.count):
            if size_of(self, index):
                self.used += 1
            else:
                self.spare = index
        if self.spare == self.count:
            self.set_route(self.spare, 0, self.scratch, 0)
            self.count += 1
        self.longest[0] = self.longest[1] = self.longest[2] = self.spare
        for index in range(self.count):
            moving = index
            for rank in range(3):
                if lasts(self, moving) > lasts(self, self.longest[rank]):
                    moving, self.longest[rank] = self.longest[rank], moving
        return 0


cdef inline int64_t lasts(ArraySolution solution, int index) noexcept nogil:
    return solution.routes[index].values.segment.duration


cdef inline void place(const rm_instance* instance, Stop* stop, int route, int32_t mode) noexcept nogil:
    stop.route, stop.mode = route, mode
    stop.entry, stop.exit = instance.modes[mode].entry, instance.modes[mode].exit


cdef Segment add_up(ArraySolution self, Stop* stops, int size, const rm_vehicle_type* vehicle) noexcept nogil:
    """Fill in the running sums of a route, and return its segment."""
    cdef const rm_instance* instance = self.instance
    cdef Segment own, route = depot_segment()
    cdef Stop* stop = stops
    cdef Stop* trip_start = stops
    cdef int64_t drive, room, driven = 0, load = 0
    stop.drive = stop.cost = stop.duration = stop.load = stop.overload = 0
    stop.trip_start = stop.trip_end = stop
    for _ in range(size + 1):
        stop += 1
        drive, own = rm_distance(instance, (stop - 1).exit, stop.entry), stop_segment(instance, stop.mode)
        route, driven, load = concatenate(route, drive, own, vehicle), driven + drive, load + own.first_load
        stop.drive, stop.cost, stop.duration = driven, route.cost - driven, route.duration - driven
        stop.load, stop.overload = load, route.overload
        if own.unloads:
            room = room_of(load - trip_start.load, vehicle)
            while trip_start < stop:
                trip_start += 1
                trip_start.trip_end, trip_start.room = stop, room
        else:
            self.stop_of[slot_of(instance, visit_of(instance, stop.mode))] = stop
        stop.trip_start = trip_start
    return route


cdef void mirror(ArraySolution self, StopArray* route) noexcept nogil:
    """Fill in the modes and drives that a route's stops have in reverse order."""
    cdef const rm_instance* instance = self.instance
    cdef int size = route.values.segment.size, position
    cdef int32_t* modes = self.scratch + 2 * instance.most_stops
    cdef Stop* stop
    for position in range(size):
        modes[position] = instance.modes[route.stops[size - position].mode].opposite
    if self.directions is not None and (not instance.leaving or instance.arriving != instance.leaving):
        self.directions.choose(route.values.type, modes, size)
    for position in range(size):
        stop = &route.stops[position + 1]
        stop.back_mode = modes[size - 1 - position]
        stop.back_entry, stop.back_exit = instance.modes[stop.back_mode].entry, instance.modes[stop.back_mode].exit
        stop.back_drive = 0
        if position:
            stop.back_drive = (stop - 1).back_drive + rm_distance(instance, stop.back_exit, (stop - 1).back_entry)
