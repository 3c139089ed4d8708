"""Greedy insertion with blinks: each absent task goes to the cheapest gap near it, or now and then the next best."""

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

# A full price for falling short would send the first tasks on detours, and leave no room for the last.
cdef double EARLY_REWARD = 0.5
# Times a random 32-bit number, this breaks ties and is far less than one unit of cost.
cdef double TIE_BREAK = 1e-11
cdef double PROHIBITIVE = 1e9


cdef struct Room:
    # The most that a route may have to take a task.
    int64_t load, duration
    int day
    bint is_timed  # else only the load matters


@cython.final
cdef class Recreator:
    def __init__(self, Chains chains, Neighbours neighbours, bint keep_vehicles=False):
        cdef const rm_instance* instance = chains.instance
        cdef int n = instance.n_tasks, task
        self.memory, self.chains, self.neighbours = Memory(), chains, neighbours
        self.remoteness = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.keys = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.listed = <uint64_t*>self.memory.take(chains.first_depot + n, sizeof(uint64_t))
        self.homes = <int32_t*>self.memory.take(n, sizeof(int32_t)) if keep_vehicles else NULL
        for task in range(n):
            self.remoteness[task] = min([
                rm_between(instance, instance.depot + depot, instance.tasks[task].first_mode)
                for depot in range(instance.n_depots)
            ])

    def completed(self, const int32_t[::1] plan, absent):
        """The plan with these tasks added, each where it breaks no limit if there is such a place near."""
        cdef const rm_instance* instance = self.chains.instance
        cdef Prices prices = Prices(instance.capacity, 0, instance.shift, PROHIBITIVE, PROHIBITIVE, 0)
        cdef rm_random random = rm_random(0)
        self.chains.read(&plan[0], instance.fleet)
        for task in absent:
            self.chains.leave_out(task)
        self.recreate(&prices, INFINITY, &random)
        result = self.chains.owner.blank_plans(1)[0]
        cdef int32_t[::1] whole = result
        self.chains.write(&whole[0])
        return result

    cdef void pin(self) noexcept nogil:
        """Where tasks keep their vehicles, note the routes that they are in."""
        cdef int task
        for task in range(self.chains.instance.n_tasks if self.homes else 0):
            self.homes[task] = node_at(self.chains, task).route

    cdef bint recreate(self, const Prices* prices, double allowance, rm_random* random) noexcept nogil:
        """Insert all absent tasks, unless cost, overload and excess are sure to grow by more than `allowance`."""
        cdef int index
        cdef int32_t id
        self.order(random)
        for index in range(self.chains.n_absent):
            allowance -= extra_of(&self.chains.instance.tasks[self.chains.absent[index]])
        while self.chains.n_absent:
            self.chains.n_absent -= 1
            id = self.chains.absent[self.chains.n_absent]
            allowance = self.put(id, self.offer(id, prices, allowance, random), prices, allowance)
            if allowance < 0:
                return False
        return True

    cdef void order(self, rm_random* random) noexcept nogil:
        """The last goes in first: at random, or the heaviest, the farthest or the nearest."""
        cdef int32_t* tasks = self.chains.absent
        cdef int rule = rm_below(random, 11), index, position
        cdef int32_t task
        cdef int64_t key
        rm_shuffle(random, tasks, self.chains.n_absent)
        for index in range(self.chains.n_absent if rule >= 4 else 0):
            task, position = tasks[index], index
            key = self.chains.instance.tasks[task].demand if rule < 8 else self.remoteness[task]
            key = -key if rule == 10 else key
            while position and self.keys[position - 1] > key:
                self.keys[position], tasks[position] = self.keys[position - 1], tasks[position - 1]
                position -= 1
            self.keys[position], tasks[position] = key, task
        self.late = rm_below(random, self.chains.n_absent + 1)

    cdef Offer offer(self, int32_t id, const Prices* prices, double allowance, rm_random* random) noexcept nogil:
        return best_gap(self, id, prices, price_gaps(self, id, prices, allowance, random), random)

    cdef void offer_each(
        self, int32_t first, int count, const Prices* prices, double allowance, rm_random* random, Offer* offers
    ) noexcept nogil:
        """For tasks that differ only in demand and cost, the lightest first."""
        cdef int index, gaps = price_gaps(self, first, prices, allowance, random)
        for index in range(count):
            offers[index] = best_gap(self, first + index, prices, gaps, random)

    cdef double put(self, int32_t id, Offer offer, const Prices* prices, double allowance) noexcept nogil:
        """Returns what is left of the allowance. If that is negative, the task has not been inserted."""
        cdef const rm_task* task = &self.chains.instance.tasks[id]
        cdef int32_t gap = self.chains.first_depot + self.chains.spare if offer.gap == NOWHERE else offer.gap
        if offer.gap == NOWHERE and self.chains.instance.n_depots > 1:
            self.chains.move_spare(offer.depot)
        cdef const Summary* route = &self.chains.routes[node_at(self.chains, gap).route]
        cdef int64_t duration = route.duration + offer.change + task.cost + task.time
        cdef int64_t load = load_at(self.chains, node_at(self.chains, gap))
        allowance -= offer.change + task.passing + load_charge(prices, load, task)
        if prices.scatter and route.size:
            allowance -= prices.scatter * apart_from(self.chains.instance, route.centre)[task.owner]
        allowance -= prices.time * (excess_of(prices, duration) - excess_of(prices, route.duration))
        if allowance >= 0:
            self.chains.insert(id, gap)
            rm_check(route.duration == duration, "an insertion changes its route as predicted")
        return allowance


