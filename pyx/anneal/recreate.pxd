cimport cython
from libc.stdint cimport int32_t, int64_t, uint64_t

from routingmo._kernels.anneal.offer cimport Offer
from routingmo._kernels.route.linked_solution cimport LinkedSolution
from routingmo._kernels.core.control cimport rm_random
from routingmo._kernels.core.instance cimport rm_visit
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.graph.neighbours cimport Neighbours
from routingmo._kernels.route.penalties cimport Penalties

cdef enum:
    # A visit is tried on both sides of some *hosts*.
    NEAR_HOSTS = 16  # near visits whose trips have room
    NEIGHBOURS_TRIED = 32  # among which those are looked for
    DEPOT_HOSTS = 9  # the depots of routes that have room
    ROUTES_TRIED = 64  # among which those are looked for
    # In a rich problem many near visits are at the wrong time, or are not served.
    RICH_NEAR_HOSTS = 24
    RICH_NEIGHBOURS_TRIED = 100
    UNLOADING_HOSTS = 16  # between which a visit may get a trip of its own
    MOST_HOSTS = RICH_NEAR_HOSTS + DEPOT_HOSTS + UNLOADING_HOSTS
    MOST_GAPS = 2 * MOST_HOSTS


@cython.final
cdef class Recreator:
    cdef Memory memory
    cdef LinkedSolution solution
    cdef Neighbours neighbours
    cdef int64_t* remoteness  # by visit: the drive from the nearest depot
    cdef int32_t* homes  # by visit: the route that it must stay in; NULL if none must
    cdef int near_hosts, depot_hosts, neighbours_tried  # the most of each
    cdef double* least_rises  # by visit, in a rich problem: the least that it adds to a plan that lacks it
    cdef double eagerness  # multiplies the prizes for which optional visits go in
    cdef bint must_open  # whether the next visit gets a route of its own, if a vehicle is left
    cdef int64_t* keys  # for sorting the absent visits

    # The gaps that one visit is tried in. A gap is named by the node before it.
    cdef int32_t[MOST_GAPS] gaps, changes
    cdef double[MOST_GAPS] charges
    cdef uint64_t* listed  # by node: the last turn in which its gap was listed
    cdef uint64_t turn
    cdef int late  # the visits that go in once this few are absent earn the full price for lengthening a short route

    cdef bint recreate(self, const Penalties* penalties, double allowance, rm_random* random) noexcept nogil
    cdef bint leaves_out(
        self, int32_t task, double charge, const Penalties* penalties, double* allowance
    ) noexcept nogil
    cdef void pin(self) noexcept nogil
    cdef void order(self, rm_random* random) noexcept nogil
    cdef Offer offer(self, int32_t id, const Penalties* penalties, double allowance, rm_random* random) noexcept nogil
    cdef void offer_each(
        self, int32_t first, int count, const Penalties* penalties, double allowance, rm_random* random, Offer* offers
    ) noexcept nogil
    cdef double put(self, int32_t id, Offer offer, const Penalties* penalties, double allowance) noexcept nogil


cdef inline int64_t extra_of(const rm_visit* visit) noexcept nogil:
    """No visit adds less to the cost than it does on a street that is driven anyway."""
    return visit.cost - visit.passing


cdef inline double least_rise(Recreator recreator, int32_t id) noexcept nogil:
    return recreator.least_rises[id] if recreator.least_rises else extra_of(&recreator.solution.instance.visits[id])
