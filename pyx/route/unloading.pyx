"""Where a route unloads: for visits in a given order, a shortest path over the trips that fit a vehicle."""

cimport cython
from libc.stdint cimport INT64_MAX
from libc.string cimport memcpy

from routingmo._kernels.core.instance cimport END, is_rich, is_site, rm_between, route_size, visit_of
from routingmo._kernels.route.objectives cimport Route, route_values
from routingmo._kernels.route.penalties cimport CostTerms, add_route, hard_limits, no_terms, rise
from routingmo._kernels.route.segment cimport room_of


@cython.final
cdef class Unloader:
    def __init__(self, Instance instance):
        self.memory, self.compiled, self.instance = Memory(), instance, &instance.c
        self.plan = <int32_t*>self.memory.take(instance.plan_width, sizeof(int32_t))
        self.visits = <int32_t*>self.memory.take(instance.n_served, sizeof(int32_t))
        self.detours = <int64_t*>self.memory.take(instance.n_served + 1, sizeof(int64_t))
        self.sites = <int32_t*>self.memory.take(instance.n_served + 1, sizeof(int32_t))
        self.starts = <int32_t*>self.memory.take(instance.n_served + 1, sizeof(int32_t))

    def optimise(self, int32_t[:, ::1] plans):
        """Give every route of every plan its cheapest unloadings that overload no trip, in place."""
        cdef Py_ssize_t row
        with nogil:
            for row in range(plans.shape[0]):
                self.place(&plans[row, 0], NULL)

    cdef void place(self, int32_t* plan, const Penalties* penalties) noexcept nogil:
        """With `penalties`, a route stays as it is if that is better: overloaded, or in a rich problem on time."""
        cdef Penalties hard = hard_limits()
        if is_rich(self.instance) and not penalties:
            penalties = &hard
        cdef const int32_t* old = plan
        cdef int32_t* new = self.plan
        cdef int size, new_size
        while old[0] != END:
            size, new[0] = route_size(self.instance, old), old[0]
            new_size = self.best_trips(old[0] - self.instance.first_type, old + 1, size, new + 1)
            if penalties and is_better_as_it_is(self.instance, penalties, old, size, new, new_size):
                new_size = size
                memcpy(new + 1, old + 1, size * sizeof(int32_t))
            old, new = old + size + 1, new + new_size + 1
        new[0] = END
        memcpy(plan, self.plan, (new + 1 - self.plan) * sizeof(int32_t))

    cdef int best_trips(self, int32_t type, const int32_t* modes, int size, int32_t* result) noexcept nogil:
        """Returns the size of the result."""
        cdef const rm_instance* instance = self.instance
        cdef int position, best = 0, first = 0, count = 0
        cdef int64_t load = 0
        for position in range(size):
            if not is_site(instance, modes[position]):
                self.visits[count], count = modes[position], count + 1
        self.detours[0] = 0
        for position in range(1, count + 1):  # a trip that ends before `position` starts from `first` on
            load += visit_of(instance, self.visits[position - 1]).demand
            while room_of(load, &instance.types[type]) < 0 and first < position - 1:
                load, first = load - visit_of(instance, self.visits[first]).demand, first + 1
            best = cheapest(self.detours, best if best >= first else first, position, best < first)
            self.starts[position], self.detours[position] = best, self.detours[best]
            if position < count:
                self.detours[position] += unloading_detour(
                    instance, self.visits[position - 1], self.visits[position], &self.sites[position]
                )
        return write_trips(self, count, result)


cdef inline int cheapest(const int64_t* detours, int best, int stop, bint look_at_all) noexcept nogil:
    """Between `best` and `stop`. While the last best is in reach, only the newest can beat it."""
    cdef int position
    for position in range(best + 1 if look_at_all else stop - 1, stop):
        best = position if detours[position] < detours[best] else best
    return best


cdef int write_trips(Unloader self, int count, int32_t* result) noexcept nogil:
    cdef int start, stop = count, unloadings = 0
    while self.starts[stop]:
        stop, unloadings = self.starts[stop], unloadings + 1
    cdef int size = count + unloadings
    stop = count
    while stop:
        start = self.starts[stop]
        memcpy(result + start + unloadings, self.visits + start, (stop - start) * sizeof(int32_t))
        if start:
            unloadings -= 1
            result[start + unloadings] = self.sites[start]
        stop = start
    return size


cdef bint is_better_as_it_is(
    const rm_instance* instance, const Penalties* penalties, const int32_t* old, int size, const int32_t* new,
    int new_size,
) noexcept nogil:
    cdef Route route = route_values(instance, old[0] - instance.first_type, old + 1, size)
    cdef CostTerms before = no_terms(), after = no_terms()
    add_route(&before, instance, penalties, &route, 1)
    route = route_values(instance, route.type, new + 1, new_size)
    add_route(&after, instance, penalties, &route, 1)
    return (before.overload > 0 or is_rich(instance)) and rise(before, after, penalties) > 0


cdef int64_t unloading_detour(const rm_instance* instance, int32_t before, int32_t after, int32_t* site) noexcept nogil:
    """What it adds to unload between two modes, at the best site, which goes to `site` unless that is NULL."""
    cdef int64_t cost, least = INT64_MAX
    cdef int32_t mode
    for mode in range(instance.first_site, instance.first_type):
        cost = rm_between(instance, before, mode) + visit_of(instance, mode).cost + rm_between(instance, mode, after)
        if cost < least and site:
            site[0] = mode
        least = min(least, cost)
    return least - rm_between(instance, before, after)


cdef int drop_empty_trips(const rm_instance* instance, int32_t* modes, int size) noexcept nogil:
    """Returns the new size."""
    cdef int position, kept = 0
    for position in range(size):
        if not is_site(instance, modes[position]) or (kept > 0 and not is_site(instance, modes[kept - 1])):
            modes[kept], kept = modes[position], kept + 1
    return kept - (kept > 0 and is_site(instance, modes[kept - 1]))
