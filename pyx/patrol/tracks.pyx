"""Patrol plans in time: building them node by node, and their profit and dispersion."""

cimport cython
from libc.math cimport INFINITY, fabs, sqrt
from libc.string cimport memcpy, memset

from routingmo._kernels.core.control cimport rm_below
from routingmo._kernels.patrol.dispersion cimport least_mean_distance, least_rms_distance
from routingmo._kernels.patrol.instance cimport Arc, Place, arc_of
from routingmo._kernels.core.instance cimport END, RM_CHECKED, rm_check

import numpy as np

cdef double ROUNDING = 1e-9  # the most by which two ways to one dispersion differ, as a part of it


@cython.final
cdef class Tracks:
    def __init__(self, PatrolInstance instance, uint64_t seed):
        cdef int count = instance.vehicles, vehicle
        self.memory, self.instance, self.random.counter, self.skips_far_pairs = Memory(), instance, seed, True
        self.held = <Track*>self.memory.take(2 * count, sizeof(Track))
        self.spare = self.held + count
        for vehicle in range(2 * count):
            self.held[vehicle] = Track(<Leg*>self.memory.take(instance.room, sizeof(Leg)), 1)
            self.held[vehicle].legs[0] = Leg(0, instance.places.x, instance.places.y, 0, 0, 0, 0, False)
        self.draft = <Track**>self.memory.take(count, sizeof(Track*))
        self.cursors = <Leg**>self.memory.take(count, sizeof(Leg*))
        self.motions = <Motion*>self.memory.take(count, sizeof(Motion))
        self.claims = <Claim*>self.memory.take(instance.n_nodes * instance.n_nodes, sizeof(Claim))
        self.discard()

    def appraise_all(self, const int32_t[:, ::1] plans):
        """The profit and dispersion of each plan."""
        result = np.empty((plans.shape[0], 2))
        cdef double[:, ::1] out = result
        cdef Py_ssize_t row
        with nogil:
            for row in range(plans.shape[0]):
                self.read(&plans[row, 0])
                out[row, 0], out[row, 1] = self.worth.profit, self.worth.dispersion
        return result

    cdef void lay(self, const int32_t* plan) noexcept nogil:
        """Hold a plan, to draft from but not to appraise."""
        cdef int vehicle
        cdef const int32_t* node
        self.discard()
        for vehicle in range(self.instance.vehicles):
            self.held[vehicle].size, node = 1, plan + vehicle * self.instance.room + 1
            while node[0] != END:
                append(self.instance, &self.held[vehicle], node[0])
                node += 1

    cdef void read(self, const int32_t* plan) noexcept nogil:
        self.lay(plan)
        self.worth = Worth(profit_of(self), sweep(self, 0, 0, True))

    cdef void write(self, int32_t* plan) noexcept nogil:
        """Write the draft into a row."""
        cdef int vehicle, index
        memset(plan, END, self.instance.vehicles * self.instance.room * sizeof(int32_t))
        for vehicle in range(self.instance.vehicles):
            for index in range(self.draft[vehicle].size):
                plan[vehicle * self.instance.room + index] = self.draft[vehicle].legs[index].node

    cdef void discard(self) noexcept nogil:
        cdef int vehicle
        for vehicle in range(self.instance.vehicles):
            self.draft[vehicle] = &self.held[vehicle]
        self.changed_from = INFINITY

    cdef void branch(self, int vehicle, int kept) noexcept nogil:
        """Start a vehicle's draft with this many of its held nodes."""
        cdef Track* track = &self.spare[vehicle]
        memcpy(track.legs, self.held[vehicle].legs, kept * sizeof(Leg))
        track.size, self.draft[vehicle] = kept, track
        if last_leg(track).start < self.changed_from:
            self.changed_from, self.unchanged_dispersion = last_leg(track).start, last_leg(track).dispersion

    cdef bint go(self, int vehicle, int32_t node) noexcept nogil:
        """Drive to a node, if need be by way of others. False if the shift ends first, or no way lasts it."""
        cdef Track* track = self.draft[vehicle]
        cdef int32_t hop
        while last_leg(track).node != node:
            hop = arc_of(self.instance, last_leg(track).node, node).hop
            if hop < 0 or not may_drive(self.instance, track, hop):
                return False
            append(self.instance, track, hop)
        return True

    cdef void follow(self, int vehicle, const Track* track, int first) noexcept nogil:
        """Go to the nodes of a track, from this one on, for as long as that is possible."""
        while first < track.size and self.go(vehicle, track.legs[first].node):
            first += 1

    cdef bint finish(self, int vehicle) noexcept nogil:
        """Drive random arcs until the shift ends. False if the track has no room for them."""
        cdef Track* track = self.draft[vehicle]
        cdef const Place* place
        cdef int32_t head
        cdef int first, tried
        while last_leg(track).start < self.instance.shift:
            place = self.instance.places + last_leg(track).node
            first = rm_below(&self.random, place.outs)
            for tried in range(place.outs):
                head = self.instance.heads[place.first_out + (first + tried) % place.outs]
                if may_drive(self.instance, track, head):
                    append(self.instance, track, head)
                    break
            else:
                return False
        return True

    cdef double profit(self) noexcept nogil:
        """The draft's profit."""
        return profit_of(self)

    cdef double dispersion(self) noexcept nogil:
        """The draft's dispersion. The slices before its first change are those of the held plan."""
        cdef double dispersion = sweep(self, self.changed_from, self.unchanged_dispersion, False)
        if RM_CHECKED:
            rm_check(fabs(dispersion - sweep(self, 0, 0, False)) <= ROUNDING * dispersion, "earlier slices hold")
        return dispersion

    cdef double dispersion_bound(self) noexcept nogil:
        """A quick upper bound on the draft's dispersion, which is close enough to rule out most drafts."""
        cdef double bound = bound_from(self, self.changed_from, self.unchanged_dispersion) * (1 + ROUNDING)
        if RM_CHECKED:
            rm_check(bound >= self.dispersion(), "the bound on dispersion holds")
        return bound

    cdef int offer(self, Archive archive, const int* columns, Worth worth) except -1 nogil:
        """Offer the archive the draft, whose values are `worth`."""
        cdef double[3] score
        write_score(worth, columns, archive.n_objectives, score)
        if archive.admits(score):
            self.write(archive.insert(score))
        return 0

    cdef void adopt(self) noexcept nogil:
        """Make the draft the held plan."""
        cdef int vehicle
        cdef double start = self.changed_from
        for vehicle in range(self.instance.vehicles):
            if self.draft[vehicle] != &self.held[vehicle]:
                self.held[vehicle], self.spare[vehicle] = self.spare[vehicle], self.held[vehicle]
        self.discard()
        self.worth = Worth(profit_of(self), sweep(self, start, self.unchanged_dispersion, True))


