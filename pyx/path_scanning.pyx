"""Path-Scanning (Golden, DeArmon and Baker): extend a route by the nearest task that fits, until none does."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t

from routingmo._kernels.instance cimport END, Instance, rm_between, rm_instance, rm_leaving, rm_task, task_of
from routingmo._kernels.memory cimport Memory


cpdef enum Tie:
    # Which of several nearest tasks comes next.
    FARTHEST_FROM_DEPOT, NEAREST_TO_DEPOT, HIGHEST_YIELD, LOWEST_YIELD, OUT_THEN_HOME


def path_scanning(Instance instance, Tie rule, bint one_tour, modes=None):
    """A plan, whatever the fleet. With `one_tour`, a single route that ignores capacity and shift.

    It serves the tasks of `modes`, by default all, from the first depot.
    """
    result = instance.blank_plans(1)[0]
    cdef int32_t[::1] plan = result
    cdef Scanner scanner = Scanner(instance, rule, one_tour, range(instance.first_site) if modes is None else modes)
    with nogil:
        scanner.scan(&plan[0])
    return result


@cython.final
cdef class Scanner:
    cdef Memory memory
    cdef rm_instance instance
    cdef Tie rule
    cdef int64_t half_capacity
    cdef int32_t* open_modes  # of the tasks not yet served
    cdef int n_open

    def __init__(self, Instance instance, Tie rule, bint one_tour, modes):
        self.memory, self.instance, self.rule = Memory(), instance.c, rule
        self.half_capacity = instance.c.capacity // 2
        if one_tour:
            self.instance.capacity = self.instance.shift = INT64_MAX
        self.n_open = len(modes)
        self.open_modes = <int32_t*>self.memory.take(self.n_open, sizeof(int32_t))
        for index, mode in enumerate(modes):
            self.open_modes[index] = mode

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
                self.close(instance.modes[mode].task)
            plan += 1
            plan[0] = mode
        plan[1] = END

    cdef int32_t choose(self, int32_t last, int64_t load, int64_t duration) noexcept nogil:
        """The next mode, or the depot's if no task fits. Every task fits an empty route."""
        cdef const rm_instance* instance = &self.instance
        cdef const int32_t* distance_to = rm_leaving(instance, instance.modes[last].exit)
        cdef const rm_task* task
        cdef int32_t mode, best = instance.depot
        cdef int64_t distance, home, nearest = INT64_MAX
        cdef double merit, best_merit = 0
        cdef int index
        for index in range(self.n_open):
            mode = self.open_modes[index]
            distance = distance_to[instance.modes[mode].entry]
            if distance > nearest:
                continue
            task, home = task_of(instance, mode), rm_between(instance, mode, instance.depot)
            if load + task.demand > instance.capacity:
                continue
            if duration + distance + task.cost + task.time + home > instance.shift:
                continue
            merit = self.merit(task, home, load)
            if distance < nearest or merit > best_merit:
                best, nearest, best_merit = mode, distance, merit
        return best

    cdef double merit(self, const rm_task* task, int64_t home, int64_t load) noexcept nogil:
        cdef double task_yield = task.demand / (task.cost + 1e-9)
        if self.rule == Tie.HIGHEST_YIELD or self.rule == Tie.LOWEST_YIELD:
            return task_yield if self.rule == Tie.HIGHEST_YIELD else -task_yield
        if self.rule == Tie.FARTHEST_FROM_DEPOT or (self.rule == Tie.OUT_THEN_HOME and load < self.half_capacity):
            return home
        return -home

    cdef void close(self, int32_t task) noexcept nogil:
        cdef int index, kept = 0
        for index in range(self.n_open):
            self.open_modes[kept] = self.open_modes[index]
            kept += self.instance.modes[self.open_modes[index]].task != task
        self.n_open = kept
