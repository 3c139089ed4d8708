"""The local search of Lacomme, Prins and Sevaux: five kinds of move for each pair of visits, first improvement."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.core.instance cimport Instance, rm_instance, slot_of, visit_of
from routingmo._kernels.route.moves cimport (
    Move, apply, can_exchange, fits, has_room_for, makespan_after, predict, price_exchange, price_reversal,
)
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.array_solution cimport ArraySolution, Span, Stop, first_stop, route_end, size_of


cpdef enum Accept:
    CHEAPER = 1
    SOONER = 2
    DOMINATING = 3


@cython.final
cdef class Descent:
    cdef ArraySolution solution
    cdef const rm_instance* instance
    cdef Halt halt
    cdef Accept rule
    cdef int64_t dearest  # a move that adds more to the cost is not considered
    cdef int32_t* order  # the slots in the plan given; a fixed order would lead different plans to one optimum
    cdef int64_t clock  # counts plans and moves
    cdef int64_t* changed_at  # by route
    cdef int64_t* tried_at  # by place in `order`

    def __init__(self, Instance instance, Accept rule, Halt halt, bint best_directions):
        self.solution, self.instance = ArraySolution(instance, best_directions), &instance.c
        self.rule, self.halt = rule, halt
        self.order = <int32_t*>self.solution.memory.take(instance.c.n_served, sizeof(int32_t))
        self.changed_at = <int64_t*>self.solution.memory.take(instance.c.n_served + 1, sizeof(int64_t))
        self.tried_at = <int64_t*>self.solution.memory.take(instance.c.n_served, sizeof(int64_t))

    def improve(self, int32_t[:, ::1] plans, const int64_t[::1] rows):
        """Take these rows down to a local optimum, in place."""
        cdef Py_ssize_t index
        with nogil:
            for index in range(rows.shape[0]):
                self.solution.read(&plans[rows[index], 0])
                self.follow(&plans[rows[index], 0])
                self.descend()
                self.solution.write(&plans[rows[index], 0])

    cdef int descend(self) except -1 nogil:
        cdef int route
        self.clock += 1
        for route in range(self.solution.count):
            self.changed_at[route] = self.clock
        if self.rule == Accept.SOONER:
            return self.repeat(INT64_MAX)
        # Savings come first: a makespan that falls early would forbid most of them.
        self.repeat(-1)
        return self.repeat(0) if self.rule == Accept.DOMINATING else 0

    cdef int repeat(self, int64_t dearest) except -1 nogil:
        self.dearest = dearest
        while self.sweep():
            pass
        return 0

    cdef void follow(self, const int32_t* plan) noexcept nogil:
        cdef int index
        for index in range(self.instance.n_served):
            plan += plan[0] == self.instance.first_type
            self.order[index] = slot_of(self.instance, visit_of(self.instance, plan[0]))
            plan += 1

    cdef int sweep(self) except -1 nogil:
        """Visits stay on their days, which follow each other in the plan."""
        cdef int start = 0, stop, day, made = 0
        while start < self.instance.n_served:
            stop, day = start, self.order[start] // self.instance.n_tasks
            while stop < self.instance.n_served and self.order[stop] // self.instance.n_tasks == day:
                stop += 1
            made += self.sweep_day(day, start, stop)
            start = stop
        return 0 if self.halt.flag else made

    cdef int sweep_day(self, int day, int start, int stop) except -1 nogil:
        cdef int first, second, slot, route, made = 0
        cdef Stop** stop_of = self.solution.stop_of
        cdef Stop* other
        cdef int64_t since
        for first in range(start, stop):
            if self.halt.flag:
                break
            slot, since = self.order[first], self.tried_at[first]
            self.tried_at[first] = self.clock
            for second in range(start, stop):
                other = stop_of[self.order[second]]
                if self.may_gain(stop_of[slot].route, since) or self.may_gain(other.route, since):
                    made += self.try_pair(stop_of[slot], other)
            for route in range(self.solution.count):
                if size_of(self.solution, route) and self.solution.routes[route].values.day == day and (
                    self.may_gain(stop_of[slot].route, since) or self.may_gain(route, since)
                ):
                    made += self.try_after(stop_of[slot], self.solution.routes[route].stops)
        return made

    cdef inline bint may_gain(self, int route, int64_t since) noexcept nogil:
        """A saving needs a route that has changed since it was last tried, and an earlier finish needs the longest."""
        if self.dearest >= 0 and route == self.solution.longest[0]:
            return True
        return self.rule != Accept.SOONER and self.changed_at[route] > since

    cdef inline int try_pair(self, Stop* u, Stop* v) except -1 nogil:
        if u.route == v.route and u <= v and self.reverse(Span(u, v + 1)):  # a flip when u is v
            return 1
        if u == v:
            return 0
        if u.mode < v.mode and self.exchange(Span(u, u + 1), Span(v, v + 1)):
            return 1
        return self.try_after(u, v)

    cdef inline int try_after(self, Stop* u, Stop* v) except -1 nogil:
        """Moves that put something after v, which may be the start of a route."""
        cdef Span gap = Span(v + 1, v + 1)
        cdef Span tail = Span(u + 1, route_end(self.solution, u.route))
        if self.exchange(Span(u, u + 1), gap) or (tail.first < tail.end and self.exchange(Span(u, u + 2), gap)):
            return 1
        return u.route != v.route and (
            self.exchange(tail, Span(v + 1, route_end(self.solution, v.route)))
            or self.exchange(tail, Span(first_stop(self.solution, v.route), v + 1))
        )

    cdef inline int reverse(self, Span segment) except -1 nogil:
        cdef Move move
        return price_reversal(self.instance, segment, &move) < 0 and self.consider(&move)

    cdef inline int exchange(self, Span one, Span other) except -1 nogil:
        cdef Move move
        if not (can_exchange(one, other) and (one.first.route == other.first.route or has_room_for(one, other))):
            return 0
        if price_exchange(self.instance, one, other, &move) > self.dearest:
            return 0
        return self.consider(&move)

    cdef int consider(self, const Move* move) except -1 nogil:
        cdef Route one, other
        predict(self.solution, move, &one, &other)
        cdef int64_t makespan = self.solution.routes[self.solution.longest[0]].values.segment.duration
        if not accepts(
            self.rule, move.change, makespan_after(self.solution, move, &one, &other) - makespan
        ) or not (fits(self.instance, &one) and fits(self.instance, &other)):
            return 0
        self.clock += 1
        self.changed_at[move.one.place.first.route] = self.changed_at[move.other.place.first.route] = self.clock
        apply(self.solution, move)
        return 1


cdef inline bint accepts(Accept rule, int64_t cost_change, int64_t makespan_change) noexcept nogil:
    # The paper prints "<= 0" for the first two rules, under which a descent would never end.
    if rule == Accept.CHEAPER:
        return cost_change < 0
    if rule == Accept.SOONER:
        return makespan_change < 0
    return cost_change <= 0 and makespan_change <= 0 and (cost_change < 0 or makespan_change < 0)
