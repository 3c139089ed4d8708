"""Annealing with moves of long spans, which cutting and inserting a few visits cannot make."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport INT32_MAX, int64_t, uint64_t

from routingmo._kernels.core.control cimport rm_below, rm_uniform
from routingmo._kernels.core.instance cimport (
    Instance, apart_from, has_districts, has_sites, is_rich, is_site, rm_instance, rm_visit, visit_of,
)
from routingmo._kernels.graph.neighbours cimport near
from routingmo._kernels.route.array_solution cimport Span, Stop, first_stop, route_end, route_of, size_of
from routingmo._kernels.route.border cimport border_change
from routingmo._kernels.route.moves cimport (
    Move, apply, can_exchange, is_between_routes, predict, price_exchange, price_reversal, rewrite,
)
from routingmo._kernels.route.objectives cimport Route, settle, summarise
from routingmo._kernels.route.penalties cimport CostTerms, add_route, hard_limits, no_terms, rise
from routingmo._kernels.route.scheduler cimport Timetable
from routingmo._kernels.route.succession cimport successions_gained
from routingmo._kernels.route.unloading cimport drop_empty_trips


cdef enum MoveKind:
    NEW_ROUTE  # a route's tail becomes a route of its own
    TAIL_FOR_TAIL  # 2-opt* between two routes, and 2-opt within one
    TAIL_FOR_HEAD  # 2-opt, between two routes or within one
    CROSS_EXCHANGE  # two spans change places, or a loop moves


cdef enum:
    # How often each kind is drawn, in proportion.
    NEW_ROUTE_WEIGHT = 1
    TAIL_FOR_TAIL_WEIGHT = 4
    TAIL_FOR_HEAD_WEIGHT = 3
    CROSS_EXCHANGE_WEIGHT = 8

    NEIGHBOURS_TRIED = 12  # a move joins a stop to one of this many near ones
    FEWEST_TRIALS = 8  # for each visit in a round; it is the mean size of a route between these two
    MOST_TRIALS = 48
    USUAL_ROUTE = 50  # visits; a round on longer routes is hotter in proportion
    MOST_BOLDNESS = 4  # and at most so many times
    MOST_OVERDRAWN = 4_000_000  # stops that improving moves may rewrite beyond a round's ration
    SAMPLES = 4  # visits of a span that tell whether its scatter is worth adding up
    MOST_CROSSING = 40  # stops that may pass between two districts at once, unless a route gives up all it has
    # In a rich problem a move is priced by scheduling its routes.
    WALKS_A_VISIT = 100  # the stops that a round may schedule
    RELIEF = 20  # temperatures by which a move may add driving and still be scheduled

cdef double HEAT_FOR_A_REWARD = 0.03  # enough to make the moves that change nothing


@cython.final
cdef class SegmentSearch:
    def __init__(self, Instance instance, Neighbours neighbours, Halt halt, bint keep_vehicles):
        self.solution, self.neighbours = ArraySolution(instance, True), neighbours
        self.halt, self.keep_vehicles, self.most_trials = halt, keep_vehicles, MOST_TRIALS
        self.charges = <double*>self.solution.memory.take(instance.n_served + 1, sizeof(double))
        self.centres = <int32_t*>self.solution.memory.take(instance.n_served + 1, sizeof(int32_t))

    def follow_streets(
        self, int32_t[::1] plan, const int32_t[::1] streets, double reward, int64_t longest, uint64_t seed
    ):
        """A round within all limits, with a reward for each visit that follows one of the same street."""
        cdef Penalties penalties = hard_limits()
        cdef rm_random random = rm_random(seed)
        self.streets, self.reward, penalties.high = &streets[0], reward, longest
        with nogil:
            self.run(&plan[0], &penalties, self.solution.instance.fleet, HEAT_FOR_A_REWARD * reward, &random)
        self.streets = NULL

    cdef int run(
        self, int32_t* plan, const Penalties* penalties, int most_routes, double temperature, rm_random* random
    ) except -1 nogil:
        """Try some moves for each visit, in place, and count those made. The caller sets the centres.

        Making a move takes time in proportion to its routes, so the stops rewritten are rationed like the trials.
        """
        cdef Move move
        cdef int n = self.solution.instance.n_served, made = 0, one, other
        self.solution.read(plan)
        if not self.solution.used:
            return 0
        self.walks, self.most_relief = <long>WALKS_A_VISIT * n, RELIEF * temperature
        for one in range(self.solution.count):
            note_charge(self, one, penalties)
        # Which long route serves which part of town is settled behind higher barriers than the order of visits is.
        cdef double boldness = min(max(<double>n / self.solution.used / USUAL_ROUTE, 1), MOST_BOLDNESS)
        temperature *= boldness
        cdef double threshold = -temperature * log(rm_uniform(random)), change, reward
        cdef long trials = <long>n * min(max(n // self.solution.used, FEWEST_TRIALS), self.most_trials)
        cdef long ration = <long>(boldness * (trials * 2 // 3))
        for _ in range(trials):
            if ration < -MOST_OVERDRAWN or self.walks < 0 or self.halt.flag:
                break
            if not propose(self, &move, most_routes, random):
                continue
            reward = self.reward * successions_gained(&move, self.streets) if self.streets else 0
            change = penalised_change(self, &move, penalties, threshold + reward) - reward
            if change < 0 or (change < threshold and ration > 0):
                one, other = move.one.place.first.route, move.other.place.first.route
                ration -= size_of(self.solution, one) + size_of(self.solution, other)
                self.centres[other] = centre_after(self, &move)
                apply(self.solution, &move)
                note_charge(self, one, penalties)
                note_charge(self, other, penalties)
                note_charge(self, self.solution.spare, penalties)
                made, threshold = made + 1, -temperature * log(rm_uniform(random))
        self.solution.write(plan)
        return made


cdef inline MoveKind draw_kind(rm_random* random) noexcept nogil:
    cdef int draw = rm_below(
        random, NEW_ROUTE_WEIGHT + TAIL_FOR_TAIL_WEIGHT + TAIL_FOR_HEAD_WEIGHT + CROSS_EXCHANGE_WEIGHT
    )
    if draw < NEW_ROUTE_WEIGHT:
        return NEW_ROUTE
    if draw < NEW_ROUTE_WEIGHT + TAIL_FOR_TAIL_WEIGHT:
        return TAIL_FOR_TAIL
    return TAIL_FOR_HEAD if draw < NEW_ROUTE_WEIGHT + TAIL_FOR_TAIL_WEIGHT + TAIL_FOR_HEAD_WEIGHT else CROSS_EXCHANGE


cdef inline bint propose(SegmentSearch self, Move* move, int most_routes, rm_random* random) noexcept nogil:
    """Price a random move that joins two near places. False if the one drawn cannot be made."""
    cdef int gap = rm_below(random, 2 * self.solution.instance.n_days * self.solution.instance.n_tasks)
    cdef MoveKind kind = draw_kind(random)
    cdef Stop* stop = self.solution.stop_of[gap // 2]
    if not stop:
        return False
    cdef Stop* here = stop + gap % 2
    cdef Stop* there = gap_near(self, stop, random)
    cdef Span tail = Span(here, route_end(self.solution, here.route))
    if kind == NEW_ROUTE:
        if not self.may_cross:
            tail.first = first_stop(self.solution, here.route)
        return not self.keep_vehicles and new_route(self.solution, tail, most_routes, move, random)
    if kind == CROSS_EXCHANGE:
        return cross_exchange(self, stop, here, there, move, random)
    if here.route == there.route:
        if here != there:
            price_reversal(self.solution.instance, between(here, there), move)
        return here != there
    if kind == TAIL_FOR_TAIL:
        return exchange(self, tail, Span(there, route_end(self.solution, there.route)), move)
    return exchange(self, tail, Span(first_stop(self.solution, there.route), there), move)


cdef bint new_route(ArraySolution solution, Span tail, int most_routes, Move* move, rm_random* random) noexcept nogil:
    """Price making a route of a tail, with any type of vehicle. If it is a whole route, that changes its type."""
    cdef const Route* route
    cdef const Route* old = route_of(solution, tail.first)
    cdef int type = rm_below(random, solution.instance.n_types) if solution.instance.n_types > 1 else 0
    cdef int index, used = 0, of_type = 0, most_of_type = solution.instance.types[type].count
    cdef bint is_whole = tail.end - tail.first == old.segment.size
    for index in range(solution.count if solution.used >= min(most_routes, most_of_type) else 0):
        route = &solution.routes[index].values
        if route.segment.size and route.day == old.day and not (route == old and is_whole):
            used, of_type = used + 1, of_type + (route.type == type)
    if used >= most_routes or of_type >= most_of_type:
        return False
    solution.retype_spare(type)
    cdef Stop* empty = first_stop(solution, solution.spare)
    price_exchange(solution.instance, tail, Span(empty, empty), move)
    return tail.first != tail.end


cdef inline bint cross_exchange(
    SegmentSearch self, const Stop* stop, Stop* here, Stop* there, Move* move, rm_random* random
) noexcept nogil:
    """Move a loop that starts and ends here, or swap two spans that start near each other and end so."""
    cdef Stop* end = gap_near(self, stop, random)
    if end.route == here.route and rm_below(random, 2):
        return exchange(self, between(here, end), Span(there, there), move)
    stop = first_stop(self.solution, here.route) + rm_below(random, size_of(self.solution, here.route))
    end = gap_near(self, stop, random)
    return end.route == there.route and exchange(
        self, between(here, <Stop*>stop + rm_below(random, 2)), between(there, end), move
    )


cdef inline bint exchange(SegmentSearch self, Span one, Span other, Move* move) noexcept nogil:
    if not can_exchange(one, other) or (one.first == one.end and other.first == other.end):
        return False
    if (self.keep_vehicles or not self.may_cross) and one.first.route != other.first.route:
        return False
    price_exchange(self.solution.instance, one, other, move)
    return True


cdef inline const rm_visit* visit_at(ArraySolution solution, const Stop* stop) noexcept nogil:
    """Its own, or for an unloading the one before."""
    return visit_of(solution.instance, (stop - is_site(solution.instance, stop.mode)).mode)


cdef inline Stop* gap_near(SegmentSearch self, const Stop* stop, rm_random* random) noexcept nogil:
    """A gap is named by the stop after it. This one is on either side of a visit that is near `stop`."""
    cdef unsigned int gap = rm_below(random, 2 * min(self.neighbours.count, NEIGHBOURS_TRIED))
    cdef const rm_visit* visit = visit_at(self.solution, stop)
    cdef Stop** on_its_day = self.solution.stop_of + visit.day * self.solution.instance.n_tasks
    cdef Stop* other = on_its_day[near(self.neighbours, visit.task)[gap // 2]]
    return (other if other else on_its_day[visit.task]) + gap % 2


cdef inline Span between(Stop* one, Stop* other) noexcept nogil:
    return Span(one, other) if one < other else Span(other, one)


cdef inline int length_of(Span span) noexcept nogil:
    return span.end - span.first


cdef void schedule_route(SegmentSearch self, Route* route, int size) noexcept nogil:
    """Give a rich route the exact values of the modes in the solution's scratch."""
    cdef const rm_instance* instance = self.solution.instance
    cdef Timetable timetable
    size = drop_empty_trips(instance, self.solution.scratch, size)
    self.solution.directions.choose_on_time(route.type, self.solution.scratch, size, &timetable)
    if has_sites(instance):  # whole trips may have come from a vehicle of another size
        route.segment.overload = summarise(instance, route.type, self.solution.scratch, size).segment.overload
    settle(route, &timetable)
    self.walks -= size


