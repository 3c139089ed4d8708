"""Moves that change long routes at large: exchanges of tails (2-opt*) where two meet, and new places to cut them.

In a postman tour, thousands of exchanges cost nothing. So a route need not end where it is full, far from the depot.
Limits are priced, not kept: cuts move to where they are cheap, and exchanges then even the routes out.
"""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.control cimport Halt, rm_random, rm_uniform
from routingmo._kernels.core.instance cimport END, Instance, rm_between, rm_instance, rm_vehicle_type, visit_of
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.graph.neighbours cimport Neighbours, near
from routingmo._kernels.route.segment cimport (
    Segment, closed, concatenate, depot_segment, fill_of, is_feasible, visit_segment, within,
)

cdef enum:
    NONE = -1
    MOST_SCANNED = 512  # routes, for the one that starts nearest to the end of another
    NEAREST = 10  # neighbours of each visit that are tried

cdef double LEAST_EXCESS = 1e-5  # squared, of a route that breaks a limit by however little


cdef struct Node:
    int32_t mode, route  # the route is NONE for a task that is not served
    int32_t before, after  # tasks, or NONE at the depot
    int64_t onward  # the drive to the next stop


cdef struct Sums:
    Segment head  # from the depot up to and with a visit
    Segment tail  # from that visit to the route's last


cdef struct Route:
    int32_t first, last, type
    double price


cdef struct Cut:
    double gain
    int32_t last, type  # the visit after which a new route starts, and its vehicle type


