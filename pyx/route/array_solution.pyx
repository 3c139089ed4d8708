"""Routes as arrays with running sums."""

cimport cython
from libc.stdlib cimport free
from libc.string cimport memset

from routingmo._kernels.core.instance cimport (
    END, has_trips, is_site, rm_check, rm_distance, rm_visit, route_size, slot_of, visit_of,
)
from routingmo._kernels.core.memory cimport grow
from routingmo._kernels.route.objectives cimport spill_of
from routingmo._kernels.route.unloading cimport drop_empty_trips


@cython.final
@cython.no_gc_clear
cdef class ArraySolution:
    def __init__(self, Instance instance, bint best_directions):
        cdef int n = instance.c.n_served
        self.memory, self.compiled, self.instance = Memory(), instance, &instance.c
        self.directions = Directions(instance) if best_directions else None
        self.stop_of = <Stop**>self.memory.take(instance.c.n_days * instance.c.n_tasks, sizeof(Stop*))
        self.scratch = <int32_t*>self.memory.take(3 * instance.c.most_stops, sizeof(int32_t))
        self.routes = <Route*>self.memory.take(n + 1, sizeof(Route))

    def __dealloc__(self):
        cdef int index
        if self.routes:
            for index in range(self.instance.n_served + 1):
                free(self.routes[index].stops)

    cdef int read(self, const int32_t* plan) except -1 nogil:
        cdef int size, position
        self.count = 0
        memset(self.stop_of, 0, self.instance.n_days * self.instance.n_tasks * sizeof(Stop*))
        while plan[0] != END:
            size = route_size(self.instance, plan)
            for position in range(size):
                self.scratch[position] = plan[position + 1]
            self.set_route(self.count, plan[0] - self.instance.depot, self.scratch, size)
            self.count += 1
            plan += size + 1
        return self.refresh()

    cdef void write(self, int32_t* plan) noexcept nogil:
        cdef int index, position
        for index in range(self.count):
            if self.routes[index].summary.size:
                for position in range(self.routes[index].summary.size + 1):
                    plan[0] = self.routes[index].stops[position].mode
                    plan += 1
        plan[0] = END

    cdef int set_route(self, int index, int32_t depot, int32_t* modes, int size) except -1 nogil:
        """Call refresh() once the routes are set."""
        rm_check(0 <= index <= self.instance.n_served, "a route exists")
        cdef const rm_instance* instance = self.instance
        cdef Route* route = &self.routes[index]
        size = drop_empty_trips(instance, modes, size) if has_trips(instance) else size
        if size + 2 > route.room:
            grow(<void**>&route.stops, (2 * size + 2) * sizeof(Stop))
            route.room = 2 * size + 2
        if self.directions is not None:
            self.directions.choose(depot, modes, size)
        cdef Stop* stop = route.stops
        cdef const rm_visit* visit
        cdef int position
        place(instance, stop, index, instance.depot + depot)
        stop.drive = stop.service = stop.time = stop.load = 0
        for position in range(size + 1):
            stop += 1
            place(instance, stop, index, modes[position] if position < size else instance.depot + depot)
            visit = visit_of(instance, stop.mode)
            stop.drive = (stop - 1).drive + rm_distance(instance, (stop - 1).exit, stop.entry)
            stop.service = (stop - 1).service + visit.cost
            stop.time = (stop - 1).time + visit.time
            stop.load = (stop - 1).load + visit.demand
            if stop.mode < instance.first_site:
                self.stop_of[slot_of(instance, visit)] = stop
        cdef int64_t cost = stop.drive + stop.service
        cdef int64_t load = link_trips(instance, route.stops, stop) if has_trips(instance) else stop.load
        cdef int32_t day = visit_of(instance, route.stops[1].mode).day
        route.summary = Summary(cost, cost + stop.time, load, 0, size, day, depot, 0)
        self.mirror(route)
        return 0

    cdef void move_spare(self, int32_t depot) noexcept nogil:
        cdef int end
        self.routes[self.spare].summary.depot = depot
        for end in range(2):
            place(self.instance, self.routes[self.spare].stops + end, self.spare, self.instance.depot + depot)

    cdef void mirror(self, Route* route) noexcept nogil:
        cdef const rm_instance* instance = self.instance
        cdef int size = route.summary.size, position
        cdef int32_t* modes = self.scratch + 2 * instance.most_stops
        cdef Stop* stop
        for position in range(size):
            modes[position] = instance.modes[route.stops[size - position].mode].opposite
        if self.directions is not None and (instance.near or instance.arriving != instance.leaving):
            self.directions.choose(route.summary.depot, modes, size)
        for position in range(size):
            stop = &route.stops[position + 1]
            stop.back_mode = modes[size - 1 - position]
            stop.back_entry = instance.modes[stop.back_mode].entry
            stop.back_exit = instance.modes[stop.back_mode].exit
            stop.back_drive = 0
            if position:
                stop.back_drive = rm_distance(instance, stop.back_exit, (stop - 1).back_entry)
                stop.back_drive += (stop - 1).back_drive

    cdef int refresh(self) except -1 nogil:
        cdef int index, moving, rank
        self.used, self.spare = 0, self.count
        for index in range(self.count):
            if self.routes[index].summary.size:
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
                if self.routes[moving].summary.duration > self.routes[self.longest[rank]].summary.duration:
                    moving, self.longest[rank] = self.longest[rank], moving
        return 0


cdef int64_t link_trips(const rm_instance* instance, Stop* first, Stop* last) noexcept nogil:
    """Returns the route's load, as a Summary has it."""
    cdef Stop* stop = last
    cdef Stop* end = last
    cdef int64_t load = instance.capacity
    while stop > first:
        if is_site(instance, stop.mode):
            load, end = load + spill_of(instance, end.load - stop.load), stop
        stop.trip_end = end
        stop -= 1
    return load + spill_of(instance, end.load)


cdef inline void place(const rm_instance* instance, Stop* stop, int route, int32_t mode) noexcept nogil:
    stop.route, stop.mode = route, mode
    stop.entry, stop.exit = instance.modes[mode].entry, instance.modes[mode].exit
