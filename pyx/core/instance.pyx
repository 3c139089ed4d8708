"""The compiled problem: read-only, and so shared by every thread of a run."""

cimport cython

from routingmo._kernels.core.near_table cimport NearTable
from routingmo._kernels.core.point_table cimport PointTable

import numpy as np

CHECKED = bool(RM_CHECKED)
FAR = RM_FAR
MAX_MODES = RM_MAX_MODES
UNLIMITED = RM_UNLIMITED
STRIP = 64  # rows of a table that are transposed at once

# The rows of an instance's tables, which are the structs of instance.h.
VISIT = np.dtype([(name, np.int64) for name in "demand cost time passing first_mode n_modes task day".split()])
MODE = np.dtype([(name, np.int32) for name in "visit entry exit opposite".split()])
VEHICLE_TYPE = np.dtype([(name, np.int64) for name in "capacity shift count".split()])
CONTACT = np.dtype([(name, np.int64) for name in "task price".split()])


@cython.final
cdef class Instance:
    def __init__(
        self, visits, modes, types, distances, choices, first_choices, *, fleet, least_makespan, apart=None, n_blocks=0
    ):
        """The arguments are the fields of rm_instance, and `distances` a full table, a NearTable or a PointTable."""
        self._take_tables(visits, modes, types)
        self._take_distances(distances)
        self._take_calendar(choices, first_choices)
        self.c.first_block = self.c.n_visits - n_blocks
        self.c.most_stops = self.c.n_served * (2 if has_sites(&self.c) else 1)
        self.c.fleet, self.c.least_makespan, self.apart = fleet, least_makespan, apart
        cdef const int32_t[:, ::1] apart_rows = apart
        if apart is not None:
            self.c.apart = &apart_rows[0, 0]

    def _take_tables(self, visits, modes, types):
        self.visits, self.modes, self.types = visits, modes, types
        cdef const rm_visit[::1] visit_rows = visits
        cdef const rm_mode[::1] mode_rows = modes
        cdef const rm_vehicle_type[::1] type_rows = types
        self.c.visits, self.c.modes, self.c.types = &visit_rows[0], &mode_rows[0], &type_rows[0]
        self.c.n_types, self.c.first_type = len(types), len(modes) - len(types)
        self.c.n_visits = self.c.modes[self.c.first_type].visit
        self.c.first_site = visits["n_modes"][:self.c.n_visits].sum()
        self.c.width, self.c.has_shifts = visits["n_modes"].max(), types["shift"].min() < RM_UNLIMITED

    def _take_distances(self, distances):
        self.distances, (self.c.n_exits, self.c.n_entries) = distances, distances.shape
        if isinstance(distances, NearTable):
            self.c.near = &(<NearTable>distances).c
            return
        if isinstance(distances, PointTable):
            self.c.points = &(<PointTable>distances).c
            return
        self.transposed = transposed(distances)
        cdef const int32_t[:, ::1] leaving = distances, arriving = self.transposed
        self.c.leaving, self.c.arriving = &leaving[0, 0], &arriving[0, 0]

    def _take_calendar(self, choices, first_choices):
        self.choices, self.first_choices = choices, first_choices
        self.c.n_tasks, self.c.n_days = len(first_choices) - 1, choices.shape[1]
        self.c.n_served = np.count_nonzero(choices[first_choices[:self.c.n_tasks]] != NO_VISIT)
        tasks = self.visits["task"][:self.c.n_visits]
        self.first_visits = np.searchsorted(tasks, np.arange(len(first_choices))).astype(np.int32)
        cdef const int32_t[:, ::1] choice_rows = choices
        cdef const int32_t[::1] choice_starts = first_choices, visit_starts = self.first_visits
        self.c.choices = &choice_rows[0, 0]
        self.c.first_choices, self.c.first_visits = &choice_starts[0], &visit_starts[0]

    def set_contacts(self, first_contacts, contacts):
        """Make routes keep to districts, unless there is no contact. Call this before any search."""
        cdef const int64_t[::1] starts = first_contacts
        cdef const rm_contact[::1] rows = contacts
        if len(contacts):
            self.first_contacts, self.contacts = first_contacts, contacts
            self.c.first_contacts, self.c.contacts = &starts[0], &rows[0]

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
    def first_type(self):
        return self.c.first_type

    @property
    def first_site(self):
        return self.c.first_site

    @property
    def width(self):
        return self.c.width

    @property
    def fleet(self):
        return self.c.fleet

    @property
    def least_makespan(self):
        return self.c.least_makespan

    @property
    def plan_width(self):
        """Room for a type or an unloading before every visit."""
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

    def visits_of(self, modes):
        """The row of `visits` for each of these modes."""
        return self.visits[self.modes["visit"][modes]]

    def between(self, const int32_t[::1] befores, const int32_t[::1] afters):
        """The drive for each pair of modes."""
        result = np.empty(befores.shape[0], dtype=np.int64)
        cdef int64_t[::1] drives = result
        cdef Py_ssize_t pair
        with nogil:
            for pair in range(befores.shape[0]):
                drives[pair] = rm_between(&self.c, befores[pair], afters[pair])
        return result

    def table(self, const int32_t[::1] exits, const int32_t[::1] entries):
        """The distance from each of these exits to each of these entries."""
        result = np.empty((exits.shape[0], entries.shape[0]), dtype=np.int32)
        cdef int32_t[:, ::1] distances = result
        cdef Py_ssize_t row, column
        with nogil:
            for row in range(exits.shape[0]):
                for column in range(entries.shape[0]):
                    distances[row, column] = rm_distance(&self.c, exits[row], entries[column])
        return result

    def unpadded(self, plan):
        """A view of a plan's row up to its end."""
        return plan[:np.argmax(plan == END)]

    def routes_of(self, plan):
        """The modes of each route."""
        modes = self.unpadded(plan)
        return [route[1:].tolist() for route in np.split(modes, np.flatnonzero(modes >= self.c.first_type))[1:]]

    def types_of(self, plan):
        """The vehicle type of each route."""
        modes = self.unpadded(plan)
        return (modes[modes >= self.c.first_type] - self.c.first_type).tolist()

    def plan_of(self, routes, types=None):
        """From each route's modes and its vehicle type, by default the first. Empty routes are left out."""
        starts = [self.c.first_type + type for type in types or [0] * len(routes)]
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
