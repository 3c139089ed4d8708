"""From limits on objectives to the prices of breaking them."""

cimport cython
from libc.stdlib cimport qsort

from routingmo._kernels.route.objectives cimport Measure

cdef enum:
    PLANS_A_ROUND = 100

cdef double SHARE_WITHIN = 0.35, LEAST_PRICE = 0.1, MOST_PRICE = 1e4, MOST_FIRST_PRICE = 100, BAND_WARMTH = 3
# The scatter follows its price slowly, and by about as much as the cost.
cdef double LEAST_SCATTER_PRICE = 0.002, FIRST_SCATTER_PRICE = 0.05, MOST_SCATTER_PRICE = 3, SCATTER_AGILITY = 0.5


@cython.final
cdef class Pricing:
    def __init__(self, Chains chains, double scale):
        self.memory, self.chains, self.scale = Memory(), chains, scale
        self.edges = <int64_t*>self.memory.take(2 * chains.instance.n_tasks, sizeof(int64_t))
        self.load_scale = scale / max(chains.owner.tasks[:chains.instance.n_tasks, 0].mean(), 1)
        self.prices = Prices(chains.instance.capacity, 0, 0, 2 * self.load_scale, 1, 0)

    def limit(self, limits, double quantile, double most_price, double strictness):
        """`limits` are by Measure. A `quantile` above a half keeps a band for balance nearer to the longest route."""
        self.most_duration = min(limits.get(Measure.MAKESPAN, self.chains.instance.shift), self.chains.instance.shift)
        self.most_routes = min(limits.get(Measure.VEHICLES, self.chains.instance.fleet), self.chains.instance.fleet)
        self.most_spread, self.quantile = limits.get(Measure.BALANCE, -1), quantile
        self.most_scatter = limits.get(Measure.COMPACTNESS, -1)
        self.prices.scatter = strictness * FIRST_SCATTER_PRICE if self.most_scatter >= 0 else 0
        self.prices.time, self.most_price = min(strictness, most_price), most_price
        self.most_scatter_price = max(MOST_SCATTER_PRICE, self.prices.scatter)
        self.prices.load = min(self.prices.load * strictness, MOST_FIRST_PRICE * self.load_scale)

    cdef void lower_ceiling(self, double part) noexcept nogil:
        """Limit durations to this part of the way from the longest route down to the mean.

        A band that floats freely is held up by a few long routes, and all the others pay to reach it.
        """
        cdef int64_t route, duration, longest = 0, total = 0, count = 0
        for route in range(self.chains.count):
            if self.chains.routes[route].size:
                duration = self.chains.routes[route].duration
                longest, total, count = max(longest, duration), total + duration, count + 1
        cdef int64_t floor = max(self.chains.instance.least_makespan, total // max(count, 1))
        self.most_duration = min(self.most_duration, longest - <int64_t>(part * max(longest - floor, 0)))

    cdef void place_band(self) noexcept nogil:
        """A limit on balance is a band that floats with the routes. At the median they stray least from it."""
        cdef int route, count = 0
        self.prices.low, self.prices.high = 0, self.most_duration
        if self.most_spread < 0:
            return
        for route in range(self.chains.count):
            if self.chains.routes[route].size:
                self.edges[count] = self.chains.routes[route].duration
                self.edges[count + 1] = self.chains.routes[route].duration + self.most_spread
                count += 2
        qsort(self.edges, count, sizeof(int64_t), ascending)
        cdef int above = min(<int>(count * self.quantile), count - 1)
        cdef int64_t top = (self.edges[above - 1] + self.edges[above]) // 2
        self.prices.high = min(max(top, self.chains.instance.least_makespan), self.most_duration)
        self.prices.low = self.prices.high - self.most_spread

    cdef bint observe(self, const Burden* burden, double agility) noexcept nogil:
        """Count the current plan. Returns whether the band has moved."""
        self.seen += 1
        self.within_capacity += burden.overload == 0
        self.within_band += burden.excess + burden.shortfall == 0
        self.within_scatter += burden.scatter <= self.most_scatter
        if self.seen < PLANS_A_ROUND:
            return False
        self.prices.load = adapted(self.prices.load, self.within_capacity, agility, self.load_scale)
        self.prices.time = min(adapted(self.prices.time, self.within_band, agility, 1), self.most_price)
        if self.most_scatter >= 0:
            self.prices.scatter *= change(self.within_scatter, SCATTER_AGILITY * agility)
            self.prices.scatter = min(max(self.prices.scatter, LEAST_SCATTER_PRICE), self.most_scatter_price)
        self.seen = self.within_capacity = self.within_band = self.within_scatter = 0
        self.place_band()
        return self.most_spread >= 0

    cdef double warmth(self) noexcept nogil:
        """A factor for the temperature. A narrow band drives its price so high that the search would freeze."""
        if self.most_spread < 0:
            return 1
        return 1 + BAND_WARMTH * max(self.prices.time - 1, 0) * min(max(self.most_spread, 1) / self.scale, 1)


cdef inline double change(int within, double agility) noexcept nogil:
    return 1 + agility * (SHARE_WITHIN - within / <double>PLANS_A_ROUND)


cdef inline double adapted(double price, int within, double agility, double scale) noexcept nogil:
    return min(max(price * change(within, agility), scale * LEAST_PRICE), scale * MOST_PRICE)


cdef int ascending(const void* a, const void* b) noexcept nogil:
    cdef int64_t one = (<const int64_t*>a)[0], other = (<const int64_t*>b)[0]
    return (one > other) - (one < other)
