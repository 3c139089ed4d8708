"""Which way to drive each street: annealing over circulations, with the cost of the best turns at each junction.

The state is each link's *net flow*: its drives from tail to head, less those back. That fixes how often it is driven
each way, and so what the turns at its ends cost. A move sends one or two more units round a cycle. One unit moves
deadheading from some streets to others, as a matching of odd junctions would; two reverse a cycle of two-way streets.
A link has two *ends*: 2 * link at its tail, and 2 * link + 1 at its head.
"""

cimport cython
from libc.math cimport log, pow
from libc.stdint cimport INT64_MAX, int32_t, int64_t, uint32_t

from routingmo._kernels.core.control cimport Halt, rm_below, rm_bits, rm_random, rm_uniform
from routingmo._kernels.core.memory cimport Memory

import numpy as np

cdef enum:
    MOST_ENDS = 8  # of a junction whose turns are priced
    MEMO_BITS = 5  # each junction remembers the turn costs of 2 ** MEMO_BITS states
    LONGEST_WALK = 64

MOST_PRICED_ENDS = MOST_ENDS
LINK = np.dtype([(name, np.int32) for name in "cost services two_way net_flow".split()])


cdef struct Link:
    int32_t cost
    int32_t services  # the least number of drives along it
    int32_t two_way, net_flow


cdef struct End:
    int32_t junction
    uint32_t salt  # a junction's key is the sum of its ends' salts times their outward flows
    bint is_on_cycle  # False in a tree of dead ends, where no flow can change


cdef struct Junction:
    int32_t first, n_ends  # in `ends_at`
    int32_t first_turn  # or -1 if its turns are free
    int32_t step  # of the walk, or -1
    uint32_t key
    int32_t cost  # of its turns


cdef struct Memo:
    uint32_t key
    int32_t cost  # plus one, so that zeroed memory is empty


cdef struct Step:
    int32_t leaves_by
    int64_t change  # in cost, of the walk up to and with the turn into that end


