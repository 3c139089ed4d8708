"""Augment-Merge (Golden and Wong): start with a route for each visit, absorb the ones passed anyway, then join."""

cimport cython
from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.control cimport Halt
from routingmo._kernels.core.instance cimport Instance, rm_instance, visit_of
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.moves cimport Move, apply, drive_through, fits, predict, price_exchange
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.array_solution cimport ArraySolution, Span, Stop, first_stop, route_end, size_of

import numpy as np


cdef struct Merger:
    int64_t saving
    int partner  # -1 if no merger saves anything
    bint in_front  # the partner is served first


def augment_merge(Instance instance, Halt halt):
    """A plan, whatever the fleet."""
    result = instance.blank_plans(1)[0]
    result[0:2 * instance.n_visits:2] = instance.first_type
    result[1::2] = instance.visits["first_mode"][:instance.n_visits]
    cdef int32_t[::1] plan = result
    cdef Builder builder = Builder(instance, halt)
    builder.solution.read(&plan[0])
    costs = [builder.solution.routes[index].values.segment.cost for index in range(instance.n_visits)]
    cdef const int64_t[::1] dearest_first = np.argsort(np.negative(costs), kind="stable").astype(np.int64)
    with nogil:
        builder.augment(&dearest_first[0])
        builder.merge()
        builder.solution.write(&plan[0])
    return result


@cython.final
cdef class Builder:
    cdef Memory memory
    cdef ArraySolution solution
    cdef const rm_instance* instance
    cdef Halt halt
    cdef Merger* mergers  # each route's best

    def __init__(self, Instance instance, Halt halt):
        self.memory, self.instance, self.halt = Memory(), &instance.c, halt
        self.solution = ArraySolution(instance, True)
        self.mergers = <Merger*>self.memory.take(instance.c.n_visits + 1, sizeof(Merger))

    cdef int augment(self, const int64_t* dearest_first) except -1 nogil:
        cdef int host, guest
        for host in range(self.instance.n_visits):
            for guest in range(host + 1, self.instance.n_visits):
                if self.halt.flag or not self.size(dearest_first[host]):
                    break
                if self.size(dearest_first[guest]) == 1:
                    self.absorb(dearest_first[host], first_stop(self.solution, dearest_first[guest]))
        return 0

    cdef int absorb(self, int host, Stop* guest) except -1 nogil:
        """Serve the guest in the host route if that route can pass along it at no extra cost."""
        cdef Stop* gap = first_stop(self.solution, host)
        cdef Move move
        cdef int64_t detour
        while gap <= route_end(self.solution, host):
            price_exchange(self.instance, Span(gap, gap), Span(guest, guest + 1), &move)
            detour = move.one.drives.there + move.one.drives.onward - drive_through(move.one.place)
            if detour + visit_of(self.instance, guest.mode).passing <= 0 and self.is_feasible(&move):
                return apply(self.solution, &move)
            gap += 1
        return 0

    cdef int merge(self) except -1 nogil:
        cdef int route, host, guest
        cdef Move move
        for route in range(self.solution.count):
            self.find_merger(route)
        while not self.halt.flag:
            host = 0
            for route in range(self.solution.count):
                if self.mergers[route].saving > self.mergers[host].saving:
                    host = route
            guest = self.mergers[host].partner
            if guest < 0:
                break
            self.price(host, guest, self.mergers[host].in_front, &move)
            apply(self.solution, &move)
            for route in range(self.solution.count):
                if route in (host, guest) or self.mergers[route].partner in (host, guest):
                    self.find_merger(route)
                elif self.size(route):
                    self.consider(route, host)
        return 0

    cdef void find_merger(self, int host) noexcept nogil:
        cdef int guest
        self.mergers[host] = Merger(0, -1, False)
        if self.size(host) and not self.halt.flag:
            for guest in range(self.solution.count):
                if guest != host and self.size(guest):
                    self.consider(host, guest)

    cdef void consider(self, int host, int guest) noexcept nogil:
        cdef Move move
        cdef int in_front
        cdef int64_t saving
        for in_front in range(2):
            saving = -self.price(host, guest, in_front, &move)
            if saving > self.mergers[host].saving and self.is_feasible(&move):
                self.mergers[host] = Merger(saving, guest, in_front)

    cdef int64_t price(self, int host, int guest, bint in_front, Move* move) noexcept nogil:
        cdef Stop* gap = first_stop(self.solution, host) if in_front else route_end(self.solution, host)
        cdef Span whole = Span(first_stop(self.solution, guest), route_end(self.solution, guest))
        return price_exchange(self.instance, Span(gap, gap), whole, move)

    cdef bint is_feasible(self, const Move* move) noexcept nogil:
        cdef Route host, guest
        predict(self.solution, move, &host, &guest)
        return fits(self.instance, &host)

    cdef inline int size(self, int route) noexcept nogil:
        return size_of(self.solution, route)
