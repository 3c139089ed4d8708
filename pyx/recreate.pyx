"""Greedy insertion with blinks: each absent task goes to the cheapest gap near it, or now and then the next best."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from routingmo._kernels.chains cimport NOWHERE, may_open, node_at, rm_node_at, rm_nodes, rm_price_gaps, serving
from routingmo._kernels.control cimport rm_below, rm_bits, rm_shuffle
from routingmo._kernels.instance cimport is_periodic, rm_between, rm_check
from routingmo._kernels.neighbours cimport near
from routingmo._kernels.prices cimport UNLIMITED, excess_of, overload_of, shortfall_of

cdef enum:
    BLINK_ONE_IN = 100

# A full price for falling short would send the first tasks on detours, and leave no room for the last.
cdef double EARLY_REWARD = 0.5
# Times a random 32-bit number, this breaks ties and is far less than one unit of cost.
cdef double TIE_BREAK = 1e-11


@cython.final
cdef class Recreator:
    def __init__(self, Chains chains, Neighbours neighbours):
        cdef int n = chains.instance.n_tasks, task
        self.memory, self.chains, self.neighbours = Memory(), chains, neighbours
        self.remoteness = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.keys = <int64_t*>self.memory.take(n, sizeof(int64_t))
        self.listed = <uint64_t*>self.memory.take(2 * n, sizeof(uint64_t))
        for task in range(n):
            self.remoteness[task] = rm_between(
                chains.instance, chains.instance.depot, chains.instance.tasks[task].first_mode
            )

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
        cdef int32_t gap = self.chains.instance.n_tasks + self.chains.spare if offer.gap == NOWHERE else offer.gap
        cdef const Summary* route = &self.chains.routes[node_at(self.chains, gap).route]
        cdef int64_t duration = route.duration + offer.change + task.cost + task.time
        allowance -= offer.change + task.passing + load_charge(prices, route, task)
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
    return Offer(self.charges[best], self.gaps[best] if self.routes_at[best].size else NOWHERE, self.changes[best])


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
    found += depot_hosts(self.chains, task.day, room, prices.high - task.time - extra_of(task), hosts + found, random)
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
            self.gaps[count], self.routes_at[count] = sides[side], route
            count += listed[sides[side]] != turn
            listed[sides[side]] = turn
    return count


cdef inline int near_hosts(Recreator self, const rm_task* task, int64_t most_load, int32_t* hosts) noexcept nogil:
    cdef const int32_t* nearby = near(self.neighbours, task.owner)
    cdef rm_nodes nodes = self.chains.nodes
    cdef const Summary* routes = self.chains.routes
    cdef int32_t[NEIGHBOURS_TRIED] on_its_day
    cdef Py_ssize_t index, found = 0, count = min(self.neighbours.count, NEIGHBOURS_TRIED)
    if is_periodic(self.chains.instance):
        for index in range(count):
            on_its_day[index] = serving(self.chains, nearby[index], task.day)
        nearby = on_its_day
    for index in range(1, count):
        hosts[found] = nearby[index]
        found += routes[rm_node_at(nodes, nearby[index]).route].load <= most_load
        if found == NEAR_HOSTS:
            break
    return found


cdef inline int depot_hosts(
    Chains chains, int day, int64_t most_load, int64_t most_duration, int32_t* hosts, rm_random* random
) noexcept nogil:
    """An empty route, or else any, and then routes with room: a task may lie on their way to or from the depot."""
    cdef Py_ssize_t n = chains.instance.n_tasks, count = chains.count, index = rm_below(random, count), found = 1
    cdef const Summary* routes = chains.routes
    cdef const Summary* route
    if may_open(chains, day):
        hosts[0] = n + chains.spare
    else:
        while not (routes[index].size and routes[index].day == day):
            index = index + 1 if index + 1 < count else 0
        hosts[0] = n + index
    for _ in range(min(count, ROUTES_TRIED)):
        route, hosts[found] = &routes[index], n + index
        found += (route.load <= most_load) & (route.duration <= most_duration) & (route.size > 0) & (route.day == day)
        index = index + 1 if index + 1 < count else 0
        if found == DEPOT_HOSTS:
            break
    return found


cdef inline double load_charge(const Prices* prices, const Summary* route, const rm_task* task) noexcept nogil:
    return prices.load * min(overload_of(prices, route.load + task.demand), task.demand)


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
        route = self.routes_at[index]
        self.charges[index] = self.changes[index] + load_charge(prices, route, task) + tie_break * TIE_BREAK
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
