cimport cython
from libc.stdint cimport int32_t, uint64_t

from routingmo._kernels.pareto.archive cimport Archive
from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.patrol.dispersion cimport Motion
from routingmo._kernels.patrol.instance cimport PatrolInstance
from routingmo._kernels.core.memory cimport Memory


cdef struct Leg:
    # A node of a track, and the drive from it to the next.
    double start, x, y, vx, vy
    double dispersion  # of the plan, up to `start`
    int32_t node
    bint decides  # it is one of the closest pair in some slice; set by read()


cdef struct Track:
    Leg* legs
    int size  # nodes; a finished track ends at the first that it reaches at or after the end of the shift


cdef struct Worth:
    double profit, dispersion


cdef struct Claim:
    uint64_t turn
    double share


@cython.final
cdef class Tracks:
    # A *held* patrol plan, and a *draft* that differs from it in some vehicles from some time on.
    # A draft is made by branch(), then go() or follow(), then finish() for each such vehicle.
    cdef Memory memory
    cdef PatrolInstance instance
    cdef rm_random random
    cdef Track* held
    cdef Track* spare  # room for each vehicle's draft
    cdef Track** draft  # by vehicle: into `held` or `spare`
    cdef Worth worth  # of the held plan
    cdef double changed_from, unchanged_dispersion
    cdef public bint skips_far_pairs

    cdef Leg** cursors
    cdef Motion* motions
    cdef Claim* claims  # by arc: the largest share of it that the plan in hand drives
    cdef uint64_t turn

    cdef void lay(self, const int32_t* plan) noexcept nogil
    cdef void read(self, const int32_t* plan) noexcept nogil
    cdef void write(self, int32_t* plan) noexcept nogil
    cdef void discard(self) noexcept nogil
    cdef void branch(self, int vehicle, int kept) noexcept nogil
    cdef bint go(self, int vehicle, int32_t node) noexcept nogil
    cdef void follow(self, int vehicle, const Track* track, int first) noexcept nogil
    cdef bint finish(self, int vehicle) noexcept nogil
    cdef double profit(self) noexcept nogil
    cdef double dispersion(self) noexcept nogil
    cdef double dispersion_bound(self) noexcept nogil
    cdef int offer(self, Archive archive, const int* columns, Worth worth) except -1 nogil
    cdef void adopt(self) noexcept nogil


cdef inline Leg* last_leg(const Track* track) noexcept nogil:
    return track.legs + track.size - 1


cdef inline void write_score(Worth worth, const int* columns, int count, double* score) noexcept nogil:
    """Write a score for the archive: the objectives, turned to be minimised, and a tie-break. Column 0 is profit."""
    cdef int index
    for index in range(count):
        score[index] = -worth.dispersion if columns[index] else -worth.profit
    score[count] = -worth.profit - worth.dispersion


cdef inline bint is_wanted(Archive archive, const int* columns, Worth worth) noexcept nogil:
    cdef double[3] score
    write_score(worth, columns, archive.n_objectives, score)
    return archive.admits(score)