cdef inline bint empties_a_route(SegmentSearch self, const Move* move) noexcept nogil:
    cdef Span place = move.one.place
    cdef bint is_whole = place.end - place.first == size_of(self.solution, place.first.route)
    return is_whole and move.one.filling.first == move.one.filling.end


cdef inline bint is_promising(
    SegmentSearch self, const Move* move, const Route* one, const Route* other, const Penalties* penalties, double most
) noexcept nogil:
    """Whether a move in a rich plan is worth scheduling, by its driving and its overload."""
    cdef int64_t overload = one.segment.overload - route_of(self.solution, move.one.place.first).segment.overload
    cdef double change = move.change
    if is_between_routes(move):
        overload += other.segment.overload - route_of(self.solution, move.other.place.first).segment.overload
    if empties_a_route(self, move):  # which saves a vehicle, or changes its type
        change = min(change, 0)
    return change + penalties.load * max(overload, <int64_t>0) < most


cdef inline void note_charge(SegmentSearch self, int route, const Penalties* penalties) noexcept nogil:
    cdef CostTerms terms = no_terms()
    cdef int position
    if is_rich(self.solution.instance):
        for position in range(size_of(self.solution, route)):
            self.solution.scratch[position] = first_stop(self.solution, route)[position].mode
        schedule_route(self, &self.solution.routes[route].values, size_of(self.solution, route))
    add_route(&terms, self.solution.instance, penalties, &self.solution.routes[route].values, 1)
    terms.cost = 0
    self.charges[route] = rise(no_terms(), terms, penalties)


