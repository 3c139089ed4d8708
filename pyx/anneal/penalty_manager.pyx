"""From limits on objectives to the penalties for breaking them."""

cimport cython
from libc.stdlib cimport qsort

from routingmo._kernels.route.linked_solution cimport size_of
from routingmo._kernels.route.objectives cimport Measure

cdef enum:
    PLANS_A_ROUND = 100  # penalties adapt once for so many

cdef double SHARE_WITHIN = 0.35  # of the plans that should keep each limit
# Penalties for load and time, as multiples of their scales:
cdef double FIRST_LOAD_PENALTY = 2
cdef double MOST_FIRST_PENALTY = 100  # for load, which a run takes over from the one before
cdef double LEAST_PENALTY = 0.1
cdef double MOST_PENALTY = 1e4
cdef double BAND_WARMTH = 3  # how much the temperature follows the penalty of a narrow band
# The scatter follows its penalty slowly, and by about as much as the cost.
cdef double FIRST_SCATTER_PENALTY = 0.05
cdef double LEAST_SCATTER_PENALTY = 0.002
cdef double MOST_SCATTER_PENALTY = 3
cdef double SCATTER_AGILITY = 0.5  # beside that of the others


@cython.final
cdef class PenaltyManager:
    def __init__(self, LinkedSolution solution, double scale):
        """`scale` is about what one visit costs."""
        self.memory, self.solution, self.scale = Memory(), solution, scale
        self.edges = <int64_t*>self.memory.take(2 * solution.instance.n_visits, sizeof(int64_t))
        self.load_scale = scale / max(solution.compiled.visits["demand"][:solution.instance.n_visits].mean(), 1)
        self.penalties = Penalties(0, 0, FIRST_LOAD_PENALTY * self.load_scale, 1, 0)

    def limit(self, limits, double quantile, double most_time_penalty, double strictness):
        """Begin a run within `limits`, which are by Measure. `strictness` multiplies its first penalties.

        A `quantile` above a half keeps a band for balance nearer to the longest route.
        """
        longest_shift = self.solution.compiled.types["shift"].max()
        self.most_duration = min(limits.get(Measure.MAKESPAN, longest_shift), longest_shift)
        self.most_routes = min(limits.get(Measure.VEHICLES, self.solution.instance.fleet), self.solution.instance.fleet)
        self.most_spread, self.quantile = limits.get(Measure.BALANCE, -1), quantile
        self.most_scatter = limits.get(Measure.COMPACTNESS, -1)
        self.penalties.scatter = strictness * FIRST_SCATTER_PENALTY if self.most_scatter >= 0 else 0
        self.penalties.time, self.most_time_penalty = min(strictness, most_time_penalty), most_time_penalty
        self.penalties.load = min(self.penalties.load * strictness, MOST_FIRST_PENALTY * self.load_scale)
        self.most_scatter_penalty = max(MOST_SCATTER_PENALTY, self.penalties.scatter)

    cdef void lower_ceiling(self, double part) noexcept nogil:
        """Limit durations to this part of the way from the longest route down to the mean.

        A band that floats freely is held up by a few long routes, and all the others pay to reach it.
        """
        cdef int64_t route, duration, longest = 0, total = 0, count = 0
        for route in range(self.solution.count):
            if size_of(self.solution, route):
                duration = self.solution.routes[route].segment.duration
                longest, total, count = max(longest, duration), total + duration, count + 1
        cdef int64_t floor = max(self.solution.instance.least_makespan, total // max(count, 1))
        self.most_duration = min(self.most_duration, longest - <int64_t>(part * max(longest - floor, 0)))

    cdef void place_band(self) noexcept nogil:
        """A limit on balance is a band that floats with the routes. At the median they stray least from it."""
        cdef int route, count = 0
        self.penalties.low, self.penalties.high = 0, self.most_duration
        if self.most_spread < 0:
            return
        for route in range(self.solution.count):
            if size_of(self.solution, route):
                self.edges[count] = self.solution.routes[route].segment.duration
                self.edges[count + 1] = self.solution.routes[route].segment.duration + self.most_spread
                count += 2
        qsort(self.edges, count, sizeof(int64_t), ascending)
        cdef int above = min(<int>(count * self.quantile), count - 1)
        cdef int64_t top = (self.edges[above - 1] + self.edges[above]) // 2
        self.penalties.high = min(max(top, self.solution.instance.least_makespan), self.most_duration)
        self.penalties.low = self.penalties.high - self.most_spread

    cdef bint observe(self, const CostTerms* terms, double agility) noexcept nogil:
        """Count the current plan. Returns whether the band has moved."""
        self.seen += 1
        self.within_capacity += terms.overload == 0
        self.within_band += terms.excess + terms.shortfall == 0
        self.within_scatter += terms.scatter <= self.most_scatter
        if self.seen < PLANS_A_ROUND:
            return False
        self.penalties.load = adapted(self.penalties.load, self.within_capacity, agility, self.load_scale)
        self.penalties.time = min(adapted(self.penalties.time, self.within_band, agility, 1), self.most_time_penalty)
        if self.most_scatter >= 0:
            self.penalties.scatter *= change(self.within_scatter, SCATTER_AGILITY * agility)
            self.penalties.scatter = min(max(self.penalties.scatter, LEAST_SCATTER_PENALTY), self.most_scatter_penalty)
        self.seen = self.within_capacity = self.within_band = self.within_scatter = 0
        self.place_band()
        return self.most_spread >= 0

    cdef double warmth(self) noexcept nogil:
        """A factor for the temperature. A narrow band drives its penalty so high that the search would freeze."""
        if self.most_spread < 0:
            return 1
        return 1 + BAND_WARMTH * max(self.penalties.time - 1, 0) * min(max(self.most_spread, 1) / self.scale, 1)


cdef inline double change(int within, double agility) noexcept nogil:
    return 1 + agility * (SHARE_WITHIN - within / <double>PLANS_A_ROUND)


cdef inline double adapted(double penalty, int within, double agility, double scale) noexcept nogil:
    return min(max(penalty * change(within, agility), scale * LEAST_PENALTY), scale * MOST_PENALTY)


cdef int ascending(const void* a, const void* b) noexcept nogil:
    cdef int64_t one = (<const int64_t*>a)[0], other = (<const int64_t*>b)[0]
    return (one > other) - (one < other)
