"""Clarke and Wright's savings: start with a route for each visit, and join ends, the largest saving first."""

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int32_t, int64_t

from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.core.instance cimport Instance, rm_between, rm_instance, rm_vehicle_type, rm_visit
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.graph.neighbours cimport Neighbours
from routingmo._kernels.route.segment cimport Segment, closed, concatenate, depot_segment, is_feasible, visit_segment

import numpy as np

MOST_PAIRS = 1_500_000  # in one pass, unless that leaves a task fewer than LEAST_NEIGHBOURS
LEAST_NEIGHBOURS = 16

cdef enum:
    NONE = -1


cdef struct Way:
    # A route in one direction, without its depot.
    Segment segment
    int32_t first, last  # modes


cdef struct End:
    # What a task knows while it is at an end of its route.
    Way outward, inward  # the route starting with this task, and ending with it
    int64_t cost  # of the cheaper of those, with the depot
    int32_t other  # the task at the other end; NONE if this one is at no end
    int32_t type


cdef struct Member:
    # A route is a list without a direction, so that none is ever turned round.
    int32_t[2] beside  # tasks, or NONE
    int32_t[2] modes  # that in which it is served when the route comes from each of those


def savings(Instance instance, Neighbours neighbours, const int32_t[::1] visits, Halt halt):
    """A plan for visits of one day, whatever the fleet. Its routes unload only at their ends."""
    cdef Merger merger = Merger(instance, visits)
    tasks = merger.open_ends()
    partners = neighbours.table[tasks, 1:max(MOST_PAIRS // len(tasks), LEAST_NEIGHBOURS)]
    merger.merge(np.repeat(tasks, partners.shape[1]), partners.ravel(), halt)
    tasks = merger.open_ends()
    if len(tasks) ** 2 <= MOST_PAIRS:  # the ends of long routes are seldom neighbours
        merger.merge(np.repeat(tasks, len(tasks)), np.tile(tasks, len(tasks)), halt)
    return merger.plan(instance.blank_plans(1)[0])


@cython.final
cdef class Merger:
    cdef Memory memory
    cdef const rm_instance* instance
    cdef End* ends  # by task
    cdef Member* members

    def __init__(self, Instance instance, const int32_t[::1] visits):
        self.memory, self.instance = Memory(), &instance.c
        self.ends = <End*>self.memory.take(instance.c.n_tasks, sizeof(End))
        self.members = <Member*>self.memory.take(instance.c.n_tasks, sizeof(Member))
        cdef int index
        for index in range(instance.c.n_tasks):
            self.ends[index].other = NONE
        for index in range(visits.shape[0]):
            self.start_route(&instance.c.visits[visits[index]])

    cdef void start_route(self, const rm_visit* visit) noexcept nogil:
        cdef End* end = &self.ends[visit.task]
        cdef int32_t mode, type
        cdef int64_t cost
        cdef Way way
        end.other, end.cost = visit.task, INT64_MAX
        for type in range(self.instance.n_types):
            for mode in range(visit.first_mode, visit.first_mode + visit.n_modes):
                way = Way(visit_segment(visit), mode, mode)
                cost = self.price(way, type)
                if cost < end.cost or end.cost == INT64_MAX:
                    end.outward, end.cost, end.type = way, cost, type
        mode = self.instance.modes[end.outward.first].opposite
        end.inward = Way(end.outward.segment, mode, mode)
        self.members[visit.task].beside[0] = self.members[visit.task].beside[1] = NONE

    def open_ends(self):
        return np.array([task for task in range(self.instance.n_tasks) if self.ends[task].other != NONE], np.int32)

    def merge(self, const int32_t[::1] befores, const int32_t[::1] afters, Halt halt):
        """Try each pair of tasks, the largest saving first. One whose saving has shrunk waits for its new turn."""
        gains = np.zeros(befores.shape[0], dtype=np.int64)
        cdef int64_t[::1] keys = gains
        cdef int64_t pair, key, saving
        with nogil:
            for pair in range(0 if halt.flag else befores.shape[0]):
                keys[pair] = key_of(self.try_joining(befores[pair], afters[pair], INT64_MAX), pair)
        keys = np.sort(gains[gains >> 32 > 0])
        cdef int64_t[::1] waiting = np.empty(keys.shape[0] + 1, dtype=np.int64)  # a heap, from index 1
        cdef int n_waiting = 0, n_left = keys.shape[0]
        with nogil:
            while n_left + n_waiting and not halt.flag:
                if n_waiting and (not n_left or waiting[1] > keys[n_left - 1]):
                    key, n_waiting = pop(&waiting[0], n_waiting), n_waiting - 1
                else:
                    key, n_left = keys[n_left - 1], n_left - 1
                pair = key & <int64_t>0x7FFFFFFF
                saving = self.try_joining(befores[pair], afters[pair], key >> 32)
                if 0 < saving < key >> 32:
                    n_waiting += 1
                    push(&waiting[0], n_waiting, key_of(saving, pair))

    cdef int64_t try_joining(self, int32_t before, int32_t after, int64_t enough) noexcept nogil:
        """What it saves to join two routes at these tasks, or 0 if that is not possible. Joins if that is `enough`."""
        cdef End* one = &self.ends[before]
        cdef End* other = &self.ends[after]
        if one.other == NONE or other.other == NONE or before == after or one.other == after:
            return 0
        cdef int turns, side, type, best_turns = 0, best_type = 0
        cdef int64_t cost, apart = one.cost + other.cost, least = apart
        cdef Way way
        for turns in range(4):  # a lone visit may be served either way round
            if (turns & 1 and not is_reversible(one)) or (turns & 2 and not is_reversible(other)):
                continue
            for side in range(1 + (one.type != other.type)):
                type = other.type if side else one.type
                way = self.joined(
                    one.outward if turns & 1 else one.inward, other.inward if turns & 2 else other.outward, type
                )
                cost = self.price(way, type)
                if cost < least:
                    least, best_turns, best_type = cost, turns, type
        if apart - least >= enough:
            if best_turns & 1:
                one.inward, one.outward = one.outward, one.inward
            if best_turns & 2:
                other.inward, other.outward = other.outward, other.inward
            self.join(before, after, best_type)
        return apart - least

    cdef void join(self, int32_t before, int32_t after, int32_t type) noexcept nogil:
        cdef End one = self.ends[before], other = self.ends[after]
        cdef Way forward = self.joined(one.inward, other.outward, type)
        cdef Way backward = self.joined(other.inward, one.outward, type)
        cdef int64_t cost = min(self.price(forward, type), self.price(backward, type))
        self.attach(before, after)
        self.attach(after, before)
        self.ends[one.other] = End(forward, backward, cost, other.other, type)
        self.ends[other.other] = End(backward, forward, cost, one.other, type)

    cdef void attach(self, int32_t task, int32_t beside) noexcept nogil:
        cdef Member* member = &self.members[task]
        cdef int side = member.beside[0] != NONE
        member.beside[side] = beside
        member.modes[side], member.modes[1 - side] = self.ends[task].outward.first, self.ends[task].inward.last
        self.ends[task].other = NONE

    cdef inline Way joined(self, Way one, Way other, int32_t type) noexcept nogil:
        cdef int64_t drive = rm_between(self.instance, one.last, other.first)
        return Way(concatenate(one.segment, drive, other.segment, &self.instance.types[type]), one.first, other.last)

    cdef inline int64_t price(self, Way way, int32_t type) noexcept nogil:
        """The cost of the whole route, or INT64_MAX if it has several visits and breaks a limit."""
        cdef const rm_vehicle_type* vehicle = &self.instance.types[type]
        cdef int32_t depot = self.instance.first_type + type
        cdef Segment route = concatenate(
            depot_segment(), rm_between(self.instance, depot, way.first), way.segment, vehicle
        )
        route = closed(route, rm_between(self.instance, way.last, depot), vehicle)
        return route.cost if route.size == 1 or is_feasible(route, vehicle) else INT64_MAX

    def plan(self, result):
        cdef int32_t[::1] plan = result
        cdef int32_t task, size = 0
        cdef End* end
        for task in range(self.instance.n_tasks):
            end = &self.ends[task]
            if end.other != NONE and self.price(end.outward, end.type) == end.cost:
                plan[size] = self.instance.first_type + end.type
                self.write(task, &plan[size + 1])
                size += 1 + end.outward.segment.size
                self.ends[end.other].other = NONE
        return result

    cdef void write(self, int32_t task, int32_t* route) noexcept nogil:
        cdef int32_t side, before = task
        route[0], task = self.ends[task].outward.first, self.members[task].beside[0]
        while task != NONE:
            route += 1
            side = self.members[task].beside[0] != before
            route[0], before, task = self.members[task].modes[side], task, self.members[task].beside[1 - side]


cdef inline bint is_reversible(const End* end) noexcept nogil:
    return end.outward.segment.size == 1 and end.outward.first != end.inward.first


cdef inline int64_t key_of(int64_t saving, int64_t pair) noexcept nogil:
    """No two are equal, so the order is the same whichever way NumPy sorts."""
    return min(saving, <int64_t>INT32_MAX) << 32 | pair


cdef inline void push(int64_t* heap, int place, int64_t key) noexcept nogil:
    while place > 1 and heap[place >> 1] < key:
        heap[place], place = heap[place >> 1], place >> 1
    heap[place] = key


cdef inline int64_t pop(int64_t* heap, int size) noexcept nogil:
    """Move the hole at the top down to a leaf, and push the last key there."""
    cdef int64_t top = heap[1]
    cdef int child = 2
    while child < size:
        child += child + 1 < size and heap[child + 1] > heap[child]
        heap[child >> 1], child = heap[child], 2 * child
    push(heap, child >> 1, heap[size])
    return top
