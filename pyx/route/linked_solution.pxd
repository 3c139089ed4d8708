cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from routingmo._kernels.core.instance cimport RM_MAX_DAYS, Instance, is_periodic, rm_instance, rm_visit
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.directions cimport Directions
from routingmo._kernels.route.labels cimport rm_node, rm_node_at, rm_nodes
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.time_labels cimport TimeLabels


cdef enum:
    NOWHERE = -1  # the route of a visit that is cut out


cdef struct SavedRoute:
    Route values
    int32_t index


cdef struct SavedRoom:
    int64_t room
    int32_t trip


@cython.final
cdef class LinkedSolution:
    # A plan as rings of nodes, for many small edits that can be undone. Directions of service are always optimal.
    # Node t is visit t, unloadings follow, and node first_depot + r is the depot of route r. The last node is never
    # in a route. An unloading's node is used once between two calls of read().
    # In a rich problem an edit estimates the extras of its route, and settle_edits() makes them exact.
    cdef Memory memory
    cdef Instance compiled
    cdef const rm_instance* instance
    cdef Directions directions
    cdef TimeLabels times  # None in a plain problem
    cdef rm_nodes nodes
    cdef int32_t first_depot, next_unloading
    cdef int64_t missed  # the prizes of the tasks that are neither in a route nor absent
    cdef int64_t border  # the price of the contacts between visits that are in different routes
    cdef int64_t* rooms  # what each trip can still take, by the node that opened it; rooms[NOWHERE] can take nothing
    cdef Route* routes
    cdef int count  # routes that may hold a visit
    cdef int most  # routes with a visit on one day
    cdef int[RM_MAX_DAYS] used  # and how many there are
    cdef int32_t* used_of_type  # the same by day and vehicle type
    cdef int32_t* servings  # by slot: the visit that is in the plan, if one is
    cdef int spare  # an empty route, or NOWHERE
    cdef int32_t* absent  # the visits that are cut out
    cdef int n_absent
    cdef int snapshot_width
    cdef int32_t* scratch  # room for a snapshot

    # As they were at the last commit(): every node's successor, and the nodes, routes and rooms changed since.
    cdef uint32_t edition
    cdef int32_t* successors
    cdef rm_nodes saved_nodes
    cdef SavedRoute* saved_routes
    cdef uint32_t* route_editions
    cdef SavedRoom* saved_rooms
    cdef uint32_t* room_editions
    cdef int n_saved_nodes, n_saved_routes, n_saved_rooms, saved_spare, saved_unloading
    cdef int64_t saved_missed, saved_border

    cdef void read(self, const int32_t* plan, int most_routes) noexcept nogil
    cdef void snapshot(self, int32_t* successors) noexcept nogil
    cdef void expand(self, const int32_t* successors, int32_t* plan) noexcept nogil
    cdef void write(self, int32_t* plan) noexcept nogil
    cdef int modes_of(self, int route, int32_t* modes) noexcept nogil
    cdef void reorder(self, int route, const int32_t* modes) noexcept nogil
    cdef void cut(self, int32_t first, int size) noexcept nogil
    cdef void insert(self, int32_t visit, int32_t after) noexcept nogil
    cdef int32_t insert_unloading(self, int32_t after) noexcept nogil
    cdef void retype(self, int route, int32_t type) noexcept nogil
    cdef bint settle_edits(self) noexcept nogil
    cdef void leave_out(self, int32_t visit) noexcept nogil
    cdef void retype_spare(self, int32_t type) noexcept nogil
    cdef void drop_empty_trips(self) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void undo(self) noexcept nogil


cdef inline rm_node* node_at(LinkedSolution solution, int32_t id) noexcept nogil:
    return rm_node_at(solution.nodes, id)


cdef inline bint has_changed(LinkedSolution solution, int route) noexcept nogil:
    return solution.route_editions[route] == solution.edition


cdef inline int32_t serving(LinkedSolution solution, int32_t task, int day) noexcept nogil:
    """A task's visit on a day. Its route is NOWHERE if there is none."""
    return solution.servings[day * solution.instance.n_tasks + task] if is_periodic(solution.instance) else task


cdef inline int64_t border_with(LinkedSolution solution, const rm_visit* visit, int route) noexcept nogil:
    """What a visit adds to the border if it is in this route. Only for a problem with districts."""
    cdef const rm_instance* instance = solution.instance
    cdef int64_t index, border = 0
    cdef int day, other
    for day in range(instance.n_days):
        for index in range(instance.first_contacts[visit.task], instance.first_contacts[visit.task + 1]):
            other = node_at(solution, serving(solution, instance.contacts[index].task, day)).route
            border += (other != NOWHERE and other != route) * (1 + (day != visit.day)) * instance.contacts[index].price
    return border


cdef inline bint may_open(LinkedSolution solution, int day) noexcept nogil:
    return solution.used[day] < solution.most


cdef inline bint has_vehicle(LinkedSolution solution, int day, int type) noexcept nogil:
    """Whether one of this type is left. If may_open(), one of some type is."""
    return solution.used_of_type[day * solution.instance.n_types + type] < solution.instance.types[type].count


cdef inline int size_of(LinkedSolution solution, int route) noexcept nogil:
    return solution.routes[route].segment.size


cdef inline bint is_unloading(LinkedSolution solution, int32_t id) noexcept nogil:
    return solution.instance.n_visits <= id < solution.first_depot


cdef inline bint can_unload(LinkedSolution solution) noexcept nogil:
    """Whether a node is left for another unloading."""
    return solution.next_unloading < solution.first_depot
