"""2-opt within routes, exact for any directions of service. A route that it leaves alone has no detour."""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy

from routingmo._kernels.core.instance cimport END, is_rich, is_site, rm_distance, rm_visit, route_size, visit_of
from routingmo._kernels.core.rich cimport rich_of, rm_roads
from routingmo._kernels.route.scheduler cimport Timetable

cdef int64_t IMPOSSIBLE = INT64_MAX // 2


@cython.final
cdef class TwoOpt:
    def __init__(self, Instance instance, Halt halt=None):
        self.halt = halt or Halt()
        cdef size_t width = instance.c.width, cells = (instance.c.most_stops + 2) * width
        self.memory, self.directions, self.instance = Memory(), Directions(instance), &instance.c
        self.entries = <int32_t*>self.memory.take(cells, sizeof(int32_t))
        self.exits = <int32_t*>self.memory.take(cells, sizeof(int32_t))
        self.ahead = <int64_t*>self.memory.take(cells, sizeof(int64_t))
        self.behind = <int64_t*>self.memory.take(cells, sizeof(int64_t))
        self.n_modes = <int32_t*>self.memory.take(instance.c.most_stops + 2, sizeof(int32_t))
        self.trip_ends = <int32_t*>self.memory.take(instance.c.most_stops + 2, sizeof(int32_t))
        self.given = <int32_t*>self.memory.take(instance.c.most_stops, sizeof(int32_t))
        self.spans = <int64_t*>self.memory.take(2 * width * width, sizeof(int64_t))

    cdef bint improve_route(self, int32_t type, int32_t* modes, int size) noexcept nogil:
        """Reverse segments until none saves driving, and say whether one did. The modes are left to the caller.

        A rich route stays as it was unless the result is better.
        """
        cdef int first = 1, last, unchanged = 0
        cdef bint changed = False
        self.roads = rm_roads(self.instance, type)
        memcpy(self.given, modes, size * sizeof(int32_t))
        label(self, type, modes, size)
        while unchanged < size - 1:
            last = best_reversal(self, first, size)
            if last:
                reverse(modes + first - 1, modes + last - 1)
                label(self, type, modes, size)
                changed, unchanged = True, 0
            else:
                first, unchanged = first + 1 if first + 1 < size else 1, unchanged + 1
        if changed and is_rich(self.instance) and not is_better(self, type, modes, size):
            memcpy(modes, self.given, size * sizeof(int32_t))
            return False
        return changed

    cdef void improve_plan(self, int32_t* plan) noexcept nogil:
        cdef int32_t* start = plan
        cdef int size
        while plan[0] != END:
            size = route_size(self.instance, plan)
            self.improve_route(plan[0] - self.instance.first_type, plan + 1, size)
            plan += size + 1
        self.directions.choose_in_plan(start)

    def improve(self, int32_t[:, ::1] plans):
        """Take the detours out of every route of every plan, in place.

        After a halt, copies of the first plan replace those that are still to do.
        """
        cdef Py_ssize_t row
        with nogil:
            for row in range(plans.shape[0]):
                if row and self.halt.flag:
                    memcpy(&plans[row, 0], &plans[0, 0], plans.shape[1] * sizeof(int32_t))
                else:
                    self.improve_plan(&plans[row, 0])


cdef bint is_better(TwoOpt self, int32_t type, int32_t* modes, int size) noexcept nogil:
    """Than the given route: cheaper, and no later for a window, the shift or latency."""
    cdef Timetable old, new
    self.directions.choose_on_time(type, self.given, size, &old)
    self.directions.choose_on_time(type, modes, size, &new)
    if new.cost >= old.cost or (rich_of(self.instance).latency_bias and new.latency > old.latency):
        return False
    return new.warp <= old.warp and new.duration <= max(old.duration, self.instance.types[type].shift)


cdef inline void reverse(int32_t* first, int32_t* last) noexcept nogil:
    while first < last:
        first[0], last[0] = last[0], first[0]
        first, last = first + 1, last - 1