cdef inline int price_gaps(
    Recreator self, int32_t id, const Prices* prices, double allowance, rm_random* random
) noexcept nogil:
    cdef int count = list_gaps(self, id, prices, allowance, random)
    rm_price_gaps(self.chains.instance, self.chains.nodes, node_at(self.chains, id), self.gaps, count, self.changes)
    return count


cdef inline Offer best_gap(
    Recreator self, int32_t id, const Prices* prices, int count, rm_random* random
) noexcept nogil:
    charge_gaps(self, &self.chains.instance.tasks[id], prices, count, random)
    cdef int best = cheapest(self.charges, count)
    if not rm_below(random, BLINK_ONE_IN) and count > 1:
        self.charges[best] = INFINITY
        best = cheapest(self.charges, count)
    cdef int32_t gap = self.gaps[best] if self.routes_at[best].size or self.homes else NOWHERE
    return Offer(self.charges[best], gap, self.changes[best], self.routes_at[best].depot)


# The loops below count without branches, which would be mispredicted. They copy what they read to locals first,
# or the compiler would load it again after every store.
cdef inline int list_gaps(
    Recreator self, int32_t id, const Prices* prices, double allowance, rm_random* random
) noexcept nogil:
    """The gaps on both sides of near tasks and of depots, each once."""
    cdef const rm_task* task = &self.chains.instance.tasks[id]
    cdef int32_t[MOST_HOSTS] hosts
    cdef int64_t room = prices.capacity - task.demand
    # An overload that the allowance cannot pay for rules a route out.
    cdef int found = near_hosts(self, task, room + <int64_t>min(allowance / prices.load, 1e18), hosts)
    if self.homes:
        found = own_hosts(self.chains, self.homes[id], hosts, found)
    else:
        found += depot_hosts(self.chains, task, room, prices.high - task.time - extra_of(task), hosts + found, random)
    self.turn += 1
    cdef rm_nodes nodes = self.chains.nodes
    cdef const Summary* routes = self.chains.routes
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
    for index in range(count if has_trips(self.chains.instance) else 0):
        self.loads[index] = self.chains.cargo[rm_node_at(nodes, self.gaps[index]).trip]
    return count


cdef inline int near_hosts(Recreator self, const rm_task* task, int64_t most_load, int32_t* hosts) noexcept nogil:
    cdef const int32_t* nearby = near(self.neighbours, task.owner)
    cdef rm_nodes nodes = self.chains.nodes
    cdef const Summary* routes = self.chains.routes
    cdef const int64_t* cargo = self.chains.cargo
    cdef int32_t[NEIGHBOURS_TRIED] on_its_day
    cdef Py_ssize_t index, found = 0, count = min(self.neighbours.count, NEIGHBOURS_TRIED)
    if is_periodic(self.chains.instance):
        for index in range(count):
            on_its_day[index] = serving(self.chains, nearby[index], task.day)
        nearby = on_its_day
    if has_trips(self.chains.instance):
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


