"""Split: the cheapest way to cut a giant tour into routes, as a shortest path by Bellman's algorithm."""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from routingmo._kernels.core.instance cimport END, has_trips, is_periodic, rm_between, rm_instance, rm_visit, visit_of
from routingmo._kernels.core.memory cimport grow
from routingmo._kernels.route.unloading cimport unloading_detour

# The work grows with the tour's length times a route's. In a longer tour than this, routes start only every few visits.
cdef enum:
    LONGEST_EXACT = 3000
    STARTS_A_ROUTE = 64


@cython.final
cdef class Splitter:
    def __init__(self, Instance instance):
        self.memory, self.instance, self.shift = Memory(), instance, instance.c.shift
        self.stops = <Stop*>self.memory.take(<size_t>instance.c.n_depots * instance.c.n_tasks, sizeof(Stop))
        self.unloader = Unloader(instance) if has_trips(&instance.c) else None

    def __dealloc__(self):
        free(self.labels)

    def split(self, const int32_t[:, ::1] tours, int64_t longest=INT64_MAX):
        """A plan for each tour, day by day. Where no cut respects the fleet, it is the cheapest with a free one.

        No route lasts longer than the shift or `longest`, unless it has one visit. The fleets of single depots
        are not looked at. Trips are priced as if each were filled, and then given their best ends.
        """
        self.shift = min(longest, self.instance.c.shift)
        result = self.instance.blank_plans(tours.shape[0])
        cdef int32_t[:, ::1] plans = result
        cdef Py_ssize_t row
        with nogil:
            for row in range(tours.shape[0]):
                self.split_days(&tours[row, 0], &tours[row, 0] + tours.shape[1], &plans[row, 0])
                if self.unloader is not None:
                    self.unloader.place(&plans[row, 0], NULL)
        return result

    cdef int split_days(self, const int32_t* tour, const int32_t* end, int32_t* plan) except -1 nogil:
        cdef const rm_instance* instance = &self.instance.c
        while tour < end:
            self.size = 1 if is_periodic(instance) else end - tour
            while tour + self.size < end and visit_of(instance, tour[self.size]).day == visit_of(instance, tour[0]).day:
                self.size += 1
            self.measure(tour)
            if self.split_freely(tour, plan) > instance.fleet:
                self.split_within_fleet(tour, plan)
            tour += self.size
            while plan[0] != END:
                plan += 1
        return 0

    cdef void measure(self, const int32_t* tour) noexcept nogil:
        cdef const rm_instance* instance = &self.instance.c
        cdef const rm_visit* visit
        cdef int position, depot
        for depot in range(instance.n_depots):
            for position in range(self.size):
                visit = visit_of(instance, tour[position])
                self.stops[depot * self.size + position] = Stop(
                    rm_between(instance, instance.depot + depot, tour[position]),
                    rm_between(instance, tour[position - 1], tour[position]) if position else 0,
                    rm_between(instance, tour[position], instance.depot + depot),
                    visit.demand, visit.cost, visit.time,
                    unloading_detour(instance, tour[position - 1], tour[position], NULL) if position else 0,
                )

    cdef int split_freely(self, const int32_t* tour, int32_t* plan) except -1 nogil:
        self.clear(1)
        self.add_a_route(self.labels, self.labels)
        self.write(tour, self.labels, 0, plan)
        return self.labels[self.size].routes

    cdef int split_within_fleet(self, const int32_t* tour, int32_t* plan) except -1 nogil:
        cdef Py_ssize_t n = self.size
        self.clear(self.instance.c.fleet + 1)
        cdef Label* layer = self.labels
        cdef Label* best = self.labels
        for _ in range(self.instance.c.fleet):
            self.add_a_route(layer, layer + n + 1)
            layer += n + 1
            if layer[n].cost < best[n].cost:
                best = layer
        if best[n].cost < INT64_MAX:
            self.write(tour, best, n + 1, plan)
        return 0

    cdef int clear(self, int n_layers) except -1 nogil:
        cdef size_t index, count = <size_t>n_layers * (self.size + 1)
        if count > self.room:
            grow(<void**>&self.labels, count * sizeof(Label))
            self.room = count
        for index in range(count):
            self.labels[index].cost = INT64_MAX
        self.labels[0] = Label(0, 0, 0, 0)
        return 0

    cdef void add_a_route(self, const Label* before, Label* after) noexcept nogil:
        cdef Label begun
        cdef int depot, longest, step, start = 0
        while start < self.size:
            longest = 0
            for depot in range(self.instance.c.n_depots if before[start].cost < INT64_MAX else 0):
                begun = Label(before[start].cost, start, before[start].routes + 1, depot)
                longest = max(longest, self.try_routes(begun, after))
            step = 1 + longest // STARTS_A_ROUTE if self.size > LONGEST_EXACT else 1
            while step > 1 and start + step < self.size and before[start + step].cost == INT64_MAX:
                step -= 1
            start += step

    cdef inline int try_routes(self, Label begun, Label* after) noexcept nogil:
        """Each that starts at one visit and one depot. Returns about how many visits the longest has."""
        cdef const rm_instance* instance = &self.instance.c
        cdef const Stop* stop
        cdef int64_t load = 0, cost = 0, time = 0
        cdef int last, start = begun.start
        for last in range(start, self.size):
            stop = &self.stops[begun.depot * self.size + last]
            load += stop.demand
            cost += stop.cost + (stop.from_depot if last == start else stop.from_previous)
            time += stop.time
            if load > instance.capacity and has_trips(instance):
                load, cost = stop.demand, cost + stop.unloading
            if last > start and (load > instance.capacity or cost + time > self.shift):
                return last - start
            if last == start or cost + time + stop.to_depot <= self.shift:
                extend(begun, cost + stop.to_depot, &after[last + 1])
        return self.size - start

    cdef void write(self, const int32_t* tour, const Label* layer, int layer_step, int32_t* plan) noexcept nogil:
        cdef int stop = self.size, position, start
        cdef int routes = layer[stop].routes
        plan[stop + routes] = END
        while stop:
            start = layer[stop].start
            for position in range(start, stop):
                plan[position + routes] = tour[position]
            routes -= 1
            plan[start + routes] = self.instance.c.depot + layer[stop].depot
            stop, layer = start, layer - layer_step


