"""Annealing with moves of long stretches, which cutting and inserting a few tasks cannot make."""

cimport cython
from libc.math cimport log
from libc.stdint cimport INT32_MAX, int64_t

from routingmo._kernels.core.control cimport rm_below, rm_uniform
from routingmo._kernels.core.instance cimport Instance, apart_from, is_site, rm_instance, rm_task, task_of
from routingmo._kernels.route.moves cimport Move, Stretch, apply, can_exchange, predict, price_exchange, price_reversal
from routingmo._kernels.graph.neighbours cimport near
from routingmo._kernels.route.objectives cimport Summary
from routingmo._kernels.route.penalties cimport Burden, add_route, rise
from routingmo._kernels.route.array_solution cimport Visit, first_task, last_depot

cdef enum:
    NEIGHBOURS_TRIED = 12
    # For each task. Long routes need more.
    FEWEST_TRIALS = 8
    MOST_TRIALS = 48
    USUAL_ROUTE = 50  # tasks
    MOST_BOLDNESS = 4
    MOST_OVERDRAWN = 4_000_000  # by moves that improve, which on routes of thousands would never end
    SAMPLES = 4  # tasks of a stretch that tell whether its scatter is worth adding up


@cython.final
cdef class Stretcher:
    def __init__(self, Instance instance, Neighbours neighbours, Halt halt, bint keep_vehicles):
        self.routes, self.neighbours, self.keep_vehicles = Routes(instance, True), neighbours, keep_vehicles
        self.halt = halt
        self.centres = <int32_t*>self.routes.memory.take(instance.n_visits + 1, sizeof(int32_t))

    cdef int stir(
        self, int32_t* plan, const Prices* prices, int most_routes, double temperature, rm_random* random
    ) except -1 nogil:
        """Try some moves for each task, in place, and count those made. The caller sets the centres.

        Making a move takes time in proportion to its routes, so the tasks rewritten are rationed like the trials.
        """
        cdef Move move
        cdef int n = self.routes.instance.n_visits, made = 0
        self.routes.read(plan)
        # Which long route serves which part of town is settled behind higher barriers than the order of tasks is.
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
            change = energy_change(self.routes, &move, prices)
            if prices.scatter and move.one.first.route != move.other.first.route:
                change += prices.scatter * scatter_change(self, &move, (threshold - change) / prices.scatter)
            if change < 0 or (change < threshold and ration > 0):
                ration -= self.routes.routes[move.one.first.route].summary.size
                ration -= self.routes.routes[move.other.first.route].summary.size
                if not self.routes.routes[move.other.first.route].summary.size:
                    self.centres[move.other.first.route] = middle_of(self.routes, move.one)
                apply(self.routes, &move)
                made, threshold = made + 1, -temperature * log(rm_uniform(random))
        self.routes.write(plan)
        return made


cdef inline const rm_task* task_beside(Routes routes, const Visit* visit) noexcept nogil:
    """Its own, or for an unloading the one before."""
    return task_of(routes.instance, (visit - is_site(routes.instance, visit.mode)).mode)


cdef inline Visit* gap_near(Stretcher self, const Visit* visit, rm_random* random) noexcept nogil:
    """A gap is named by the visit after it. This one is beside a task that is near `visit`."""
    cdef int reach = min(self.neighbours.count, NEIGHBOURS_TRIED), draw = rm_below(random, 2 * reach)
    cdef const rm_task* task = task_beside(self.routes, visit)
    cdef Visit** on_its_day = self.routes.visit_of + task.day * self.routes.instance.n_owners
    cdef Visit* other = on_its_day[near(self.neighbours, task.owner)[draw >> 1]]
    return (other if other else on_its_day[task.owner]) + (draw & 1)


cdef bint open_route(Routes routes, Stretch tail, int most_routes, Move* move, rm_random* random) noexcept nogil:
    """Price making a route of a tail, at any depot. If it is a whole route, that moves it there."""
    cdef const Summary* route
    cdef const Summary* old = &routes.routes[tail.first.route].summary
    cdef int depot = rm_below(random, routes.instance.n_depots) if routes.instance.n_depots > 1 else 0
    cdef int index, used = 0, used_there = 0, room_there = routes.instance.depot_fleets[depot]
    for index in range(routes.count if routes.used >= min(most_routes, room_there) else 0):
        route = &routes.routes[index].summary
        if route.size and route.day == old.day and (route != old or tail.stop - tail.first < old.size):
            used, used_there = used + 1, used_there + (route.depot == depot)
    if used >= most_routes or used_there >= room_there:
        return False
    routes.move_spare(depot)
    cdef Visit* empty = first_task(routes, routes.spare)
    price_exchange(routes.instance, tail, Stretch(empty, empty), move)
    return tail.first != tail.stop


