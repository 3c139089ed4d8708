"""Q-routes, after Christofides, Mingozzi and Toth: within the capacity, and repeating no task as in a, b, a."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.core.memory cimport Memory

import numpy as np

cdef enum:
    DEPOT = -1  # as a task


cdef struct Label:  # a path between the depot and a mode, by its arc at that mode
    double cost
    int32_t arc, neighbour  # the task at the arc's other end


cdef struct Half:  # a label, with its cost less the price of its load
    double cost
    int32_t load, rank, neighbour


@cython.final
cdef class Paths:
    # For each load and mode, the cheapest path from the depot, and the cheapest whose last but one task is another.
    cdef Memory memory
    cdef const int32_t[::1] tasks, loads, tails, arcs, firsts, sources
    cdef double[::1] costs  # in the order of `arcs`, which is by their heads
    cdef double* least  # the costs of the first labels again, close together
    cdef Label* labels
    cdef int n_modes, capacity

    def __init__(self, const int32_t[::1] tasks, const int32_t[::1] loads, int capacity, tails, heads):
        self.memory, self.n_modes, self.capacity = Memory(), tasks.shape[0], capacity
        self.tasks, self.loads, self.tails = tasks, loads, tails
        arcs = np.argsort(heads, kind="stable").astype(np.int32)
        self.arcs, self.sources, self.costs = arcs, tails[arcs], np.empty(len(arcs))
        self.firsts = np.searchsorted(heads[arcs], np.arange(self.n_modes + 1)).astype(np.int32)
        self.least = <double*>self.memory.take((capacity + 1) * (self.n_modes + 1), sizeof(double))
        self.labels = <Label*>self.memory.take(2 * (capacity + 1) * (self.n_modes + 1), sizeof(Label))

    cdef inline Label* at(self, int load, int mode) noexcept nogil:
        return &self.labels[2 * (load * (self.n_modes + 1) + mode)]

    cdef void find(self, const double* costs, Halt halt) noexcept nogil:
        cdef int index, load, mode
        cdef Label* labels
        for index in range(self.arcs.shape[0]):
            self.costs[index] = costs[self.arcs[index]]
        for load in range(self.capacity + 1):
            for mode in range(self.n_modes + 1):
                labels = self.at(load, mode)
                labels[0] = labels[1] = Label(INFINITY, -1, DEPOT)
                if mode == self.n_modes:
                    labels[0].cost = labels[1].cost = INFINITY if load else 0
                elif load >= self.loads[mode] and not halt.flag:
                    self.extend(labels, load - self.loads[mode], mode)
                self.least[load * (self.n_modes + 1) + mode] = labels[0].cost

    cdef inline void extend(self, Label* labels, int load, int mode) noexcept nogil:
        """From the paths with this `load`."""
        cdef const double* least = &self.least[load * (self.n_modes + 1)]
        cdef int index, source, task
        cdef double cost, limit = INFINITY
        cdef Label* before
        for index in range(self.firsts[mode], self.firsts[mode + 1]):
            source = self.sources[index]
            if least[source] + self.costs[index] < limit:
                before, task = self.at(load, source), self.tasks[source] if source < self.n_modes else DEPOT
                cost = before[before.neighbour == self.tasks[mode]].cost + self.costs[index]
                if cost < labels[0].cost:
                    if task != labels[0].neighbour:
                        labels[1] = labels[0]
                    labels[0] = Label(cost, self.arcs[index], task)
                elif cost < limit and task != labels[0].neighbour:
                    labels[1] = Label(cost, self.arcs[index], task)
                limit = labels[1].cost

    cdef void drive(self, int mode, Half half, double amount, double* flows) noexcept nogil:
        """Add to the flow along a path."""
        cdef Label* label = &self.at(half.load, mode)[half.rank]
        cdef int task, load = half.load
        while mode < self.n_modes:
            flows[label.arc] += amount
            task, load, mode = self.tasks[mode], load - self.loads[mode], self.tails[label.arc]
            label = self.at(load, mode)
            label += label.neighbour == task


cdef struct Route:
    double ratio  # its cost for each unit of load
    int32_t mode
    Half out, back


@cython.final
cdef class QRoutes:
    """Over some arcs between modes, of which none joins two of one task. The depot comes after the last mode.

    The modes of a task stand together and have its load, which is from 1 to the capacity.
    """

    cdef Paths outward, homeward

    def __init__(self, tasks, loads, int capacity, tails, heads):
        self.outward = Paths(tasks, loads, capacity, tails, heads)
        self.homeward = Paths(tasks, loads, capacity, heads, tails)

    def shares(self, const double[::1] costs, Halt halt):
        """By task, the least that it pays on any route whose tasks share its cost by their loads.

        Also the flow on each arc, if each task drives that share of its route. At a halt both are meaningless.
        """
        cdef Paths out = self.outward, back = self.homeward
        shares_array, flows_array = np.full(out.tasks[out.n_modes - 1] + 1, np.inf), np.zeros(costs.shape[0])
        cdef double[::1] shares = shares_array, flows = flows_array
        cdef Route best, route
        cdef int mode
        cdef double part, guess = 0
        with nogil:
            out.find(&costs[0], halt)
            back.find(&costs[0], halt)
            best.ratio = INFINITY
            for mode in range(out.n_modes):
                route = self.best_through(mode, guess)
                if route.ratio < best.ratio:
                    best, guess = route, route.ratio
                if best.ratio < INFINITY and (mode + 1 == out.n_modes or out.tasks[mode + 1] != out.tasks[mode]):
                    shares[out.tasks[mode]] = best.ratio * out.loads[mode]
                    part = out.loads[mode] / <double>(best.out.load + best.back.load - out.loads[mode])
                    out.drive(best.mode, best.out, part, &flows[0])
                    back.drive(best.mode, best.back, part, &flows[0])
                    best.ratio = INFINITY
        return shares_array, flows_array

    cdef Route best_through(self, int mode, double guess) noexcept nogil:
        """Dinkelbach's method: the cheapest route when load is worth the last ratio has a lower one, or none has."""
        cdef Route route, best = self.cheapest_through(mode, guess)
        while best.ratio < INFINITY:
            route = self.cheapest_through(mode, best.ratio)
            if route.ratio >= best.ratio:
                break
            best = route
        return best

    cdef Route cheapest_through(self, int mode, double price) noexcept nogil:
        """As the way out gets lighter, heavier ways back join the two best that begin with different tasks."""
        cdef int load, rank, own = self.outward.loads[mode], capacity = self.outward.capacity
        cdef Half out, back, first = Half(INFINITY, 0, 0, DEPOT), second = first
        cdef double least = INFINITY
        cdef Route best = Route(INFINITY, mode, first, first)
        for load in range(own, capacity + 1):
            for rank in range(2):
                back = half_of(self.homeward, mode, load, rank, price)
                if back.cost < first.cost:
                    if back.neighbour != first.neighbour:
                        second = first
                    first = back
                elif back.cost < second.cost and back.neighbour != first.neighbour:
                    second = back
            for rank in range(2):
                out = half_of(self.outward, mode, capacity + own - load, rank, price)
                back = second if out.neighbour == first.neighbour != DEPOT else first
                if out.cost + back.cost < least:
                    least, best.out, best.back = out.cost + back.cost, out, back
        if least < INFINITY:
            least = self.outward.at(best.out.load, mode)[best.out.rank].cost
            least += self.homeward.at(best.back.load, mode)[best.back.rank].cost
            best.ratio = least / (best.out.load + best.back.load - own)
        return best


cdef inline Half half_of(Paths paths, int mode, int load, int rank, double price) noexcept nogil:
    cdef Label* label = &paths.at(load, mode)[rank]
    return Half(label.cost - price * load, load, rank, label.neighbour)