cdef inline void extend(Label label, int64_t cost, Label* after) noexcept nogil:
    label.cost += cost
    if label.cost < after.cost or (label.cost == after.cost and label.routes < after.routes):
        after[0] = label


def fill_in_turn(Instance instance, const int32_t[:, ::1] tours):
    """The plain way to cut tours: a route takes visits, each from its nearest end, until the next does not fit."""
    result = instance.blank_plans(tours.shape[0])
    cdef int32_t[:, ::1] plans = result
    cdef Py_ssize_t row
    with nogil:
        for row in range(tours.shape[0]):
            fill_routes(&instance.c, &tours[row, 0], &plans[row, 0])
    return result


cdef void fill_routes(const rm_instance* instance, const int32_t* tour, int32_t* plan) noexcept nogil:
    cdef const rm_visit* visit
    cdef int64_t load = 0, duration = 0
    cdef int32_t mode
    cdef int position
    plan[0] = instance.depot
    for position in range(instance.n_visits):
        visit = visit_of(instance, tour[position])
        mode = nearest_mode(instance, plan[0], visit)
        load += visit.demand
        duration += rm_between(instance, plan[0], mode) + visit.cost + visit.time
        if position and (
            load > instance.capacity or duration + rm_between(instance, mode, instance.depot) > instance.shift
        ):
            plan += 1
            plan[0], mode = instance.depot, nearest_mode(instance, instance.depot, visit)
            load, duration = visit.demand, rm_between(instance, instance.depot, mode) + visit.cost + visit.time
        plan += 1
        plan[0] = mode


cdef inline int32_t nearest_mode(const rm_instance* instance, int32_t before, const rm_visit* visit) noexcept nogil:
    cdef int32_t mode, nearest = visit.first_mode
    for mode in range(visit.first_mode + 1, visit.first_mode + visit.modes):
        if rm_between(instance, before, mode) < rm_between(instance, before, nearest):
            nearest = mode
    return nearest
