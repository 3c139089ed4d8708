"""Cuts that maximum flows find. The flows are small and most stay local, so augmenting paths will do."""

cimport cython
from libc.stdint cimport int32_t, uint8_t

from routingmo._kernels.bound.cut_graph cimport CutGraph, SetList
from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.core.memory cimport Memory

import numpy as np

cdef double NOTHING = 1e-7  # of a flow
cdef double VIOLATION = 1e-3  # the least by which a cut falls short


def weak_cuts(CutGraph graph, const uint8_t[::1] is_terminal, const double[::1] needs, Halt halt):
    """Sets without a terminal, each with a vertex that needs more than the weight of its cut.

    Each vertex that was tried joins the terminals. So there is a set whenever all needs are equal and one is not met.
    """
    cdef Flow flow = Flow(graph, is_terminal)
    cdef SetList found = SetList()
    cdef int32_t[::1] order = flow.nearest_first()
    cdef int index, vertex
    with nogil:
        for index in range(graph.size):
            vertex = order[index]
            if needs[vertex] > 0 and not flow.is_sink[vertex] and not halt.flag:
                if flow.push(vertex, needs[vertex]) > VIOLATION:
                    flow.add_reached(found)
                flow.clear()
                flow.is_sink[vertex] = True
    return found.arrays()


def heavy_sets(CutGraph graph, const uint8_t[::1] is_terminal, double price, Halt halt):
    """Sets without a terminal, whose cuts weigh less than `price` times the amount of the edges that touch them.

    There is one whenever there is such a set, if no edge's amount is worth more than twice its weight.
    """
    cdef Flow flow = Flow(graph, is_terminal)
    cdef SetList found = SetList()
    cdef int32_t[::1] order = flow.nearest_first()
    cdef uint8_t[::1] is_found = np.zeros(graph.size, dtype=np.uint8)
    cdef double[::1] supplies = np.empty(graph.size)
    cdef int index, vertex, arc
    with nogil:
        for vertex in range(graph.size):  # half of an edge's amount goes to each end, and a cut gains the other half
            supplies[vertex] = price * graph.amount[vertex]
            for arc in range(graph.first[vertex], graph.first[vertex + 1]):
                supplies[vertex] -= price * graph.arcs[arc].amount / 2
                flow.room[arc] -= price * graph.arcs[arc].amount / 2
        for index in range(graph.size):
            vertex = order[index]
            if not (flow.is_sink[vertex] or is_found[vertex] or halt.flag):
                if flow.push(vertex, supplies[vertex]) > NOTHING:
                    flow.add_reached(found)
                    for arc in range(flow.n_reached):
                        is_found[flow.reached[arc]] = True
    return found.arrays()


def odd_cuts(CutGraph graph, const uint8_t[::1] is_odd, Halt halt):
    """Sets with an odd number of odd vertices, whose cuts weigh less than 1. There is one whenever there is such a set.

    By Padberg and Rao, the lightest is in a Gomory-Hu tree. Gusfield's method builds one for each component.
    """
    cdef Flow flow = Flow(graph, np.zeros(graph.size, dtype=np.uint8))
    cdef int32_t[::1] parents = np.full(graph.size, -2, dtype=np.int32)
    cdef double[::1] lacks = np.ones(graph.size)  # what the cut between a vertex and its parent lacks of 1
    cdef int vertex, index
    with nogil:
        for vertex in range(graph.size):
            if parents[vertex] == -2:
                flow.search(vertex)
                for index in range(flow.n_reached):
                    parents[flow.reached[index]] = vertex if index else -1
        for vertex in range(graph.size):
            if parents[vertex] >= 0:
                lacks[vertex] = 0
                if not halt.flag:
                    split_off(flow, vertex, &parents[0], &lacks[0])
    return odd_subtrees(parents, lacks, is_odd)


cdef void split_off(Flow flow, int vertex, int32_t* parents, double* lacks) noexcept nogil:
    """One step of Gusfield's. A vertex that no light cut parts from its parent stays a leaf."""
    cdef int index, parent = parents[vertex]
    flow.is_sink[parent] = True
    lacks[vertex] = flow.push(vertex, 1)
    flow.is_sink[parent] = False
    if lacks[vertex] > VIOLATION:
        for index in range(1, flow.n_reached):
            if parents[flow.reached[index]] == parent:
                parents[flow.reached[index]] = vertex
        if parents[parent] >= 0 and flow.was_reached(parents[parent]):
            parents[vertex], parents[parent] = parents[parent], vertex
            lacks[vertex], lacks[parent] = lacks[parent], lacks[vertex]
    flow.clear()


cdef tuple odd_subtrees(const int32_t[::1] parents, const double[::1] lacks, const uint8_t[::1] is_odd):
    cdef SetList found = SetList()
    cdef int vertex, child, index, count, parity, size = parents.shape[0]
    cdef int32_t[::1] first_child = np.full(size, -1, dtype=np.int32), sibling = np.empty(size, dtype=np.int32)
    cdef int32_t[::1] subtree = np.empty(size, dtype=np.int32)
    for vertex in range(size):
        if parents[vertex] >= 0:
            sibling[vertex], first_child[parents[vertex]] = first_child[parents[vertex]], vertex
    for vertex in range(size):
        subtree[0], count, index, parity = vertex, lacks[vertex] > VIOLATION, 0, 0
        while index < count:
            parity, child = parity ^ is_odd[subtree[index]], first_child[subtree[index]]
            while child >= 0:
                subtree[count], count, child = child, count + 1, sibling[child]
            index += 1
        if parity:
            for index in range(count):
                found.add(subtree[index])
            found.close()
    return found.arrays()


