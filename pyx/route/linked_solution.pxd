cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from routingmo._kernels.core.instance cimport RM_MAX_DAYS, Instance, is_periodic, rm_instance
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.route.directions cimport Directions
from routingmo._kernels.route.objectives cimport Route


cdef extern from "labels.h" nogil:
    ctypedef struct rm_label:
        int32_t entry, exit, ahead, behind

    ctypedef struct rm_node:
        int32_t previous, next, route, step, id, modes, trip
        uint32_t edition
        rm_label* labels

    ctypedef struct rm_nodes:
        char* first
        int shift

    rm_node* rm_node_at(rm_nodes nodes, int32_t id)
    int rm_label_ahead(const rm_instance* instance, const rm_node* before, rm_node* node)
    int rm_label_behind(const rm_instance* instance, rm_node* node, const rm_node* after)
    int rm_price_gaps(
        const rm_instance* instance, rm_nodes nodes, const rm_node* visit, const int32_t* gaps, int count,
        int32_t* changes,
    )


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
    # in a route. Unloadings come only from read(); edits leave them where they are, or drop them.
    cdef Memory memory
    cdef Instance compiled
    cdef const rm_instance* instance
    cdef Directions directions
    cdef rm_nodes nodes
    cdef int32_t first_depot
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
    cdef SavedRoom* saved_rooms  # one for each change
    cdef int n_saved_nodes, n_saved_routes, n_saved_rooms, saved_spare

    cdef void read(self, const int32_t* plan, int most_routes) noexcept nogil
    cdef void snapshot(self, int32_t* successors) noexcept nogil
    cdef void expand(self, const int32_t* successors, int32_t* plan) noexcept nogil
    cdef void write(self, int32_t* plan) noexcept nogil
    cdef int modes_of(self, int route, int32_t* modes) noexcept nogil
    cdef void reorder(self, int route, const int32_t* modes) noexcept nogil
    cdef void cut(self, int32_t first, int size) noexcept nogil
    cdef void insert(self, int32_t visit, int32_t after) noexcept nogil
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


cdef inline bint may_open(LinkedSolution solution, int day) noexcept nogil:
    return solution.used[day] < solution.most


cdef inline bint has_vehicle(LinkedSolution solution, int day, int type) noexcept nogil:
    """Whether one of this type is left. If may_open(), one of some type is."""
    return solution.used_of_type[day * solution.instance.n_types + type] < solution.instance.types[type].count


cdef inline int size_of(LinkedSolution solution, int route) noexcept nogil:
    return solution.routes[route].segment.size


cdef inline bint is_unloading(LinkedSolution solution, int32_t id) noexcept nogil:
    return solution.instance.n_visits <= id < solution.first_depot
