"""Applying the moves that moves.pxd prices."""

from routingmo._kernels.instance cimport RM_CHECKED, Instance, rm_check
from routingmo._kernels.objectives cimport summarise
from routingmo._kernels.routes cimport first_task, last_depot


cdef int apply(Routes routes, const Move* move) except -1 nogil:
    cdef int one = move.one.first.route, other = move.other.first.route
    cdef int32_t* one_modes = routes.scratch
    cdef int32_t* other_modes = routes.scratch + routes.instance.n_visits
    cdef int one_size = rewrite(routes, one, move, one_modes)
    cdef int other_size = rewrite(routes, other, move, other_modes) if other != one else 0
    if RM_CHECKED:
        check_prediction(routes, move, summarise(routes.instance, one_modes, one_size),
                         summarise(routes.instance, other_modes, other_size))
    routes.set_route(one, one_modes, one_size)
    if other != one:
        routes.set_route(other, other_modes, other_size)
    return routes.refresh()


cdef int rewrite(Routes routes, int index, const Move* move, int32_t* modes) noexcept nogil:
    """Write a route's modes as they are after the move, and count them."""
    cdef Stretch[2] places = [move.one, move.other]
    cdef Stretch[2] fillings = [move.other, move.one]
    cdef bint[2] turned = [move.other_reversed, move.one_reversed]
    cdef int step, side, size = 0
    cdef int earlier = move.one.first.route == move.other.first.route and move.other.first < move.one.first
    cdef Visit* resume = first_task(routes, index)
    for step in range(1 if move.one.first == move.other.first else 2):
        side = step ^ earlier
        if places[side].first.route == index:
            size += copy(Stretch(resume, places[side].first), False, modes + size)
            size += copy(fillings[side], turned[side], modes + size)
            resume = places[side].stop
    return size + copy(Stretch(resume, last_depot(routes, index)), False, modes + size)


cdef int copy(Stretch stretch, bint turned, int32_t* modes) noexcept nogil:
    cdef int position, size = stretch.stop - stretch.first
    rm_check(size >= 0, "a stretch ends after it starts")
    for position in range(size):
        modes[position] = stretch.first[size - 1 - position].back_mode if turned else stretch.first[position].mode
    return size


cdef void check_prediction(Routes routes, const Move* move, Summary one, Summary other) noexcept nogil:
    cdef Summary predicted_one, predicted_other
    cdef int64_t makespan = max(one.duration, other.duration)
    cdef int index
    predict(routes, move, &predicted_one, &predicted_other)
    rm_check(same(&one, &predicted_one) and same(&other, &predicted_other), "a move changes routes as predicted")
    for index in range(routes.count):
        if index != move.one.first.route and index != move.other.first.route:
            makespan = max(makespan, routes.routes[index].summary.duration)
    rm_check(makespan == makespan_after(routes, move, &one, &other), "a move changes the makespan as predicted")


cdef bint same(const Summary* a, const Summary* b) noexcept nogil:
    return a.cost == b.cost and a.duration == b.duration and a.load == b.load and a.size == b.size


def try_move(Instance instance, const int32_t[::1] plan, one, other=None):
    """Reverse a stretch, or exchange two, each given as (route, start, stop) counted from 0.

    Returns the predicted change in cost, the predicted makespan and the new plan; None if the stretches touch.
    """
    cdef Routes routes = Routes(instance, False)
    cdef Move move
    cdef Summary one_after, other_after
    routes.read(&plan[0])
    if other is None:
        change = price_reversal(routes.instance, stretch_at(routes, one), &move)
    elif can_exchange(stretch_at(routes, one), stretch_at(routes, other)):
        change = price_exchange(routes.instance, stretch_at(routes, one), stretch_at(routes, other), &move)
    else:
        return None
    predict(routes, &move, &one_after, &other_after)
    makespan = makespan_after(routes, &move, &one_after, &other_after)
    apply(routes, &move)
    result = instance.blank_plans(1)[0]
    cdef int32_t[::1] out = result
    routes.write(&out[0])
    return change, makespan, result


cdef Stretch stretch_at(Routes routes, where) except *:
    cdef int index, start, stop
    index, start, stop = where
    if not (0 <= index < routes.count and 0 <= start <= stop <= routes.routes[index].summary.size):
        raise IndexError(f"no stretch {where}")
    return Stretch(first_task(routes, index) + start, first_task(routes, index) + stop)
