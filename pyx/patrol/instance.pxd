cimport cython
from libc.stdint cimport int32_t


cdef struct Arc:
    double length, profit
    int32_t hop  # the next node on a shortest way from its tail to its head: the head if the arc exists, else maybe -1


cdef struct Place:
    double x, y
    double endurance  # the longest that a vehicle can go on from here; infinite unless all ways lead to dead ends
    int32_t first_out, outs


@cython.final
cdef class PatrolInstance:
    # A patrol as the kernels see it, read-only. Node 0 is the depot.
    # A *plan* is a row with `room` numbers for each vehicle: its nodes, and then -1.
    cdef readonly int n_nodes, vehicles, room
    cdef readonly double shift
    cdef const Arc* arcs  # [tail][head]
    cdef const Place* places
    cdef const int32_t* heads  # of each node's arcs, from its first_out
    cdef object memory


cdef inline const Arc* arc_of(PatrolInstance instance, int32_t tail, int32_t head) noexcept nogil:
    return instance.arcs + tail * instance.n_nodes + head