cdef inline double penalised_change(
    SegmentSearch self, const Move* move, const Penalties* penalties, double threshold
) noexcept nogil:
    """In cost and penalties together. Where that is above `threshold`, it may be infinite."""
    cdef const rm_instance* instance = self.solution.instance
    cdef bint changes_scatter = penalties.scatter and is_between_routes(move)
    cdef double most_relief = self.charges[move.one.place.first.route] + self.charges[move.other.place.first.route]
    if is_rich(instance):
        most_relief = min(most_relief, self.most_relief)
    cdef bint may_gain_more = changes_scatter or (is_rich(instance) and empties_a_route(self, move))
    if not may_gain_more and move.change - most_relief >= threshold:
        return INFINITY
    cdef double border = 0
    if has_districts(instance) and is_between_routes(move):
        if length_of(move.one.place) + length_of(move.other.place) > MOST_CROSSING and not empties_a_route(self, move):
            return INFINITY
        border = border_change(self.solution, move.one.place, move.other.place)
        if not may_gain_more and move.change + border - most_relief >= threshold:
            return INFINITY
    cdef Route one, other
    cdef int32_t* modes = self.solution.scratch
    cdef CostTerms before = no_terms(), after = no_terms()
    add_route(&before, instance, penalties, route_of(self.solution, move.one.place.first), 1)
    if is_between_routes(move):
        add_route(&before, instance, penalties, route_of(self.solution, move.other.place.first), 1)
    predict(self.solution, move, &one, &other)
    if is_rich(instance):
        if not is_promising(self, move, &one, &other, penalties, threshold + most_relief):
            return INFINITY
        schedule_route(self, &one, rewrite(self.solution, move.one.place.first.route, move, modes))
        if is_between_routes(move):
            schedule_route(self, &other, rewrite(self.solution, move.other.place.first.route, move, modes))
    add_route(&after, instance, penalties, &one, 1)
    add_route(&after, instance, penalties, &other, 1)
    cdef double change = rise(before, after, penalties) + border
    if changes_scatter:
        change += penalties.scatter * scatter_change(self, move, (threshold - change) / penalties.scatter)
    return change


