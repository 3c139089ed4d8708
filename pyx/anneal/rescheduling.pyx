"""Recreating a plan of several days, in which an owner that was cut out may come back on other days."""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport INT64_MAX, int32_t

from routingmo._kernels.route.linked_solution cimport NOWHERE, node_at, serving
from routingmo._kernels.core.control cimport rm_below, rm_uniform
from routingmo._kernels.core.instance cimport NO_TASK, choice_at, rm_instance, rm_task
from routingmo._kernels.anneal.recreate cimport extra_of

cdef enum:
    BLINK_ONE_IN = 8

cdef enum:
    FIXED  # its absent tasks go back to their days
    CUT  # all its tasks are absent
    LOOSE  # and one of them stands for all


@cython.final
cdef class Rescheduler:
    def __init__(self, Recreator recreator):
        self.chains, self.recreator = recreator.chains, recreator
        cdef const rm_instance* instance = self.chains.instance
        self.states = <uint8_t*>recreator.memory.take(instance.n_owners, 1)
        self.least_extra = <int64_t*>recreator.memory.take(instance.n_owners, sizeof(int64_t))
        self.offers = <Offer*>recreator.memory.take(instance.n_tasks, sizeof(Offer))
        cdef int owner, choice
        for owner in range(instance.n_owners):
            self.least_extra[owner] = INT64_MAX
            for choice in range(instance.first_choices[owner], instance.first_choices[owner + 1]):
                self.least_extra[owner] = min(self.least_extra[owner], extra_of_choice(instance, choice))

    cdef void loosen(self, double share, rm_random* random) noexcept nogil:
        """Cut this share of the absent tasks' owners out of their other days too."""
        cdef const rm_instance* instance = self.chains.instance
        cdef int index, owner, day, kept = 0
        cdef int32_t task
        for index in range(self.chains.n_absent):
            owner = instance.tasks[self.chains.absent[index]].owner
            if instance.first_choices[owner + 1] - instance.first_choices[owner] > 1 and rm_uniform(random) < share:
                self.states[owner] = CUT
                for day in range(instance.n_days):
                    task = serving(self.chains, owner, day)
                    if node_at(self.chains, task).route != NOWHERE:
                        self.chains.cut(task, 1)
        for index in range(self.chains.n_absent):
            task = self.chains.absent[kept] = self.chains.absent[index]
            owner = instance.tasks[task].owner
            kept += self.states[owner] != LOOSE
            self.states[owner] = FIXED if self.states[owner] == FIXED else LOOSE
        self.chains.n_absent = kept

    cdef bint recreate(self, const Prices* prices, double allowance, rm_random* random) noexcept nogil:
        """As Recreator.recreate()."""
        cdef const rm_task* task
        cdef int index
        cdef int32_t id
        self.recreator.order(random)
        for index in range(self.chains.n_absent):
            task = &self.chains.instance.tasks[self.chains.absent[index]]
            allowance -= self.least_extra[task.owner] if self.states[task.owner] == LOOSE else extra_of(task)
        while self.chains.n_absent:
            self.chains.n_absent -= 1
            id = self.chains.absent[self.chains.n_absent]
            task = &self.chains.instance.tasks[id]
            if allowance >= 0 and self.states[task.owner] == LOOSE:
                allowance = place_owner(self, task.owner, prices, allowance, random)
            elif allowance >= 0:
                self.offers[id] = self.recreator.offer(id, prices, allowance, random)
                allowance = self.recreator.put(id, self.offers[id], prices, allowance)
            self.states[task.owner] = FIXED
        return allowance >= 0


cdef double place_owner(
    Rescheduler self, int owner, const Prices* prices, double allowance, rm_random* random
) noexcept nogil:
    """Insert the tasks of its cheapest choice, and return what is left of the allowance."""
    cdef const rm_instance* instance = self.chains.instance
    cdef int32_t id = instance.first_tasks[owner], stop = instance.first_tasks[owner + 1], count
    while id < stop:  # its tasks of one day stand together, and have the same gaps
        count = 1
        while id + count < stop and instance.tasks[id + count].day == instance.tasks[id].day:
            count += 1
        self.recreator.offer_each(id, count, prices, allowance, random, self.offers + id)
        id += count
    cdef int day, choice = cheapest_choice(self, owner, random)
    allowance -= extra_of_choice(instance, choice) - self.least_extra[owner]
    for day in range(instance.n_days):
        id = choice_at(instance, choice)[day]
        if id != NO_TASK and allowance >= 0:
            allowance = self.recreator.put(id, self.offers[id], prices, allowance)
    return allowance


cdef inline int cheapest_choice(Rescheduler self, int owner, rm_random* random) noexcept nogil:
    cdef const rm_instance* instance = self.chains.instance
    cdef int day, choice, first = instance.first_choices[owner], stop = instance.first_choices[owner + 1]
    cdef int best = first + rm_below(random, stop - first)
    cdef double charge, least = INFINITY
    cdef int32_t id
    for choice in range(first, stop):
        charge = 0 if rm_below(random, BLINK_ONE_IN) else INFINITY
        for day in range(instance.n_days):
            id = choice_at(instance, choice)[day]
            if id != NO_TASK:
                charge += self.offers[id].charge + instance.tasks[id].cost
        if charge < least:
            best, least = choice, charge
    return best


cdef inline int64_t extra_of_choice(const rm_instance* instance, int choice) noexcept nogil:
    cdef const int32_t* tasks = choice_at(instance, choice)
    cdef int64_t extra = 0
    cdef int day
    for day in range(instance.n_days):
        if tasks[day] != NO_TASK:
            extra += extra_of(&instance.tasks[tasks[day]])
    return extra
