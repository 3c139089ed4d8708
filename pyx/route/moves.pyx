"""Applying the moves that moves.pxd penalties."""

from routingmo._kernels.core.instance cimport RM_CHECKED, Instance, rm_check
from routingmo._kernels.route.objectives cimport spill_of, summarise
from routingmo._kernels.route.array_solution cimport first_visit, last_depot


cdef enum:
    MOST_PIECES = 5


cdef struct Piece:
    Span segment
    bint turned


cdef int apply(ArraySolution routes, const Move* move) except -1 nogil:
    cdef int one = move.one.first.route, other = move.other.first.route
    cdef int32_t one_depot = routes.routes[one].summary.depot, other_depot = routes.routes[other].summary.depot
    cdef int32_t* one_modes = routes.scratch
    cdef int32_t* other_modes = routes.scratch + routes.instance.most_stops
    cdef int one_size = rewrite(routes, one, move, one_modes)
    cdef int other_size = rewrite(routes, other, move, other_modes) if other != one else 0
    if RM_CHECKED:
        check_prediction(routes, move, summarise(routes.instance, one_depot, one_modes, one_size),
                         summarise(routes.instance, other_depot, other_modes, other_size))
    routes.set_route(one, one_depot, one_modes, one_size)
    if other != one:
        routes.set_route(other, other_depot, other_modes, other_size)
    return routes.refresh()


cdef int pieces_of(ArraySolution routes, int index, const Move* move, Piece* pieces) noexcept nogil:
    """What a route is made of after the move. Returns their number."""
    cdef Span[2] places = [move.one, move.other]
    cdef Piece[2] fillings = [Piece(move.other, move.other_reversed), Piece(move.one, move.one_reversed)]
    cdef int step, side, count = 0
    cdef int earlier = move.one.first.route == move.other.first.route and move.other.first < move.one.first
    cdef Stop* resume = first_visit(routes, index)
    for step in range(1 if move.one.first == move.other.first else 2):
        side = step ^ earlier
        if places[side].first.route == index:
            pieces[count], pieces[count + 1] = Piece(Span(resume, places[side].first), False), fillings[side]
            count, resume = count + 2, places[side].end
    pieces[count] = Piece(Span(resume, last_depot(routes, index)), False)
    return count + 1


cdef int rewrite(ArraySolution routes, int index, const Move* move, int32_t* modes) noexcept nogil:
    """Write a route's modes as they are after the move, and count them."""
    cdef Piece[MOST_PIECES] pieces
    cdef int piece, size = 0
    for piece in range(pieces_of(routes, index, move, pieces)):
        size += copy(pieces[piece].segment, pieces[piece].turned, modes + size)
    return size


cdef int64_t load_after(ArraySolution routes, int index, const Move* move) noexcept nogil:
    """Of a route with trips, as a Summary has it. Takes a step for each trip."""
    cdef const rm_instance* instance = routes.instance
    cdef Piece[MOST_PIECES] pieces
    cdef Span segment
    cdef const Stop* end
    cdef int64_t total = instance.capacity, aboard = 0, head, tail
    cdef int piece
    for piece in range(pieces_of(routes, index, move, pieces)):
        segment = pieces[piece].segment
        end = segment.first.trip_end
        if end >= segment.end:
            aboard += load_of(segment)
            continue
        head = end.load - (segment.first - 1).load
        while (end + 1).trip_end < segment.end:
            total, end = total + spill_of(instance, (end + 1).trip_end.load - end.load), (end + 1).trip_end
        tail = (segment.end - 1).load - end.load
        total += spill_of(instance, aboard + (tail if pieces[piece].turned else head))
        aboard = head if pieces[piece].turned else tail
    return total + spill_of(instance, aboard)


cdef int copy(Span segment, bint turned, int32_t* modes) noexcept nogil:
    cdef int position, size = segment.end - segment.first
    rm_check(size >= 0, "a segment ends after it starts")
    for position in range(size):
        modes[position] = segment.first[size - 1 - position].back_mode if turned else segment.first[position].mode
    return size


cdef void check_prediction(ArraySolution routes, const Move* move, Summary one, Summary other) noexcept nogil:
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
    """Reverse a segment, or exchange two, each given as (route, start, stop) counted from 0.

    Returns the predicted change in cost, the predicted makespan and the new plan; None if the segments touch.
    """
    cdef ArraySolution routes = ArraySolution(instance, False)
    cdef Move move
    cdef Summary one_after, other_after
    routes.read(&plan[0])
    if other is None:
        change = price_reversal(routes.instance, span_at(routes, one), &move)
    elif can_exchange(span_at(routes, one), span_at(routes, other)):
        change = price_exchange(routes.instance, span_at(routes, one), span_at(routes, other), &move)
    else:
        return None
    predict(routes, &move, &one_after, &other_after)
    makespan = makespan_after(routes, &move, &one_after, &other_after)
    apply(routes, &move)
    result = instance.blank_plans(1)[0]
    cdef int32_t[::1] out = result
    routes.write(&out[0])
    return change, makespan, result


cdef Span span_at(ArraySolution routes, where) except *:
    cdef int index, start, stop
    index, start, stop = where
    if not (0 <= index < routes.count and 0 <= start <= stop <= routes.routes[index].summary.size):
        raise IndexError(f"no segment {where}")
    return Span(first_visit(routes, index) + start, first_visit(routes, index) + stop)
