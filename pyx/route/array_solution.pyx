"""Routes as arrays with running sums."""

cimport cython
from libc.stdlib cimport free
from libc.string cimport memset

from routingmo._kernels.core.instance cimport (
    END, has_trips, is_site, rm_check, rm_distance, rm_task, route_size, slot_of, task_of,
)
from routingmo._kernels.core.memory cimport grow
from routingmo._kernels.route.objectives cimport spill_of
from routingmo._kernels.route.unloading cimport drop_empty_trips


@cython.final
@cython.no_gc_clear
cdef class Routes:
    def __init__(self, Instance instance, bint best_directions):
        cdef int n = instance.c.n_visits
        self.memory, self.owner, self.instance = Memory(), instance, &instance.c
        self.directions = Directions(instance) if best_directions else None
        self.visit_of = <Visit**>self.memory.take(instance.c.n_days * instance.c.n_owners, sizeof(Visit*))
        self.scratch = <int32_t*>self.memory.take(3 * instance.c.most_stops, sizeof(int32_t))
        self.routes = <Route*>self.memory.take(n + 1, sizeof(Route))

    def __dealloc__(self):
        cdef int index
        if self.routes:
            for index in range(self.instance.n_visits + 1):
                free(self.routes[index].visits)

    cdef int read(self, const int32_t* plan) except -1 nogil:
        cdef int size, position
        self.count = 0
        memset(self.visit_of, 0, self.instance.n_days * self.instance.n_owners * sizeof(Visit*))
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
                    plan[0] = self.routes[index].visits[position].mode
                    plan += 1
        plan[0] = END

    cdef int set_route(self, int index, int32_t depot, int32_t* modes, int size) except -1 nogil:
        """Call refresh() once the routes are set."""
        rm_check(0 <= index <= self.instance.n_visits, "a route exists")
        cdef const rm_instance* instance = self.instance
        cdef Route* route = &self.routes[index]
        size = drop_empty_trips(instance, modes, size) if has_trips(instance) else size
        if size + 2 > route.room:
            grow(<void**>&route.visits, (2 * size + 2) * sizeof(Visit))
            route.room = 2 * size + 2
        if self.directions is not None:
            self.directions.choose(depot, modes, size)
        cdef Visit* visit = route.visits
        cdef const rm_task* task
        cdef int position
        place(instance, visit, index, instance.depot + depot)
        visit.drive = visit.service = visit.time = visit.load = 0
        for position in range(size + 1):
            visit += 1
            place(instance, visit, index, modes[position] if position < size else instance.depot + depot)
            task = task_of(instance, visit.mode)
            visit.drive = (visit - 1).drive + rm_distance(instance, (visit - 1).exit, visit.entry)
            visit.service = (visit - 1).service + task.cost
            visit.time = (visit - 1).time + task.time
            visit.load = (visit - 1).load + task.demand
            if visit.mode < instance.first_site:
                self.visit_of[slot_of(instance, task)] = visit
        cdef int64_t cost = visit.drive + visit.service
        cdef int64_t load = link_trips(instance, route.visits, visit) if has_trips(instance) else visit.load
        cdef int32_t day = task_of(instance, route.visits[1].mode).day
        route.summary = Summary(cost, cost + visit.time, load, 0, size, day, depot, 0)
        self.mirror(route)
        return 0

    cdef void move_spare(self, int32_t depot) noexcept nogil:
        cdef int end
        self.routes[self.spare].summary.depot = depot
        for end in range(2):
            place(self.instance, self.routes[self.spare].visits + end, self.spare, self.instance.depot + depot)

    cdef void mirror(self, Route* route) noexcept nogil:
        cdef const rm_instance* instance = self.instance
        cdef int size = route.summary.size, position
        cdef int32_t* modes = self.scratch + 2 * instance.most_stops
        cdef Visit* visit
        for position in range(size):
            modes[position] = instance.modes[route.visits[size - position].mode].opposite
        if self.directions is not None and (instance.near or instance.arriving != instance.leaving):
            self.directions.choose(route.summary.depot, modes, size)
        for position in range(size):
            visit = &route.visits[position + 1]
            visit.back_mode = modes[size - 1 - position]
            visit.back_entry = instance.modes[visit.back_mode].entry
            visit.back_exit = instance.modes[visit.back_mode].exit
            visit.back_drive = 0
            if position:
                visit.back_drive = rm_distance(instance, visit.back_exit, (visit - 1).back_entry)
                visit.back_drive += (visit - 1).back_drive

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


cdef int64_t link_trips(const rm_instance* instance, Visit* first, Visit* last) noexcept nogil:
    """Returns the route's load, as a Summary has it."""
    cdef Visit* visit = last
    cdef Visit* end = last
    cdef int64_t load = instance.capacity
    while visit > first:
        if is_site(instance, visit.mode):
            load, end = load + spill_of(instance, end.load - visit.load), visit
        visit.trip_end = end
        visit -= 1
    return load + spill_of(instance, end.load)


cdef inline void place(const rm_instance* instance, Visit* visit, int route, int32_t mode) noexcept nogil:
    visit.route, visit.mode = route, mode
    visit.entry, visit.exit = instance.modes[mode].entry, instance.modes[mode].exit
