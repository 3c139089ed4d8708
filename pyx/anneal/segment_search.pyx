"""Annealing with moves of long segments, which cutting and inserting a few visits cannot make."""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT32_MAX, int64_t

from routingmo._kernels.core.control cimport rm_below, rm_uniform
from routingmo._kernels.core.instance cimport Instance, apart_from, is_site, rm_instance, rm_visit, visit_of
from routingmo._kernels.route.moves cimport Move, Span, apply, can_exchange, predict, price_exchange, price_reversal
from routingmo._kernels.graph.neighbours cimport near
from routingmo._kernels.route.objectives cimport Summary
from routingmo._kernels.route.penalties cimport CostTerms, add_route, rise
from routingmo._kernels.route.array_solution cimport Stop, first_visit, last_depot

cdef enum:
    NEIGHBOURS_TRIED = 12
    # For each visit. Long routes need more.
    FEWEST_TRIALS = 8
    MOST_TRIALS = 48
    USUAL_ROUTE = 50  # visits
    MOST_BOLDNESS = 4
    MOST_OVERDRAWN = 4_000_000  # by moves that improve, which on routes of thousands would never end
    SAMPLES = 4  # visits of a segment that tell whether its scatter is worth adding up


@cython.final
cdef class SegmentSearch:
    def __init__(self, Instance instance, Neighbours neighbours, Halt halt, bint keep_vehicles):
        self.routes, self.neighbours, self.keep_vehicles = ArraySolution(instance, True), neighbours, keep_vehicles
        self.halt = halt
        self.centres = <int32_t*>self.routes.memory.take(instance.n_served + 1, sizeof(int32_t))

    cdef int run(
        self, int32_t* plan, const Penalties* penalties, int most_routes, double temperature, rm_random* random
    ) except -1 nogil:
        """Try some moves for each visit, in place, and count those made. The caller sets the centres.

        Making a move takes time in proportion to its routes, so the visits rewritten are rationed like the trials.
        """
        cdef Move move
        cdef int n = self.routes.instance.n_served, made = 0
        self.routes.read(plan)
        # Which long route serves which part of town is settled behind higher barriers than the order of visits is.
        cdef double boldness = min(max(<double>n / self.routes.used / USUAL_ROUTE, 1), MOST_BOLDNESS)
        temperature *= boldness
        cdef double threshold = -temperature * log(rm_uniform(random)), change
        cdef long trials = <long>n * min(max(n // self.routes.used, FEWEST_TRIALS), MOST_TRIALS)
        cdef long ration = <long>(boldness * (trials * 2 // 3))
        for _ in range(trials):
            if ration < -MOST_OVERDRAWN or self.halt.flag:  # in a city this takes seconds
                break
            if not propose(self, &move, most_routes, random):
                continue
            change = energy_change(self.routes, &move, penalties)
            if penalties.scatter and move.one.first.route != move.other.first.route:
                change += penalties.scatter * scatter_change(self, &move, (threshold - change) / penalties.scatter)
            if change < 0 or (change < threshold and ration > 0):
                ration -= self.routes.routes[move.one.first.route].summary.size
                ration -= self.routes.routes[move.other.first.route].summary.size
                if not self.routes.routes[move.other.first.route].summary.size:
                    self.centres[move.other.first.route] = middle_of(self.routes, move.one)
                apply(self.routes, &move)
                made, threshold = made + 1, -temperature * log(rm_uniform(random))
        self.routes.write(plan)
        return made


cdef inline const rm_visit* visit_beside(ArraySolution routes, const Stop* stop) noexcept nogil:
    """Its own, or for an unloading the one before."""
    return visit_of(routes.instance, (stop - is_site(routes.instance, stop.mode)).mode)


cdef inline Stop* gap_near(SegmentSearch self, const Stop* stop, rm_random* random) noexcept nogil:
    """A gap is named by the stop after it. This one is beside a visit that is near `stop`."""
    cdef int reach = min(self.neighbours.count, NEIGHBOURS_TRIED), draw = rm_below(random, 2 * reach)
    cdef const rm_visit* visit = visit_beside(self.routes, stop)
    cdef Stop** on_its_day = self.routes.stop_of + visit.day * self.routes.instance.n_tasks
    cdef Stop* other = on_its_day[near(self.neighbours, visit.task)[draw >> 1]]
    return (other if other else on_its_day[visit.task]) + (draw & 1)


cdef bint open_route(ArraySolution routes, Span tail, int most_routes, Move* move, rm_random* random) noexcept nogil:
    """Price making a route of a tail, at any depot. If it is a whole route, that moves it there."""
    cdef const Summary* route
    cdef const Summary* old = &routes.routes[tail.first.route].summary
    cdef int depot = rm_below(random, routes.instance.n_depots) if routes.instance.n_depots > 1 else 0
    cdef int index, used = 0, used_there = 0, room_there = routes.instance.depot_fleets[depot]
    for index in range(routes.count if routes.used >= min(most_routes, room_there) else 0):
        route = &routes.routes[index].summary
        if route.size and route.day == old.day and (route != old or tail.end - tail.first < old.size):
            used, used_there = used + 1, used_there + (route.depot == depot)
    if used >= most_routes or used_there >= room_there:
        return False
    routes.move_spare(depot)
    cdef Stop* empty = first_visit(routes, routes.spare)
    price_exchange(routes.instance, tail, Span(empty, empty), move)
    return tail.first != tail.end


cdef inline Span between(Stop* one, Stop* other) noexcept nogil:
    return Span(one, other) if one < other else Span(other, one)


cdef inline bint propose(SegmentSearch self, Move* move, int most_routes, rm_random* random) noexcept nogil:
    """Price a random move that joins two near places."""
    cdef int slots = self.routes.instance.n_days * self.routes.instance.n_tasks
    cdef int draw = rm_below(random, 2 * slots), kind = rm_below(random, 16)
    cdef Stop* stop = self.routes.stop_of[draw >> 1]
    if not stop:
        return False
    cdef Stop* here = stop + (draw & 1)
    cdef Stop* there = gap_near(self, stop, random)
    cdef Span tail = Span(here, last_depot(self.routes, here.route))
    if kind == 0:
        return not self.keep_vehicles and open_route(self.routes, tail, most_routes, move, random)
    if kind >= 8:
        return propose_crossing(self, stop, here, there, move, random)
    if here.route == there.route:
        if here != there:
            price_reversal(self.routes.instance, between(here, there), move)
        return here != there
    if kind & 1:
        return exchange(self, tail, Span(there, last_depot(self.routes, there.route)), move)
    return exchange(self, tail, Span(first_visit(self.routes, there.route), there), move)


cdef inline bint propose_crossing(
    SegmentSearch self, const Stop* stop, Stop* here, Stop* there, Move* move, rm_random* random
) noexcept nogil:
    """Move a loop that starts and ends here, or swap two segments that start near each other and end so."""
    cdef Stop* end = gap_near(self, stop, random)
    cdef int size = self.routes.routes[here.route].summary.size
    if end.route == here.route and rm_below(random, 2):
        return exchange(self, between(here, end), Span(there, there), move)
    stop = first_visit(self.routes, here.route) + rm_below(random, size)
    end = gap_near(self, stop, random)
    return end.route == there.route and exchange(
        self, between(here, <Stop*>stop + rm_below(random, 2)), between(there, end), move
    )


cdef inline bint exchange(SegmentSearch self, Span one, Span other, Move* move) noexcept nogil:
    if not can_exchange(one, other) or (one.first == one.end and other.first == other.end):
        return False
    if self.keep_vehicles and one.first.route != other.first.route:
        return False
    price_exchange(self.routes.instance, one, other, move)
    return True


cdef inline double energy_change(ArraySolution routes, const Move* move, const Penalties* penalties) noexcept nogil:
    cdef Summary one, other
    cdef CostTerms before = CostTerms(0, 0, 0, 0, 0), after = before
    predict(routes, move, &one, &other)
    add_route(&after, penalties, &one, 1)
    add_route(&after, penalties, &other, 1)
    add_route(&before, penalties, &routes.routes[move.one.first.route].summary, 1)
    if move.one.first.route != move.other.first.route:
        add_route(&before, penalties, &routes.routes[move.other.first.route].summary, 1)
    return rise(&before, &after, penalties)


cdef inline int32_t middle_of(ArraySolution routes, Span segment) noexcept nogil:
    return visit_beside(routes, segment.first + (segment.end - segment.first) // 2).task


cdef double scatter_change(SegmentSearch self, const Move* move, double most) noexcept nogil:
    """Of a move between routes, with their centres fixed. Only an estimate if that is above `most`."""
    cdef int32_t one = self.centres[move.one.first.route], other = self.centres[move.other.first.route]
    if not self.routes.routes[move.other.first.route].summary.size:
        other = middle_of(self.routes, move.one)
    cdef double change = shift(self, move.one, one, other, SAMPLES) + shift(self, move.other, other, one, SAMPLES)
    if change < most:
        change = shift(self, move.one, one, other, INT32_MAX) + shift(self, move.other, other, one, INT32_MAX)
    return change


cdef double shift(SegmentSearch self, Span segment, int32_t old, int32_t new, int64_t samples) noexcept nogil:
    """The change in scatter when a segment gets another centre, from at most so many of its visits."""
    cdef const rm_instance* instance = self.routes.instance
    cdef int64_t sample, change = 0, size = segment.end - segment.first
    cdef int32_t task
    samples = min(samples, size)
    for sample in range(samples):
        task = visit_beside(self.routes, segment.first + (2 * sample + 1) * size // (2 * samples)).task
        change += apart_from(instance, new)[task] - apart_from(instance, old)[task]
    return <double>change * size / samples if samples else 0
