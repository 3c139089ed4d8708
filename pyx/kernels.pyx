"""The main kernels on NumPy arrays, for writing other algorithms. The .pxd has them without the GIL."""

cimport cython
from libc.math cimport isfinite
from libc.string cimport memset

from routingmo._kernels.pareto cimport sorting
from routingmo._kernels.route.directions cimport Directions
from routingmo._kernels.patrol.instance cimport PatrolInstance, arc_of
from routingmo._kernels.core.instance cimport END, Instance, rm_instance, route_size
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.objectives cimport Totals, summarise, total_plan
from routingmo._kernels.route.segment cimport Segment
from routingmo._kernels.construction.split cimport Splitter
from routingmo._kernels.patrol.tracks cimport Tracks

from threading import Lock

import numpy as np

from routingmo.errors import InputError
from routingmo.model.front import Front
from routingmo.model.problem import Problem
from routingmo.patrol.adapter import PatrolAdapter
from routingmo.patrol.model import Patrol
from routingmo.run.adapter import RoutingAdapter
from routingmo.solving import front_of


@cython.final
cdef class _Routes:
    """What RouteKernels holds. It is kept out of the .pxd, so that it may change without breaking compiled users."""

    cdef readonly object adapter, lock
    cdef Memory memory
    cdef const rm_instance* instance
    cdef Splitter splitter
    cdef Directions directions
    cdef double cost_scale, load_scale
    cdef int32_t* modes
    cdef int32_t* row  # a plan as the search has it
    cdef char* seen  # by task

    def __init__(self, problem):
        self.adapter, self.lock, self.memory = RoutingAdapter(problem), Lock(), Memory()
        compiled = self.adapter.compile(1, ())
        cdef Instance instance = compiled.instance
        self.instance, self.splitter, self.directions = &instance.c, Splitter(instance), Directions(instance)
        self.cost_scale, self.load_scale = compiled.cost_unit.scale, compiled.load_unit.scale
        self.modes = <int32_t*>self.memory.take(instance.n_visits, sizeof(int32_t))
        self.row = <int32_t*>self.memory.take(instance.plan_width, sizeof(int32_t))
        self.seen = <char*>self.memory.take(instance.n_visits, 1)

    cdef int32_t mode_of(self, int32_t task) except -1 nogil:
        if not 1 <= task <= self.instance.n_visits or self.seen[task - 1]:
            with gil:
                raise InputError(f"task {task} stands twice, or is not one of 1 to {self.instance.n_visits}")
        self.seen[task - 1] = True
        return self.instance.visits[task - 1].first_mode

    cdef int lay(self, const int32_t* plan, int width) except -1 nogil:
        """Fill `row` with these routes, and count their tasks."""
        cdef int index, size = 0, tasks = 0
        memset(self.seen, 0, self.instance.n_visits)
        for index in range(width):
            if plan[index]:
                self.modes[0] = self.mode_of(plan[index])
                if not index or not plan[index - 1]:
                    self.row[size], size = self.instance.first_type, size + 1
                self.row[size], size, tasks = self.modes[0], size + 1, tasks + 1
        self.row[size] = END
        self.directions.choose_in_plan(self.row)
        if self.splitter.unloader is not None:
            self.splitter.unloader.place(self.row, NULL)
            self.directions.choose_in_plan(self.row)
        return tasks

    cdef int lay_whole(self, const int32_t* plan) except -1 nogil:
        if self.lay(plan, 2 * self.instance.n_visits) < self.instance.n_visits:
            with gil:
                raise InputError("a plan must serve every task")
        return 0


