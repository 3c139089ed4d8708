"""Path-Scanning (Golden, DeArmon and Baker): extend a route by the nearest visit that fits, until none does."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.instance cimport END, NO_VISIT, Instance, rm_between, rm_instance, rm_visit, visit_of
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.graph.neighbours cimport Neighbours, near
from routingmo._kernels.route.segment cimport (
    Segment, closed, concatenate, depot_segment, is_feasible, is_half_full, visit_segment,
)


cpdef enum Tie:
    # Which of several nearest visits comes next.
    FARTHEST_FROM_DEPOT, NEAREST_TO_DEPOT, HIGHEST_YIELD, LOWEST_YIELD, OUT_THEN_HOME


cdef struct Choice:
    # Where the route stands, and the best mode so far to go on with.
    int32_t last
    Segment route
    int32_t mode
    int64_t distance
    double merit


def path_scanning(Instance instance, Tie rule, bint one_tour, modes=None, Neighbours neighbours=None):
    """A plan, whatever the fleet. With `one_tour`, a single route that ignores all limits.

    It serves the visits of `modes`, by default all, with the first vehicle type. With `neighbours` it looks further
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
    cdef const rm_instance* instance
    cdef Tie rule
    cdef bint one_tour
    cdef Neighbours neighbours
    cdef int32_t* open_modes  # of the visits not yet served, and of some that have been since the list was last swept
    cdef int32_t* open_visits  # by task; NO_VISIT once it is served
    cdef int n_listed, n_open  # modes

    def __init__(self, Instance instance, Tie rule, bint one_tour, modes):
        self.memory, self.instance, self.rule, self.one_tour = Memory(), &instance.c, rule, one_tour
        self.n_listed = self.n_open = len(modes)
        self.open_modes = <int32_t*>self.memory.take(self.n_open, sizeof(int32_t))
        self.open_visits = <int32_t*>self.memory.take(instance.c.n_tasks, sizeof(int32_t))
        for task in range(instance.c.n_tasks):
            self.open_visits[task] = NO_VISIT
        for index, mode in enumerate(modes):
            self.open_modes[index] = mode
            self.open_visits[visit_of(self.instance, mode).task] = self.instance.modes[self.open_modes[index]].visit

    cdef void scan(self, int32_t* plan) noexcept nogil:
        cdef const rm_instance* instance = self.instance
        cdef const rm_visit* visit
        cdef Segment route = depot_segment()
        cdef int32_t mode
        plan[0] = instance.first_type
        while self.n_open:
            mode = self.choose(plan[0], route)
            if mode == instance.first_type:
                route = depot_segment()
            else:
                visit = visit_of(instance, mode)
                route = concatenate(route, rm_between(instance, plan[0], mode), visit_segment(visit), instance.types)
                self.open_visits[visit.task], self.n_open = NO_VISIT, self.n_open - visit.n_modes
            plan += 1
            plan[0] = mode
        plan[1] = END

    cdef int32_t choose(self, int32_t last, Segment route) noexcept nogil:
        """The next mode, or the depot's if no visit fits. An empty route takes one that is too long."""
        cdef Choice best = Choice(last, route, self.instance.first_type, INT64_MAX, 0)
        cdef int index, task = visit_of(self.instance, last).task
        if self.neighbours is not None and last != self.instance.first_type:
            for index in range(self.neighbours.count):
                self.consider_visit(self.open_visits[near(self.neighbours, task)[index]], &best)
        if best.mode == self.instance.first_type:
            self.sweep()
            for index in range(self.n_listed):
                self.consider(self.open_modes[index], &best)
        return best.mode

    cdef inline void consider_visit(self, int32_t visit, Choice* best) noexcept nogil:
        cdef int mode
        for mode in range(self.instance.visits[visit].n_modes if visit != NO_VISIT else 0):
            self.consider(self.instance.visits[visit].first_mode + mode, best)

    cdef inline void consider(self, int32_t mode, Choice* best) noexcept nogil:
        cdef const rm_instance* instance = self.instance
        cdef int64_t distance = rm_between(instance, best.last, mode)
        if distance > best.distance:
            return
        cdef const rm_visit* visit = visit_of(instance, mode)
        cdef int64_t home = rm_between(instance, mode, instance.first_type)
        cdef Segment longer = concatenate(best.route, distance, visit_segment(visit), instance.types)
        if best.route.size and not (self.one_tour or is_feasible(closed(longer, home, instance.types), instance.types)):
            return
        cdef double merit = self.merit(visit, home, best.route)
        if distance < best.distance or merit > best.merit:
            best.mode, best.distance, best.merit = mode, distance, merit

    cdef double merit(self, const rm_visit* visit, int64_t home, Segment route) noexcept nogil:
        cdef double visit_yield = visit.demand / (visit.cost + 1e-9)
        if self.rule == Tie.HIGHEST_YIELD or self.rule == Tie.LOWEST_YIELD:
            return visit_yield if self.rule == Tie.HIGHEST_YIELD else -visit_yield
        if self.rule == Tie.OUT_THEN_HOME:
            return -home if is_half_full(route, self.instance.types) else home
        return home if self.rule == Tie.FARTHEST_FROM_DEPOT else -home

    cdef void sweep(self) noexcept nogil:
        cdef int index, kept = 0
        for index in range(self.n_listed):
            self.open_modes[kept] = self.open_modes[index]
            kept += self.open_visits[visit_of(self.instance, self.open_modes[index]).task] != NO_VISIT
        self.n_listed = kept
