"""Greedy insertion with blinks: each absent visit goes to the cheapest gap near it, or now and then the next best."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT32_MAX, INT64_MAX, uint32_t

from routingmo._kernels.anneal.offer cimport NO_UNLOADING, UNLOADING_FIRST
from routingmo._kernels.anneal.rich_gaps cimport best_rich_gap
from routingmo._kernels.core.control cimport rm_below, rm_bits, rm_shuffle, rm_uniform
from routingmo._kernels.core.instance cimport (
    apart_from, has_districts, has_sites, is_periodic, is_rich, rm_between, rm_check, rm_instance, rm_vehicle_type,
)
from routingmo._kernels.core.rich cimport (
    distance_rate, has_optional, is_optional, rich_of, rm_rich_type, rm_roads, rm_service, rm_window,
)
from routingmo._kernels.graph.neighbours cimport near
from routingmo._kernels.route.labels cimport rm_node, rm_node_at, rm_nodes, rm_price_gaps
from routingmo._kernels.route.linked_solution cimport (
    NOWHERE, border_with, can_unload, has_vehicle, may_open, node_at, serving, size_of,
)
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.penalties cimport hard_limits, limits_time, load_penalty, longest_allowed, time_penalty
from routingmo._kernels.route.segment cimport Segment, room_of, visit_segment

import numpy as np


cdef enum Order:
    # In which the absent visits go in.
    AT_RANDOM, HEAVIEST_FIRST, FARTHEST_FIRST, NEAREST_FIRST
    NARROWEST_FIRST, EARLIEST_FIRST, LATEST_FIRST  # by their windows


cdef enum:
    # How often each order is drawn, in proportion, as Christiaens and Vanden Berghe have it.
    AT_RANDOM_WEIGHT = 4
    HEAVIEST_WEIGHT = 4
    FARTHEST_WEIGHT = 2
    NEAREST_WEIGHT = 1
    BY_WINDOWS_ONE_IN = 2  # orders is one of the three by windows, in a problem with a clock

    BLINK_ONE_IN = 100  # insertions passes over the best gap
    SETTLE_EVERY = 16  # insertions that complete a rich plan, so that their estimates do not drift
    ANY_TYPE_ONE_IN = 8  # new routes gets a random vehicle type, not the nearest

# The most that the first visits earn for lengthening a short route. In full, it would send them on detours.
cdef double EARLY_REWARD = 0.5
# Near optional visits may pay only together, so at times their prizes count up to so many times.
cdef double MOST_EAGERNESS = 8
cdef double EAGER_SHARE = 0.5
# Times a random 32-bit number, this breaks ties and is far less than one unit of cost.
cdef double TIE_BREAK = 1e-11


@cython.final
cdef class Recreator:
    def __init__(self, LinkedSolution solution, Neighbours neighbours, bint keep_vehicles=False):
        cdef const rm_instance* instance = solution.instance
        cdef int n = instance.n_visits, visit, type
        cdef int64_t drive
        self.memory, self.solution, self.neighbours = Memory(), solution, neighbours
        self.near_hosts, self.depot_hosts = RICH_NEAR_HOSTS if is_rich(instance) else NEAR_HOSTS, DEPOT_HOSTS
        self.neighbours_tried = min(neighbours.count, RICH_NEIGHBOURS_TRIED if is_rich(instance) else NEIGHBOURS_TRIED)
        self.remoteness = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.keys = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.listed = <uint64_t*>self.memory.take(solution.first_depot + instance.most_stops, sizeof(uint64_t))
        self.homes = <int32_t*>self.memory.take(n, sizeof(int32_t)) if keep_vehicles else NULL
        for visit in range(n):
            for type in range(instance.n_types):
                drive = rm_between(instance, instance.first_type + type, instance.visits[visit].first_mode)
                self.remoteness[visit] = min(self.remoteness[visit], drive) if type else drive
        if is_rich(instance):
            self.least_rises = <double*>self.memory.take(n, sizeof(double))
            note_least_rises(self)

    def completed(self, const int32_t[::1] plan, absent):
        """The plan with these visits added in turn, each where it breaks no limit if there is such a place near."""
        cdef Penalties penalties = hard_limits()
        cdef rm_random random = rm_random(0)
        cdef const int32_t[::1] visits = np.array(absent, dtype=np.int32)
        cdef Py_ssize_t index
        with nogil:
            self.solution.read(&plan[0], self.solution.instance.fleet)
            self.recreate(&penalties, INFINITY, &random)
            for index in range(visits.shape[0]):
                self.put(visits[index], self.offer(visits[index], &penalties, INFINITY, &random), &penalties, INFINITY)
                if self.solution.times is not None and index % SETTLE_EVERY == 0:
                    self.solution.settle_edits()
                    self.solution.commit()
        result = self.solution.compiled.blank_plans(1)[0]
        cdef int32_t[::1] whole = result
        self.solution.write(&whole[0])
        return result

    cdef void pin(self) noexcept nogil:
        """Where visits keep their vehicles, note the routes that they are in."""
        cdef int visit
        for visit in range(self.solution.instance.n_visits if self.homes else 0):
            self.homes[visit] = node_at(self.solution, visit).route

    cdef bint recreate(self, const Penalties* penalties, double allowance, rm_random* random) noexcept nogil:
        """Insert all absent visits, unless cost, overload and excess are sure to grow by more than `allowance`."""
        cdef int index
        cdef int32_t id
        cdef Offer offer
        cdef const rm_visit* visit
        cdef bint may_leave_out = has_optional(self.solution.instance) and not is_periodic(self.solution.instance)
        self.order(random)
        for index in range(self.solution.n_absent):
            allowance -= least_rise(self, self.solution.absent[index])
        while self.solution.n_absent:
            self.solution.n_absent -= 1
            id = self.solution.absent[self.solution.n_absent]
            offer, visit = self.offer(id, penalties, allowance, random), &self.solution.instance.visits[id]
            if not (may_leave_out and self.leaves_out(visit.task, offer.charge + visit.cost, penalties, &allowance)):
                allowance = self.put(id, offer, penalties, allowance)
            if allowance < 0:
                return False
        return True

    cdef bint leaves_out(
        self, int32_t task, double charge, const Penalties* penalties, double* allowance
    ) noexcept nogil:
        """Give up a task that is optional and not worth this charge, and take its prize from the allowance."""
        if self.homes or self.must_open or not is_optional(self.solution.instance, task):
            return False
        cdef int64_t prize = rich_of(self.solution.instance).tasks[task].prize
        if charge <= self.eagerness * penalties.missed * prize:
            return False
        self.solution.missed += prize
        allowance[0] -= penalties.missed * prize
        return True

    cdef void order(self, rm_random* random) noexcept nogil:
        """Sort the absent visits in a random Order. The last of the list goes in first."""
        cdef int32_t* visits = self.solution.absent
        cdef Order order = draw_order(self.solution.instance, random)
        cdef int index, position
        cdef int32_t visit
        cdef int64_t key
        rm_shuffle(random, visits, self.solution.n_absent)
        for index in range(self.solution.n_absent if order != AT_RANDOM else 0):
            visit, position = visits[index], index
            key = urgency(self, visit, order)
            while position and self.keys[position - 1] > key:
                self.keys[position], visits[position] = self.keys[position - 1], visits[position - 1]
                position -= 1
            self.keys[position], visits[position] = key, visit
        self.late = rm_below(random, self.solution.n_absent + 1)
        if has_optional(self.solution.instance):
            self.eagerness = MOST_EAGERNESS ** rm_uniform(random) if rm_uniform(random) < EAGER_SHARE else 1

    cdef Offer offer(self, int32_t id, const Penalties* penalties, double allowance, rm_random* random) noexcept nogil:
        return best_gap(self, id, penalties, price_gaps(self, id, penalties, allowance, random), random)

    cdef void offer_each(
        self, int32_t first, int count, const Penalties* penalties, double allowance, rm_random* random, Offer* offers
    ) noexcept nogil:
        """For visits that differ only in demand and cost, the lightest first."""
        cdef int index, gaps = price_gaps(self, first, penalties, allowance, random)
        for index in range(count):
            offers[index] = best_gap(self, first + index, penalties, gaps, random)

    cdef double put(self, int32_t id, Offer offer, const Penalties* penalties, double allowance) noexcept nogil:
        """Returns what is left of the allowance. If that is negative, the visit has not been inserted."""
        cdef const rm_instance* instance = self.solution.instance
        cdef const rm_visit* visit = &instance.visits[id]
        cdef Segment stop = visit_segment(visit)
        if offer.gap == NOWHERE:
            offer.gap = self.solution.first_depot + self.solution.spare
            self.solution.retype_spare(offer.type)
        if is_rich(instance):
            self.must_open = False
            return put_rich(self, id, offer, allowance)
        cdef const rm_node* gap = node_at(self.solution, offer.gap)
        cdef const Route* route = &self.solution.routes[gap.route]
        cdef int64_t duration = route.segment.duration + offer.change + stop.duration
        allowance -= offer.change + visit.passing + load_penalty(self.solution.rooms[gap.trip], stop, penalties)
        if penalties.scatter and route.segment.size:
            allowance -= penalties.scatter * apart_from(instance, route.centre)[visit.task]
        if has_districts(instance):
            allowance -= border_with(self.solution, visit, gap.route)
        allowance -= time_penalty(instance, route, route.segment.duration, duration, penalties, 0)
        if allowance >= 0:
            self.solution.insert(id, offer.gap)
            rm_check(route.segment.duration == duration, "an insertion changes its route as predicted")
        return allowance


cdef double put_rich(Recreator self, int32_t id, Offer offer, double allowance) noexcept nogil:
    allowance -= offer.charge + self.solution.instance.visits[id].cost - self.least_rises[id]
    if allowance >= 0:
        self.solution.insert(id, offer.gap)
        if offer.unloading != NO_UNLOADING and can_unload(self.solution):
            self.solution.insert_unloading(offer.gap if offer.unloading == UNLOADING_FIRST else id)
    return allowance


cdef void note_least_rises(Recreator self) noexcept:
    cdef const rm_instance* instance = self.solution.instance
    cdef const rm_rich_type* types = rich_of(instance).types
    cdef double rate = min([distance_rate(types + type) + types[type].per_time for type in range(instance.n_types)])
    for id in range(instance.n_visits):
        if not is_optional(instance, instance.visits[id].task):
            self.least_rises[id] = rate * extra_of(&instance.visits[id])


cdef inline int64_t urgency(Recreator self, int32_t id, Order order) noexcept nogil:
    """The visit for which this is greatest goes in first."""
    cdef const rm_instance* instance = self.solution.instance
    if order == HEAVIEST_FIRST:
        return instance.visits[id].demand
    if order < NARROWEST_FIRST:
        return self.remoteness[id] if order == FARTHEST_FIRST else -self.remoteness[id]
    cdef const rm_service* service = &rich_of(instance).types.services[instance.visits[id].first_mode]
    cdef const rm_window* first = rich_of(instance).windows + service.first_window
    cdef int64_t close = first[service.n_windows - 1].close
    return first.open - close if order == NARROWEST_FIRST else -first.open if order == EARLIEST_FIRST else close


cdef inline Order draw_order(const rm_instance* instance, rm_random* random) noexcept nogil:
    if is_rich(instance) and rich_of(instance).has_clock and not rm_below(random, BY_WINDOWS_ONE_IN):
        return <Order>(<int>NARROWEST_FIRST + rm_below(random, 3))
    cdef int draw = rm_below(random, AT_RANDOM_WEIGHT + HEAVIEST_WEIGHT + FARTHEST_WEIGHT + NEAREST_WEIGHT)
    if draw < AT_RANDOM_WEIGHT + HEAVIEST_WEIGHT:
        return AT_RANDOM if draw < AT_RANDOM_WEIGHT else HEAVIEST_FIRST
    return FARTHEST_FIRST if draw < AT_RANDOM_WEIGHT + HEAVIEST_WEIGHT + FARTHEST_WEIGHT else NEAREST_FIRST


cdef inline int price_gaps(
    Recreator self, int32_t id, const Penalties* penalties, double allowance, rm_random* random
) noexcept nogil:
    """List the gaps for a visit with the driving that each adds, and count them."""
    cdef int count = list_gaps(self, id, penalties, allowance, random)
    cdef const rm_instance* instance = self.solution.instance
    cdef const rm_node* visit = node_at(self.solution, id)
    cdef int index
    if not (is_rich(instance) and rich_of(instance).has_profiles):
        return rm_price_gaps(instance, self.solution.nodes, visit, self.gaps, count, self.changes)
    for index in range(count):
        rm_price_gaps(
            rm_roads(instance, route_at(self, index).type), self.solution.nodes, visit, self.gaps + index, 1,
            self.changes + index,
        )
    return count


cdef inline Offer best_gap(
    Recreator self, int32_t id, const Penalties* penalties, int count, rm_random* random
) noexcept nogil:
    cdef double reward = min(penalties.time, EARLY_REWARD) if self.solution.n_absent > self.late else penalties.time
    cdef Offer offer
    if is_rich(self.solution.instance):
        offer = best_rich_gap(self.solution, id, self.gaps, self.changes, count, penalties, reward, random)
    else:
        charge_gaps(self, &self.solution.instance.visits[id], penalties, count, reward, random)
        offer = cheapest_offer(self, count, random)
    if not (size_of(self.solution, node_at(self.solution, offer.gap).route) or self.homes):
        offer.gap = NOWHERE
    return offer


cdef inline Offer cheapest_offer(Recreator self, int count, rm_random* random) noexcept nogil:
    cdef int best = cheapest(self.charges, count)
    if not rm_below(random, BLINK_ONE_IN) and count > 1:
        self.charges[best] = INFINITY
        best = cheapest(self.charges, count)
    return Offer(self.charges[best], self.gaps[best], self.changes[best], route_at(self, best).type, NO_UNLOADING)


cdef inline const Route* route_at(Recreator self, int index) noexcept nogil:
    """Of a listed gap."""
    return &self.solution.routes[node_at(self.solution, self.gaps[index]).route]


# The loops below count without branches, which would be mispredicted. They copy what they read to locals first,
# or the compiler would load it again after every store.
cdef inline int list_gaps(
    Recreator self, int32_t id, const Penalties* penalties, double allowance, rm_random* random
) noexcept nogil:
    """The gaps on both sides of each host, each once."""
    cdef const rm_visit* visit = &self.solution.instance.visits[id]
    cdef int32_t[MOST_HOSTS] hosts
    # An overload that the allowance cannot pay for rules a trip out, unless the trip can be cut in two.
    cdef bint may_unload = is_rich(self.solution.instance) and has_sites(self.solution.instance)
    cdef double bearable = INFINITY if may_unload else allowance / penalties.load
    cdef int depots, found = near_hosts(self, visit, visit.demand - <int64_t>min(bearable, 1e18), hosts)
    if may_unload:
        found += unloading_hosts(self.solution, visit.day, hosts + found, random)
    if self.homes:
        found = own_hosts(self.solution, self.homes[id], hosts, found)
    else:
        depots = depot_hosts(self, visit, penalties, hosts + found, random)
        if self.must_open and may_open(self.solution, visit.day):
            hosts[0], found, depots = hosts[found], 0, 1
        found += depots
    self.turn += 1
    cdef rm_nodes nodes = self.solution.nodes
    cdef uint64_t* listed = self.listed
    cdef uint64_t turn = self.turn
    cdef int32_t[2] sides
    cdef Py_ssize_t index, side, count = 0
    for index in range(found):
        sides = [hosts[index], rm_node_at(nodes, hosts[index]).previous]
        for side in range(2):
            self.gaps[count] = sides[side]
            count += listed[sides[side]] != turn
            listed[sides[side]] = turn
    return count


cdef inline int near_hosts(Recreator self, const rm_visit* visit, int64_t least_room, int32_t* hosts) noexcept nogil:
    cdef const int32_t* nearby = near(self.neighbours, visit.task)
    cdef rm_nodes nodes = self.solution.nodes
    cdef const int64_t* rooms = self.solution.rooms
    cdef int32_t[RICH_NEIGHBOURS_TRIED] on_its_day
    cdef Py_ssize_t index, found = 0, most = self.near_hosts, count = self.neighbours_tried
    if is_periodic(self.solution.instance):
        for index in range(count):
            on_its_day[index] = serving(self.solution, nearby[index], visit.day)
        nearby = on_its_day
    for index in range(1, count):
        hosts[found] = nearby[index]
        found += rooms[rm_node_at(nodes, nearby[index]).trip] >= least_room
        if found == most:
            break
    return found


cdef int unloading_hosts(LinkedSolution solution, int day, int32_t* hosts, rm_random* random) noexcept nogil:
    cdef int first = solution.instance.n_visits, count = solution.next_unloading - first, found = 0, step, route
    cdef int start = rm_below(random, count)
    for step in range(min(count, ROUTES_TRIED)):
        hosts[found] = first + (start + step) % count
        route = node_at(solution, hosts[found]).route
        found += route != NOWHERE and solution.routes[route].day == day
        if found == UNLOADING_HOSTS:
            break
    return found


cdef int own_hosts(LinkedSolution solution, int32_t route, int32_t* hosts, int count) noexcept nogil:
    """Keep those of one route, and add its depot."""
    cdef int index, kept = 0
    for index in range(count):
        hosts[kept] = hosts[index]
        kept += node_at(solution, hosts[index]).route == route
    hosts[kept] = solution.first_depot + route
    return kept + 1


cdef int32_t type_for(LinkedSolution solution, const rm_visit* visit, rm_random* random) noexcept nogil:
    """Of the types that have a vehicle left, mostly the one that starts nearest; in a rich problem any that suits."""
    cdef const rm_instance* instance = solution.instance
    cdef bint is_any = not rm_below(random, 2 if is_rich(instance) else ANY_TYPE_ONE_IN)
    cdef int64_t drive, least = INT64_MAX
    cdef int32_t type, best = 0
    for type in range(instance.n_types):
        drive = rm_between(instance, instance.first_type + type, visit.first_mode)
        drive += rm_between(instance, visit.first_mode, instance.first_type + type)
        drive = rm_below(random, INT32_MAX) if is_any else drive
        if is_rich(instance):  # types often share a depot, so ties are drawn
            drive = (<int64_t>(not suits(instance, type, visit)) << 48) + (drive << 8) + rm_below(random, 1 << 8)
        if drive < least and has_vehicle(solution, visit.day, type):
            best, least = type, drive
    return best


cdef inline bint suits(const rm_instance* instance, int32_t type, const rm_visit* visit) noexcept nogil:
    return rich_of(instance).types[type].allowed[visit.task] and room_of(visit.demand, &instance.types[type]) >= 0


cdef inline int depot_hosts(
    Recreator self, const rm_visit* visit, const Penalties* penalties, int32_t* hosts, rm_random* random
) noexcept nogil:
    """An empty route, or else any, and then routes with room: a visit may lie on their way to or from the depot."""
    cdef Py_ssize_t count = self.solution.count, index = rm_below(random, count)
    if may_open(self.solution, visit.day):
        hosts[0] = self.solution.first_depot + self.solution.spare
        if self.solution.instance.n_types > 1:
            self.solution.retype_spare(type_for(self.solution, visit, random))
    else:
        while not (size_of(self.solution, index) and self.solution.routes[index].day == visit.day):
            index = index + 1 if index + 1 < count else 0
        hosts[0] = self.solution.first_depot + index
    cdef Py_ssize_t end = index + min(count, ROUTES_TRIED)
    cdef Py_ssize_t found = add_roomy(self, visit, penalties, index, min(end, count), hosts, 1)
    return add_roomy(self, visit, penalties, 0, end - count, hosts, found) if found < self.depot_hosts else found


cdef inline Py_ssize_t add_roomy(
    Recreator self, const rm_visit* visit, const Penalties* penalties, int start, int end, int32_t* hosts,
    Py_ssize_t found,
) noexcept nogil:
    """Add the depots of those among some routes whose first trip has room for a visit, and that have the time."""
    cdef const rm_vehicle_type* types = self.solution.instance.types
    cdef Penalties local = penalties[0]
    cdef const Route* route = self.solution.routes + start
    cdef const int64_t* rooms = self.solution.rooms
    cdef int64_t demand = visit.demand, time = visit.time + extra_of(visit)
    if is_rich(self.solution.instance) and has_sites(self.solution.instance):  # it can have a trip of its own
        demand = 0
    cdef int depot, day = visit.day, most = self.depot_hosts
    cdef bint has_room, is_timed = is_periodic(self.solution.instance) or limits_time(self.solution.instance, penalties)
    for depot in range(self.solution.first_depot + start, self.solution.first_depot + end):
        has_room = (rooms[depot] >= demand) & (route.segment.size > 0)
        if is_timed:
            has_room &= route.segment.duration + time <= longest_allowed(&types[route.type], &local)
            has_room &= route.day == day
        hosts[found], route = depot, route + 1
        found += has_room
        if found == most:
            break
    return found


cdef inline void charge_gaps(
    Recreator self, const rm_visit* visit, const Penalties* penalties, int count, double reward, rm_random* random
) noexcept nogil:
    """What each listed gap adds in driving and penalties."""
    cdef const rm_instance* instance = self.solution.instance
    cdef const Route* route
    cdef Penalties local = penalties[0]
    cdef Segment stop = visit_segment(visit)
    cdef rm_nodes nodes = self.solution.nodes
    cdef const int64_t* rooms = self.solution.rooms
    cdef int64_t room, duration
    cdef double tie_unit = TIE_BREAK
    cdef int index
    cdef uint32_t salt = rm_bits(random) | 1, tie_break = 0
    for index in range(count):
        tie_break += salt
        room = rooms[rm_node_at(nodes, self.gaps[index]).trip]
        self.charges[index] = self.changes[index] + load_penalty(room, stop, &local) + tie_break * tie_unit
    for index in range(count if local.scatter else 0):
        route = route_at(self, index)
        if route.segment.size:
            self.charges[index] += local.scatter * apart_from(instance, route.centre)[visit.task]
    if has_districts(instance):
        charge_borders(self, visit, count)
    for index in range(count if limits_time(instance, &local) else 0):
        route = route_at(self, index)
        duration = route.segment.duration
        self.charges[index] += time_penalty(
            instance, route, duration, duration + self.changes[index] + stop.duration, &local, reward
        )


cdef void charge_borders(Recreator self, const rm_visit* visit, int count) noexcept nogil:
    cdef int index, route, last = NOWHERE
    cdef int64_t border = 0
    for index in range(count):
        route = node_at(self.solution, self.gaps[index]).route
        if route != last:
            last, border = route, border_with(self.solution, visit, route)
        self.charges[index] += border


cdef inline int cheapest(const double* charges, int count) noexcept nogil:
    cdef int index, best = 0
    cdef double least = charges[0]
    for index in range(1, count):
        best = index if charges[index] < least else best
        least = min(least, charges[index])
    return best