@cython.final
cdef class Circulation:
    cdef Memory memory
    cdef Link[::1] links
    cdef const int32_t[::1] ends_at, turns
    cdef End* ends
    cdef Junction* junctions
    cdef Memo* memos
    cdef Step[LONGEST_WALK] walk
    cdef rm_random random
    cdef int n_junctions, units

    def __init__(self, links, const int32_t[::1] junctions, const int32_t[::1] first_turns, turns):
        """`links` hold a circulation, and are changed in place. `junctions` has one for each end.

        From `first_turns[junction]` on, `turns` is the table of costs from each of its ends to each, in their order.
        """
        self.memory, self.links, self.turns, self.n_junctions = Memory(), links, turns, first_turns.shape[0]
        self.ends_at = np.argsort(junctions, kind="stable").astype(np.int32)
        self.ends = <End*>self.memory.take(junctions.shape[0], sizeof(End))
        self.junctions = <Junction*>self.memory.take(self.n_junctions, sizeof(Junction))
        self.memos = <Memo*>self.memory.take(<size_t>self.n_junctions << MEMO_BITS, sizeof(Memo))
        cdef int end, index, first = 0
        cdef Junction* junction
        for end in range(junctions.shape[0]):
            self.ends[end] = End(junctions[end], <uint32_t>rm_bits(&self.random), junctions[end] != junctions[end ^ 1])
            self.junctions[junctions[end]].n_ends += 1
            self.junctions[junctions[end]].key += self.ends[end].salt * <uint32_t>self.outflow(end)
        for index in range(self.n_junctions):
            junction = &self.junctions[index]
            junction.first, junction.first_turn, junction.step = first, first_turns[index], -1
            junction.cost = self.best_turns(junction, -1, -1) if junction.first_turn >= 0 else 0
            first += junction.n_ends
        for index in range(self.n_junctions):
            self.prune(index)

    @property
    def cost(self):
        """Of all drives and turns."""
        cdef int index
        cdef int64_t total = 0
        for index in range(self.links.shape[0]):
            total += <int64_t>self.links[index].cost * drives(&self.links[index], self.links[index].net_flow)
        for index in range(self.n_junctions):
            total += self.junctions[index].cost
        return total

    def anneal(self, int sweeps, double hot, double cold, double noise, Halt halt):
        """A sweep starts a walk along each link. `noise` is how far a walk may stray from its cheapest next step."""
        cdef int sweep, link
        cdef double temperature
        with nogil:
            for sweep in range(sweeps):
                temperature = hot * pow(cold / hot, sweep / max(sweeps - 1.0, 1.0))
                for link in range(0 if halt.flag else self.links.shape[0]):
                    if self.ends[2 * link].is_on_cycle:
                        self.units = 2 if rm_below(&self.random, 3) == 0 else 1
                        self.explore(
                            2 * link + rm_below(&self.random, 2),
                            -temperature * log(1 - rm_uniform(&self.random)),
                            <int64_t>noise + 1,
                        )

    cdef void prune(self, int index) noexcept nogil:
        """If this junction is a dead end, take it off, and those that it leaves as such."""
        cdef int place, count, end = 0
        while True:
            count = 0
            for place in range(self.junctions[index].first, self.junctions[index].first + self.junctions[index].n_ends):
                if self.ends[self.ends_at[place]].is_on_cycle:
                    end, count = self.ends_at[place], count + 1
            if count != 1:
                return
            self.ends[end].is_on_cycle = self.ends[end ^ 1].is_on_cycle = False
            index = self.ends[end ^ 1].junction

    cdef void explore(self, int end, double allowed, int64_t noise) noexcept nogil:
        """Walk on by cheap steps, never to a junction twice, and apply the first cycle that adds at most `allowed`."""
        cdef int size = 1
        if not self.may_leave_by(end):
            return
        self.walk[0] = Step(end, 0)
        self.junctions[self.ends[end].junction].step = 0
        while size < LONGEST_WALK and self.extend(size, allowed, noise):
            size += 1
        for end in range(size):
            self.junctions[self.ends[self.walk[end].leaves_by].junction].step = -1

    cdef inline bint extend(self, int size, double allowed, int64_t noise) noexcept nogil:
        """False if the walk ends here, in a cycle or with no way on."""
        cdef int place, end, earlier, arrival = self.walk[size - 1].leaves_by ^ 1
        cdef Junction* here = &self.junctions[self.ends[arrival].junction]
        cdef int64_t turned, onward, least = INT64_MAX
        cdef int64_t change = self.walk[size - 1].change + self.link_change(arrival ^ 1)
        for place in range(here.first, here.first + here.n_ends):
            end = self.ends_at[place]
            if end == arrival or not self.may_leave_by(end):
                continue
            turned = change + self.turn_cost(arrival, end) - here.cost
            onward = turned + self.link_change(end)
            earlier = self.junctions[self.ends[end ^ 1].junction].step
            if earlier < 0:
                onward += <int64_t>((rm_bits(&self.random) >> 48) * noise >> 16)
                if onward < least:
                    least, self.walk[size] = onward, Step(end, turned)
            elif onward + self.closing_change(end ^ 1, earlier) <= allowed:
                self.walk[size].leaves_by = end
                self.send_round(earlier, size)
                return False
        if least < INT64_MAX:
            here.step = size
        return least < INT64_MAX

    cdef inline int64_t closing_change(self, int arrival, int step) noexcept nogil:
        """The turn that closes a cycle at an earlier step, less the part of the walk that is not on the cycle."""
        cdef int64_t turn = self.turn_cost(arrival, self.walk[step].leaves_by)
        return turn - self.junctions[self.ends[arrival].junction].cost - self.walk[step].change

    cdef void send_round(self, int first, int last) noexcept nogil:
        cdef int step, end, arrival = self.walk[last].leaves_by ^ 1
        cdef Junction* junction
        for step in range(first, last + 1):
            end = self.walk[step].leaves_by
            junction = &self.junctions[self.ends[end].junction]
            junction.cost = self.turn_cost(arrival, end)
            junction.key += self.units * (self.ends[end].salt - self.ends[arrival].salt)
            arrival = end ^ 1
        for step in range(first, last + 1):
            end = self.walk[step].leaves_by
            self.links[end >> 1].net_flow += -self.units if end & 1 else self.units

    cdef inline int outflow(self, int end) noexcept nogil:
        return -self.links[end >> 1].net_flow if end & 1 else self.links[end >> 1].net_flow

    cdef inline bint may_leave_by(self, int end) noexcept nogil:
        cdef const Link* link = &self.links[end >> 1]
        cdef bint has_room = link.two_way or not end & 1 or link.net_flow - self.units >= link.services
        return has_room and self.ends[end].is_on_cycle

    cdef inline int64_t link_change(self, int end) noexcept nogil:
        cdef const Link* link = &self.links[end >> 1]
        cdef int flow = self.outflow(end)
        return <int64_t>link.cost * (drives(link, flow + self.units) - drives(link, flow))

    cdef inline int32_t turn_cost(self, int arrival, int departure) noexcept nogil:
        """Of all turns at a junction, once the walk's units pass through it."""
        cdef size_t index = self.ends[arrival].junction
        cdef const Junction* junction = &self.junctions[index]
        if junction.first_turn < 0:
            return 0
        cdef uint32_t key = junction.key + self.units * (self.ends[departure].salt - self.ends[arrival].salt)
        cdef Memo* memo = &self.memos[(index << MEMO_BITS) + (key >> (32 - MEMO_BITS))]
        if memo.key != key or not memo.cost:
            memo[0] = Memo(key, self.best_turns(junction, arrival, departure) + 1)
        return memo.cost - 1

    cdef int32_t best_turns(self, const Junction* junction, int arrival, int departure) noexcept nogil:
        cdef int[MOST_ENDS] arriving, leaving
        cdef int place, end, flow
        for place in range(junction.n_ends):
            end = self.ends_at[junction.first + place]
            flow = self.outflow(end) + self.units * ((end == departure) - (end == arrival))
            leaving[place] = (drives(&self.links[end >> 1], flow) + flow) // 2
            arriving[place] = leaving[place] - flow
        return transport(arriving, leaving, &self.turns[junction.first_turn], junction.n_ends)


