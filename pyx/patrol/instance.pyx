"""The compiled form of a patrol."""

cimport cython

from routingmo._kernels.core.memory cimport Memory


@cython.final
cdef class PatrolInstance:
    def __init__(
        self, const double[:, ::1] points, const double[:, ::1] lengths, const double[:, ::1] profits,
        const int32_t[:, ::1] hops, const double[::1] endurances, *, int vehicles, double shift, int room,
    ):
        cdef int n = points.shape[0], tail, head, count = 0
        cdef Memory memory = Memory()
        cdef Arc* arcs = <Arc*>memory.take(n * n, sizeof(Arc))
        cdef Place* places = <Place*>memory.take(n, sizeof(Place))
        cdef int32_t* heads = <int32_t*>memory.take(n * n, sizeof(int32_t))
        for tail in range(n):
            places[tail] = Place(points[tail, 0], points[tail, 1], endurances[tail], count, 0)
            for head in range(n):
                arcs[tail * n + head] = Arc(lengths[tail, head], profits[tail, head], hops[tail, head])
                if hops[tail, head] == head:
                    heads[count] = head
                    count += 1
            places[tail].outs = count - places[tail].first_out
        self.memory, self.arcs, self.places, self.heads = memory, arcs, places, heads
        self.n_nodes, self.vehicles, self.shift, self.room = n, vehicles, shift, room