@cython.final
cdef class Balancer:
    cdef Memory memory
    cdef const rm_instance* instance
    cdef Neighbours neighbours
    cdef Node* nodes  # by task
    cdef Sums* sums
    cdef Route* routes
    cdef rm_vehicle_type* vehicles  # their counts are of those still free
    cdef rm_random random
    cdef readonly int n_routes
    cdef double weight, margin

    def __init__(self, Instance instance, Neighbours neighbours, const int32_t[::1] plan, int64_t longest=INT64_MAX):
        """The plan is of one day, without unloadings. `longest` shortens the shifts."""
        self.memory, self.instance, self.neighbours = Memory(), &instance.c, neighbours
        self.nodes = <Node*>self.memory.take(instance.c.n_tasks, sizeof(Node))
        self.sums = <Sums*>self.memory.take(instance.c.n_tasks, sizeof(Sums))
        self.routes = <Route*>self.memory.take(instance.c.n_tasks, sizeof(Route))
        self.vehicles = <rm_vehicle_type*>self.memory.take(instance.c.n_types, sizeof(rm_vehicle_type))
        cdef int index
        for index in range(instance.c.n_types):
            self.vehicles[index] = within(instance.c.types[index], longest)
        for index in range(instance.c.n_tasks):
            self.nodes[index].route = NONE
        self.read(&plan[0])

    cdef void read(self, const int32_t* plan) noexcept nogil:
        cdef int32_t task, type, before
        while plan[0] != END:
            type, before = plan[0] - self.instance.first_type, NONE
            self.routes[self.n_routes] = Route(visit_of(self.instance, plan[1]).task, NONE, type, 0)
            self.vehicles[type].count -= 1
            plan += 1
            while END < plan[0] < self.instance.first_type:
                task = visit_of(self.instance, plan[0]).task
                self.nodes[task] = Node(plan[0], self.n_routes, NONE, NONE, 0)
                self.link(before, task)
                before, plan = task, plan + 1
            self.refresh(self.n_routes)
            self.n_routes += 1

    def write(self, int32_t[::1] plan):
        cdef int route, task, size = 0
        for route in range(self.n_routes):
            plan[size], task = self.instance.first_type + self.routes[route].type, self.routes[route].first
            size += 1
            while task != NONE:
                plan[size], task, size = self.nodes[task].mode, self.nodes[task].after, size + 1
        plan[size] = END

    @property
    def cost(self):
        return sum([self.whole(route).cost for route in range(self.n_routes)])

    @property
    def is_feasible(self):
        """Whether the routes keep their limits, and the fleet is enough."""
        cdef int route
        for route in range(self.n_routes):
            if self.vehicles[self.routes[route].type].count < 0 or not self.fits(route):
                return False
        return self.n_routes <= self.instance.fleet

    def fit_fleet(self, Halt halt):
        """Join routes until the fleet is enough, and then move some to the vehicle types that have any left."""
        cdef int type
        with nogil:
            while self.n_routes > self.instance.fleet and not halt.flag:
                self.dissolve_shortest()
            for type in range(self.instance.n_types):
                while self.vehicles[type].count < 0 and not halt.flag and self.give_one_away(type):
                    pass

    def set_weight(self, double weight, double margin):
        """A route pays `weight` times the square of the share by which it exceeds its limits less a `margin`."""
        cdef int route
        self.weight, self.margin = weight, margin
        for route in range(self.n_routes):
            self.routes[route].price = self.price(self.routes[route].last, 0, NONE)

    def exchange_tails(self, double temperature, Halt halt):
        """One sweep over all visits."""
        cdef int task
        with nogil:
            for task in range(self.instance.n_tasks):
                if self.nodes[task].route != NONE and not halt.flag:
                    self.try_exchanges(task, -temperature * log(1 - rm_uniform(&self.random)))

    def cut(self, Halt halt):
        """While the fleet lasts, cut routes in two wherever that lowers their price."""
        cdef int route = 0
        cdef Cut cut
        with nogil:
            while route < self.n_routes < self.instance.fleet and not halt.flag:
                cut = self.best_cut(route)
                if cut.gain > 0:
                    self.make_cut(route, cut, self.n_routes)
                    self.n_routes += 1
                else:
                    route += 1

    def move_cuts(self, Halt halt):
        """Join each route to the one that starts nearest its end, and cut them again where it is best, if at all."""
        cdef int route = 0
        with nogil:
            while route < self.n_routes > 1 and not halt.flag:
                self.cut_again(route, self.next_route(route))
                route += 1

    cdef void dissolve_shortest(self) noexcept nogil:
        cdef int route, shortest = 0
        for route in range(self.n_routes):
            if self.sums[self.routes[route].last].head.duration < self.sums[self.routes[shortest].last].head.duration:
                shortest = route
        route = self.next_route(shortest)
        self.join(shortest, route)
        self.drop(route)

    cdef bint give_one_away(self, int32_t type) noexcept nogil:
        """The route of this type that loses least by it takes another. False if no vehicle is left."""
        cdef int route, other, best = NONE, best_type = 0
        cdef double loss, least = 0
        for route in range(self.n_routes):
            for other in range(self.instance.n_types if self.routes[route].type == type else 0):
                if self.vehicles[other].count > 0:
                    loss = self.price_alone(self.routes[route].first, other) - self.routes[route].price
                    if best == NONE or loss < least:
                        least, best, best_type = loss, route, other
        if best != NONE:
            self.vehicles[type].count += 1
            self.vehicles[best_type].count -= 1
            self.routes[best].type = best_type
            self.refresh(best)
        return best != NONE

    cdef int next_route(self, int route) noexcept nogil:
        cdef int offset, other, best = NONE
        cdef int32_t last = self.nodes[self.routes[route].last].mode, first
        cdef int64_t detour, least = INT64_MAX
        for offset in range(1, min(self.n_routes, <int>MOST_SCANNED)):
            other = (route + offset) % self.n_routes
            first = self.nodes[self.routes[other].first].mode
            detour = rm_between(self.instance, last, first)
            detour -= rm_between(self.instance, self.instance.first_type + self.routes[other].type, first)
            if detour < least:
                best, least = other, detour
        return best

    cdef void cut_again(self, int route, int other) noexcept nogil:
        cdef Cut old = Cut(0, self.routes[route].last, self.routes[other].type)
        cdef double apart = self.routes[route].price + self.routes[other].price
        self.join(route, other)
        old.gain = self.routes[route].price - apart
        cdef Cut cut = self.best_cut(route)
        if max(cut.gain, old.gain) > 0:
            self.make_cut(route, cut if cut.gain > old.gain else old, other)
        else:
            self.drop(other)

    cdef void join(self, int route, int other) noexcept nogil:
        """The other's place must then be dropped, or filled by a cut."""
        self.link(self.routes[route].last, self.routes[other].first)
        self.refresh(route)
        self.vehicles[self.routes[other].type].count += 1

    cdef void drop(self, int route) noexcept nogil:
        self.n_routes -= 1
        if route < self.n_routes:
            self.routes[route] = self.routes[self.n_routes]
            self.refresh(route)

    cdef void try_exchanges(self, int32_t task, double allowed) noexcept nogil:
        """Let a near visit of another route follow this one, and its predecessor take over this one's tail."""
        cdef const Node* node = &self.nodes[task]
        cdef int32_t rank, other, before
        cdef int64_t to_other, to_tail
        cdef double old
        for rank in range(1, min(<int>NEAREST, self.neighbours.count) if node.after != NONE else 0):
            other = near(self.neighbours, task)[rank]
            before = self.nodes[other].before
            if self.nodes[other].route in (NONE, node.route) or before == NONE:
                continue
            to_other = rm_between(self.instance, node.mode, self.nodes[other].mode)
            to_tail = rm_between(self.instance, self.nodes[before].mode, self.nodes[node.after].mode)
            old = self.routes[node.route].price + self.routes[self.nodes[other].route].price
            if self.price(task, to_other, other) + self.price(before, to_tail, node.after) <= old + allowed:
                self.link(before, node.after)
                self.link(task, other)
                self.refresh(self.nodes[before].route)
                self.refresh(node.route)
                return

    cdef Cut best_cut(self, int route) noexcept nogil:
        cdef Cut best = Cut(0, NONE, 0)
        cdef int32_t type, task = self.routes[route].first
        cdef double gain
        if self.fits(route):
            return best
        while self.nodes[task].after != NONE:
            for type in range(self.instance.n_types):
                if self.vehicles[type].count > 0:
                    gain = self.routes[route].price - self.price(task, 0, NONE)
                    gain -= self.price_alone(self.nodes[task].after, type)
                    if gain > best.gain:
                        best = Cut(gain, task, type)
            task = self.nodes[task].after
        return best

    cdef void make_cut(self, int route, Cut cut, int new) noexcept nogil:
        self.routes[new] = Route(self.nodes[cut.last].after, NONE, cut.type, 0)
        self.vehicles[cut.type].count -= 1
        self.link(NONE, self.nodes[cut.last].after)
        self.link(cut.last, NONE)
        self.refresh(route)
        self.refresh(new)

    cdef inline void link(self, int32_t before, int32_t after) noexcept nogil:
        if before != NONE:
            self.nodes[before].after = after
        if after != NONE:
            self.nodes[after].before = before
        if before != NONE and after != NONE:
            self.nodes[before].onward = rm_between(self.instance, self.nodes[before].mode, self.nodes[after].mode)

    cdef void refresh(self, int index) noexcept nogil:
        cdef Route* route = &self.routes[index]
        cdef const rm_vehicle_type* vehicle = &self.vehicles[route.type]
        cdef int32_t task = route.first
        cdef int64_t drive = rm_between(self.instance, self.instance.first_type + route.type, self.nodes[task].mode)
        cdef Segment segment = depot_segment()
        while task != NONE:
            segment = concatenate(segment, drive, self.own(task), vehicle)
            self.sums[task].head, self.nodes[task].route, route.last = segment, index, task
            drive, task = self.nodes[task].onward, self.nodes[task].after
        segment = self.sums[route.last].tail = self.own(route.last)
        task = self.nodes[route.last].before
        while task != NONE:
            segment = concatenate(self.own(task), self.nodes[task].onward, segment, vehicle)
            self.sums[task].tail, task = segment, self.nodes[task].before
        route.price = self.price(route.last, 0, NONE)

    cdef inline Segment own(self, int32_t task) noexcept nogil:
        return visit_segment(visit_of(self.instance, self.nodes[task].mode))

    cdef Segment whole(self, int index) noexcept nogil:
        cdef const Route* route = &self.routes[index]
        cdef int64_t home = self.home(route.last, route.type)
        return closed(self.sums[route.last].head, home, &self.vehicles[route.type])

    cdef bint fits(self, int route) noexcept nogil:
        return is_feasible(self.whole(route), &self.vehicles[self.routes[route].type])

    cdef inline int64_t home(self, int32_t task, int32_t type) noexcept nogil:
        return rm_between(self.instance, self.nodes[task].mode, self.instance.first_type + type)

    cdef inline double price(self, int32_t last, int64_t drive, int32_t first) noexcept nogil:
        """Of the route that is one's head up to `last`, and then, unless that is NONE, another's tail from `first`."""
        cdef int32_t type = self.routes[self.nodes[last].route].type
        cdef Segment route = self.sums[last].head
        if first != NONE:
            route = concatenate(route, drive, self.sums[first].tail, &self.vehicles[type])
            last = self.routes[self.nodes[first].route].last
        return self.price_closed(route, last, type)

    cdef inline double price_alone(self, int32_t first, int32_t type) noexcept nogil:
        """Of a new route for the tail from this visit."""
        cdef int64_t drive = rm_between(self.instance, self.instance.first_type + type, self.nodes[first].mode)
        cdef Segment route = concatenate(depot_segment(), drive, self.sums[first].tail, &self.vehicles[type])
        return self.price_closed(route, self.routes[self.nodes[first].route].last, type)

    cdef inline double price_closed(self, Segment route, int32_t last, int32_t type) noexcept nogil:
        """Excess counts by its square, so that it spreads to routes with room by way of full ones."""
        cdef const rm_vehicle_type* vehicle = &self.vehicles[type]
        cdef Segment whole = closed(route, self.home(last, type), vehicle)
        cdef double excess = max(fill_of(route.last_load, whole.duration, vehicle) - 1 + self.margin, 0.0)
        return whole.cost + self.weight * (excess * excess + (0 if is_feasible(whole, vehicle) else LEAST_EXCESS))
