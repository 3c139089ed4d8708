"""Recreating a plan of several days, in which a task that was cut out may come back on other days."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t

from routingmo._kernels.route.linked_solution cimport NOWHERE, node_at, serving
from routingmo._kernels.core.control cimport rm_below, rm_uniform
from routingmo._kernels.core.instance cimport NO_VISIT, choice_at, rm_instance, rm_visit
from routingmo._kernels.anneal.recreate cimport least_rise
from routingmo._kernels.core.rich cimport is_optional

cdef enum:
    BLINK_ONE_IN = 8

cdef enum:
    FIXED  # its absent visits go back to their days
    CUT  # all its visits are absent
    LOOSE  # and one of them stands for all


@cython.final
cdef class Rescheduler:
    def __init__(self, Recreator recreator):
        self.solution, self.recreator = recreator.solution, recreator
        cdef const rm_instance* instance = self.solution.instance
        self.states = <uint8_t*>recreator.memory.take(instance.n_tasks, 1)
        self.least_extra = <double*>recreator.memory.take(instance.n_tasks, sizeof(double))
        self.offers = <Offer*>recreator.memory.take(instance.n_visits, sizeof(Offer))
        cdef int task, choice
        for task in range(instance.n_tasks):
            self.least_extra[task] = INFINITY
            for choice in range(instance.first_choices[task], instance.first_choices[task + 1]):
                self.least_extra[task] = min(self.least_extra[task], extra_of_choice(self, choice))

    cdef void loosen(self, double share, rm_random* random) noexcept nogil:
        """Cut this share of the absent visits' tasks out of their other days too, and all that are optional."""
        cdef const rm_instance* instance = self.solution.instance
        cdef int index, task, day, kept = 0
        cdef int32_t visit
        cdef bint has_choice
        for index in range(self.solution.n_absent):
            task = instance.visits[self.solution.absent[index]].task
            has_choice = instance.first_choices[task + 1] - instance.first_choices[task] > 1
            if is_optional(instance, task) or (has_choice and share and rm_uniform(random) < share):
                self.states[task] = CUT
                for day in range(instance.n_days):
                    visit = serving(self.solution, task, day)
                    if node_at(self.solution, visit).route != NOWHERE:
                        self.solution.cut(visit, 1)
        for index in range(self.solution.n_absent):
            visit = self.solution.absent[kept] = self.solution.absent[index]
            task = instance.visits[visit].task
            kept += self.states[task] != LOOSE
            self.states[task] = FIXED if self.states[task] == FIXED else LOOSE
        self.solution.n_absent = kept

    cdef bint recreate(self, const Penalties* penalties, double allowance, rm_random* random) noexcept nogil:
        """As Recreator.recreate()."""
        cdef const rm_visit* visit
        cdef int index, task
        cdef int32_t id
        self.recreator.order(random)
        for index in range(self.solution.n_absent):
            id = self.solution.absent[index]
            task = self.solution.instance.visits[id].task
            allowance -= self.least_extra[task] if self.states[task] == LOOSE else least_rise(self.recreator, id)
        while self.solution.n_absent:
            self.solution.n_absent -= 1
            id = self.solution.absent[self.solution.n_absent]
            visit = &self.solution.instance.visits[id]
            if allowance >= 0 and self.states[visit.task] == LOOSE:
                allowance = place_task(self, visit.task, penalties, allowance, random)
            elif allowance >= 0:
                self.offers[id] = self.recreator.offer(id, penalties, allowance, random)
                allowance = self.recreator.put(id, self.offers[id], penalties, allowance)
            self.states[visit.task] = FIXED
        return allowance >= 0


cdef double place_task(
    Rescheduler self, int task, const Penalties* penalties, double allowance, rm_random* random
) noexcept nogil:
    """Insert the visits of its cheapest choice, and return what is left of the allowance."""
    cdef const rm_instance* instance = self.solution.instance
    cdef int32_t id = instance.first_visits[task], stop = instance.first_visits[task + 1], count
    while id < stop:  # its visits of one day stand together, and have the same gaps
        count = 1
        while id + count < stop and instance.visits[id + count].day == instance.visits[id].day:
            count += 1
        self.recreator.offer_each(id, count, penalties, allowance, random, self.offers + id)
        id += count
    cdef int day, choice = cheapest_choice(self, task, random)
    if self.recreator.leaves_out(task, charge_of(self, choice), penalties, &allowance):
        return allowance
    allowance -= extra_of_choice(self, choice) - self.least_extra[task]
    for day in range(instance.n_days):
        id = choice_at(instance, choice)[day]
        if id != NO_VISIT and allowance >= 0:
            allowance = self.recreator.put(id, self.offers[id], penalties, allowance)
    return allowance


cdef inline int cheapest_choice(Rescheduler self, int task, rm_random* random) noexcept nogil:
    cdef const rm_instance* instance = self.solution.instance
    cdef int choice, first = instance.first_choices[task], stop = instance.first_choices[task + 1]
    cdef int best = first + rm_below(random, stop - first)
    cdef double charge, least = INFINITY
    for choice in range(first, stop):
        charge = charge_of(self, choice) if rm_below(random, BLINK_ONE_IN) else INFINITY
        if charge < least:
            best, least = choice, charge
    return best


cdef inline double charge_of(Rescheduler self, int choice) noexcept nogil:
    cdef const rm_instance* instance = self.solution.instance
    cdef const int32_t* visits = choice_at(instance, choice)
    cdef double charge = 0
    cdef int day
    for day in range(instance.n_days):
        if visits[day] != NO_VISIT:
            charge += self.offers[visits[day]].charge + instance.visits[visits[day]].cost
    return charge


cdef inline double extra_of_choice(Rescheduler self, int choice) noexcept nogil:
    cdef const int32_t* visits = choice_at(self.solution.instance, choice)
    cdef double extra = 0
    cdef int day
    for day in range(self.solution.instance.n_days):
        if visits[day] != NO_VISIT:
            extra += least_rise(self.recreator, visits[day])
    return extra
