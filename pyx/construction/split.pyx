"""Split: the cheapest way to cut a giant tour into routes, as a shortest path by Bellman's algorithm."""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.stdlib cimport free

from routingmo._kernels.core.instance cimport (
    END, has_sites, is_periodic, rm_between, rm_instance, rm_vehicle_type, rm_visit, visit_of,
)
from routingmo._kernels.core.memory cimport grow
from routingmo._kernels.route.segment cimport (
    closed, concatenate, depot_segment, is_feasible, unloading_segment, visit_segment, within,
)
from routingmo._kernels.route.unloading cimport unloading_detour

cdef enum:
    # The work grows with the tour's length times a route's, so a long tour tries the best of every few starts.
    LONGEST_EXACT = 3000  # visits of a tour in which a route may start anywhere
    STARTS_A_ROUTE = 64  # else the starts that are tried along the length of one route
    MOST_LAYERED = 50_000  # visits times vehicles, for which a limited fleet gets a layer of labels for each vehicle
    BISECTIONS = 6  # else of the price of a route, after it has been doubled until the fleet is enough


@cython.final
cdef class Splitter:
    def __init__(self, Instance instance):
        self.memory, self.instance, self.longest = Memory(), instance, INT64_MAX
        self.stops = <TourStop*>self.memory.take(<size_t>instance.c.n_types * instance.c.n_tasks, sizeof(TourStop))
        self.unloader = Unloader(instance) if has_sites(&instance.c) else None

    def __dealloc__(self):
        free(self.labels)

    def split(self, const int32_t[:, ::1] tours, int64_t longest=INT64_MAX, int64_t route_price=0):
        """A plan for each tour, day by day. Where no cut respects the fleet, it is the cheapest with a free one.

        No route lasts longer than the shift or `longest`, unless it has one visit. The counts of single
        vehicle types are not looked at. Trips are priced as if each were filled, and then given their best ends.
        Each route adds `route_price`, so that fewer are preferred.
        """
        self.longest, self.route_price = longest, route_price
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
            if self.split_freely(tour, plan, self.route_price) > instance.fleet:
                if self.size > LONGEST_EXACT or <int64_t>self.size * instance.fleet > MOST_LAYERED:
                    self.split_at_a_price(tour, plan)
                else:
                    self.split_within_fleet(tour, plan)
            tour += self.size
            while plan[0] != END:
                plan += 1
        return 0

    cdef void measure(self, const int32_t* tour) noexcept nogil:
        cdef const rm_instance* instance = &self.instance.c
        cdef int position, type
        for type in range(instance.n_types):
            for position in range(self.size):
                self.stops[type * self.size + position] = TourStop(
                    visit_segment(visit_of(instance, tour[position])),
                    rm_between(instance, instance.first_type + type, tour[position]),
                    rm_between(instance, tour[position - 1], tour[position]) if position else 0,
                    rm_between(instance, tour[position], instance.first_type + type),
                    unloading_detour(instance, tour[position - 1], tour[position], NULL) if position else 0,
                )

    cdef int split_freely(self, const int32_t* tour, int32_t* plan, int64_t price) except -1 nogil:
        """Returns the number of routes."""
        self.clear(1)
        self.add_a_route(self.labels, self.labels, price)
        self.write(tour, self.labels, 0, plan)
        return self.labels[self.size].routes

    cdef int split_at_a_price(self, const int32_t* tour, int32_t* plan) except -1 nogil:
        """Lagrangian relaxation of the fleet: about the least price of a route at which it is enough."""
        cdef int fleet = self.instance.c.fleet
        cdef int64_t low = self.route_price, total = self.labels[self.size].cost + 1
        cdef int64_t middle, high = low + 1 + total // (16 * <int64_t>self.labels[self.size].routes)
        if self.split_freely(tour, plan, min(total, INT64_MAX // 4 // self.size)) > fleet:
            return self.split_freely(tour, plan, low)
        while self.split_freely(tour, plan, high) > fleet and high < total:
            low, high = high, min(2 * high, total)
        for _ in range(BISECTIONS):
            middle = (low + high) // 2
            if self.split_freely(tour, plan, middle) > fleet:
                low = middle
            else:
                high = middle
        return self.split_freely(tour, plan, high)

    cdef int split_within_fleet(self, const int32_t* tour, int32_t* plan) except -1 nogil:
        cdef Py_ssize_t n = self.size
        self.clear(self.instance.c.fleet + 1)
        cdef Label* layer = self.labels
        cdef Label* best = self.labels
        for _ in range(self.instance.c.fleet):
            self.add_a_route(layer, layer + n + 1, self.route_price)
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

    cdef void add_a_route(self, const Label* before, Label* after, int64_t price) noexcept nogil:
        cdef int longest, cheapest, fullest, stop, first = 0, step = 1
        while first < self.size:
            stop = min(first + step, self.size)
            cheapest = self.best_start(before, first, stop) if step > 1 else first
            fullest = after_a_full_route(before, first, stop, cheapest)
            longest = self.try_types(before, after, min(cheapest, fullest), price)
            if fullest != cheapest:
                longest = max(longest, self.try_types(before, after, max(cheapest, fullest), price))
            first, step = stop, 1 + longest // STARTS_A_ROUTE if self.size > LONGEST_EXACT else 1

    cdef int try_types(self, const Label* before, Label* after, int start, int64_t price) noexcept nogil:
        """All routes that start at one visit. Returns about how many visits the longest has."""
        cdef Label begun
        cdef int type, longest = 0
        for type in range(self.instance.c.n_types if before[start].cost < INT64_MAX else 0):
            begun = Label(before[start].cost + price, start, before[start].routes + 1, type)
            longest = max(longest, self.try_routes(begun, after))
        return longest

    cdef int best_start(self, const Label* before, int first, int stop) noexcept nogil:
        """Of these positions, the one from which a new route would get further along the tour most cheaply."""
        cdef int position, type, best = first
        cdef int64_t cost, least = INT64_MAX, along = 0
        for position in range(first, stop):
            along += self.stops[position].from_previous
            for type in range(self.instance.c.n_types if before[position].cost < INT64_MAX else 0):
                cost = before[position].cost + self.stops[type * self.size + position].from_depot - along
                if cost <= least:
                    best, least = position, cost
            along += self.stops[position].segment.cost
        return best

    cdef inline int try_routes(self, Label begun, Label* after) noexcept nogil:
        """Each that starts at one visit with one vehicle type. Returns about how many visits the longest has."""
        cdef rm_vehicle_type vehicle = within(self.instance.c.types[begun.type], self.longest)
        cdef const TourStop* stops = self.stops + begun.type * self.size
        cdef bint may_unload = has_sites(&self.instance.c)
        cdef int last, start = begun.start
        cdef Segment longer, route = depot_segment()
        route = concatenate(route, stops[start].from_depot, stops[start].segment, &vehicle)
        extend(begun, route.cost + stops[start].to_depot, &after[start + 1])
        for last in range(start + 1, self.size):
            longer = concatenate(route, stops[last].from_previous, stops[last].segment, &vehicle)
            if may_unload and closed(longer, 0, &vehicle).overload:
                route = concatenate(route, 0, unloading_segment(stops[last].unloading), &vehicle)
                longer = concatenate(route, stops[last].from_previous, stops[last].segment, &vehicle)
            route = longer
            if not is_feasible(closed(route, 0, &vehicle), &vehicle):
                return last - start
            if is_feasible(closed(route, stops[last].to_depot, &vehicle), &vehicle):
                extend(begun, route.cost + stops[last].to_depot, &after[last + 1])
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
            plan[start + routes] = self.instance.c.first_type + layer[stop].type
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
    cdef const rm_vehicle_type* vehicle = instance.types
    cdef const rm_visit* visit
    cdef Segment route = depot_segment()
    cdef int32_t mode, depot = instance.first_type
    cdef int position
    plan[0] = depot
    for position in range(instance.n_visits):
        visit = visit_of(instance, tour[position])
        mode = nearest_mode(instance, plan[0], visit)
        route = concatenate(route, rm_between(instance, plan[0], mode), visit_segment(visit), vehicle)
        if position and not is_feasible(closed(route, rm_between(instance, mode, depot), vehicle), vehicle):
            plan += 1
            plan[0], mode = depot, nearest_mode(instance, depot, visit)
            route = concatenate(depot_segment(), rm_between(instance, depot, mode), visit_segment(visit), vehicle)
        plan += 1
        plan[0] = mode


cdef inline int32_t nearest_mode(const rm_instance* instance, int32_t before, const rm_visit* visit) noexcept nogil:
    cdef int32_t mode, nearest = visit.first_mode
    for mode in range(visit.first_mode + 1, visit.first_mode + visit.n_modes):
        if rm_between(instance, before, mode) < rm_between(instance, before, nearest):
            nearest = mode
    return nearest


cdef inline int after_a_full_route(const Label* labels, int first, int stop, int otherwise) noexcept nogil:
    """The first of these positions beyond which one more route is needed. A fleet with no room to spare cuts there."""
    cdef int position
    for position in range(first, stop):
        if labels[position].cost < INT64_MAX and (
            labels[position + 1].cost == INT64_MAX or labels[position + 1].routes > labels[position].routes
        ):
            return position
    return otherwise
