# Every move is priced, tested and applied. Two shapes cover them all:
#   a reversal turns one segment round: flip (one visit) and 2-opt within a route;
#   an exchange swaps two segments, either of which may be empty: move one visit or two, swap, Or-opt,
#   and 2-opt between routes (a tail for a tail, or a tail for a head).
# PenaltyManager takes constant time and assumes no symmetry.

from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport has_trips, rm_distance, rm_instance
from routingmo._kernels.route.objectives cimport Summary, empty_route
from routingmo._kernels.route.array_solution cimport ArraySolution, Stop, longest_besides


cdef struct Span:
    # The stops from `first` up to, not including, `stop`. Empty, it is the gap before `first`.
    Stop* first
    Stop* end


cdef struct Move:
    Span one, other  # the same segment in a reversal
    bint one_reversed, other_reversed
    int64_t one_change, other_change  # in driving, where `one` and `other` stood


cdef int64_t load_after(ArraySolution routes, int index, const Move* move) noexcept nogil


cdef inline bint can_exchange(Span one, Span other) noexcept nogil:
    """Within a route a stop must stand between them. To swap neighbours, move one past the other."""
    return one.first.route != other.first.route or one.end < other.first or other.end < one.first


cdef inline int64_t load_of(Span segment) noexcept nogil:
    return (segment.end - 1).load - (segment.first - 1).load


cdef inline int64_t drive_through(Span place) noexcept nogil:
    return place.end.drive - (place.first - 1).drive


cdef inline int64_t drive_forward(const rm_instance* instance, Span place, Span filling) noexcept nogil:
    return (
        rm_distance(instance, (place.first - 1).exit, filling.first.entry)
        + (filling.end - 1).drive - filling.first.drive
        + rm_distance(instance, (filling.end - 1).exit, place.end.entry)
    )


cdef inline int64_t drive_backward(const rm_instance* instance, Span place, Span filling) noexcept nogil:
    return (
        rm_distance(instance, (place.first - 1).exit, (filling.end - 1).back_entry)
        + (filling.end - 1).back_drive - filling.first.back_drive
        + rm_distance(instance, filling.first.back_exit, place.end.entry)
    )


cdef inline int64_t refill(const rm_instance* instance, Span place, Span filling, bint* turned) noexcept nogil:
    """The change in driving when `filling` takes the place of a segment, the cheaper way round."""
    if filling.first == filling.end:
        turned[0] = False
        return rm_distance(instance, (place.first - 1).exit, place.end.entry) - drive_through(place)
    cdef int64_t forward = drive_forward(instance, place, filling), backward = drive_backward(instance, place, filling)
    turned[0] = backward < forward
    return min(forward, backward) - drive_through(place)


cdef inline int64_t price_exchange(const rm_instance* instance, Span one, Span other, Move* move) noexcept nogil:
    move.one, move.other = one, other
    move.one_change = refill(instance, one, other, &move.other_reversed)
    move.other_change = refill(instance, other, one, &move.one_reversed)
    return move.one_change + move.other_change


cdef inline int64_t price_reversal(const rm_instance* instance, Span segment, Move* move) noexcept nogil:
    move[0] = Move(segment, segment, True, True, drive_backward(instance, segment, segment) - drive_through(segment), 0)
    return move.one_change


cdef inline void swap_in(Summary* route, Span leaving, Span coming, int64_t drive_change) noexcept nogil:
    cdef int64_t cost_change = drive_change + (
        (coming.end - 1).service - (coming.first - 1).service
        - (leaving.end - 1).service + (leaving.first - 1).service
    )
    route.cost += cost_change
    route.duration += cost_change + (
        (coming.end - 1).time - (coming.first - 1).time - (leaving.end - 1).time + (leaving.first - 1).time
    )
    route.load += load_of(coming) - load_of(leaving)
    route.size += <int32_t>((coming.end - coming.first) - (leaving.end - leaving.first))


cdef inline void predict(ArraySolution routes, const Move* move, Summary* one, Summary* other) noexcept nogil:
    """The two routes after the move. `other` is empty when the move stays in one route."""
    one[0] = routes.routes[move.one.first.route].summary
    swap_in(one, move.one, move.other, move.one_change)
    if move.one.first.route == move.other.first.route:
        swap_in(one, move.other, move.one, move.other_change)
        other[0] = empty_route(routes.instance, 0)
    else:
        other[0] = routes.routes[move.other.first.route].summary
        swap_in(other, move.other, move.one, move.other_change)
        if has_trips(routes.instance):
            other.load = load_after(routes, move.other.first.route, move)
    if has_trips(routes.instance):
        one.load = load_after(routes, move.one.first.route, move)


cdef inline bint fits(const rm_instance* instance, const Summary* route) noexcept nogil:
    return route.load <= instance.capacity and route.duration <= instance.shift


cdef inline int64_t makespan_after(
    ArraySolution routes, const Move* move, const Summary* one, const Summary* other
) noexcept nogil:
    return max(one.duration, other.duration, longest_besides(routes, move.one.first.route, move.other.first.route))


cdef int apply(ArraySolution routes, const Move* move) except -1 nogil