@cython.final
cdef class Flow:
    cdef Memory memory
    cdef CutGraph graph
    cdef double* room  # by arc
    cdef uint8_t* is_sink
    cdef int32_t* reached  # by the last search, in order
    cdef int32_t* arrival  # by vertex, the arc by which a search came
    cdef int32_t* search_of  # by vertex, the last that reached it
    cdef int32_t* used  # the arcs whose room has changed
    cdef uint8_t* is_used
    cdef int n_reached, n_used, n_searches

    def __init__(self, CutGraph graph, const uint8_t[::1] is_sink):
        cdef int index
        self.memory, self.graph = Memory(), graph
        self.room = <double*>self.memory.take(graph.n_arcs, sizeof(double))
        self.used = <int32_t*>self.memory.take(graph.n_arcs, sizeof(int32_t))
        self.is_used = <uint8_t*>self.memory.take(graph.n_arcs, sizeof(uint8_t))
        self.is_sink = <uint8_t*>self.memory.take(graph.size, sizeof(uint8_t))
        self.reached = <int32_t*>self.memory.take(graph.size, sizeof(int32_t))
        self.arrival = <int32_t*>self.memory.take(graph.size, sizeof(int32_t))
        self.search_of = <int32_t*>self.memory.take(graph.size, sizeof(int32_t))
        for index in range(graph.n_arcs):
            self.room[index] = graph.arcs[index].weight
        for index in range(graph.size):
            self.is_sink[index] = is_sink[index]

    cdef nearest_first(self):
        """All vertices, in the order of a breadth-first search from the sinks, and then from any that are left."""
        result = np.empty(self.graph.size, dtype=np.int32)
        cdef int32_t[::1] order = result
        cdef uint8_t[::1] is_listed = np.zeros(self.graph.size, dtype=np.uint8)
        cdef int vertex, index, arc, count = 0, unlisted = 0
        for vertex in range(self.graph.size):
            if self.is_sink[vertex]:
                order[count], is_listed[vertex], count = vertex, True, count + 1
        for index in range(self.graph.size):
            if index == count:
                while is_listed[unlisted]:
                    unlisted += 1
                order[count], is_listed[unlisted], count = unlisted, True, count + 1
            for arc in range(self.graph.first[order[index]], self.graph.first[order[index] + 1]):
                vertex = self.graph.arcs[arc].head
                if not is_listed[vertex]:
                    order[count], is_listed[vertex], count = vertex, True, count + 1
        return result

    cdef double push(self, int source, double supply) noexcept nogil:
        """Send it to the sinks, and return what is left. Then the vertices that were reached are a minimum cut."""
        cdef int sink, vertex, arc
        cdef double amount
        while supply > NOTHING:
            sink = vertex = self.search(source)
            if sink < 0:
                break
            amount = supply
            while vertex != source:
                arc = self.arrival[vertex]
                amount, vertex = min(amount, self.room[arc]), self.graph.arcs[self.graph.arcs[arc].twin].head
            while sink != source:
                self.send(self.arrival[sink], amount)
                sink = self.graph.arcs[self.graph.arcs[self.arrival[sink]].twin].head
            supply -= amount
        return supply

    cdef inline void send(self, int arc, double amount) noexcept nogil:
        self.room[arc] -= amount
        self.room[self.graph.arcs[arc].twin] += amount
        if not self.is_used[arc]:
            self.used[self.n_used], self.is_used[arc] = arc, True
            self.n_used += 1

    cdef void clear(self) noexcept nogil:
        cdef int index, arc
        for index in range(self.n_used):
            arc = self.used[index]
            self.room[arc] = self.room[self.graph.arcs[arc].twin] = self.graph.arcs[arc].weight
            self.is_used[arc] = False
        self.n_used = 0

    cdef int search(self, int source) noexcept nogil:
        """The nearest sink along arcs with room, or -1."""
        cdef int arc, head, index = 0
        self.n_searches += 1
        self.reached[0], self.n_reached, self.search_of[source] = source, 1, self.n_searches
        while index < self.n_reached:
            for arc in range(self.graph.first[self.reached[index]], self.graph.first[self.reached[index] + 1]):
                head = self.graph.arcs[arc].head
                if self.room[arc] > NOTHING and not self.was_reached(head):
                    self.arrival[head], self.search_of[head] = arc, self.n_searches
                    if self.is_sink[head]:
                        return head
                    self.reached[self.n_reached] = head
                    self.n_reached += 1
            index += 1
        return -1

    cdef inline bint was_reached(self, int vertex) noexcept nogil:
        return self.search_of[vertex] == self.n_searches

    cdef int add_reached(self, SetList found) except -1 nogil:
        cdef int index
        for index in range(self.n_reached):
            found.add(self.reached[index])
        return found.close()
