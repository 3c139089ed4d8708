"""From limits on objectives to the penalties for breaking them."""

cimport cython
from libc.math cimport INFINITY
from libc.stdlib cimport qsort

from routingmo._kernels.core.instance cimport has_districts, is_rich
from routingmo._kernels.core.rich cimport rich_of
from routingmo._kernels.route.linked_solution cimport size_of
from routingmo._kernels.route.objectives cimport Measure, duration_of

cdef enum:
    PLANS_A_ROUND = 100  # penalties adapt once for so many

cdef double SHARE_WITHIN = 0.35  # of the plans that should keep each limit
# Penalties for load and time, as multiples of their scales:
cdef double FIRST_LOAD_PENALTY = 2
cdef double MOST_FIRST_PENALTY = 100  # for load, which a run takes over from the one before
cdef double LEAST_PENALTY = 0.1
cdef double MOST_PENALTY = 1e4
cdef double BAND_WARMTH = 3  # how much the temperature follows the penalty of a narrow band
cdef double FIRST_WARP_PENALTY = 2
cdef double INFLATION = 1.5  # what prizes gain for each scale of temperature
cdef double TRUE_PRIZES_BELOW = 0.05  # scales of temperature
cdef double SUM_AGILITY = 0.5  # beside that of the others, since a sum follows its multiplier slowly
# The first, least and greatest multiplier. The scatter changes by about as much as the cost; the others are multiples
# of the multiplier at which their sum would.
SCATTER_RANGE = 0.05, 0.002, 3
LATENCY_RANGE = 0.3, 0.005, 100
MISSED_RANGE = 2, 0.1, 100


@cython.final
cdef class PenaltyManager:
    def __init__(self, LinkedSolution solution, double scale):
        """`scale` is about what one visit costs."""
        self.memory, self.solution, self.scale = Memory(), solution, scale
        self.edges = <int64_t*>self.memory.take(2 * solution.instance.n_visits, sizeof(int64_t))
        self.load_scale = scale / max(solution.compiled.visits["demand"][:solution.instance.n_visits].mean(), 1)
        self.penalties = Penalties(0, 0, FIRST_LOAD_PENALTY * self.load_scale, 1, FIRST_WARP_PENALTY, 0, 0, 0)

    def limit(self, limits, double quantile, double most_time_penalty, double strictness):
        """Begin a run within `limits`, which are by Measure. `strictness` multiplies its first penalties.

        A `quantile` above a half keeps a band for balance nearer to the longest route.
        """
        longest_shift = self.solution.compiled.types["shift"].max()
        self.most_duration = min(limits.get(Measure.MAKESPAN, longest_shift), longest_shift)
        fleet = self.solution.instance.fleet
        self.most_routes = min(max(limits.get(Measure.VEHICLES, fleet), 1), fleet)  # visits need a route to be tried in
        self.most_spread, self.quantile = limits.get(Measure.BALANCE, -1), quantile
        self.penalties.scatter = begin(&self.scatter, limits.get(Measure.COMPACTNESS, -1), SCATTER_RANGE, 1, strictness)
        self.latency.most = self.missed.most = -1
        if is_rich(self.solution.instance):
            self._limit_rich(limits, strictness)
        self.penalties.time, self.most_time_penalty = min(strictness, most_time_penalty), most_time_penalty
        self.penalties.load = min(self.penalties.load * strictness, MOST_FIRST_PENALTY * self.load_scale)

    def _limit_rich(self, limits, double strictness):
        tasks, most = self.solution.compiled.rich.tasks, limits.get(Measure.LATENCY, -1)
        scale = self.scale / max(tasks["weight"].mean() * most, self.scale)
        self.penalties.latency = begin(&self.latency, most, LATENCY_RANGE, scale, strictness)
        prizes = tasks["prize"][tasks["prize"] > 0]
        scale = self.scale / prizes.mean() if len(prizes) else 0
        self.penalties.missed = begin(&self.missed, limits.get(Measure.MISSED, -1), MISSED_RANGE, scale, strictness)
        if rich_of(self.solution.instance).prizes_are_cost:
            self.penalties.missed = 1
        self.penalties.warp = min(self.penalties.warp * strictness, MOST_FIRST_PENALTY)

    def tighten(self, double factor):
        self.penalties.load = min(self.penalties.load * factor, MOST_PENALTY * self.load_scale)
        self.penalties.time = min(self.penalties.time * factor, MOST_PENALTY, self.most_time_penalty)
        self.penalties.warp = min(self.penalties.warp * factor, MOST_PENALTY)

    cdef void lower_ceiling(self, double part) noexcept nogil:
        """Limit durations to this part of the way from the longest route down to the mean.

        A band that floats freely is held up by a few long routes, and all the others pay to reach it.
        """
        cdef int64_t route, longest = 0
        for route in range(self.solution.count):
            if size_of(self.solution, route):
                longest = max(longest, duration_of(&self.solution.routes[route]))
        cdef int64_t floor = max(self.solution.instance.least_makespan, mean_duration(self.solution))
        self.most_duration = min(self.most_duration, longest - <int64_t>(part * max(longest - floor, 0)))

    cdef void place_band(self) noexcept nogil:
        """A limit on balance is a band that floats with the routes. At the median they stray least from it."""
        cdef int route, count = 0
        self.penalties.low, self.penalties.high = 0, self.most_duration
        if has_districts(self.solution.instance) and self.most_time_penalty < INFINITY:
            # Were all routes above the limit, none would gain by handing work to a shorter one.
            self.penalties.high = max(self.most_duration, mean_duration(self.solution))
        if self.most_spread < 0:
            return
        for route in range(self.solution.count):
            if size_of(self.solution, route):
                self.edges[count] = duration_of(&self.solution.routes[route])
                self.edges[count + 1] = duration_of(&self.solution.routes[route]) + self.most_spread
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
        self.within_windows += terms.warp == 0
        self.scatter.within += terms.scatter <= self.scatter.most
        self.missed.within += terms.missed <= self.missed.most
        if self.latency.most >= 0:
            self.latency.within += terms.latency < (self.latency.most + 1.0) * total_weight(self.solution)
        if self.seen < PLANS_A_ROUND:
            return False
        self.penalties.load = adapted(self.penalties.load, self.within_capacity, agility, self.load_scale)
        self.penalties.time = min(adapted(self.penalties.time, self.within_band, agility, 1), self.most_time_penalty)
        self.penalties.warp = adapted(self.penalties.warp, self.within_windows, agility, 1)
        steer(&self.scatter, &self.penalties.scatter, agility)
        steer(&self.latency, &self.penalties.latency, agility)
        steer(&self.missed, &self.penalties.missed, agility)
        self.seen = self.within_capacity = self.within_band = self.within_windows = 0
        cdef int64_t high = self.penalties.high
        self.place_band()
        return self.most_spread >= 0 or self.penalties.high != high

    cdef void inflate_prizes(self, double temperature) noexcept nogil:
        """A hot search overvalues prizes: closing a route that does not pay is easier than finding one that does."""
        if is_rich(self.solution.instance) and rich_of(self.solution.instance).prizes_are_cost:
            self.penalties.missed = 1 + INFLATION * max(temperature / self.scale - TRUE_PRIZES_BELOW, 0)

    cdef double warmth(self) noexcept nogil:
        """A factor for the temperature. A narrow band drives its penalty so high that the search would freeze."""
        if self.most_spread < 0:
            return 1
        return 1 + BAND_WARMTH * max(self.penalties.time - 1, 0) * min(max(self.most_spread, 1) / self.scale, 1)