cdef inline bint may_drive(PatrolInstance instance, const Track* track, int32_t head) noexcept nogil:
    cdef double now = last_leg(track).start, arrival = now + arc_of(instance, last_leg(track).node, head).length
    return now < instance.shift <= arrival + instance.places[head].endurance and track.size + 1 < instance.room


cdef inline void append(PatrolInstance instance, Track* track, int32_t node) noexcept nogil:
    cdef Leg* last = last_leg(track)
    cdef const Place* place = instance.places + node
    cdef double length = arc_of(instance, last.node, node).length, pace = 1 / length if length else 0
    last.vx, last.vy, last.decides = (place.x - last.x) * pace, (place.y - last.y) * pace, False
    last[1] = Leg(last.start + length, place.x, place.y, 0, 0, 0, node, False)
    track.size += 1


cdef double profit_of(Tracks self) noexcept nogil:
    cdef double profit = 0, share
    cdef const Leg* leg
    cdef const Arc* arc
    cdef Claim* claim
    cdef int vehicle, index
    self.turn += 1
    for vehicle in range(self.instance.vehicles):
        for index in range(self.draft[vehicle].size - 1):
            leg = self.draft[vehicle].legs + index
            arc = arc_of(self.instance, leg.node, leg[1].node)
            claim = self.claims + (arc - self.instance.arcs)
            share = 1 if leg[1].start <= self.instance.shift else (self.instance.shift - leg.start) / arc.length
            claim.share = claim.share if claim.turn == self.turn else 0
            profit += arc.profit * max(share - claim.share, 0)
            claim.turn, claim.share = self.turn, max(share, claim.share)
    return profit


cdef inline double sweep(Tracks self, double now, double dispersion, bint record) noexcept nogil:
    """Add the draft's slices from `now` on. With `record`, note in its legs what later drafts and moves need."""
    cdef int count = self.instance.vehicles, vehicle
    cdef int[2] closest
    cdef double end
    cdef Leg* leg
    for vehicle in range(count):
        self.cursors[vehicle] = self.draft[vehicle].legs
    while now < self.instance.shift and count > 1:
        end = self.instance.shift
        for vehicle in range(count):
            leg = self.cursors[vehicle]
            while leg[1].start <= now:
                leg += 1
                if record and leg.start == now:
                    leg.dispersion = dispersion
            self.cursors[vehicle], end = leg, min(end, leg[1].start)
        set_motions(self, (now + end) / 2, end - now)
        dispersion += (end - now) * least_mean_distance(self.motions, count, self.skips_far_pairs, closest)
        if record:
            self.cursors[closest[0]].decides = self.cursors[closest[1]].decides = True
        now = end
    return dispersion


cdef inline double bound_from(Tracks self, double now, double bound) noexcept nogil:
    """Like sweep(), with the root mean square of a distance in place of its mean."""
    cdef int count = self.instance.vehicles, vehicle
    cdef double end
    cdef Leg* leg
    for vehicle in range(count):
        leg = self.draft[vehicle].legs
        while leg[1].start < now:
            leg += 1
        self.cursors[vehicle] = leg
    while now < self.instance.shift and count > 1:
        end = self.instance.shift
        for vehicle in range(count):
            leg = self.cursors[vehicle]
            # One step, by a mask, since a branch would be mispredicted. A leg of no length makes an empty slice.
            leg = <Leg*>(<char*>leg + (-<size_t>(leg[1].start <= now) & sizeof(Leg)))
            self.cursors[vehicle], end = leg, min(end, leg[1].start)
        set_motions(self, (now + end) / 2, (end - now) * sqrt(1.0 / 12))
        bound += (end - now) * least_rms_distance(self.motions, count)
        now = end
    return bound


cdef inline void set_motions(Tracks self, double middle, double span) noexcept nogil:
    """Note where each vehicle is at the time `middle`, and how far it goes in `span`."""
    cdef const Leg* leg
    cdef int vehicle
    for vehicle in range(self.instance.vehicles):
        leg = self.cursors[vehicle]
        self.motions[vehicle] = Motion(
            leg.x + leg.vx * (middle - leg.start), leg.y + leg.vy * (middle - leg.start), leg.vx * span, leg.vy * span
        )