@cython.final
cdef class RouteKernels:
    """Split and evaluation, for a `problem` with one depot and one day."""

    def __cinit__(self, problem):
        if not (isinstance(problem, Problem) and problem.tasks and len(problem.bases) == problem.calendar.days == 1):
            raise InputError("RouteKernels takes a Problem with tasks, one depot and one day")
        self._state, self.n_tasks, self.plan_width = _Routes(problem), len(problem.tasks), 2 * len(problem.tasks)

    cdef int split_tour(self, const int32_t* tour, int32_t* plan) except -1 nogil:
        return split_tour(<_Routes>self._state, tour, plan)

    cdef int evaluate_route(self, const int32_t* tasks, int size, RouteValues* values) except -1 nogil:
        return evaluate_route(<_Routes>self._state, tasks, size, values)

    cdef int evaluate_plan(self, const int32_t* plan, PlanValues* values) except -1 nogil:
        return evaluate_plan(<_Routes>self._state, plan, values)

    def split(self, tours):
        """For each of the `tours`, a row of tasks, the cheapest plan that keeps their order."""
        cdef const int32_t[:, ::1] rows = whole_rows(tours, self.n_tasks, "tours")
        result = np.empty((rows.shape[0], self.plan_width), dtype=np.int32)
        cdef int32_t[:, ::1] plans = result
        cdef Py_ssize_t row
        with self._state.lock, nogil:
            for row in range(rows.shape[0]):
                self.split_tour(&rows[row, 0], &plans[row, 0])
        return result

    def evaluate(self, plans):
        """For each row of `plans` its cost, makespan, balance, vehicles and violation."""
        cdef const int32_t[:, ::1] rows = whole_rows(plans, self.plan_width, "plans")
        result = np.empty((rows.shape[0], 5))
        cdef double[:, ::1] values = result
        cdef Py_ssize_t row
        with self._state.lock, nogil:
            for row in range(rows.shape[0]):
                self.evaluate_plan(&rows[row, 0], <PlanValues*>&values[row, 0])
        return result

    def route_values(self, tasks):
        """The cost, duration and load of the route that serves these `tasks` in order."""
        cdef const int32_t[:, ::1] route = whole_rows([[*tasks, 0]], len(tasks) + 1, "a route")
        cdef RouteValues values
        with self._state.lock:
            self.evaluate_route(&route[0, 0], route.shape[1] - 1, &values)
        return values.cost, values.duration, values.load

    def front(self, plans, objectives=None):
        """The Front of the feasible `plans` by these `objectives`, worked out anew from the problem's own numbers."""
        cdef _Routes state = self._state
        cdef const int32_t[:, ::1] rows = whole_rows(plans, self.plan_width, "plans")
        laid = state.splitter.instance.blank_plans(rows.shape[0])
        with state.lock:
            for row in range(rows.shape[0]):
                state.lay_whole(&rows[row, 0])
                laid[row] = <int32_t[:self.plan_width + 1]>state.row
            return as_front(state.adapter, laid, objectives)


cdef int split_tour(_Routes state, const int32_t* tour, int32_t* plan) except -1 nogil:
    cdef const rm_instance* instance = state.instance
    cdef int index, size = 0
    memset(state.seen, 0, instance.n_visits)
    for index in range(instance.n_visits):
        state.modes[index] = state.mode_of(tour[index])
    state.directions.choose(0, state.modes, instance.n_visits)
    state.splitter.split_days(state.modes, state.modes + instance.n_visits, state.row)
    memset(plan, 0, 2 * instance.n_visits * sizeof(int32_t))
    while state.row[size + 1] != END:
        size += 1
        plan[size - 1] = instance.modes[state.row[size]].visit + 1 if state.row[size] < instance.first_type else 0
    return 0


cdef int evaluate_route(_Routes state, const int32_t* tasks, int size, RouteValues* values) except -1 nogil:
    if state.lay(tasks, size) != size:
        with gil:
            raise InputError("a route holds only tasks, counted from 1")
    cdef int stops = route_size(state.instance, state.row) if size else 0
    cdef Segment route = summarise(state.instance, 0, state.row + 1, stops).segment
    cdef double load = 0
    cdef int index
    for index in range(size):
        load += state.instance.visits[tasks[index] - 1].demand
    values[0] = RouteValues(route.cost / state.cost_scale, route.duration / state.cost_scale, load / state.load_scale)
    return 0


cdef int evaluate_plan(_Routes state, const int32_t* plan, PlanValues* values) except -1 nogil:
    cdef Totals totals
    cdef double scale = state.cost_scale
    state.lay_whole(plan)
    values.violation = total_plan(state.instance, state.row, &totals, NULL)
    values.cost, values.makespan, values.vehicles = totals.cost / scale, totals.longest / scale, totals.routes
    values.balance = (totals.longest - totals.shortest) / scale
    return 0


@cython.final
cdef class _Patrols:
    cdef readonly object adapter, compiled, lock
    cdef Tracks tracks

    def __init__(self, patrol):
        self.adapter, self.lock = PatrolAdapter(patrol), Lock()
        self.compiled = self.adapter.compile(1, ())
        self.tracks = Tracks(self.compiled.instance, 0)


