"""The best insertion heuristic of Lacomme, Prins and Ramdane-Chérif: fewest vehicles first, and then least cost."""

cimport cython
from libc.stdint cimport INT64_MAX, int32_t, int64_t
from libc.string cimport memmove

from routingmo._kernels.core.instance cimport (
    END, NO_VISIT, RM_MAX_DAYS, Instance, choice_at, rm_between, rm_instance, rm_visit, route_size, visit_of,
)
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.objectives cimport summarise
from routingmo._kernels.route.segment cimport Segment, add_drive, is_feasible, room_of, splice, visit_segment

import numpy as np

cdef int64_t NO_ROOM = INT64_MAX // RM_MAX_DAYS // 2


cdef struct Insertion:
    int64_t cost
    int32_t position, mode  # in its day's plan


def best_insertion(Instance instance, int free_fleet):
    """A plan, built from the most frequent tasks to the least. Up to `free_fleet` vehicles count as none."""
    result = instance.blank_plans(1)[0]
    frequencies = (instance.choices[instance.first_choices[:len(instance.first_choices) - 1]] != NO_VISIT).sum(axis=1)
    cdef const int64_t[::1] tasks = np.argsort(-frequencies, kind="stable").astype(np.int64)
    cdef int32_t[::1] plan = result
    cdef Inserter inserter = Inserter(instance, free_fleet)
    cdef Py_ssize_t index
    with nogil:
        for index in range(tasks.shape[0]):
            inserter.insert_task(tasks[index])
        inserter.write(&plan[0])
    return result


@cython.final
cdef class Inserter:
    cdef Memory memory
    cdef const rm_instance* instance
    cdef int fleet  # on the busiest day so far
    cdef int32_t* plans[RM_MAX_DAYS]
    cdef int[RM_MAX_DAYS] sizes, routes
    cdef Insertion* in_route  # by visit: the best place in a route that there is
    cdef Insertion* alone  # and in a new one

    def __init__(self, Instance instance, int free_fleet):
        self.memory, self.instance, self.fleet = Memory(), &instance.c, free_fleet
        self.in_route = <Insertion*>self.memory.take(instance.c.n_visits, sizeof(Insertion))
        self.alone = <Insertion*>self.memory.take(instance.c.n_visits, sizeof(Insertion))
        for day in range(instance.c.n_days):
            self.plans[day] = <int32_t*>self.memory.take(2 * instance.c.n_tasks + 1, sizeof(int32_t))
            self.plans[day][0] = END

    cdef void insert_task(self, int task) noexcept nogil:
        cdef int visit, day, choice, fleet, best = 0, best_fleet = self.fleet + 2
        cdef int64_t cost, least = 0
        for visit in range(self.instance.first_visits[task], self.instance.first_visits[task + 1]):
            self.price(visit)
        for choice in range(self.instance.first_choices[task], self.instance.first_choices[task + 1]):
            fleet, cost = self.fleet_for(choice), 0
            for day in range(self.instance.n_days):
                visit = choice_at(self.instance, choice)[day]
                cost += 0 if visit == NO_VISIT else self.cheapest(visit, fleet).cost
            if fleet < best_fleet or (fleet == best_fleet and cost < least):
                best, best_fleet, least = choice, fleet, cost
        self.fleet = best_fleet
        for day in range(self.instance.n_days):
            visit = choice_at(self.instance, best)[day]
            if visit != NO_VISIT:
                self.insert(day, self.cheapest(visit, self.fleet))

    cdef int fleet_for(self, int choice) noexcept nogil:
        cdef int day, visit, fleet = self.fleet
        for day in range(self.instance.n_days):
            visit = choice_at(self.instance, choice)[day]
            if visit != NO_VISIT and self.in_route[visit].cost == NO_ROOM:
                fleet = max(fleet, self.routes[day] + 1)
        return fleet

    cdef Insertion cheapest(self, int visit, int fleet) noexcept nogil:
        if self.routes[self.instance.visits[visit].day] < fleet and self.alone[visit].cost < self.in_route[visit].cost:
            return self.alone[visit]
        return self.in_route[visit]

    cdef void price(self, int id) noexcept nogil:
        cdef const rm_visit* visit = &self.instance.visits[id]
        cdef const int32_t* plan = self.plans[visit.day]
        cdef int start = 0, position, size
        cdef Segment route
        self.in_route[id].cost = self.alone[id].cost = NO_ROOM
        while plan[start] != END:
            size = route_size(self.instance, plan + start)
            route = with_visit(self.instance, plan + start + 1, size, visit)
            for position in range(start + 1, start + size + 2 if not route.overload else 0):
                self.try_gap(visit, plan[position - 1], position, route, &self.in_route[id])
            start += size + 1
        self.try_gap(visit, self.instance.first_type, start, with_visit(self.instance, plan, 0, visit), &self.alone[id])

    cdef inline void try_gap(
        self, const rm_visit* visit, int32_t before, int position, Segment route, Insertion* best
    ) noexcept nogil:
        """`route` has the visit, but not the drives to it and from it."""
        cdef int32_t mode, after = self.plans[visit.day][position]
        cdef int64_t detour
        cdef Segment longer
        after = self.instance.first_type if after == END else after
        for mode in range(visit.first_mode, visit.first_mode + visit.n_modes):
            detour = rm_between(self.instance, before, mode) + rm_between(self.instance, mode, after)
            longer, detour = route, detour - rm_between(self.instance, before, after)
            add_drive(&longer, detour)
            # A visit that fits a shift only beside others still needs a place.
            if detour + visit.cost < best.cost and (is_feasible(longer, self.instance.types) or before == after):
                best[0] = Insertion(detour + visit.cost, position if before != after else -1, mode)

    cdef void insert(self, int day, Insertion insertion) noexcept nogil:
        cdef int32_t* plan = self.plans[day]
        if insertion.position < 0:  # a new route
            plan[self.sizes[day]], plan[self.sizes[day] + 1] = self.instance.first_type, END
            self.sizes[day] += 1
            self.routes[day] += 1
            insertion.position = self.sizes[day]
        cdef int32_t* place = plan + insertion.position
        memmove(place + 1, place, (self.sizes[day] + 1 - insertion.position) * sizeof(int32_t))
        place[0] = insertion.mode
        self.sizes[day] += 1

    cdef void write(self, int32_t* plan) noexcept nogil:
        cdef int day
        for day in range(self.instance.n_days):
            memmove(plan, self.plans[day], self.sizes[day] * sizeof(int32_t))
            plan += self.sizes[day]


cdef Segment with_visit(
    const rm_instance* instance, const int32_t* modes, int size, const rm_visit* visit
) noexcept nogil:
    cdef Segment route = summarise(instance, 0, modes, size).segment
    cdef int64_t room = room_of(0, instance.types)
    cdef int position
    for position in range(size):
        room -= visit_of(instance, modes[position]).demand
    splice(&route, visit_segment(visit), 1, &room)
    return route
