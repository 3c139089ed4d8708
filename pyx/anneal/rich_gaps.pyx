"""What it costs to insert a visit into the gaps of rich routes, by their time labels."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

from routingmo._kernels.anneal.offer cimport NO_UNLOADING, UNLOADING_AFTER, UNLOADING_FIRST, Unloading
from routingmo._kernels.core.control cimport rm_below
from routingmo._kernels.core.instance cimport (
    RM_FAR, apart_from, has_districts, has_sites, rm_instance, rm_visit, visit_of,
)
from routingmo._kernels.core.rich cimport Rich, distance_rate, rich_of, rm_rich_type, rm_service, rm_terms
from routingmo._kernels.route.labels cimport rm_label_ahead, rm_node, rm_price_pair
from routingmo._kernels.route.linked_solution cimport border_with, can_unload, node_at
from routingmo._kernels.route.objectives cimport Route, duration_of
from routingmo._kernels.route.penalties cimport limits_time, time_penalty
from routingmo._kernels.route.scheduler cimport window_at
from routingmo._kernels.route.segment cimport overload_of, room_of
from routingmo._kernels.route.time_labels cimport TimeLabel, timing_through
from routingmo._kernels.route.timing cimport Timing, finish_of, followed_by, held_until, stop_timing

cdef enum:
    BLINK_ONE_IN = 100  # gaps that would be the best so far is passed over


cdef struct Search:
    # For the best gap for one visit.
    const rm_instance* instance
    const Rich* rich
    const rm_visit* visit
    const rm_terms* terms
    const Penalties* penalties
    rm_node* node
    double reward  # for each unit of shortfall that is made up
    rm_random* random
    Offer best
    # The gap in hand:
    const rm_node* before
    const rm_node* after
    const Route* route
    const rm_rich_type* vehicle
    int64_t border  # that the visit adds in this route


cdef Offer best_rich_gap(
    LinkedSolution solution, int32_t id, const int32_t* gaps, const int32_t* changes, int count,
    const Penalties* penalties, double reward, rm_random* random,
) noexcept nogil:
    """`changes` has the driving that each gap adds."""
    cdef Search search
    search.instance, search.rich = solution.instance, rich_of(solution.instance)
    search.visit = &solution.instance.visits[id]
    search.terms, search.node = &search.rich.tasks[search.visit.task], node_at(solution, id)
    search.penalties, search.reward, search.random, search.best.charge = penalties, reward, random, INFINITY
    cdef bint may_unload = has_sites(search.instance) and can_unload(solution)
    cdef int index = rm_below(random, count)  # ties go to the first, so that is drawn
    search.route, search.border = NULL, 0
    for _ in range(count):
        index = index + 1 if index + 1 < count else 0
        search.before = node_at(solution, gaps[index])
        if has_districts(search.instance) and search.route != &solution.routes[search.before.route]:
            search.border = border_with(solution, search.visit, search.before.route)
        search.after, search.route = node_at(solution, search.before.next), &solution.routes[search.before.route]
        search.vehicle = &search.rich.types[search.route.type]
        try_alone(solution, &search, changes[index])
        if may_unload and may_need_unloading(solution, &search, changes[index]):
            if search.before.id < search.instance.n_visits:
                try_with_unloading(solution, &search, UNLOADING_FIRST)
            if search.after.id < search.instance.n_visits:
                try_with_unloading(solution, &search, UNLOADING_AFTER)
    search.best.charge -= search.visit.cost
    return search.best


cdef inline bint may_need_unloading(LinkedSolution solution, const Search* search, int32_t change) noexcept nogil:
    """For room, for a later release, or to turn round."""
    return (
        solution.rooms[search.before.trip] < search.visit.demand or search.rich.has_releases or change >= RM_FAR // 2
    )


cdef inline const rm_service* service_of(const Search* search, const rm_node* node) noexcept nogil:
    """Of the visit or an unloading, in the mode that it is reached in soonest."""
    cdef int side = 0
    while node.labels[side].ahead:
        side += 1
    cdef int64_t first_mode = search.visit.first_mode if node == search.node else search.instance.first_site
    return &search.vehicle.services[first_mode + side]


cdef inline double least_charge(const Search* search, int64_t driving, int64_t overload) noexcept nogil:
    """The terms that do not depend on the clock, for this much more driving and overload."""
    cdef const rm_rich_type* vehicle = search.vehicle
    cdef double charge = distance_rate(vehicle) * (driving + vehicle.services[search.visit.first_mode].cost)
    charge += search.penalties.load * overload + search.border
    if not vehicle.allowed[search.visit.task]:
        charge += search.penalties.warp * search.rich.misfit
    if not search.route.segment.size:
        return charge + vehicle.fixed
    if search.penalties.scatter:
        charge += search.penalties.scatter * apart_from(search.instance, search.route.centre)[search.visit.task]
    return charge


cdef inline bint is_hopeless(const Search* search, double charge) noexcept nogil:
    return charge >= search.best.charge and not search.penalties.low


cdef inline Timing through(const Search* search, Timing ahead, const rm_node* node, int64_t time) noexcept nogil:
    """On from `ahead` through a node that has its step, and takes this `time` beside its cost."""
    cdef const rm_service* service = service_of(search, node)
    cdef Timing own = stop_timing(window_at(search.rich, service, finish_of(ahead) + node.step), service.cost + time)
    return followed_by(ahead, node.step, own)


cdef inline Timing ahead_with(LinkedSolution solution, const Search* search, int64_t release) noexcept nogil:
    """From the depot to the gap, if the trip up to there had this release."""
    cdef const TimeLabel* label = &solution.times.labels[search.before.id]
    if release == max(label.release, later_release(solution, search)):
        return label.ahead
    return solution.times.ahead_if_released(search.before, release)


cdef inline int64_t later_release(LinkedSolution solution, const Search* search) noexcept nogil:
    """Of the trip's visits after the gap."""
    return solution.times.labels[search.after.id].later_release if search.after.id < search.instance.n_visits else 0


