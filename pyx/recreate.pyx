"""Greedy insertion with blinks: each absent task goes to the cheapest gap near it, or now and then the next best."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport uint32_t

from routingmo._kernels.chains cimport NOWHERE, node_at, rm_price_gaps
from routingmo._kernels.control cimport rm_below, rm_bits, rm_shuffle
from routingmo._kernels.instance cimport rm_between, rm_check, rm_task
from routingmo._kernels.neighbours cimport near
from routingmo._kernels.objectives cimport Summary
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
        cdef const rm_task* task
        cdef int index
        cdef int32_t id
        order(self, random)
        self.late = rm_below(random, self.chains.n_absent + 1)
        # No task costs less than it does on a street that is driven anyway.
        for index in range(self.chains.n_absent):
            task = &self.chains.instance.tasks[self.chains.absent[index]]
            allowance -= task.cost - task.passing
        while self.chains.n_absent:
            self.chains.n_absent -= 1
            id = self.chains.absent[self.chains.n_absent]
            if not place(self, id, prices, &allowance, random):
                return False
        return True


cdef inline void order(Recreator self, rm_random* random) noexcept nogil:
    """The last goes in first: at random, or the heaviest, the farthest or the nearest."""
    cdef int32_t* tasks = self.chains.absent
    cdef int rule = rm_below(random, 11), index, position
    cdef int32_t task
    cdef int64_t key
    rm_shuffle(random, tasks, self.chains.n_absent)
    for index in range(self.chains.n_absent if rule >= 4 else 0):
        task, position = tasks[index], index
        key = self.chains.instance.tasks[task].demand if rule < 8 else self.remoteness[task] * (1 if rule < 10 else -1)
        while position and self.keys[position - 1] > key:
            self.keys[position], tasks[position] = self.keys[position - 1], tasks[position - 1]
            position -= 1
        self.keys[position], tasks[position] = key, task


cdef inline bint place(
    Recreator self, int32_t id, const Prices* prices, double* allowance, rm_random* random
) noexcept nogil:
    cdef const rm_task* task = &self.chains.instance.tasks[id]
    cdef int count = list_gaps(self, id, prices, allowance[0], random)
    rm_price_gaps(self.chains.instance, self.chains.nodes, node_at(self.chains, id), self.gaps, count, self.changes)
    charge_gaps(self, task, prices, count, random)
    cdef int best = cheapest(self.charges, count)
    if not rm_below(random, BLINK_ONE_IN):
        self.charges[best] = INFINITY
        best = cheapest(self.charges, count)
    cdef const Summary* route = route_at(self, best)
    cdef int64_t duration = route.duration + self.changes[best] + task.cost + task.time
    allowance[0] -= self.changes[best] + task.passing + load_charge(prices, route, task)
    allowance[0] -= prices.time * (excess_of(prices, duration) - excess_of(prices, route.duration))
    if allowance[0] < 0:
        return False
    self.chains.insert(id, self.gaps[best])
    rm_check(route.duration == duration, "an insertion changes its route as predicted")
    return True


cdef inline int list_gaps(
    Recreator self, int32_t id, const Prices* prices, double allowance, rm_random* random
) noexcept nogil:
    """The gaps on both sides of near tasks and of depots. The loops count without branches, which would be misses."""
    cdef const rm_task* task = &self.chains.instance.tasks[id]
    cdef int32_t[MOST_HOSTS] hosts
    cdef int64_t room = prices.capacity - task.demand
    # An overload that the allowance cannot pay for rules a route out.
    cdef int index, count = 0, found = near_hosts(self, id, room + <int64_t>min(allowance / prices.load, 1e18), hosts)
    found += depot_hosts(self.chains, room, prices.high - task.time - task.cost + task.passing, hosts + found, random)
    self.turn += 1
    for index in range(found):
        count += list_gap(self, hosts[index], count)
        count += list_gap(self, node_at(self.chains, hosts[index]).previous, count)
    return count


cdef inline int near_hosts(Recreator self, int32_t id, int64_t most_load, int32_t* hosts) noexcept nogil:
    cdef const int32_t* nearby = near(self.neighbours, id)
    cdef int index, found = 0
    for index in range(1, min(self.neighbours.count, NEIGHBOURS_TRIED)):
        hosts[found] = nearby[index]
        found += self.chains.routes[node_at(self.chains, nearby[index]).route].load <= most_load
        if found == NEAR_HOSTS:
            break
    return found


cdef inline int depot_hosts(
    Chains chains, int64_t most_load, int64_t most_duration, int32_t* hosts, rm_random* random
) noexcept nogil:
    """An empty route, or else any, and then routes with room: a task may lie on their way to or from the depot."""
    cdef int n = chains.instance.n_tasks, index = rm_below(random, chains.count), found = 1
    cdef const Summary* route
    hosts[0] = n + (index if chains.spare == NOWHERE else chains.spare)
    for _ in range(min(chains.count, ROUTES_TRIED)):
        route, hosts[found] = &chains.routes[index], n + index
        found += (route.load <= most_load) & (route.duration <= most_duration) & (route.size > 0)
        index = index + 1 if index + 1 < chains.count else 0
        if found == DEPOT_HOSTS:
            break
    return found


cdef inline bint list_gap(Recreator self, int32_t gap, int count) noexcept nogil:
    cdef bint is_new = self.listed[gap] != self.turn
    self.gaps[count], self.listed[gap] = gap, self.turn
    return is_new


cdef inline const Summary* route_at(Recreator self, int index) noexcept nogil:
    return &self.chains.routes[node_at(self.chains, self.gaps[index]).route]


cdef inline double load_charge(const Prices* prices, const Summary* route, const rm_task* task) noexcept nogil:
    return prices.load * min(overload_of(prices, route.load + task.demand), task.demand)


cdef inline void charge_gaps(
    Recreator self, const rm_task* task, const Prices* prices, int count, rm_random* random
) noexcept nogil:
    cdef const Summary* route
    cdef int64_t duration
    cdef int index
    cdef uint32_t salt = rm_bits(random) | 1, tie_break = 0
    cdef double reward = min(prices.time, EARLY_REWARD) if self.chains.n_absent > self.late else prices.time
    for index in range(count):
        tie_break += salt
        route = route_at(self, index)
        self.charges[index] = self.changes[index] + load_charge(prices, route, task) + tie_break * TIE_BREAK
    if prices.low > 0 or prices.high < UNLIMITED:
        for index in range(count):
            route = route_at(self, index)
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