@cython.final
cdef class PatrolKernels:
    """Profit and dispersion, for the plans of a `patrol`."""

    def __cinit__(self, patrol):
        if not isinstance(patrol, Patrol):
            raise InputError("PatrolKernels takes a Patrol")
        cdef _Patrols state = _Patrols(patrol)
        self._state, self.vehicles, self.route_width = state, patrol.vehicles, state.tracks.instance.room

    @property
    def nodes(self):
        return tuple(self._state.compiled.nodes)

    cdef int evaluate_plan(self, const int32_t* plan, PatrolValues* values) except -1 nogil:
        return appraise((<_Patrols>self._state).tracks, plan, values)

    def evaluate(self, plans):
        """For each row of `plans` its profit and dispersion."""
        cdef const int32_t[:, ::1] rows = whole_rows(plans, self.vehicles * self.route_width, "plans")
        result = np.empty((rows.shape[0], 2))
        cdef double[:, ::1] values = result
        cdef Py_ssize_t row
        with self._state.lock, nogil:
            for row in range(rows.shape[0]):
                self.evaluate_plan(&rows[row, 0], <PatrolValues*>&values[row, 0])
        return result

    def front(self, plans, objectives=None):
        """The Front of the `plans` by these `objectives`, worked out anew from the patrol's own numbers."""
        self.evaluate(rows := whole_rows(plans, self.vehicles * self.route_width, "plans"))
        return as_front(self._state.adapter, rows, objectives)


cdef int appraise(Tracks tracks, const int32_t* plan, PatrolValues* values) except -1 nogil:
    cdef int vehicle
    for vehicle in range(tracks.instance.vehicles):
        if not is_patrol_route(tracks.instance, plan + vehicle * tracks.instance.room):
            with gil:
                raise InputError(f"route {vehicle + 1} must drive arcs from node 0, and end with -1 as the shift does")
    tracks.read(plan)
    values[0] = PatrolValues(tracks.worth.profit, tracks.worth.dispersion)
    return 0


cdef bint is_patrol_route(PatrolInstance instance, const int32_t* route) noexcept nogil:
    cdef double clock = 0
    cdef int size = 1
    while route[0] == 0 and clock < instance.shift and size + 1 < instance.room:
        if not 0 <= route[size] < instance.n_nodes or arc_of(instance, route[size - 1], route[size]).hop != route[size]:
            return False
        clock, size = clock + arc_of(instance, route[size - 1], route[size]).length, size + 1
    return clock >= instance.shift and route[size] == END


cdef int rank_points(const double* values, int count, int columns, int32_t* ranks) except -1 nogil:
    require_points(values, count, columns)
    return sorting.rank_points(values, count, columns, ranks)


cdef int crowd_points(const double* values, int count, int columns, const int32_t* ranks, double* room) except -1 nogil:
    require_points(values, count, columns)
    return sorting.crowd_points(values, count, columns, ranks, room)


cdef int require_points(const double* values, int count, int columns) except -1 nogil:
    cdef Py_ssize_t index = 0, size = <Py_ssize_t>count * columns
    while index < size and isfinite(values[index]):
        index += 1
    if count < 0 or columns < 1 or index < size:
        with gil:
            raise InputError("values must be finite numbers, in one column or more")
    return 0


def pareto_ranks(values):
    """0 for undominated rows of `values`, 1 for those that only they dominate, and so on. Columns are minimised."""
    cdef const double[:, ::1] points = real_rows(values)
    result = np.zeros(points.shape[0], dtype=np.int32)
    cdef int32_t[::1] ranks = result
    if points.shape[0]:
        with nogil:
            rank_points(&points[0, 0], points.shape[0], points.shape[1], &ranks[0])
    return result


def crowding_distances(values, ranks=None):
    """Deb's crowding distance of each row of `values` among those of equal `ranks`. A front's ends get infinity."""
    cdef const double[:, ::1] points = real_rows(values)
    ranks = pareto_ranks(values) if ranks is None else ranks
    cdef const int32_t[:, ::1] rank_row = whole_rows([ranks], points.shape[0], "ranks")
    result = np.zeros(points.shape[0])
    cdef double[::1] room = result
    if points.shape[0]:
        with nogil:
            crowd_points(&points[0, 0], points.shape[0], points.shape[1], &rank_row[0, 0], &room[0])
    return result


cdef whole_rows(given, int width, str name):
    rows = np.asarray(given)
    if rows.ndim != 2 or rows.shape[1] != width or (rows.size and rows.dtype.kind not in "iu"):
        raise InputError(f"{name} must be whole numbers in rows of {width}, not {rows.dtype} of shape {rows.shape}")
    return np.ascontiguousarray(np.clip(rows.astype(np.int64), -2, 2**31 - 1), dtype=np.int32)


cdef real_rows(given):
    rows = np.asarray(given)
    if rows.ndim != 2 or not rows.shape[1] or rows.dtype.kind not in "iuf":
        raise InputError(f"values must be numbers, a row for each point, not {rows.dtype} of shape {rows.shape}")
    return np.ascontiguousarray(rows, dtype=np.float64)


cdef as_front(adapter, rows, objectives):
    empty = Front(adapter.objectives(objectives), (), settings=adapter.limits(), source=adapter.source)
    return front_of(adapter, rows, empty)
