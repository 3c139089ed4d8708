"""Annealing a patrol plan for a weighted sum of profit and dispersion."""

cimport cython
from libc.math cimport log
from libc.stdint cimport int32_t, uint64_t

from routingmo._kernels.pareto.archive cimport Archive
from routingmo._kernels.core.control cimport rm_below, rm_random, rm_uniform
from routingmo._kernels.patrol.instance cimport PatrolInstance, Place, arc_of
from routingmo._kernels.patrol.moves cimport reroute, swap_tails
from routingmo._kernels.patrol.tracks cimport Leg, Track, Tracks, Worth, is_wanted

cdef enum:
    MOST_DRAWS = 8  # of a node to go by, of which the best is tried

cdef double HOPE_FADES = 0.97  # the factor by which the best recent gain in dispersion decays with each draft


@cython.final
cdef class PatrolAnnealer:
    cdef Tracks tracks
    cdef PatrolInstance instance
    cdef rm_random* random
    cdef Archive archive
    cdef int[2] columns
    # About the most dispersion that a recent move gained. Profit is quick to find, and a move that loses more of it
    # than this would make up for is not looked at further.
    cdef double hope

    def __init__(self, PatrolInstance instance, columns, Archive archive, uint64_t seed):
        self.tracks, self.instance, self.archive = Tracks(instance, seed), instance, archive
        self.random = &self.tracks.random
        for index, column in enumerate(columns):
            self.columns[index] = column

    def start(self, const int32_t[::1] plan):
        self.tracks.read(&plan[0])

    def run(self, int iterations, double profit_weight, double dispersion_weight, double temperature):
        cdef Worth worth
        cdef double needed  # of the weighted gain in dispersion, to pass
        with nogil:
            for _ in range(iterations):
                if not self.propose():
                    continue
                worth.profit = self.tracks.profit()
                needed = temperature * log(rm_uniform(self.random))
                needed -= profit_weight * (worth.profit - self.tracks.worth.profit)
                if needed > dispersion_weight * self.hope:
                    continue
                worth.dispersion = self.tracks.dispersion_bound()
                self.hope = max(self.hope * HOPE_FADES, self.gain(worth))
                if dispersion_weight * self.gain(worth) <= needed and not is_wanted(self.archive, self.columns, worth):
                    continue
                worth.dispersion = self.tracks.dispersion()
                self.tracks.offer(self.archive, self.columns, worth)
                if dispersion_weight * self.gain(worth) > needed:
                    self.tracks.adopt()

    cdef inline double gain(self, Worth worth) noexcept nogil:
        return worth.dispersion - self.tracks.worth.dispersion

    cdef inline bint propose(self) noexcept nogil:
        cdef int vehicle = rm_below(self.random, self.instance.vehicles), kind = rm_below(self.random, 16)
        cdef const Track* track = &self.tracks.held[vehicle]
        cdef int position = rm_below(self.random, track.size - 1)
        if kind == 0 and self.instance.vehicles > 1:
            return self.swap(vehicle, position)
        if kind == 1:
            return reroute(self.tracks, vehicle, position, -1, 1 + rm_below(self.random, 2))
        # One or two new nodes take the place of up to three.
        cdef int dropped = rm_below(self.random, 4) if kind >= 6 else 1, resume = position + 1 + dropped
        cdef int32_t goal = track.legs[resume].node if resume < track.size else -1, via = track.legs[position].node
        self.tracks.discard()
        self.tracks.branch(vehicle, position + 1)
        if kind >= 10:
            via = self.draw_via(via, -1, track.legs[position + 1].node)
            self.tracks.go(vehicle, via)
        self.tracks.go(vehicle, self.draw_via(via, goal, track.legs[min(resume - 1, track.size - 1)].node))
        self.tracks.follow(vehicle, track, resume)
        self.extend(vehicle)
        return self.tracks.finish(vehicle)

    cdef inline void extend(self, int vehicle) noexcept nogil:
        """Add an arc that pays to a route that now ends early, since a random one seldom does."""
        cdef const Track* track = self.tracks.draft[vehicle]
        cdef const Leg* last = track.legs + track.size - 1
        if last.start < self.instance.shift:
            self.tracks.go(vehicle, self.draw_via(last.node, -1, last.node))

    cdef inline bint swap(self, int vehicle, int position) noexcept nogil:
        cdef int other = (vehicle + 1 + rm_below(self.random, self.instance.vehicles - 1)) % self.instance.vehicles
        cdef const Leg* leg = self.tracks.held[vehicle].legs + position
        cdef double time = min(leg.start + rm_uniform(self.random) * (leg[1].start - leg.start), self.instance.shift)
        cdef int index = 0
        while self.tracks.held[other].legs[index + 1].start < time:
            index += 1
        return swap_tails(self.tracks, vehicle, position, other, index)

    cdef inline int32_t draw_via(self, int32_t tail, int32_t goal, int32_t old) noexcept nogil:
        """The best of a few heads of arcs from `tail`: by profit for the time taken, or the nearest to the old node."""
        cdef const Place* place = self.instance.places + tail
        cdef bint by_profit = rm_below(self.random, 4)
        cdef int32_t via, best = tail
        cdef double merit, length, most = -1
        for _ in range(1 + rm_below(self.random, MOST_DRAWS) if place.outs else 0):
            via = self.instance.heads[place.first_out + rm_below(self.random, place.outs)]
            merit, length = arc_of(self.instance, tail, via).profit, arc_of(self.instance, tail, via).length
            if goal >= 0:
                merit += arc_of(self.instance, via, goal).profit
                length += arc_of(self.instance, via, goal).length
            if not by_profit:
                merit, length = 1, arc_of(self.instance, old, via).length
            merit = merit / length if length else 0
            if merit > most:
                best, most = via, merit
        return best