cdef int own_hosts(Chains chains, int32_t route, int32_t* hosts, int count) noexcept nogil:
    """Keep those of one route, and add its depot."""
    cdef int index, kept = 0
    for index in range(count):
        hosts[kept] = hosts[index]
        kept += node_at(chains, hosts[index]).route == route
    hosts[kept] = chains.first_depot + route
    return kept + 1


cdef int32_t depot_for(Chains chains, const rm_task* task, rm_random* random) noexcept nogil:
    """Of those with room for a new route, mostly the nearest."""
    cdef const rm_instance* instance = chains.instance
    cdef bint is_any = not rm_below(random, ANY_DEPOT_ONE_IN)
    cdef int64_t drive, least = INT64_MAX
    cdef int32_t depot, best = 0
    for depot in range(instance.n_depots):
        drive = rm_between(instance, instance.depot + depot, task.first_mode)
        drive += rm_between(instance, task.first_mode, instance.depot + depot)
        drive = rm_below(random, 1 << 30) if is_any else drive
        if drive < least and has_room(chains, task.day, depot):
            best, least = depot, drive
    return best


cdef inline int depot_hosts(
    Chains chains, const rm_task* task, int64_t most_load, int64_t most_duration, int32_t* hosts, rm_random* random
) noexcept nogil:
    """An empty route, or else any, and then routes with room: a task may lie on their way to or from the depot."""
    cdef Py_ssize_t n = chains.first_depot, count = chains.count, index = rm_below(random, count)
    cdef const Summary* routes = chains.routes
    cdef int day = task.day
    if has_trips(chains.instance):  # then only an overloaded route is sure to have no room
        most_load = chains.instance.capacity
    if may_open(chains, day):
        hosts[0] = n + chains.spare
        if chains.instance.n_depots > 1:
            chains.move_spare(depot_for(chains, task, random))
    else:
        while not (routes[index].size and routes[index].day == day):
            index = index + 1 if index + 1 < count else 0
        hosts[0] = n + index
    cdef Room room = Room(most_load, most_duration, day, is_periodic(chains.instance) or most_duration < UNLIMITED // 2)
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


cdef inline int64_t load_at(Chains chains, const rm_node* gap) noexcept nogil:
    return chains.cargo[gap.trip] if has_trips(chains.instance) else chains.routes[gap.route].load


cdef inline double load_charge(const Prices* prices, int64_t load, const rm_task* task) noexcept nogil:
    return prices.load * min(overload_of(prices, load + task.demand), task.demand)


cdef inline void charge_gaps(
    Recreator self, const rm_task* task, const Prices* prices, int count, rm_random* random
) noexcept nogil:
    cdef const Summary* route
    cdef Prices local = prices[0]
    cdef rm_task local_task = task[0]
    prices, task = &local, &local_task
    cdef int64_t duration
    cdef int index
    cdef uint32_t salt = rm_bits(random) | 1, tie_break = 0
    cdef double reward = min(prices.time, EARLY_REWARD) if self.chains.n_absent > self.late else prices.time
    for index in range(count):
        tie_break += salt
        self.charges[index] = self.changes[index] + load_charge(prices, self.loads[index], task) + tie_break * TIE_BREAK
    for index in range(count if prices.scatter else 0):
        route = self.routes_at[index]
        if route.size:
            self.charges[index] += prices.scatter * apart_from(self.chains.instance, route.centre)[task.owner]
    if prices.low > 0 or prices.high < UNLIMITED:
        for index in range(count):
            route = self.routes_at[index]
            duration = route.duration + self.changes[index] + task.cost + task.time
            self.charges[index] += prices.time * (excess_of(prices, duration) - excess_of(prices, route.duration))
            if route.size:
                self.charges[index] += reward * (shortfall_of(prices, duration) - shortfall_of(prices, route.duration))
            else:
                self.charges[index] += reward * shortfall_of(prices, duration)


cdef inline int cheapest(const double* charges, int count) noexcept nogil:
    cdef int index, best = 0
    cdef double least = charges[0]
    for index in range(1, count):
        best = index if charges[index] < least else best
        least = min(least, charges[index])
    return best
