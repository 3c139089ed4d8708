"""Keeps districts in one piece. A short border does not: it pays a crew to serve a long road that it passes anyway."""

cimport cython

from routingmo._kernels.core.instance cimport rm_instance, rm_visit
from routingmo._kernels.route.labels cimport rm_node, rm_node_at
from routingmo._kernels.route.linked_solution cimport NOWHERE, node_at, serving, size_of

cdef enum:
    LARGEST = 100  # visits of an exclave; a search ends there


@cython.final
cdef class Exclaves:
    def __init__(self, LinkedSolution solution):
        cdef int n = solution.instance.n_visits
        self.solution, self.marks = solution, <int64_t*>solution.memory.take(n, sizeof(int64_t))
        self.moved = <int32_t*>solution.memory.take(n, sizeof(int32_t))
        self.queue = <int32_t*>solution.memory.take(n, sizeof(int32_t))

    cdef int added(self) noexcept nogil:
        """By the edits since the last commit. It is negative if they have removed some."""
        cdef const rm_node* old
        cdef int index
        self.n_moved = 0
        for index in range(self.solution.n_saved_nodes):
            old = rm_node_at(self.solution.saved_nodes, index)
            if old.id < self.solution.instance.n_visits and old.route != node_at(self.solution, old.id).route:
                self.moved[self.n_moved] = old.id
                self.n_moved += 1
        if not self.n_moved:
            return 0
        cdef int after = count_near_moves(self)
        swap_routes(self.solution)
        cdef int before = count_near_moves(self)
        swap_routes(self.solution)
        return after - before


cdef void swap_routes(LinkedSolution solution) noexcept nogil:
    """Between the nodes and their saved copies."""
    cdef rm_node* old
    cdef rm_node* node
    cdef int index
    for index in range(solution.n_saved_nodes):
        old = rm_node_at(solution.saved_nodes, index)
        node = node_at(solution, old.id)
        old.route, node.route = node.route, old.route


cdef int count_near_moves(Exclaves self) noexcept nogil:
    cdef const rm_instance* instance = self.solution.instance
    cdef const rm_visit* visit
    cdef int64_t index, contact
    cdef int count = 0
    self.first_search = self.search + 1
    for index in range(self.n_moved):
        visit = &instance.visits[self.moved[index]]
        count += starts_exclave(self, self.moved[index])
        for contact in range(instance.first_contacts[visit.task], instance.first_contacts[visit.task + 1]):
            count += starts_exclave(self, serving(self.solution, instance.contacts[contact].task, visit.day))
    return count


cdef bint starts_exclave(Exclaves self, int32_t start) noexcept nogil:
    """Whether a visit lies in one that this count has not yet found. A block stands for the rest of a district."""
    cdef const rm_instance* instance = self.solution.instance
    cdef const rm_visit* visit
    cdef int64_t contact
    cdef int32_t other, route = node_at(self.solution, start).route, head = 0, tail = 1
    if route == NOWHERE or self.marks[start] >= self.first_search:
        return False
    self.search += 1
    self.marks[start], self.queue[0] = self.search, start
    while head < tail:
        if tail > LARGEST or self.queue[head] >= instance.first_block:
            return False
        visit, head = &instance.visits[self.queue[head]], head + 1
        for contact in range(instance.first_contacts[visit.task], instance.first_contacts[visit.task + 1]):
            other = serving(self.solution, instance.contacts[contact].task, visit.day)
            if node_at(self.solution, other).route != route or self.marks[other] == self.search:
                continue
            if self.marks[other] >= self.first_search:  # that search did not get to the end of its piece
                return False
            self.marks[other], self.queue[tail], tail = self.search, other, tail + 1
    return instance.first_block < instance.n_visits or 2 * tail <= size_of(self.solution, route)
