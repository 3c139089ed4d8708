"""Path-Scanning (Golden, DeArmon and Baker): extend a route by the nearest visit that fits, until none does."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.instance cimport END, NO_VISIT, Instance, rm_between, rm_instance, rm_visit, visit_of
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.graph.neighbours cimport Neighbours, near


cpdef enum Tie:
    # Which of several nearest visits comes next.
    FARTHEST_FROM_DEPOT, NEAREST_TO_DEPOT, HIGHEST_YIELD, LOWEST_YIELD, OUT_THEN_HOME


cdef struct Choice:
    # Where the route stands, and the best mode so far to go on with.
    int32_t last
    int64_t load, duration
    int32_t mode
    int64_t distance
    double merit


def path_scanning(Instance instance, Tie rule, bint one_tour, modes=None, Neighbours neighbours=None):
    """A plan, whatever the fleet. With `one_tour`, a single route that ignores capacity and shift.

    It serves the visits of `modes`, by default all, from the first depot. With `neighbours` it looks further
    only when none of those is left, which is nearly the same, and far quicker among many visits.
    """
    result = instance.blank_plans(1)[0]
    cdef int32_t[::1] plan = result
    cdef Scanner scanner = Scanner(instance, rule, one_tour, range(instance.first_site) if modes is None else modes)
    scanner.neighbours = neighbours
    with nogil:
        scanner.scan(&plan[0])
    return result


@cython.final
cdef class Scanner:
    cdef Memory memory
    cdef rm_instance instance
    cdef Tie rule
    cdef int64_t half_capacity
    cdef Neighbours neighbours
    cdef int32_t* open_modes  # of the visits not yet served, and of some that have been since the list was last swept
    cdef int32_t* open_visits  # by task; NO_VISIT once it is served
    cdef int n_listed, n_open  # modes

    def __init__(self, Instance instance, Tie rule, bint one_tour, modes):
        self.memory, self.instance, self.rule = Memory(), instance.c, rule
        self.half_capacity = instance.c.capacity // 2
        if one_tour:
            self.instance.capacity = self.instance.shift = INT64_MAX
        self.n_listed = self.n_open = len(modes)
        self.open_modes = <int32_t*>self.memory.take(self.n_open, sizeof(int32_t))
        self.open_visits = <int32_t*>self.memory.take(instance.c.n_tasks, sizeof(int32_t))
        for task in range(instance.c.n_tasks):
            self.open_visits[task] = NO_VISIT
        for index, mode in enumerate(modes):
            self.open_modes[index] = mode
            self.open_visits[visit_of(&self.instance, mode).task] = self.instance.modes[self.open_modes[index]].visit

    cdef void scan(self, int32_t* plan) noexcept nogil:
        cdef const rm_instance* instance = &self.instance
        cdef const rm_visit* visit
        cdef int64_t load = 0, duration = 0
        cdef int32_t mode
        plan[0] = instance.depot
        while self.n_open:
            mode = self.choose(plan[0], load, duration)
            if mode == instance.depot:
                load = duration = 0
            else:
                visit = visit_of(instance, mode)
                load += visit.demand
                duration += rm_between(instance, plan[0], mode) + visit.cost + visit.time
                self.open_visits[visit.task], self.n_open = NO_VISIT, self.n_open - visit.modes
            plan += 1
            plan[0] = mode
        plan[1] = END

    cdef int32_t choose(self, int32_t last, int64_t load, int64_t duration) noexcept nogil:
        """The next mode, or the depot's if no visit fits. An empty route takes one that is too long."""
        cdef Choice best = Choice(last, load, duration, self.instance.depot, INT64_MAX, 0)
        cdef int index, task = visit_of(&self.instance, last).task
        if self.neighbours is not None and last != self.instance.depot:
            for index in range(self.neighbours.count):
                self.consider_visit(self.open_visits[near(self.neighbours, task)[index]], &best)
        if best.mode == self.instance.depot:
            self.sweep()
            for index in range(self.n_listed):
                self.consider(self.open_modes[index], &best)
        return best.mode

    cdef inline void consider_visit(self, int32_t visit, Choice* best) noexcept nogil:
        cdef int mode
        for mode in range(self.instance.visits[visit].modes if visit != NO_VISIT else 0):
            self.consider(self.instance.visits[visit].first_mode + mode, best)

    cdef inline void consider(self, int32_t mode, Choice* best) noexcept nogil:
        cdef const rm_instance* instance = &self.instance
        cdef int64_t distance = rm_between(instance, best.last, mode)
        if distance > best.distance:
            return
        cdef const rm_visit* visit = visit_of(instance, mode)
        cdef int64_t home = rm_between(instance, mode, instance.depot)
        if best.load + visit.demand > instance.capacity:
            return
        if best.duration + distance + visit.cost + visit.time + home > instance.shift and best.last != instance.depot:
            return
        cdef double merit = self.merit(visit, home, best.load)
        if distance < best.distance or merit > best.merit:
            best.mode, best.distance, best.merit = mode, distance, merit

    cdef double merit(self, const rm_visit* visit, int64_t home, int64_t load) noexcept nogil:
        cdef double visit_yield = visit.demand / (visit.cost + 1e-9)
        if self.rule == Tie.HIGHEST_YIELD or self.rule == Tie.LOWEST_YIELD:
            return visit_yield if self.rule == Tie.HIGHEST_YIELD else -visit_yield
        if self.rule == Tie.FARTHEST_FROM_DEPOT or (self.rule == Tie.OUT_THEN_HOME and load < self.half_capacity):
            return home
        return -home

    cdef void sweep(self) noexcept nogil:
        cdef int index, kept = 0
        for index in range(self.n_listed):
            self.open_modes[kept] = self.open_modes[index]
            kept += self.open_visits[visit_of(&self.instance, self.open_modes[index]).task] != NO_VISIT
        self.n_listed = kept