cdef inline int32_t centre_after(SegmentSearch self, const Move* move) noexcept nogil:
    """Of the move's second route. A new one is centred on the middle of its stops."""
    cdef Span filling = move.other.filling
    if size_of(self.solution, move.other.place.first.route):
        return self.centres[move.other.place.first.route]
    return visit_at(self.solution, filling.first + (filling.end - filling.first) // 2).task


cdef double scatter_change(SegmentSearch self, const Move* move, double most) noexcept nogil:
    """Of a move between routes, with their centres fixed. Only an estimate if that is above `most`."""
    cdef int32_t one = self.centres[move.one.place.first.route], other = centre_after(self, move)
    cdef double change = recentred(self, move.one.place, one, other, SAMPLES)
    change += recentred(self, move.other.place, other, one, SAMPLES)
    if change < most:
        change = recentred(self, move.one.place, one, other, INT32_MAX)
        change += recentred(self, move.other.place, other, one, INT32_MAX)
    return change


cdef double recentred(SegmentSearch self, Span span, int32_t old, int32_t new, int64_t samples) noexcept nogil:
    """The change in scatter when a span gets another centre, from at most so many of its visits."""
    cdef const rm_instance* instance = self.solution.instance
    cdef int64_t sample, change = 0, size = span.end - span.first
    cdef int32_t task
    samples = min(samples, size)
    for sample in range(samples):
        task = visit_at(self.solution, span.first + (2 * sample + 1) * size // (2 * samples)).task
        change += apart_from(instance, new)[task] - apart_from(instance, old)[task]
    return <double>change * size / samples if samples else 0