cdef void label(TwoOpt self, int32_t type, const int32_t* modes, int size) noexcept nogil:
    cdef const rm_instance* instance = self.instance
    cdef const rm_visit* visit
    cdef int width = instance.width, position, mode, cell
    for position in range(size + 2):
        visit = visit_of(instance, modes[position - 1] if 0 < position <= size else instance.first_type + type)
        self.n_modes[position] = visit.n_modes
        for mode in range(visit.n_modes):
            cell = position * width + mode
            self.entries[cell] = instance.modes[visit.first_mode + mode].entry
            self.exits[cell] = instance.modes[visit.first_mode + mode].exit
            self.ahead[cell] = reach(self, width, position - 1, self.entries[cell]) if position else 0
    self.behind[(size + 1) * width] = 0
    self.trip_ends[size + 1] = size
    for position in range(size, 0, -1):
        self.trip_ends[position] = self.trip_ends[position + 1]
        if is_site(instance, modes[position - 1]):
            self.trip_ends[position] = position - 1
        for cell in range(position * width, position * width + self.n_modes[position]):
            self.behind[cell] = go_home(self, width, self.exits[cell], position + 1)


cdef inline int64_t reach(TwoOpt self, int width, int position, int32_t entry) noexcept nogil:
    """The least driving from the depot, through the visits up to a position, to a place."""
    cdef int64_t least = INT64_MAX
    cdef int cell
    for cell in range(position * width, position * width + self.n_modes[position]):
        least = min(least, self.ahead[cell] + rm_distance(self.roads, self.exits[cell], entry))
    return least


cdef inline int64_t go_home(TwoOpt self, int width, int32_t exit, int position) noexcept nogil:
    cdef int64_t least = INT64_MAX
    cdef int cell
    for cell in range(position * width, position * width + self.n_modes[position]):
        least = min(least, rm_distance(self.roads, exit, self.entries[cell]) + self.behind[cell])
    return least


cdef int best_reversal(TwoOpt self, int first, int size) noexcept nogil:
    """The position where the segment from `first` that saves most ends, or 0 if none saves anything."""
    if self.instance.width == 1:
        return best_plain_reversal(self, first, size)
    cdef int width = self.instance.width, last, best = 0, end, mode, cell
    cdef int64_t least = self.ahead[(size + 1) * width], drive, home
    cdef int64_t* span = self.spans
    cdef int64_t* longer = self.spans + width * width
    for end in range(self.n_modes[first]):
        for mode in range(self.n_modes[first]):
            span[end * width + mode] = 0 if mode == end else IMPOSSIBLE
    for last in range(first + 1, self.trip_ends[first] + 1):
        for end in range(self.n_modes[first]):
            lengthen(self, width, last, span + end * width, longer + end * width)
            home = go_home(self, width, self.exits[first * width + end], last + 1)
            for mode in range(self.n_modes[last]):
                cell = last * width + mode
                drive = reach(self, width, first - 1, self.entries[cell]) + longer[end * width + mode] + home
                if drive < least:
                    least, best = drive, last
        span, longer = longer, span
    return best


cdef inline void lengthen(TwoOpt self, int width, int last, const int64_t* span, int64_t* longer) noexcept nogil:
    """Put the visit at `last` in front of a reversed segment."""
    cdef const int32_t* entries = self.entries + (last - 1) * width
    cdef int mode, onward
    cdef int64_t least
    for mode in range(self.n_modes[last]):
        least = INT64_MAX
        for onward in range(self.n_modes[last - 1]):
            least = min(
                least, rm_distance(self.roads, self.exits[last * width + mode], entries[onward]) + span[onward]
            )
        longer[mode] = least


cdef inline int best_plain_reversal(TwoOpt self, int first, int size) noexcept nogil:
    """The same where every visit has one mode, several times faster."""
    cdef int last, best = 0
    cdef int64_t least = self.ahead[size + 1], span = self.ahead[first - 1], drive
    for last in range(first + 1, self.trip_ends[first] + 1):
        span += rm_distance(self.roads, self.exits[last], self.entries[last - 1])
        drive = rm_distance(self.roads, self.exits[first - 1], self.entries[last]) + span
        drive += rm_distance(self.roads, self.exits[first], self.entries[last + 1]) + self.behind[last + 1]
        if drive < least:
            least, best = drive, last
    return best
