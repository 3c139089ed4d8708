"""The cheapest modes for visits in a given order: a shortest path through one layer of modes for each visit."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.string cimport memcpy

from routingmo._kernels.core.instance cimport (
    END, RM_FAR, RM_MAX_MODES, is_rich, rm_arriving, rm_between, rm_instance, rm_visit, route_size, visit_of,
)
from routingmo._kernels.core.rich cimport Rich, rich_of, rm_rich_type, rm_roads, rm_window
from routingmo._kernels.route.scheduler cimport schedule, window_at


cdef struct Arrival:
    int64_t warp, time, drive


@cython.final
cdef class Directions:
    def __init__(self, Instance instance):
        self.memory, self.instance = Memory(), instance
        self.came_from = <uint8_t*>self.memory.take((instance.c.most_stops + 1) * instance.c.width, 1)
        self.other_modes = <int32_t*>self.memory.take(instance.c.most_stops, sizeof(int32_t))

    cdef void choose(self, int32_t type, int32_t* modes, int size) noexcept nogil:
        cdef const rm_instance* instance = rm_roads(&self.instance.c, type)
        cdef double bias = rich_of(&self.instance.c).latency_bias if is_rich(&self.instance.c) else 0
        if instance.width == 2 and instance.arriving and not bias:
            choose_of_two(instance, instance.first_type + type, modes, size, self.came_from)
        elif instance.width > 1:
            choose_of_many(&self.instance.c, type, modes, size, bias, self.came_from)

    cdef void choose_on_time(self, int32_t type, int32_t* modes, int size, Timetable* timetable) noexcept nogil:
        """For a rich route: the cheapest modes or, where those take too long, the ones that arrive soonest."""
        cdef const rm_instance* instance = &self.instance.c
        cdef int64_t shift = instance.types[type].shift
        cdef Timetable other
        self.choose(type, modes, size)
        schedule(instance, type, modes, size, timetable)
        if instance.width == 1 or not rich_of(instance).has_clock or not overrun(timetable, shift):
            return
        memcpy(self.other_modes, modes, size * sizeof(int32_t))
        choose_soonest(instance, type, self.other_modes, size, timetable.departure, self.came_from)
        schedule(instance, type, self.other_modes, size, &other)
        if overrun(&other, shift) < overrun(timetable, shift):
            memcpy(modes, self.other_modes, size * sizeof(int32_t))
            timetable[0] = other

    cdef void choose_in_plan(self, int32_t* plan) noexcept nogil:
        cdef Timetable timetable
        cdef int size
        while plan[0] != END:
            size = route_size(&self.instance.c, plan)
            if is_rich(&self.instance.c) and self.instance.c.width > 1:
                self.choose_on_time(plan[0] - self.instance.c.first_type, plan + 1, size, &timetable)
            else:
                self.choose(plan[0] - self.instance.c.first_type, plan + 1, size)
            plan += size + 1

    def optimise(self, int32_t[:, ::1] plans):
        """Give every route of every plan its cheapest modes, in place."""
        cdef Py_ssize_t row
        with nogil:
            for row in range(plans.shape[0]):
                self.choose_in_plan(&plans[row, 0])


cdef inline int64_t overrun(const Timetable* timetable, int64_t shift) noexcept nogil:
    return timetable.warp + max(timetable.duration - shift, <int64_t>0)


cdef void trace_back(const rm_instance* instance, const uint8_t* came_from, int32_t* modes, int size) noexcept nogil:
    cdef int position, chosen = 0
    for position in range(size, 0, -1):
        chosen = came_from[position * instance.width + chosen]
        modes[position - 1] = visit_of(instance, modes[position - 1]).first_mode + chosen


cdef inline bint is_sooner(Arrival one, Arrival other) noexcept nogil:
    if one.warp != other.warp:
        return one.warp < other.warp
    return one.time < other.time if one.time != other.time else one.drive < other.drive


cdef void choose_soonest(
    const rm_instance* instance, int32_t type, int32_t* modes, int size, int64_t departure, uint8_t* came_from
) noexcept nogil:
    """The same layers, with the least lateness and then the earliest time in each mode. Breaks are left aside."""
    cdef const Rich* rich = rich_of(instance)
    cdef const rm_rich_type* vehicle = &rich.types[type]
    cdef Arrival[2][RM_MAX_MODES] layers
    cdef Arrival arrival
    cdef Arrival* best
    cdef const rm_visit* before = visit_of(instance, instance.first_type + type)
    cdef const rm_visit* visit
    cdef const rm_window* window
    cdef int64_t drive
    cdef int position, side, earlier, mode, row
    layers[1][0] = Arrival(0, departure, 0)
    for position in range(size + 1):
        visit = visit_of(instance, modes[position] if position < size else instance.first_type + type)
        for side in range(visit.n_modes):
            mode, best = visit.first_mode + side, &layers[position & 1][side]
            row = mode if position < size else mode + instance.n_types
            for earlier in range(before.n_modes):
                arrival = layers[~position & 1][earlier]
                drive = rm_between(vehicle.roads, before.first_mode + earlier, mode)
                window = window_at(rich, &vehicle.services[row], arrival.time + drive)
                arrival = Arrival(
                    arrival.warp + max(arrival.time + drive - window.close, <int64_t>0),
                    min(max(arrival.time + drive, window.open), window.close) + vehicle.services[row].cost + visit.time,
                    arrival.drive + drive,
                )
                if not earlier or is_sooner(arrival, best[0]):
                    best[0], came_from[position * instance.width + side] = arrival, earlier
        before = visit
    trace_back(instance, came_from, modes, size)


cdef inline int64_t weight_of(const rm_instance* instance, int32_t mode) noexcept nogil:
    return rich_of(instance).tasks[visit_of(instance, mode).task].weight if mode < instance.first_site else 0


cdef void choose_of_many(
    const rm_instance* instance, int32_t type, int32_t* modes, int size, double bias, uint8_t* came_from
) noexcept nogil:
    """Each drive counts once, and `bias` times the share of the route's weight that it delays."""
    cdef const rm_instance* roads = rm_roads(instance, type)
    cdef double[2][RM_MAX_MODES] layers
    cdef const rm_visit* before = visit_of(instance, instance.first_type + type)
    cdef const rm_visit* visit
    cdef int position, mode, earlier, chosen
    cdef int64_t drive, whole, waiting = 0
    cdef double cost, best
    for position in range(size if bias else 0):
        waiting += weight_of(instance, modes[position])
    whole, layers[1][0] = max(waiting, <int64_t>1), 0
    bias /= whole
    for position in range(size + 1):
        visit = visit_of(instance, modes[position] if position < size else instance.first_type + type)
        for mode in range(visit.n_modes):
            best, chosen = INFINITY, 0
            for earlier in range(before.n_modes):
                drive = rm_between(roads, before.first_mode + earlier, visit.first_mode + mode)
                cost = layers[~position & 1][earlier] + drive * (1 + bias * (waiting if drive < RM_FAR else whole))
                chosen = earlier if cost < best else chosen
                best = min(best, cost)
            layers[position & 1][mode] = best
            came_from[position * instance.width + mode] = chosen
        before = visit
        waiting -= weight_of(instance, visit.first_mode) if bias else 0
    trace_back(instance, came_from, modes, size)


cdef void choose_of_two(
    const rm_instance* instance, int32_t start, int32_t* modes, int size, uint8_t* came_from
) noexcept nogil:
    """The same in a full table where no visit has more than two modes, which is the usual case.

    A visit with one mode has it as both, which spares the branches.
    """
    cdef int64_t[2] drives = [0, 0], before
    cdef int32_t[2] exits = [instance.modes[start].exit, instance.modes[start].exit]
    cdef const int32_t* arriving
    cdef const rm_visit* visit
    cdef int64_t by_first, by_last
    cdef int position, side
    for position in range(size + 1):
        visit = visit_of(instance, modes[position] if position < size else start)
        before[0], before[1] = drives[0], drives[1]
        for side in range(2):
            arriving = rm_arriving(instance, instance.modes[visit.first_mode + side * (visit.n_modes - 1)].entry)
            by_first, by_last = before[0] + arriving[exits[0]], before[1] + arriving[exits[1]]
            drives[side], came_from[2 * position + side] = min(by_first, by_last), by_last < by_first
        for side in range(2):
            exits[side] = instance.modes[visit.first_mode + side * (visit.n_modes - 1)].exit
    trace_back(instance, came_from, modes, size)
