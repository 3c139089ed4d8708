from libc.stdint cimport int32_t


cdef enum Unloading:
    # A rich search may cut a trip in two where it inserts a visit.
    NO_UNLOADING, UNLOADING_FIRST, UNLOADING_AFTER


cdef struct Offer:
    # The best gap for a visit.
    double charge  # what it adds in cost and penalties, beyond the visit's own cost
    int32_t gap, change  # in driving; the gap is NOWHERE for a new route
    int32_t type  # of a new route
    Unloading unloading
