# Every move is priced, tested and applied. Two shapes cover them all:
#   a reversal turns one span round: flip (one visit) and 2-opt within a route;
#   an exchange swaps two spans, either of which may be empty: relocate, swap, Or-opt, cross exchange,
#   and 2-opt between routes (a tail for a tail, or a tail for a head).
# Pricing takes constant time and assumes no symmetry. Moves know no limits: they concatenate segments.

from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport rm_distance, rm_instance, rm_vehicle_type
from routingmo._kernels.route.array_solution cimport (
    ArraySolution, Span, drive_within, head_segment, load_of, longest_besides, route_of, span_segment, tail_segment,
)
from routingmo._kernels.route.objectives cimport Route, empty_route
from routingmo._kernels.route.segment cimport Segment, concatenate, is_feasible


cdef struct Drives:
    int32_t there, onward


cdef struct Replacement:
    # The stops of `filling` take the place of those of `place`.
    Span place, filling
    bint is_reversed
    Drives drives  # to the filling and from it; only the first if it is empty


cdef struct Move:
    Replacement one, other  # the same in a reversal
    int64_t change  # in cost


cdef inline bint can_exchange(Span one, Span other) noexcept nogil:
    """Within a route a stop must stand between them. To swap neighbours, move one past the other."""
    return one.first.route != other.first.route or one.end < other.first or other.end < one.first


cdef inline bint is_between_routes(const Move* move) noexcept nogil:
    return move.one.place.first.route != move.other.place.first.route


cdef inline Drives forward_drives(const rm_instance* instance, Span place, Span filling) noexcept nogil:
    return Drives(
        rm_distance(instance, (place.first - 1).exit, filling.first.entry),
        rm_distance(instance, (filling.end - 1).exit, place.end.entry),
    )


cdef inline Drives backward_drives(const rm_instance* instance, Span place, Span filling) noexcept nogil:
    return Drives(
        rm_distance(instance, (place.first - 1).exit, (filling.end - 1).back_entry),
        rm_distance(instance, filling.first.back_exit, place.end.entry),
    )


cdef inline int64_t drive_through(Span place) noexcept nogil:
    return place.end.drive - (place.first - 1).drive


cdef inline int64_t price_replacement(
    const rm_instance* instance, Span place, Span filling, Replacement* new
) noexcept nogil:
    """The change in driving, with the filling the cheaper way round."""
    cdef Drives forward, backward
    if filling.first == filling.end:
        forward = Drives(rm_distance(instance, (place.first - 1).exit, place.end.entry), 0)
        new[0] = Replacement(place, filling, False, forward)
        return forward.there - drive_through(place)
    forward, backward = forward_drives(instance, place, filling), backward_drives(instance, place, filling)
    cdef int64_t ahead = forward.there + drive_within(filling, False) + forward.onward
    cdef int64_t back = backward.there + drive_within(filling, True) + backward.onward
    new[0] = Replacement(place, filling, back < ahead, backward if back < ahead else forward)
    return min(ahead, back) - drive_through(place)


cdef inline int64_t price_exchange(const rm_instance* instance, Span one, Span other, Move* move) noexcept nogil:
    move.change = price_replacement(instance, one, other, &move.one)
    move.change += price_replacement(instance, other, one, &move.other)
    return move.change


cdef inline int64_t price_reversal(const rm_instance* instance, Span span, Move* move) noexcept nogil:
    cdef Drives drives = backward_drives(instance, span, span)
    move.one = move.other = Replacement(span, span, True, drives)
    move.change = drives.there + drive_within(span, True) + drives.onward - drive_through(span)
    return move.change


cdef inline Segment joined(
    Segment before, const Replacement* new, Segment after, const rm_vehicle_type* vehicle
) noexcept nogil:
    if new.filling.first == new.filling.end:
        return concatenate(before, new.drives.there, after, vehicle)
    before = concatenate(before, new.drives.there, span_segment(new.filling, new.is_reversed), vehicle)
    return concatenate(before, new.drives.onward, after, vehicle)


cdef inline Route replaced(ArraySolution solution, const Replacement* early, const Replacement* late) noexcept nogil:
    """A route after two replacements in it, or after one that is given twice."""
    cdef Route route = route_of(solution, early.place.first)[0]
    cdef const rm_vehicle_type* vehicle = &solution.instance.types[route.type]
    cdef Segment head = head_segment(solution, early.place.first)
    if early.place.first != late.place.first:
        head = joined(head, early, span_segment(Span(early.place.end, late.place.first), False), vehicle)
    route.segment = joined(head, late, tail_segment(solution, late.place.end), vehicle)
    return route


cdef inline void predict(ArraySolution solution, const Move* move, Route* one, Route* other) noexcept nogil:
    """The two routes after the move. `other` is empty when the move stays in one route."""
    if is_between_routes(move):
        one[0], other[0] = replaced(solution, &move.one, &move.one), replaced(solution, &move.other, &move.other)
    elif move.one.place.first < move.other.place.first:
        one[0], other[0] = replaced(solution, &move.one, &move.other), empty_route(0)
    else:
        one[0], other[0] = replaced(solution, &move.other, &move.one), empty_route(0)


cdef inline bint fits(const rm_instance* instance, const Route* route) noexcept nogil:
    return is_feasible(route.segment, &instance.types[route.type])


cdef inline bint has_room_for(Span one, Span other) noexcept nogil:
    """Whether two spans without unloadings, in different routes, can change places. This reads no distance."""
    cdef int64_t gained = load_of(other) - load_of(one)
    return gained <= one.first.room and -gained <= other.first.room


cdef inline int64_t makespan_after(
    ArraySolution solution, const Move* move, const Route* one, const Route* other
) noexcept nogil:
    cdef int64_t others = longest_besides(solution, move.one.place.first.route, move.other.place.first.route)
    return max(one.segment.duration, other.segment.duration, others)


cdef int apply(ArraySolution solution, const Move* move) except -1 nogil
cdef int rewrite(ArraySolution solution, int index, const Move* move, int32_t* modes) noexcept nogil
