"""Path-Scanning (Golden, DeArmon and Baker): extend a route by the nearest task that fits, until none does."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.instance cimport END, NO_TASK, Instance, rm_between, rm_instance, rm_task, task_of
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.graph.neighbours cimport Neighbours, near


cpdef enum Tie:
    # Which of several nearest tasks comes next.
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

    It serves the tasks of `modes`, by default all, from the first depot. With `neighbours` it looks further
    only when none of those is left, which is nearly the same, and far quicker among many tasks.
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
    cdef int32_t* open_modes  # of the tasks not yet served, and of some that have been since the list was last swept
    cdef int32_t* open_tasks  # by owner; NO_TASK once it is served
    cdef int n_listed, n_open  # modes

    def __init__(self, Instance instance, Tie rule, bint one_tour, modes):
        self.memory, self.instance, self.rule = Memory(), instance.c, rule
        self.half_capacity = instance.c.capacity // 2
        if one_tour:
            self.instance.capacity = self.instance.shift = INT64_MAX
        self.n_listed = self.n_open = len(modes)
        self.open_modes = <int32_t*>self.memory.take(self.n_open, sizeof(int32_t))
        self.open_tasks = <int32_t*>self.memory.take(instance.c.n_owners, sizeof(int32_t))
        for owner in range(instance.c.n_owners):
            self.open_tasks[owner] = NO_TASK
        for index, mode in enumerate(modes):
            self.open_modes[index] = mode
            self.open_tasks[task_of(&self.instance, mode).owner] = self.instance.modes[self.open_modes[index]].task

    cdef void scan(self, int32_t* plan) noexcept nogil:
        cdef const rm_instance* instance = &self.instance
        cdef const rm_task* task
        cdef int64_t load = 0, duration = 0
        cdef int32_t mode
        plan[0] = instance.depot
        while self.n_open:
            mode = self.choose(plan[0], load, duration)
            if mode == instance.depot:
                load = duration = 0
            else:
                task = task_of(instance, mode)
                load += task.demand
                duration += rm_between(instance, plan[0], mode) + task.cost + task.time
                self.open_tasks[task.owner], self.n_open = NO_TASK, self.n_open - task.modes
            plan += 1
            plan[0] = mode
        plan[1] = END

    cdef int32_t choose(self, int32_t last, int64_t load, int64_t duration) noexcept nogil:
        """The next mode, or the depot's if no task fits. An empty route takes one that is too long."""
        cdef Choice best = Choice(last, load, duration, self.instance.depot, INT64_MAX, 0)
        cdef int index, owner = task_of(&self.instance, last).owner
        if self.neighbours is not None and last != self.instance.depot:
            for index in range(self.neighbours.count):
                self.consider_task(self.open_tasks[near(self.neighbours, owner)[index]], &best)
        if best.mode == self.instance.depot:
            self.sweep()
            for index in range(self.n_listed):
                self.consider(self.open_modes[index], &best)
        return best.mode

    cdef inline void consider_task(self, int32_t task, Choice* best) noexcept nogil:
        cdef int mode
        for mode in range(self.instance.tasks[task].modes if task != NO_TASK else 0):
            self.consider(self.instance.tasks[task].first_mode + mode, best)

    cdef inline void consider(self, int32_t mode, Choice* best) noexcept nogil:
        cdef const rm_instance* instance = &self.instance
        cdef int64_t distance = rm_between(instance, best.last, mode)
        if distance > best.distance:
            return
        cdef const rm_task* task = task_of(instance, mode)
        cdef int64_t home = rm_between(instance, mode, instance.depot)
        if best.load + task.demand > instance.capacity:
            return
        if best.duration + distance + task.cost + task.time + home > instance.shift and best.last != instance.depot:
            return
        cdef double merit = self.merit(task, home, best.load)
        if distance < best.distance or merit > best.merit:
            best.mode, best.distance, best.merit = mode, distance, merit

    cdef double merit(self, const rm_task* task, int64_t home, int64_t load) noexcept nogil:
        cdef double task_yield = task.demand / (task.cost + 1e-9)
        if self.rule == Tie.HIGHEST_YIELD or self.rule == Tie.LOWEST_YIELD:
            return task_yield if self.rule == Tie.HIGHEST_YIELD else -task_yield
        if self.rule == Tie.FARTHEST_FROM_DEPOT or (self.rule == Tie.OUT_THEN_HOME and load < self.half_capacity):
            return home
        return -home

    cdef void sweep(self) noexcept nogil:
        cdef int index, kept = 0
        for index in range(self.n_listed):
            self.open_modes[kept] = self.open_modes[index]
            kept += self.open_tasks[task_of(&self.instance, self.open_modes[index]).owner] != NO_TASK
        self.n_listed = kept