cdef inline Stretch between(Visit* one, Visit* other) noexcept nogil:
    return Stretch(one, other) if one < other else Stretch(other, one)


cdef inline bint propose(Stretcher self, Move* move, int most_routes, rm_random* random) noexcept nogil:
    """Price a random move that joins two near places."""
    cdef int slots = self.routes.instance.n_days * self.routes.instance.n_owners
    cdef int draw = rm_below(random, 2 * slots), kind = rm_below(random, 16)
    cdef Visit* visit = self.routes.visit_of[draw >> 1]
    if not visit:
        return False
    cdef Visit* here = visit + (draw & 1)
    cdef Visit* there = gap_near(self, visit, random)
    cdef Stretch tail = Stretch(here, last_depot(self.routes, here.route))
    if kind == 0:
        return not self.keep_vehicles and open_route(self.routes, tail, most_routes, move, random)
    if kind >= 8:
        return propose_crossing(self, visit, here, there, move, random)
    if here.route == there.route:
        if here != there:
            price_reversal(self.routes.instance, between(here, there), move)
        return here != there
    if kind & 1:
        return exchange(self, tail, Stretch(there, last_depot(self.routes, there.route)), move)
    return exchange(self, tail, Stretch(first_task(self.routes, there.route), there), move)


cdef inline bint propose_crossing(
    Stretcher self, const Visit* visit, Visit* here, Visit* there, Move* move, rm_random* random
) noexcept nogil:
    """Move a loop that starts and ends here, or swap two stretches that start near each other and end so."""
    cdef Visit* end = gap_near(self, visit, random)
    cdef int size = self.routes.routes[here.route].summary.size
    if end.route == here.route and rm_below(random, 2):
        return exchange(self, between(here, end), Stretch(there, there), move)
    visit = first_task(self.routes, here.route) + rm_below(random, size)
    end = gap_near(self, visit, random)
    return end.route == there.route and exchange(
        self, between(here, <Visit*>visit + rm_below(random, 2)), between(there, end), move
    )


cdef inline bint exchange(Stretcher self, Stretch one, Stretch other, Move* move) noexcept nogil:
    if not can_exchange(one, other) or (one.first == one.stop and other.first == other.stop):
        return False
    if self.keep_vehicles and one.first.route != other.first.route:
        return False
    price_exchange(self.routes.instance, one, other, move)
    return True


cdef inline double energy_change(Routes routes, const Move* move, const Prices* prices) noexcept nogil:
    cdef Summary one, other
    cdef Burden before = Burden(0, 0, 0, 0, 0), after = before
    predict(routes, move, &one, &other)
    add_route(&after, prices, &one, 1)
    add_route(&after, prices, &other, 1)
    add_route(&before, prices, &routes.routes[move.one.first.route].summary, 1)
    if move.one.first.route != move.other.first.route:
        add_route(&before, prices, &routes.routes[move.other.first.route].summary, 1)
    return rise(&before, &after, prices)


cdef inline int32_t middle_of(Routes routes, Stretch stretch) noexcept nogil:
    return task_beside(routes, stretch.first + (stretch.stop - stretch.first) // 2).owner


cdef double scatter_change(Stretcher self, const Move* move, double most) noexcept nogil:
    """Of a move between routes, with their centres fixed. Only an estimate if that is above `most`."""
    cdef int32_t one = self.centres[move.one.first.route], other = self.centres[move.other.first.route]
    if not self.routes.routes[move.other.first.route].summary.size:
        other = middle_of(self.routes, move.one)
    cdef double change = shift(self, move.one, one, other, SAMPLES) + shift(self, move.other, other, one, SAMPLES)
    if change < most:
        change = shift(self, move.one, one, other, INT32_MAX) + shift(self, move.other, other, one, INT32_MAX)
    return change


cdef double shift(Stretcher self, Stretch stretch, int32_t old, int32_t new, int64_t samples) noexcept nogil:
    """The change in scatter when a stretch gets another centre, from at most so many of its tasks."""
    cdef const rm_instance* instance = self.routes.instance
    cdef int64_t sample, change = 0, size = stretch.stop - stretch.first
    cdef int32_t owner
    samples = min(samples, size)
    for sample in range(samples):
        owner = task_beside(self.routes, stretch.first + (2 * sample + 1) * size // (2 * samples)).owner
        change += apart_from(instance, new)[owner] - apart_from(instance, old)[owner]
    return <double>change * size / samples if samples else 0
