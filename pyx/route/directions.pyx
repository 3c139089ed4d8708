"""The cheapest modes for visits in a given order: a shortest path through one layer of modes for each visit."""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t

from routingmo._kernels.core.instance cimport (
    END, RM_MAX_MODES, rm_arriving, rm_between, rm_instance, rm_visit, route_size, visit_of,
)


@cython.final
cdef class Directions:
    def __init__(self, Instance instance):
        self.memory, self.instance = Memory(), instance
        self.came_from = <uint8_t*>self.memory.take((instance.c.most_stops + 1) * instance.c.width, 1)

    cdef void choose(self, int32_t type, int32_t* modes, int size) noexcept nogil:
        cdef const rm_instance* instance = &self.instance.c
        if instance.width == 2 and instance.arriving:
            choose_of_two(instance, instance.first_type + type, modes, size, self.came_from)
        if instance.width == 1 or (instance.width == 2 and instance.arriving):
            return
        cdef int64_t[2][RM_MAX_MODES] layers
        cdef const rm_visit* before = visit_of(instance, instance.first_type + type)
        cdef const rm_visit* visit
        cdef int position, mode, earlier, chosen
        cdef int64_t cost, best
        layers[1][0] = 0
        for position in range(size + 1):
            visit = visit_of(instance, modes[position] if position < size else instance.first_type + type)
            for mode in range(visit.n_modes):
                best, chosen = INT64_MAX, 0
                for earlier in range(before.n_modes):
                    cost = layers[~position & 1][earlier] + rm_between(
                        instance, before.first_mode + earlier, visit.first_mode + mode
                    )
                    chosen = earlier if cost < best else chosen
                    best = min(best, cost)
                layers[position & 1][mode] = best
                self.came_from[position * instance.width + mode] = chosen
            before = visit
        chosen = 0
        for position in range(size, 0, -1):
            chosen = self.came_from[position * instance.width + chosen]
            modes[position - 1] = visit_of(instance, modes[position - 1]).first_mode + chosen

    cdef void choose_in_plan(self, int32_t* plan) noexcept nogil:
        cdef int size
        while plan[0] != END:
            size = route_size(&self.instance.c, plan)
            self.choose(plan[0] - self.instance.c.first_type, plan + 1, size)
            plan += size + 1

    def optimise(self, int32_t[:, ::1] plans):
        """Give every route of every plan its cheapest modes, in place."""
        cdef Py_ssize_t row
        with nogil:
            for row in range(plans.shape[0]):
                self.choose_in_plan(&plans[row, 0])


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
    cdef int position, side, chosen = 0
    for position in range(size + 1):
        visit = visit_of(instance, modes[position] if position < size else start)
        before[0], before[1] = drives[0], drives[1]
        for side in range(2):
            arriving = rm_arriving(instance, instance.modes[visit.first_mode + side * (visit.n_modes - 1)].entry)
            by_first, by_last = before[0] + arriving[exits[0]], before[1] + arriving[exits[1]]
            drives[side], came_from[2 * position + side] = min(by_first, by_last), by_last < by_first
        for side in range(2):
            exits[side] = instance.modes[visit.first_mode + side * (visit.n_modes - 1)].exit
    for position in range(size, 0, -1):
        chosen = came_from[2 * position + chosen]
        modes[position - 1] = visit_of(instance, modes[position - 1]).first_mode + chosen
