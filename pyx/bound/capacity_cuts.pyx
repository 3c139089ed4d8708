"""Rounded capacity cuts, by greedy growth and a tabu search after Augerat and others.

A set needs a trip for each capacity's worth of the edges that touch it, and each trip crosses its cut twice. Amounts
are in capacities.
"""

cimport cython
from libc.math cimport INFINITY, ceil
from libc.stdint cimport int32_t, int64_t, uint8_t

from routingmo._kernels.bound.cut_graph cimport Arc, CutGraph, SetList
from routingmo._kernels.core.control cimport Halt, rm_below, rm_random, rm_uniform
from routingmo._kernels.core.memory cimport Memory

cdef double VIOLATION = 1e-2  # the least by which a cut falls short
cdef double ROUNDING = 1e-7  # an amount this little above a whole number is that number
cdef double WIDEST_SWING = 0.4  # of the amount, around the least that needs the trips
cdef enum:
    PATIENCE = 60  # moves without a better set
    MOST_MOVES = 1000  # after the best set of a start
    LONGEST_TENURE = 8


cdef struct Vertex:
    double inner_weight, inner_amount  # of its edges into the set
    int32_t n_inner  # such edges
    int32_t place  # in the rim, or -1
    int32_t tabu_until
    bint is_member


def capacity_cuts(
    CutGraph graph, const uint8_t[::1] is_terminal, const int64_t[::1] firsts, const int32_t[::1] members,
    int64_t effort, random_seed, Halt halt,
):
    """Sets without a terminal whose cuts are too light, some of them more than once.

    The search starts from the given sets in turn with sets that it grows, until it has priced `effort` moves.
    """
    cdef Search search = Search(graph, is_terminal, random_seed)
    cdef SetList found = SetList()
    cdef int number = 0, seed
    cdef int64_t index, growing = 0
    with nogil:
        while search.work < effort and not halt.flag:
            search.work += 1
            if number < firsts.shape[0] - 1 and 2 * growing >= search.work - 1:
                for index in range(firsts[number], firsts[number + 1]):
                    if not is_terminal[members[index]]:
                        search.move(members[index])
                number += 1
                search.improve(found)
            else:
                growing -= search.work
                seed = rm_below(&search.random, graph.size)
                if graph.amount[seed] > 0 and not is_terminal[seed]:
                    search.grow(seed)
                    search.improve(found)
                growing += search.work + 1
    return found.arrays()


