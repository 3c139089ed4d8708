"""Greedy insertion with blinks: each absent visit goes to the cheapest gap near it, or now and then the next best."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, uint32_t

from routingmo._kernels.route.linked_solution cimport (
    NOWHERE, has_room, may_open, node_at, rm_node, rm_node_at, rm_nodes, rm_price_gaps, serving,
)
from routingmo._kernels.core.control cimport rm_below, rm_bits, rm_shuffle
from routingmo._kernels.core.instance cimport apart_from, has_trips, is_periodic, rm_between, rm_check, rm_instance
from routingmo._kernels.graph.neighbours cimport near
from routingmo._kernels.route.penalties cimport UNLIMITED, excess_of, overload_of, shortfall_of

cdef enum:
    BLINK_ONE_IN = 100
    ANY_DEPOT_ONE_IN = 8

# A full price for falling short would send the first visits on detours, and leave no room for the last.
cdef double EARLY_REWARD = 0.5
# Times a random 32-bit number, this breaks ties and is far less than one unit of cost.
cdef double TIE_BREAK = 1e-11
cdef double PROHIBITIVE = 1e9


cdef struct Room:
    # The most that a route may have to take a visit.
    int64_t load, duration
    int day
    bint is_timed  # else only the load matters


@cython.final
cdef class Recreator:
    def __init__(self, LinkedSolution solution, Neighbours neighbours, bint keep_vehicles=False):
        cdef const rm_instance* instance = solution.instance
        cdef int n = instance.n_visits, visit
        self.memory, self.solution, self.neighbours = Memory(), solution, neighbours
        self.remoteness = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.keys = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.listed = <uint64_t*>self.memory.take(solution.first_depot + n, sizeof(uint64_t))
        self.homes = <int32_t*>self.memory.take(n, sizeof(int32_t)) if keep_vehicles else NULL
        for visit in range(n):
            self.remoteness[visit] = min([
                rm_between(instance, instance.depot + depot, instance.visits[visit].first_mode)
                for depot in range(instance.n_depots)
            ])

    def completed(self, const int32_t[::1] plan, absent):
        """The plan with these visits added, each where it breaks no limit if there is such a place near."""
        cdef const rm_instance* instance = self.solution.instance
        cdef Penalties penalties = Penalties(instance.capacity, 0, instance.shift, PROHIBITIVE, PROHIBITIVE, 0)
        cdef rm_random random = rm_random(0)
        self.solution.read(&plan[0], instance.fleet)
        for visit in absent:
            self.solution.leave_out(visit)
        self.recreate(&penalties, INFINITY, &random)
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
        self.order(random)
        for index in range(self.solution.n_absent):
            allowance -= extra_of(&self.solution.instance.visits[self.solution.absent[index]])
        while self.solution.n_absent:
            self.solution.n_absent -= 1
            id = self.solution.absent[self.solution.n_absent]
            allowance = self.put(id, self.offer(id, penalties, allowance, random), penalties, allowance)
            if allowance < 0:
                return False
        return True

    cdef void order(self, rm_random* random) noexcept nogil:
        """The last goes in first: at random, or the heaviest, the farthest or the nearest."""
        cdef int32_t* visits = self.solution.absent
        cdef int rule = rm_below(random, 11), index, position
        cdef int32_t visit
        cdef int64_t key
        rm_shuffle(random, visits, self.solution.n_absent)
        for index in range(self.solution.n_absent if rule >= 4 else 0):
            visit, position = visits[index], index
            key = self.solution.instance.visits[visit].demand if rule < 8 else self.remoteness[visit]
            key = -key if rule == 10 else key
            while position and self.keys[position - 1] > key:
                self.keys[position], visits[position] = self.keys[position - 1], visits[position - 1]
                position -= 1
            self.keys[position], visits[position] = key, visit
        self.late = rm_below(random, self.solution.n_absent + 1)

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
        cdef const rm_visit* visit = &self.solution.instance.visits[id]
        cdef int32_t gap = self.solution.first_depot + self.solution.spare if offer.gap == NOWHERE else offer.gap
        if offer.gap == NOWHERE and self.solution.instance.n_depots > 1:
            self.solution.move_spare(offer.depot)
        cdef const Summary* route = &self.solution.routes[node_at(self.solution, gap).route]
        cdef int64_t duration = route.duration + offer.change + visit.cost + visit.time
        cdef int64_t load = load_at(self.solution, node_at(self.solution, gap))
        allowance -= offer.change + visit.passing + load_charge(penalties, load, visit)
        if penalties.scatter and route.size:
            allowance -= penalties.scatter * apart_from(self.solution.instance, route.centre)[visit.task]
        allowance -= penalties.time * (excess_of(penalties, duration) - excess_of(penalties, route.duration))
        if allowance >= 0:
            self.solution.insert(id, gap)
            rm_check(route.duration == duration, "an insertion changes its route as predicted")
        return allowance


cdef inline int price_gaps(
    Recreator self, int32_t id, const Penalties* penalties, double allowance, rm_random* random
) noexcept nogil:
    cdef int count = list_gaps(self, id, penalties, allowance, random)
    rm_price_gaps(self.solution.instance, self.solution.nodes, node_at(self.solution, id), self.gaps, count, self.changes)
    return count


cdef inline Offer best_gap(
    Recreator self, int32_t id, const Penalties* penalties, int count, rm_random* random
) noexcept nogil:
    charge_gaps(self, &self.solution.instance.visits[id], penalties, count, random)
    cdef int best = cheapest(self.charges, count)
    if not rm_below(random, BLINK_ONE_IN) and count > 1:
        self.charges[best] = INFINITY
        best = cheapest(self.charges, count)
    cdef int32_t gap = self.gaps[best] if self.routes_at[best].size or self.homes else NOWHERE
    return Offer(self.charges[best], gap, self.changes[best], self.routes_at[best].depot)


# The loops below count without branches, which would be mispredicted. They copy what they read to locals first,
# or the compiler would load it again after every store.
cdef inline int list_gaps(
    Recreator self, int32_t id, const Penalties* penalties, double allowance, rm_random* random
) noexcept nogil:
    """The gaps on both sides of near visits and of depots, each once."""
    cdef const rm_visit* visit = &self.solution.instance.visits[id]
    cdef int32_t[MOST_HOSTS] hosts
    cdef int64_t room = penalties.capacity - visit.demand
    # An overload that the allowance cannot pay for rules a route out.
    cdef int found = near_hosts(self, visit, room + <int64_t>min(allowance / penalties.load, 1e18), hosts)
    if self.homes:
        found = own_hosts(self.solution, self.homes[id], hosts, found)
    else:
        found += depot_hosts(self.solution, visit, room, penalties.high - visit.time - extra_of(visit), hosts + found, random)
    self.turn += 1
    cdef rm_nodes nodes = self.solution.nodes
    cdef const Summary* routes = self.solution.routes
    cdef const Summary* route
    cdef uint64_t* listed = self.listed
    cdef uint64_t turn = self.turn
    cdef int32_t[2] sides
    cdef Py_ssize_t index, side, count = 0
    for index in range(found):
        sides = [hosts[index], rm_node_at(nodes, hosts[index]).previous]
        route = routes + rm_node_at(nodes, hosts[index]).route
        for side in range(2):
            self.gaps[count], self.routes_at[count], self.loads[count] = sides[side], route, route.load
            count += listed[sides[side]] != turn
            listed[sides[side]] = turn
    for index in range(count if has_trips(self.solution.instance) else 0):
        self.loads[index] = self.solution.cargo[rm_node_at(nodes, self.gaps[index]).trip]
    return count


cdef inline int near_hosts(Recreator self, const rm_visit* visit, int64_t most_load, int32_t* hosts) noexcept nogil:
    cdef const int32_t* nearby = near(self.neighbours, visit.task)
    cdef rm_nodes nodes = self.solution.nodes
    cdef const Summary* routes = self.solution.routes
    cdef const int64_t* cargo = self.solution.cargo
    cdef int32_t[NEIGHBOURS_TRIED] on_its_day
    cdef Py_ssize_t index, found = 0, count = min(self.neighbours.count, NEIGHBOURS_TRIED)
    if is_periodic(self.solution.instance):
        for index in range(count):
            on_its_day[index] = serving(self.solution, nearby[index], visit.day)
        nearby = on_its_day
    if has_trips(self.solution.instance):
        for index in range(1, count):
            hosts[found] = nearby[index]
            found += found < NEAR_HOSTS and cargo[rm_node_at(nodes, nearby[index]).trip] <= most_load
        return found
    for index in range(1, count):
        hosts[found] = nearby[index]
        found += routes[rm_node_at(nodes, nearby[index]).route].load <= most_load
        if found == NEAR_HOSTS:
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


cdef int32_t depot_for(LinkedSolution solution, const rm_visit* visit, rm_random* random) noexcept nogil:
    """Of those with room for a new route, mostly the nearest."""
    cdef const rm_instance* instance = solution.instance
    cdef bint is_any = not rm_below(random, ANY_DEPOT_ONE_IN)
    cdef int64_t drive, least = INT64_MAX
    cdef int32_t depot, best = 0
    for depot in range(instance.n_depots):
        drive = rm_between(instance, instance.depot + depot, visit.first_mode)
        drive += rm_between(instance, visit.first_mode, instance.depot + depot)
        drive = rm_below(random, 1 << 30) if is_any else drive
        if drive < least and has_room(solution, visit.day, depot):
            best, least = depot, drive
    return best


cdef inline int depot_hosts(
    LinkedSolution solution, const rm_visit* visit, int64_t most_load, int64_t most_duration, int32_t* hosts, rm_random* random
) noexcept nogil:
    """An empty route, or else any, and then routes with room: a visit may lie on their way to or from the depot."""
    cdef Py_ssize_t n = solution.first_depot, count = solution.count, index = rm_below(random, count)
    cdef const Summary* routes = solution.routes
    cdef int day = visit.day
    if has_trips(solution.instance):  # then only an overloaded route is sure to have no room
        most_load = solution.instance.capacity
    if may_open(solution, day):
        hosts[0] = n + solution.spare
        if solution.instance.n_depots > 1:
            solution.move_spare(depot_for(solution, visit, random))
    else:
        while not (routes[index].size and routes[index].day == day):
            index = index + 1 if index + 1 < count else 0
        hosts[0] = n + index
    cdef Room room = Room(most_load, most_duration, day, is_periodic(solution.instance) or most_duration < UNLIMITED // 2)
    cdef Py_ssize_t stop = index + min(count, ROUTES_TRIED)
    cdef Py_ssize_t found = add_roomy(routes, n, index, min(stop, count), room, hosts, 1)
    return add_roomy(routes, n, 0, stop - count, room, hosts, found) if found < DEPOT_HOSTS else found


cdef inline Py_ssize_t add_roomy(
    const Summary* routes, int first_depot, int start, int stop, Room room, int32_t* hosts, Py_ssize_t found
) noexcept nogil:
    cdef const Summary* route = routes + start
    cdef int depot
    cdef bint has_it
    for depot in range(first_depot + start, first_depot + stop):
        has_it = (route.load <= room.load) & (route.size > 0)
        if room.is_timed:
            has_it &= (route.duration <= room.duration) & (route.day == room.day)
        hosts[found], route = depot, route + 1
        found += has_it
        if found == DEPOT_HOSTS:
            break
    return found


cdef inline int64_t load_at(LinkedSolution solution, const rm_node* gap) noexcept nogil:
    return solution.cargo[gap.trip] if has_trips(solution.instance) else solution.routes[gap.route].load


cdef inline double load_charge(const Penalties* penalties, int64_t load, const rm_visit* visit) noexcept nogil:
    return penalties.load * min(overload_of(penalties, load + visit.demand), visit.demand)


cdef inline void charge_gaps(
    Recreator self, const rm_visit* visit, const Penalties* penalties, int count, rm_random* random
) noexcept nogil:
    cdef const Summary* route
    cdef Penalties local = penalties[0]
    cdef rm_visit local_visit = visit[0]
    penalties, visit = &local, &local_visit
    cdef int64_t duration
    cdef int index
    cdef uint32_t salt = rm_bits(random) | 1, tie_break = 0
    cdef double reward = min(penalties.time, EARLY_REWARD) if self.solution.n_absent > self.late else penalties.time
    for index in range(count):
        tie_break += salt
        self.charges[index] = self.changes[index] + load_charge(penalties, self.loads[index], visit) + tie_break * TIE_BREAK
    for index in range(count if penalties.scatter else 0):
        route = self.routes_at[index]
        if route.size:
            self.charges[index] += penalties.scatter * apart_from(self.solution.instance, route.centre)[visit.task]
    if penalties.low > 0 or penalties.high < UNLIMITED:
        for index in range(count):
            route = self.routes_at[index]
            duration = route.duration + self.changes[index] + visit.cost + visit.time
            self.charges[index] += penalties.time * (excess_of(penalties, duration) - excess_of(penalties, route.duration))
            if route.size:
                self.charges[index] += reward * (shortfall_of(penalties, duration) - shortfall_of(penalties, route.duration))
            else:
                self.charges[index] += reward * shortfall_of(penalties, duration)


cdef inline int cheapest(const double* charges, int count) noexcept nogil:
    cdef int index, best = 0
    cdef double least = charges[0]
    for index in range(1, count):
        best = index if charges[index] < least else best
        least = min(least, charges[index])
    return best
