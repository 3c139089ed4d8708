# How often a route goes on along the street that it is serving. `streets` has a number for each mode, or -1.

from libc.stdint cimport int32_t

from routingmo._kernels.route.array_solution cimport Stop
from routingmo._kernels.route.moves cimport Move, Replacement


cdef inline int successions_gained(const Move* move, const int32_t* streets) noexcept nogil:
    cdef bint is_reversal = move.one.place.first == move.other.place.first
    return gained_by(&move.one, streets) + (0 if is_reversal else gained_by(&move.other, streets))


cdef inline int gained_by(const Replacement* new, const int32_t* streets) noexcept nogil:
    cdef const Stop* before = new.place.first - 1
    cdef const Stop* after = new.place.end
    cdef int lost = goes_on(before, new.place.first, streets)
    if new.place.first != after:
        lost += goes_on(after - 1, after, streets)
    if new.filling.first == new.filling.end:
        return goes_on(before, after, streets) - lost
    cdef const Stop* first = new.filling.end - 1 if new.is_reversed else new.filling.first
    cdef const Stop* last = new.filling.first if new.is_reversed else new.filling.end - 1
    return goes_on(before, first, streets) + goes_on(last, after, streets) - lost


cdef inline int goes_on(const Stop* one, const Stop* other, const int32_t* streets) noexcept nogil:
    return (streets[one.mode] >= 0) & (streets[one.mode] == streets[other.mode])
