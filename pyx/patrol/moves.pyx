"""The four neighbourhoods of a patrol plan, with the filters of Dhein, de Araújo and Cardoso."""

cimport cython
from libc.stdint cimport uint64_t

from routingmo._kernels.pareto.archive cimport Archive
from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.patrol.instance cimport Arc, PatrolInstance, arc_of
from routingmo._kernels.patrol.tracks cimport Leg, Worth, is_wanted


@cython.final
cdef class Explorer:
    cdef Tracks tracks
    cdef Archive archive
    cdef Halt halt
    cdef int[2] columns
    cdef readonly long appraised  # neighbours so far
    cdef public bint uses_bound

    def __init__(self, PatrolInstance instance, columns, Halt halt, uint64_t seed):
        self.tracks, self.halt, self.uses_bound = Tracks(instance, seed), halt, True
        for index, column in enumerate(columns):
            self.columns[index] = column

    def explore(self, const int32_t[::1] plan, Archive archive):
        """Offer the archive every neighbour that passes the filters."""
        cdef int vehicle, position
        self.archive = archive
        with nogil:
            self.tracks.read(&plan[0])
            for vehicle in range(self.tracks.instance.vehicles):
                for position in range(self.tracks.held[vehicle].size - 1):
                    if not self.halt.flag:
                        self.change_nodes(vehicle, position)
                        self.swap_with_others(vehicle, position)

    cdef int change_nodes(self, int vehicle, int position) except -1 nogil:
        """Try inserting and replacing nodes, where that gains profit or touches an arc that decides a slice."""
        cdef const Leg* leg = self.tracks.held[vehicle].legs + position
        cdef bint has_two = position + 2 < self.tracks.held[vehicle].size
        cdef double one = self.arc(leg.node, leg[1].node).profit
        cdef double two = one + self.arc(leg[1].node, leg[2].node).profit if has_two else 0
        cdef int32_t via
        for via in range(self.tracks.instance.n_nodes):
            if via == leg.node or via == leg[1].node:
                continue
            if leg.decides or self.profit_by(leg.node, via, leg[1].node) > one:
                self.offer(reroute(self.tracks, vehicle, position, via, 0))
            if has_two and via != leg[2].node and (
                leg.decides or leg[1].decides or self.profit_by(leg.node, via, leg[2].node) > two
            ):
                self.offer(reroute(self.tracks, vehicle, position, via, 1))
        return has_two and self.offer(reroute(self.tracks, vehicle, position, -1, 1))

    cdef int swap_with_others(self, int vehicle, int position) except -1 nogil:
        """Two arcs that are driven at the same time swap their heads, if that gains profit or is shorter."""
        cdef const Leg* leg = self.tracks.held[vehicle].legs + position
        cdef const Leg* its
        cdef const Arc* arcs[4]
        cdef int other, index
        for other in range(vehicle):
            for index in range(self.tracks.held[other].size - 1):
                its = self.tracks.held[other].legs + index
                arcs[0], arcs[1] = self.arc(leg.node, leg[1].node), self.arc(its.node, its[1].node)
                arcs[2], arcs[3] = self.arc(leg.node, its[1].node), self.arc(its.node, leg[1].node)
                if its.start < leg[1].start and leg.start < its[1].start and (
                    arcs[2].profit + arcs[3].profit > arcs[0].profit + arcs[1].profit
                    or arcs[2].length + arcs[3].length < arcs[0].length + arcs[1].length
                ):
                    self.offer(swap_tails(self.tracks, vehicle, position, other, index))
        return 0

    cdef inline const Arc* arc(self, int32_t tail, int32_t head) noexcept nogil:
        return arc_of(self.tracks.instance, tail, head)

    cdef inline double profit_by(self, int32_t tail, int32_t via, int32_t head) noexcept nogil:
        return self.arc(tail, via).profit + self.arc(via, head).profit

    cdef inline int offer(self, bint lasts) except -1 nogil:
        if not lasts:
            return 0
        self.appraised += 1
        cdef double profit = self.tracks.profit()
        if not self.uses_bound or is_wanted(self.archive, self.columns, Worth(profit, self.tracks.dispersion_bound())):
            self.tracks.offer(self.archive, self.columns, Worth(profit, self.tracks.dispersion()))
        return 0