cdef double begin(Multiplier* multiplier, int64_t most, tuple values, double scale, double strictness):
    """Returns its first value. `values` are the first, least and greatest, in units of `scale`."""
    cdef double first = values[0] * scale * strictness
    multiplier.most, multiplier.least, multiplier.greatest = most, values[1] * scale, max(values[2] * scale, first)
    return first if most >= 0 else 0


cdef inline void steer(Multiplier* multiplier, double* value, double agility) noexcept nogil:
    if multiplier.most >= 0:
        value[0] *= change(multiplier.within, SUM_AGILITY * agility)
        value[0] = min(max(value[0], multiplier.least), multiplier.greatest)
    multiplier.within = 0


cdef int64_t mean_duration(LinkedSolution solution) noexcept nogil:
    cdef int64_t route, total = 0, count = 0
    for route in range(solution.count):
        if size_of(solution, route):
            total, count = total + duration_of(&solution.routes[route]), count + 1
    return total // max(count, 1)


cdef int64_t total_weight(LinkedSolution solution) noexcept nogil:
    cdef int64_t route, weight = 0
    for route in range(solution.count):
        weight += solution.routes[route].extra.weight
    return max(weight, <int64_t>1)


cdef inline double change(int within, double agility) noexcept nogil:
    return 1 + agility * (SHARE_WITHIN - within / <double>PLANS_A_ROUND)


cdef inline double adapted(double penalty, int within, double agility, double scale) noexcept nogil:
    return min(max(penalty * change(within, agility), scale * LEAST_PENALTY), scale * MOST_PENALTY)


cdef int ascending(const void* a, const void* b) noexcept nogil:
    cdef int64_t one = (<const int64_t*>a)[0], other = (<const int64_t*>b)[0]
    return (one > other) - (one < other)
