"""The first population and the genetic operators of Dhein, de Araújo and Cardoso."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t, uint8_t, uint64_t

from routingmo._kernels.core.control cimport Halt, rm_below, rm_shuffle, rm_uniform
from routingmo._kernels.patrol.instance cimport PatrolInstance, Place, arc_of
from routingmo._kernels.patrol.moves cimport reroute
from routingmo._kernels.patrol.tracks cimport Track, Tracks, last_leg

import numpy as np

cdef enum:
    ATTEMPTS = 20  # for each plan; one fails only by outgrowing its room


cdef struct Candidate:
    double merit
    int32_t head


@cython.final
cdef class Breeder:
    cdef PatrolInstance instance
    cdef Tracks one, other
    cdef Halt halt
    cdef uint64_t* taken  # by arc: the last plan that has it
    cdef uint64_t turn
    cdef Candidate* shortlist
    cdef int32_t* partners

    def __init__(self, PatrolInstance instance, Halt halt, uint64_t seed):
        self.instance, self.halt = instance, halt
        self.one, self.other = Tracks(instance, seed), Tracks(instance, ~seed)
        self.taken = <uint64_t*>self.one.memory.take(instance.n_nodes * instance.n_nodes, sizeof(uint64_t))
        self.shortlist = <Candidate*>self.one.memory.take(instance.n_nodes + 1, sizeof(Candidate))
        self.partners = <int32_t*>self.one.memory.take(2 * instance.vehicles, sizeof(int32_t))

    def construct(self, int count, int candidates):
        """Up to `count` plans by Algorithm 3, which draws each arc from a list of this many candidates."""
        result = np.empty((count, self.instance.vehicles * self.instance.room), dtype=np.int32)
        cdef int32_t[:, ::1] plans = result
        cdef int made = 0, failed = 0
        with nogil:
            while made < count and failed < ATTEMPTS * (made + 10) and not (made and self.halt.flag):
                if self.build(candidates):
                    self.one.write(&plans[made, 0])
                    made += 1
                else:
                    failed += 1
        return result[:made]

    cdef bint build(self, int candidates) noexcept nogil:
        cdef int vehicle
        self.turn += 1
        for vehicle in range(self.instance.vehicles):
            self.one.branch(vehicle, 1)
        for vehicle in range(self.instance.vehicles):
            if not self.extend(vehicle, self.instance.n_nodes, False):
                return False
        vehicle = self.lagging()
        while last_leg(self.one.draft[vehicle]).start < self.instance.shift:
            if not self.extend(vehicle, candidates, True):
                return False
            vehicle = self.lagging()
        return True

    cdef int lagging(self) noexcept nogil:
        cdef int vehicle, last = 0
        for vehicle in range(self.instance.vehicles):
            last = vehicle if last_leg(self.one.draft[vehicle]).start < last_leg(self.one.draft[last]).start else last
        return last

    cdef bint extend(self, int vehicle, int candidates, bint needs_profit) noexcept nogil:
        cdef int32_t tail = last_leg(self.one.draft[vehicle]).node
        cdef int count = self.list_best(vehicle, candidates, True, needs_profit)
        count = count if count else self.list_best(vehicle, candidates, False, False)
        cdef int32_t head = self.shortlist[rm_below(&self.one.random, count)].head
        self.taken[tail * self.instance.n_nodes + head] = self.turn
        return count > 0 and self.one.go(vehicle, head)

    cdef int list_best(self, int vehicle, int most, bint needs_new, bint needs_profit) noexcept nogil:
        """List the arcs whose heads are farthest from the other vehicles' last nodes."""
        cdef int32_t tail = last_leg(self.one.draft[vehicle]).node, head
        cdef const Place* place = self.instance.places + tail
        cdef double left = self.instance.shift - last_leg(self.one.draft[vehicle]).start, merit
        cdef int index, position, count = 0
        for index in range(place.first_out, place.first_out + place.outs):
            head = self.instance.heads[index]
            if (
                (needs_new and self.taken[tail * self.instance.n_nodes + head] == self.turn)
                or (needs_profit and arc_of(self.instance, tail, head).profit == 0)
                or arc_of(self.instance, tail, head).length + self.instance.places[head].endurance < left
            ):
                continue
            merit, position = self.clearance(vehicle, head), count
            while position and self.shortlist[position - 1].merit < merit:
                self.shortlist[position] = self.shortlist[position - 1]
                position -= 1
            self.shortlist[position], count = Candidate(merit, head), min(count + 1, most)
        return count

    cdef double clearance(self, int vehicle, int32_t node) noexcept nogil:
        cdef double least = INFINITY
        cdef int other
        for other in range(self.instance.vehicles):
            if other != vehicle:
                least = min(least, arc_of(self.instance, node, last_leg(self.one.draft[other]).node).length)
        return least if least < INFINITY else rm_uniform(&self.one.random)

    def cross(self, int32_t[:, ::1] plans, const uint8_t[::1] chosen):
        """Cross rows 2i and 2i + 1 in place for each chosen i: cut all routes at one time, and swap their tails."""
        cdef Py_ssize_t pair
        with nogil:
            for pair in range(chosen.shape[0]):
                if chosen[pair]:
                    self.cross_pair(&plans[2 * pair, 0], &plans[2 * pair + 1, 0])

    cdef void cross_pair(self, int32_t* first, int32_t* second) noexcept nogil:
        cdef int count = self.instance.vehicles, vehicle
        cdef double earliest = 0, latest = 0
        self.one.lay(first)
        self.other.lay(second)
        for vehicle in range(count):
            earliest = max(earliest, self.one.held[vehicle].legs[1].start, self.other.held[vehicle].legs[1].start)
            latest = max(latest, last_start(&self.one.held[vehicle]), last_start(&self.other.held[vehicle]))
            self.partners[vehicle] = vehicle
        rm_shuffle(&self.one.random, self.partners, count)
        for vehicle in range(count):
            self.partners[count + self.partners[vehicle]] = vehicle
        cdef double cut = min(earliest, latest) + rm_uniform(&self.one.random) * max(latest - earliest, 0)
        if join(self.one, self.other, self.partners, cut):
            self.one.write(first)
        if join(self.other, self.one, self.partners + count, cut):
            self.other.write(second)

    def mutate(self, int32_t[:, ::1] plans, const int64_t[::1] rows):
        """Replace a random node of a random route by another, in each of these rows."""
        cdef Py_ssize_t index
        cdef int vehicle, position, via
        with nogil:
            for index in range(rows.shape[0]):
                self.one.lay(&plans[rows[index], 0])
                vehicle = rm_below(&self.one.random, self.instance.vehicles)
                position = rm_below(&self.one.random, self.one.held[vehicle].size - 2)
                via = rm_below(&self.one.random, self.instance.n_nodes - 1)
                via += via >= self.one.held[vehicle].legs[position + 1].node
                if reroute(self.one, vehicle, position, via, 1):
                    self.one.write(&plans[rows[index], 0])


cdef inline double last_start(const Track* track) noexcept nogil:
    return track.legs[track.size - 2].start


cdef inline int reached_by(const Track* track, double time) noexcept nogil:
    cdef int count = 1
    while count < track.size - 1 and track.legs[count].start <= time:
        count += 1
    return count


cdef bint join(Tracks heads, Tracks tails, const int32_t* partners, double cut) noexcept nogil:
    cdef int vehicle
    for vehicle in range(heads.instance.vehicles):
        heads.branch(vehicle, reached_by(&heads.held[vehicle], cut))
        heads.follow(vehicle, &tails.held[partners[vehicle]], reached_by(&tails.held[partners[vehicle]], cut))
        if not heads.finish(vehicle):
            return False
    return True
