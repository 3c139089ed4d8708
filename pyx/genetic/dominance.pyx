"""The dominance-based local search of the memetic NSGA-II: three phases, each of which makes at most one move."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from routingmo._kernels.core.control cimport rm_below, rm_random, rm_shuffle
from routingmo._kernels.core.instance cimport Instance
from routingmo._kernels.route.moves cimport Move, apply, predict, price_exchange
from routingmo._kernels.graph.neighbours cimport Neighbours, near
from routingmo._kernels.route.objectives cimport (
    MAX_OBJECTIVES, Measure, Route, Totals, count_route, no_routes, value_of,
)
from routingmo._kernels.route.array_solution cimport ArraySolution, Span, Stop, first_stop, route_end

cdef enum Phase:
    TWO_OPT, REINSERT, INTERCHANGE, PHASES


@cython.final
cdef class DominanceSearch:
    cdef ArraySolution solution
    cdef Neighbours neighbours
    cdef rm_random random
    cdef int32_t* order
    cdef int[MAX_OBJECTIVES] measures
    cdef int n_objectives
    cdef bint minds_cost
    cdef Totals totals

    def __init__(self, Instance instance, Neighbours neighbours, measures, uint64_t seed):
        self.solution, self.neighbours, self.random.counter = ArraySolution(instance, False), neighbours, seed
        self.order = <int32_t*>self.solution.memory.take(instance.c.n_visits, sizeof(int32_t))
        for visit in range(instance.c.n_visits):
            self.order[visit] = visit
        self.n_objectives, self.minds_cost = len(measures), Measure.COST in measures
        for column, measure in enumerate(measures):
            self.measures[column] = measure

    def improve(self, int32_t[:, ::1] plans, const int64_t[::1] rows):
        """In place. As published, a move may break a route's limits; the caller cuts the plan anew."""
        cdef int32_t[PHASES] phases = [TWO_OPT, REINSERT, INTERCHANGE]
        cdef Py_ssize_t index, step
        with nogil:
            for index in range(rows.shape[0]):
                self.solution.read(&plans[rows[index], 0])
                rm_shuffle(&self.random, phases, PHASES)
                for step in range(PHASES):
                    self.phase(phases[step])
                self.solution.write(&plans[rows[index], 0])

    cdef int phase(self, int kind) except -1 nogil:
        cdef int n = self.solution.instance.n_visits, turn, drawn, index
        cdef Stop* stop
        cdef Stop* other
        cdef Move move
        self.totals = self.totals_without(-1, -1)
        for turn in range(n):
            drawn = turn + rm_below(&self.random, n - turn)
            self.order[turn], self.order[drawn] = self.order[drawn], self.order[turn]
            stop = self.solution.stop_of[self.order[turn]]
            for index in range(1, self.neighbours.count):
                other = self.solution.stop_of[near(self.neighbours, self.order[turn])[index]]
                if other.route != stop.route and self.dominates(kind, stop, other, &move):
                    return apply(self.solution, &move)
        return 0

    cdef inline bint dominates(self, int kind, Stop* u, Stop* v, Move* move) noexcept nogil:
        cdef Span one = Span(u, u + 1), other = Span(v + <int>(kind != INTERCHANGE), v + 1)
        if kind == TWO_OPT:
            one = Span(u + 1, route_end(self.solution, u.route))
            other = Span(first_stop(self.solution, v.route), v + 1)
        if price_exchange(self.solution.instance, one, other, move) > 0 and self.minds_cost:
            return False
        cdef Route[2] changed
        cdef Totals after = self.totals_without(u.route, v.route)
        predict(self.solution, move, &changed[0], &changed[1])
        count_route(&after, &changed[0])
        count_route(&after, &changed[1])
        return self.beats_the_plan(&after)

    cdef inline Totals totals_without(self, int one, int other) noexcept nogil:
        cdef Totals totals = no_routes()
        cdef int index
        for index in range(self.solution.count):
            if index != one and index != other:
                count_route(&totals, &self.solution.routes[index].values)
        return totals

    cdef inline bint beats_the_plan(self, const Totals* after) noexcept nogil:
        cdef int column
        cdef int64_t change
        cdef bint better = False
        for column in range(self.n_objectives):
            change = value_of(after, self.measures[column]) - value_of(&self.totals, self.measures[column])
            if change > 0:
                return False
            better |= change < 0
        return better
