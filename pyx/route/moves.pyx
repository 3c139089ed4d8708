"""Applying the moves that moves.pxd prices."""

from routingmo._kernels.core.instance cimport RM_CHECKED, Instance, has_sites, is_rich, rm_check
from routingmo._kernels.route.array_solution cimport Stop, first_stop, route_end
from routingmo._kernels.route.objectives cimport summarise


cdef int apply(ArraySolution solution, const Move* move) except -1 nogil:
    cdef int one = move.one.place.first.route, other = move.other.place.first.route
    cdef int32_t one_type = solution.routes[one].values.type, other_type = solution.routes[other].values.type
    cdef int32_t* one_modes = solution.scratch
    cdef int32_t* other_modes = solution.scratch + solution.instance.most_stops
    cdef int one_size = rewrite(solution, one, move, one_modes)
    cdef int other_size = rewrite(solution, other, move, other_modes) if other != one else 0
    if RM_CHECKED:
        check_prediction(solution, move, summarise(solution.instance, one_type, one_modes, one_size),
                         summarise(solution.instance, other_type, other_modes, other_size))
    solution.set_route(one, one_type, one_modes, one_size)
    if other != one:
        solution.set_route(other, other_type, other_modes, other_size)
    return solution.refresh()


cdef int rewrite(ArraySolution solution, int index, const Move* move, int32_t* modes) noexcept nogil:
    """Write a route's modes as they are after the move, and count them."""
    cdef const Replacement* in_order[2]
    cdef const Replacement* new
    cdef Stop* resume = first_stop(solution, index)
    cdef int step, size = 0
    cdef bint is_other_first = move.other.place.first < move.one.place.first
    in_order[is_other_first], in_order[not is_other_first] = &move.one, &move.other
    for step in range(1 if move.one.place.first == move.other.place.first else 2):
        new = in_order[step]
        if new.place.first.route == index:
            size += copy(Span(resume, new.place.first), False, modes + size)
            size += copy(new.filling, new.is_reversed, modes + size)
            resume = new.place.end
    return size + copy(Span(resume, route_end(solution, index)), False, modes + size)


cdef int copy(Span span, bint is_reversed, int32_t* modes) noexcept nogil:
    cdef int position, size = span.end - span.first
    rm_check(size >= 0, "a span ends after it starts")
    for position in range(size):
        modes[position] = span.first[size - 1 - position].back_mode if is_reversed else span.first[position].mode
    return size


cdef void check_prediction(ArraySolution solution, const Move* move, Route one, Route other) noexcept nogil:
    cdef Route predicted_one, predicted_other
    cdef int64_t makespan = max(one.segment.duration, other.segment.duration)
    cdef int index
    predict(solution, move, &predicted_one, &predicted_other)
    if is_rich(solution.instance) and has_sites(solution.instance):  # a span's own trips were weighed for its old type
        predicted_one.segment.overload, predicted_other.segment.overload = one.segment.overload, other.segment.overload
    rm_check(same(one.segment, predicted_one.segment), "a move changes its route as predicted")
    rm_check(same(other.segment, predicted_other.segment), "a move changes its other route as predicted")
    for index in range(solution.count):
        if index != move.one.place.first.route and index != move.other.place.first.route:
            makespan = max(makespan, solution.routes[index].values.segment.duration)
    rm_check(makespan == makespan_after(solution, move, &one, &other), "a move changes the makespan as predicted")


cdef bint same(Segment a, Segment b) noexcept nogil:
    cdef bint has_same_values = a.cost == b.cost and a.duration == b.duration and a.overload == b.overload
    return a.size == b.size and (has_same_values or not a.size)


def try_move(Instance instance, const int32_t[::1] plan, one, other=None):
    """Reverse a span, or exchange two, each given as (route, start, end) counted from 0.

    Returns the predicted change in cost, makespan and overload of its routes, and the new plan. None if they touch.
    """
    cdef ArraySolution solution = ArraySolution(instance, False)
    cdef Move move
    cdef Route one_after, other_after
    solution.read(&plan[0])
    if other is None:
        price_reversal(solution.instance, span_at(solution, one), &move)
    elif can_exchange(span_at(solution, one), span_at(solution, other)):
        price_exchange(solution.instance, span_at(solution, one), span_at(solution, other), &move)
    else:
        return None
    predict(solution, &move, &one_after, &other_after)
    makespan = makespan_after(solution, &move, &one_after, &other_after)
    apply(solution, &move)
    result = instance.blank_plans(1)[0]
    cdef int32_t[::1] out = result
    solution.write(&out[0])
    return move.change, makespan, one_after.segment.overload + other_after.segment.overload, result


cdef Span span_at(ArraySolution solution, where) except *:
    cdef int index, start, end
    index, start, end = where
    if not (0 <= index < solution.count and 0 <= start <= end <= solution.routes[index].values.segment.size):
        raise IndexError(f"no span {where}")
    return Span(first_stop(solution, index) + start, first_stop(solution, index) + end)