cdef inline void try_alone(LinkedSolution solution, Search* search, int32_t change) noexcept nogil:
    cdef int64_t room = solution.rooms[search.before.trip]
    cdef double charge = least_charge(search, change, overload_of(room - search.visit.demand) - overload_of(room))
    if is_hopeless(search, charge):
        return
    cdef const TimeLabel* label = &solution.times.labels[search.before.id]
    cdef Timing ahead = label.ahead
    if search.rich.has_releases:
        ahead = ahead_with(solution, search, max(label.release, later_release(solution, search), search.terms.release))
    rm_label_ahead(search.vehicle.roads, search.before, search.node)
    ahead = through(search, ahead, search.node, search.visit.time)
    consider(solution, search, charge, ahead, finish_of(ahead), change, change - search.node.step, NO_UNLOADING)


cdef void try_with_unloading(LinkedSolution solution, Search* search, Unloading side) noexcept nogil:
    cdef rm_node* site = node_at(solution, solution.next_unloading)
    cdef rm_node* one = site if side == UNLOADING_FIRST else search.node
    cdef rm_node* other = search.node if side == UNLOADING_FIRST else site
    cdef const TimeLabel* label = &solution.times.labels[search.before.id]
    cdef int64_t change = rm_price_pair(search.vehicle.roads, search.before, one, other, search.after)
    cdef int64_t unloading = visit_of(search.instance, search.instance.first_site).cost
    cdef int64_t room = solution.rooms[search.before.trip], early = label.load, late = search.visit.demand
    if side == UNLOADING_AFTER:
        early, late = early + late, 0
    cdef int64_t overload = overload_of(room_of(early, &search.instance.types[search.route.type]))
    overload += overload_of(room + label.load - late) - overload_of(room)
    cdef double charge = least_charge(search, change + unloading, overload)
    if is_hopeless(search, charge):
        return
    cdef int64_t done, release = later_release(solution, search)
    cdef Timing ahead
    if side == UNLOADING_FIRST:
        ahead = through(search, ahead_with(solution, search, label.release), site, 0)
        ahead = through(search, held_until(ahead, max(release, search.terms.release)), search.node, search.visit.time)
        done = finish_of(ahead)
    else:
        ahead = ahead_with(solution, search, max(label.release, search.terms.release))
        ahead = through(search, ahead, search.node, search.visit.time)
        done, ahead = finish_of(ahead), held_until(through(search, ahead, site, 0), release)
    consider(solution, search, charge, ahead, done, change + unloading, change - one.step - other.step, side)


cdef inline void consider(
    LinkedSolution solution, Search* search, double charge, Timing ahead, int64_t done, int64_t driving, int64_t onward,
    Unloading unloading,
) noexcept nogil:
    """Add the clock's terms, and keep the offer if it is the best.

    `ahead` leads through the new stops, the visit is `done` at a time, and the drive on is longer by `onward`.
    """
    cdef const Penalties* penalties = search.penalties
    cdef const TimeLabel* next = &solution.times.labels[search.after.id]
    cdef Timing old = timing_through(solution.times, search.before)
    cdef Timing new = followed_by(ahead, search.after.step + next.offset + onward, next.behind)
    cdef int64_t longer = new.duration - old.duration, duration = duration_of(search.route)
    charge += penalties.warp * (new.warp - old.warp) + search.vehicle.per_time * longer
    charge += penalties.latency * (search.terms.weight * (done - search.rich.day_start) + next.weight * longer)
    if limits_time(search.instance, penalties):
        charge += time_penalty(search.instance, search.route, duration, duration + longer, penalties, search.reward)
    if charge < search.best.charge and (search.best.charge == INFINITY or rm_below(search.random, BLINK_ONE_IN)):
        search.best = Offer(charge, search.before.id, driving, search.route.type, unloading)
