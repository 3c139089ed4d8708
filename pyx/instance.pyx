"""The compiled problem: read-only, and so shared by every thread of a run."""

cimport cython

import numpy as np

CHECKED = bool(RM_CHECKED)
FAR = RM_FAR
MAX_MODES = RM_MAX_MODES


@cython.final
cdef class Instance:
    def __init__(self, tasks, modes, distances, *, capacity, shift, fleet, least_makespan):
        """`tasks` and `modes` hold a row for each rm_task and rm_mode, the depot's last."""
        self.tasks, self.modes, self.distances = tasks, modes, distances
        self.transposed = distances if np.array_equal(distances, distances.T) else np.ascontiguousarray(distances.T)
        cdef const int64_t[:, ::1] task_rows = tasks
        cdef const int32_t[:, ::1] mode_rows = modes, leaving = distances, arriving = self.transposed
        self.c.n_tasks = len(tasks) - 1
        self.c.depot = len(modes) - 1
        self.c.width = tasks[:, 5].max()
        self.c.fleet = fleet
        self.c.n_exits, self.c.n_entries = distances.shape
        self.c.capacity, self.c.shift, self.c.least_makespan = capacity, shift, least_makespan
        self.c.tasks = <const rm_task*>&task_rows[0, 0]
        self.c.modes = <const rm_mode*>&mode_rows[0, 0]
        self.c.leaving, self.c.arriving = &leaving[0, 0], &arriving[0, 0]

    @property
    def n_tasks(self):
        return self.c.n_tasks

    @property
    def depot(self):
        return self.c.depot

    @property
    def fleet(self):
        return self.c.fleet

    @property
    def capacity(self):
        return self.c.capacity

    @property
    def shift(self):
        return self.c.shift

    @property
    def plan_width(self):
        """Room for a plan in which every task has its own route."""
        return 2 * self.c.n_tasks + 1

    def blank_plans(self, count):
        return np.full((count, self.plan_width), END, dtype=np.int32)

    def tours_of(self, plans):
        """Each plan's routes, joined."""
        before_end = np.logical_and.accumulate(plans != END, axis=1)
        return plans[before_end & (plans != self.c.depot)].reshape(len(plans), self.c.n_tasks)

    def routes_of(self, plan):
        modes = plan[:np.argmax(plan == END)]
        return [route[1:].tolist() for route in np.split(modes, np.flatnonzero(modes == self.c.depot))[1:]]

    def plan_of(self, routes):
        plan, modes = self.blank_plans(1)[0], [mode for route in routes if route for mode in (self.c.depot, *route)]
        plan[:len(modes)] = modes
        return plan