cdef inline int drives(const Link* link, int net_flow) noexcept nogil:
    """The fewest along a link, both ways together."""
    return max(net_flow, -net_flow, link.services + ((link.services ^ net_flow) & 1))


cdef struct Shipment:
    int source, target, amount


cdef int32_t transport(int* supplies, int* demands, const int32_t* costs, int size) noexcept nogil:
    """The cost of a small transportation problem: the north-west corner rule, and then exchanges between pairs."""
    cdef Shipment[MOST_ENDS * MOST_ENDS] shipments
    cdef int amount, count = 0, source = 0, target = 0
    cdef int64_t total = 0
    while source < size and target < size:
        amount = min(supplies[source], demands[target])
        shipments[count], count = Shipment(source, target, amount), count + (amount > 0)
        supplies[source] -= amount
        demands[target] -= amount
        source, target = source + (not supplies[source]), target + (not demands[target])
    while count < MOST_ENDS * MOST_ENDS and exchange(shipments, &count, costs, size):
        pass
    for source in range(count):
        total += <int64_t>shipments[source].amount * costs[shipments[source].source * size + shipments[source].target]
    return min(total, <int64_t>1 << 30)


cdef inline bint exchange(Shipment* shipments, int* count, const int32_t* costs, int size) noexcept nogil:
    """Let the first two shipments that gain by it swap targets, for as much as the smaller holds."""
    cdef Shipment* small
    cdef Shipment* large
    cdef int one, other
    for one in range(count[0]):
        for other in range(one):
            small, large = &shipments[one], &shipments[other]
            if (
                costs[small.source * size + large.target] + costs[large.source * size + small.target]
                < costs[small.source * size + small.target] + costs[large.source * size + large.target]
            ):
                if small.amount > large.amount:
                    small, large = large, small
                shipments[count[0]] = Shipment(large.source, large.target, large.amount - small.amount)
                count[0] += large.amount > small.amount
                small.target, large.target, large.amount = large.target, small.target, small.amount
                return True
    return False
