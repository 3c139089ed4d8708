"""The compiled problem: read-only, and so shared by every thread of a run."""

cimport cython

from routingmo._kernels.core.near_table cimport NearTable

import numpy as np

CHECKED = bool(RM_CHECKED)
FAR = RM_FAR
MAX_MODES = RM_MAX_MODES
STRIP = 64


@cython.final
cdef class Instance:
    def __init__(
        self, visits, modes, distances, choices, first_choices, *, capacity, shift, fleet, least_makespan,
        depot_fleets=None, n_sites=0, apart=None,
    ):
        """`visits` and `modes` hold a row for each rm_visit and rm_mode."""
        self.visits, self.modes = visits, modes
        cdef const int64_t[:, ::1] visit_rows = visits
        cdef const int32_t[:, ::1] mode_rows = modes
        self._take_distances(distances)
        self._take_yards([fleet] if depot_fleets is None else depot_fleets, n_sites)
        self._take_calendar(choices, first_choices)
        self.c.most_stops = self.c.n_served * (2 if n_sites else 1)
        cdef const int32_t[:, ::1] apart_rows = apart
        self.apart, self.c.apart = apart, NULL if apart is None else &apart_rows[0, 0]
        self.c.width = visits[:, 5].max()
        self.c.fleet = fleet
        self.c.capacity, self.c.shift, self.c.least_makespan = capacity, shift, least_makespan
        self.c.visits = <const rm_visit*>&visit_rows[0, 0]
        self.c.modes = <const rm_mode*>&mode_rows[0, 0]

    def _take_distances(self, distances):
        self.distances, (self.c.n_exits, self.c.n_entries) = distances, distances.shape
        if isinstance(distances, NearTable):
            self.c.near = &(<NearTable>distances).c
            return
        self.transposed = transposed(distances)
        cdef const int32_t[:, ::1] leaving = distances, arriving = self.transposed
        self.c.leaving, self.c.arriving = &leaving[0, 0], &arriving[0, 0]

    def _take_yards(self, depot_fleets, n_sites):
        self.depot_fleets = np.array(depot_fleets, dtype=np.int32)
        cdef const int32_t[::1] fleets = self.depot_fleets
        self.c.depot_fleets, self.c.n_depots = &fleets[0], len(fleets)
        self.c.depot = len(self.modes) - self.c.n_depots
        self.c.first_site, self.c.n_visits = self.c.depot - n_sites, self.modes[self.c.depot, 0]

    def _take_calendar(self, choices, first_choices):
        self.choices, self.first_choices = choices, first_choices
        self.c.n_tasks, self.c.n_days = len(first_choices) - 1, choices.shape[1]
        self.c.n_served = np.count_nonzero(choices[first_choices[:self.c.n_tasks]] != NO_VISIT)
        self.first_visits = np.searchsorted(self.visits[:self.c.n_visits, 6], range(len(first_choices))).astype(np.int32)
        cdef const int32_t[:, ::1] choice_rows = choices
        cdef const int32_t[::1] choice_starts = first_choices, visit_starts = self.first_visits
        self.c.choices = &choice_rows[0, 0]
        self.c.first_choices, self.c.first_visits = &choice_starts[0], &visit_starts[0]

    @property
    def n_days(self):
        return self.c.n_days

    @property
    def n_served(self):
        return self.c.n_served

    @property
    def n_visits(self):
        return self.c.n_visits

    @property
    def depot(self):
        return self.c.depot

    @property
    def first_site(self):
        return self.c.first_site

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
        """Room for a depot or an unloading before every visit."""
        return 2 * self.c.n_served + 1

    def blank_plans(self, count):
        return np.full((count, self.plan_width), END, dtype=np.int32)

    def tours_of(self, const int32_t[:, ::1] plans):
        """Each plan's routes, joined day by day."""
        result = np.empty((plans.shape[0], self.c.n_served), dtype=np.int32)
        cdef int32_t[:, ::1] tours = result
        cdef Py_ssize_t row
        with nogil:
            for row in range(plans.shape[0]):
                join_routes(&self.c, &plans[row, 0], &tours[row, 0])
        return result

    def between(self, const int32_t[::1] befores, const int32_t[::1] afters):
        """The drive for each pair of modes."""
        result = np.empty(befores.shape[0], dtype=np.int64)
        cdef int64_t[::1] drives = result
        cdef Py_ssize_t pair
        for pair in range(befores.shape[0]):
            drives[pair] = rm_between(&self.c, befores[pair], afters[pair])
        return result

    def routes_of(self, plan):
        modes = plan[:np.argmax(plan == END)]
        return [route[1:].tolist() for route in np.split(modes, np.flatnonzero(modes >= self.c.depot))[1:]]

    def depots_of(self, plan):
        """For each route, counted from 0."""
        modes = plan[:np.argmax(plan == END)]
        return (modes[modes >= self.c.depot] - self.c.depot).tolist()

    def plan_of(self, routes, depots=None):
        starts = [self.c.depot + depot for depot in depots or [0] * len(routes)]
        modes = [mode for start, route in zip(starts, routes) if route for mode in (start, *route)]
        plan = self.blank_plans(1)[0]
        plan[:len(modes)] = modes
        return plan


cdef transposed(table):
    """The table itself if it is symmetric. In strips, since a whole column of a large one overruns the cache."""
    strips = [slice(start, start + STRIP) for start in range(0, len(table), STRIP)]
    if len(table) == table.shape[1] and all([np.array_equal(table[:, rows], table[rows].T) for rows in strips]):
        return table
    result = np.empty(table.T.shape, dtype=np.int32)
    for rows in strips:
        result[:, rows] = table[rows].T
    return result


cdef void join_routes(const rm_instance* instance, const int32_t* plan, int32_t* tour) noexcept nogil:
    cdef const int32_t* mode
    cdef int day
    for day in range(instance.n_days):
        mode = plan
        while mode[0] != END:
            if mode[0] < instance.first_site and visit_of(instance, mode[0]).day == day:
                tour[0] = mode[0]
                tour += 1
            mode += 1