@cython.final
cdef class Search:
    # The rim holds the vertices, but for terminals, that have a neighbour on the other side.
    cdef Memory memory
    cdef CutGraph graph
    cdef const uint8_t[::1] is_terminal
    cdef Vertex* vertices
    cdef int32_t* rim
    cdef int32_t* journal  # the moves since the set was empty
    cdef int n_rim, n_moves, most_moves
    cdef double cut, amount, total
    cdef int64_t work
    cdef rm_random random

    def __init__(self, CutGraph graph, const uint8_t[::1] is_terminal, seed):
        cdef int vertex, arc
        self.memory, self.graph, self.is_terminal, self.random = Memory(), graph, is_terminal, rm_random(seed)
        self.most_moves = graph.size + MOST_MOVES
        self.vertices = <Vertex*>self.memory.take(graph.size, sizeof(Vertex))
        self.rim = <int32_t*>self.memory.take(graph.size, sizeof(int32_t))
        self.journal = <int32_t*>self.memory.take(self.most_moves, sizeof(int32_t))
        for vertex in range(graph.size):
            self.vertices[vertex].place = -1
            self.total += graph.amount[vertex]
            for arc in range(graph.first[vertex], graph.first[vertex + 1]):
                self.total -= graph.arcs[arc].amount / 2

    cdef void grow(self, int vertex) noexcept nogil:
        """Up to a random amount, and then back to where the cut was lightest for its trips, in the last part."""
        cdef double goal = 1 + self.total * rm_uniform(&self.random) ** 2, price = 1 + 2 * rm_uniform(&self.random)
        cdef double least = INFINITY
        cdef int best = 1
        while vertex >= 0 and self.amount < goal:
            self.move(vertex)
            if self.slack() < least or self.amount < 0.8 * goal - 1:
                least, best = self.slack(), self.n_moves
            vertex = self.best_move(False, price)
        self.undo(best)

    cdef int improve(self, SetList found) except -1 nogil:
        """Swing around the least amount that needs the set's trips, keep the best set if it is violated, and clear."""
        cdef double threshold = max(ceil(self.amount - 0.5 - ROUNDING), 1.0) - (rm_below(&self.random, 4) == 0)
        cdef double swing = WIDEST_SWING * rm_uniform(&self.random), price = 1 + 2 * rm_uniform(&self.random)
        cdef double least = self.slack()
        cdef int vertex, best = self.n_moves
        cdef bint shrinks = self.amount > threshold
        while self.n_moves < min(best + PATIENCE, self.most_moves):
            vertex = self.best_move(shrinks, price)
            if vertex < 0:
                shrinks = not shrinks
                vertex = self.best_move(shrinks, price)
                if vertex < 0:
                    break
            self.move(vertex)
            self.vertices[vertex].tabu_until = self.n_moves + 1 + rm_below(&self.random, LONGEST_TENURE)
            if self.slack() < least - 1e-6:
                least, best = self.slack(), self.n_moves
            shrinks = self.amount > threshold + (-swing if shrinks else swing)
        self.undo(best)
        return self.clear(found, least < -VIOLATION)

    cdef inline double slack(self) noexcept nogil:
        return self.cut - 2 * ceil(self.amount - ROUNDING)

    cdef int best_move(self, bint shrinks, double price) noexcept nogil:
        """The vertex whose move lowers the cut most, less `price` times the amount; or -1."""
        cdef int index, number, best = -1
        cdef double change, least = INFINITY, sign = -1 if shrinks else 1
        cdef Vertex* vertex
        self.work += self.n_rim
        for index in range(self.n_rim):
            number = self.rim[index]
            vertex = &self.vertices[number]
            if vertex.is_member == shrinks and vertex.tabu_until <= self.n_moves:
                change = self.graph.degree[number] - 2 * vertex.inner_weight
                change = sign * (change - price * (self.graph.amount[number] - vertex.inner_amount))
                if change < least:
                    least, best = change, number
        return best

    cdef inline void move(self, int vertex) noexcept nogil:
        self.flip(vertex)
        self.journal[self.n_moves] = vertex
        self.n_moves += 1

    cdef void undo(self, int n_moves) noexcept nogil:
        while self.n_moves > n_moves:
            self.n_moves -= 1
            self.flip(self.journal[self.n_moves])
            self.vertices[self.journal[self.n_moves]].tabu_until = 0

    cdef int clear(self, SetList found, bint is_kept) except -1 nogil:
        cdef int index, vertex
        for index in range(self.n_moves):
            vertex = self.journal[index]
            self.vertices[vertex].tabu_until = 0
            if self.vertices[vertex].is_member:
                self.flip(vertex)
                if is_kept:
                    found.add(vertex)
        self.n_moves, self.cut, self.amount = 0, 0, 0
        return found.close() if is_kept else 0

    cdef void flip(self, int number) noexcept nogil:
        cdef Vertex* vertex = &self.vertices[number]
        cdef int index, sign = -1 if vertex.is_member else 1
        cdef Arc* arc
        self.cut += sign * (self.graph.degree[number] - 2 * vertex.inner_weight)
        self.amount += sign * (self.graph.amount[number] - vertex.inner_amount)
        vertex.is_member = not vertex.is_member
        self.place(number)
        for index in range(self.graph.first[number], self.graph.first[number + 1]):
            arc = &self.graph.arcs[index]
            vertex = &self.vertices[arc.head]
            vertex.inner_weight += sign * arc.weight
            vertex.inner_amount += sign * arc.amount
            vertex.n_inner += sign
            self.place(arc.head)
        self.work += 4 * (1 + self.graph.first[number + 1] - self.graph.first[number])

    cdef inline void place(self, int number) noexcept nogil:
        """Put a vertex into the rim, or take it out."""
        cdef Vertex* vertex = &self.vertices[number]
        cdef int n_arcs = self.graph.first[number + 1] - self.graph.first[number]
        cdef bint belongs = vertex.n_inner != n_arcs * vertex.is_member and not self.is_terminal[number]
        if belongs and vertex.place < 0:
            self.rim[self.n_rim], vertex.place = number, self.n_rim
            self.n_rim += 1
        elif vertex.place >= 0 and not belongs:
            self.n_rim -= 1
            self.rim[vertex.place] = self.rim[self.n_rim]
            self.vertices[self.rim[self.n_rim]].place = vertex.place
            vertex.place = -1
