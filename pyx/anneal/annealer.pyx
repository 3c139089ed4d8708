"""Ruin and recreate under simulated annealing: the least cost within limits on the other objectives."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, uint64_t

from routingmo._kernels.pareto.archive cimport Archive, row_at
from routingmo._kernels.route.linked_solution cimport Chains, SavedRoute
from routingmo._kernels.core.control cimport Halt, rm_below, rm_random, rm_uniform
from routingmo._kernels.route.two_opt cimport Straightener
from routingmo._kernels.core.instance cimport RM_CHECKED, Instance, has_trips, is_periodic, rm_check, rm_instance
from routingmo._kernels.graph.neighbours cimport Neighbours
from routingmo._kernels.route.objectives cimport MAX_OBJECTIVES, Totals, count_route, no_routes, total_plan, value_of
from routingmo._kernels.route.penalties cimport Burden, Prices, add_route, rise
from routingmo._kernels.anneal.penalty_manager cimport Pricing
from routingmo._kernels.anneal.recreate cimport Recreator
from routingmo._kernels.anneal.rescheduling cimport Rescheduler
from routingmo._kernels.anneal.ruin cimport next_place, ruin
from routingmo._kernels.anneal.segment_search cimport Stretcher
from routingmo._kernels.route.unloading cimport Unloader

cdef enum:
    USUAL_RUIN = 10  # tasks
    SMALL_RUIN = 3  # trims durations to a band, or at next to no cost
    MEND_ONE_IN = 5
    LONGEST_STRAIGHTENED = 120  # tasks; the work grows with their square, so longer routes wait for the next stir

cdef double SMALL_RUIN_SHARE = 0.6, RESCHEDULING_SHARE = 0.7, STIR_WARMTH = 2, QUANTILE_RANGE = 0.4, MOST_LOWERING = 0.8


@cython.final
cdef class Annealer:
    cdef const rm_instance* instance
    cdef Neighbours neighbours
    cdef Chains chains
    cdef Pricing pricing
    cdef const Prices* prices
    cdef Recreator recreator
    cdef Rescheduler rescheduler  # None on a single day
    cdef Stretcher stretcher
    cdef Unloader unloader  # None where routes have one trip
    cdef Straightener straightener  # None where detours do no harm
    cdef rm_random random
    cdef int32_t* plan  # room for one
    cdef Burden burden  # of the current plan
    cdef int until_stir
    cdef int32_t place  # the task at which the last ruin was

    cdef Archive known  # the caller's, only read
    cdef Archive found  # snapshots that `known` would admit, until the next harvest
    cdef int[MAX_OBJECTIVES] measures
    cdef double[MAX_OBJECTIVES + 1] score  # of the last plan that is_new() looked at

    def __init__(
        self, Instance instance, Neighbours neighbours, Archive known, measures, Halt halt, *, double scale,
        uint64_t seed, bint ban_detours, bint keep_vehicles=False,
    ):
        """`scale` is about what one task costs."""
        self.instance, self.neighbours, self.chains = &instance.c, neighbours, Chains(instance)
        self.pricing = Pricing(self.chains, scale)
        self.prices = &self.pricing.prices
        self.recreator = Recreator(self.chains, neighbours, keep_vehicles)
        self.stretcher = Stretcher(instance, neighbours, halt, keep_vehicles)
        self.rescheduler = Rescheduler(self.recreator) if is_periodic(self.instance) and not keep_vehicles else None
        self.unloader = Unloader(instance) if has_trips(self.instance) else None
        self.straightener = Straightener(instance) if ban_detours else None
        self.random.counter = seed
        self.plan = <int32_t*>self.chains.memory.take(instance.plan_width, sizeof(int32_t))
        self.known, self.found = known, Archive(known.n_objectives, self.chains.snapshot_width)
        for column, measure in enumerate(measures):
            self.measures[column] = measure

    def start(self, const int32_t[::1] plan, limits, double most_price=INFINITY, double strictness=1):
        """Go on from this plan, whose last routes are dissolved if there are too many. `limits` are by Measure.

        Time beyond the limits never costs more than `most_price`. `strictness` multiplies the first prices.
        """
        self.pricing.limit(limits, 0.5 + QUANTILE_RANGE * rm_uniform(&self.random), most_price, strictness)
        with nogil:
            self.chains.read(&plan[0], self.pricing.most_routes)
            if self.pricing.most_spread >= 0:
                self.pricing.lower_ceiling(MOST_LOWERING * rm_uniform(&self.random))
            self.pricing.place_band()
            self.recreator.recreate(self.prices, INFINITY, &self.random)
            self.chains.commit()
            self.take_stock()

    def run(self, int iterations, double temperature, double agility):
        """`agility` says how fast prices adapt: about the part by which they can change in a hundred iterations."""
        with nogil:
            for _ in range(iterations):
                self.iterate(temperature * self.pricing.warmth())
                if self.pricing.observe(&self.burden, agility):
                    self.weigh()
                self.until_stir -= 1
                if self.until_stir <= 0:
                    self.stir(temperature * STIR_WARMTH)

    def harvest(self):
        """The feasible plans seen since the last harvest that may belong in the caller's archive."""
        result = self.chains.owner.blank_plans(self.found.size)
        cdef int32_t[:, ::1] plans = result
        cdef int entry
        with nogil:
            for entry in range(self.found.size):
                self.chains.expand(row_at(self.found, entry), &plans[entry, 0])
        self.found.size = 0
        return result

    cdef inline int iterate(self, double temperature) except -1 nogil:
        # Drawn first, so that a candidate can be dropped half built once it cannot pass.
        cdef double threshold = -temperature * log(rm_uniform(&self.random))
        self.cut_some()
        cdef Burden after = self.edited()
        after.shortfall = 0  # the one burden that insertions can lower
        if not self.recreate(threshold - rise(&self.burden, &after, self.prices)):
            self.chains.undo()
            return 0
        if self.unloader is not None:
            self.chains.drop_empty_trips()
        after = self.edited()
        cdef bint passes = rise(&self.burden, &after, self.prices) < threshold, is_new = self.is_new(&after)
        if (passes or is_new) and self.must_straighten() and self.straighten():
            after = self.edited()
            passes, is_new = rise(&self.burden, &after, self.prices) < threshold, self.is_new(&after)
        if is_new:
            self.chains.snapshot(self.found.insert(self.score))
        if passes:
            self.chains.commit()
            self.burden = after
        else:
            self.chains.undo()
        return 0

    cdef inline void cut_some(self) noexcept nogil:
        cdef bint broken = self.burden.overload or self.burden.excess or self.burden.shortfall
        cdef const Prices* to_mend = self.prices if broken and not rm_below(&self.random, MEND_ONE_IN) else NULL
        cdef bint trims = self.pricing.most_spread >= 0 or self.pricing.most_price < INFINITY
        cdef bint small = trims and rm_uniform(&self.random) < SMALL_RUIN_SHARE
        self.place = next_place(self.chains, self.neighbours, self.place, to_mend, &self.random)
        ruin(self.chains, self.neighbours, self.place, SMALL_RUIN if small else USUAL_RUIN, &self.random)
        if self.rescheduler is not None and rm_uniform(&self.random) < RESCHEDULING_SHARE:
            self.rescheduler.loosen(rm_uniform(&self.random), &self.random)

    cdef inline bint recreate(self, double allowance) noexcept nogil:
        if self.rescheduler is None:
            return self.recreator.recreate(self.prices, allowance, &self.random)
        return self.rescheduler.recreate(self.prices, allowance, &self.random)

    cdef inline Burden edited(self) noexcept nogil:
        """The burden with the edits since the last commit."""
        cdef Burden burden = self.burden
        cdef const SavedRoute* saved
        cdef int index
        for index in range(self.chains.n_saved_routes):
            saved = &self.chains.saved_routes[index]
            add_route(&burden, self.prices, &saved.summary, -1)
            add_route(&burden, self.prices, &self.chains.routes[saved.index], 1)
        return burden

    cdef inline bint is_new(self, const Burden* burden) noexcept nogil:
        """Whether the plan is feasible and belongs in the archive."""
        if burden.overload:
            return False
        cdef Totals totals = no_routes()
        cdef int index
        for index in range(self.chains.count):
            count_route(&totals, &self.chains.routes[index])
        rm_check(totals.cost == burden.cost, "the changes add up to the cost")
        for index in range(self.known.n_objectives):
            self.score[index] = value_of(&totals, self.measures[index])
        self.score[self.known.n_objectives] = totals.cost
        return totals.longest <= self.instance.shift and self.known.admits(self.score) and self.found.admits(self.score)

    cdef inline bint must_straighten(self) noexcept nogil:
        return self.straightener is not None and self.pricing.most_spread >= 0

    cdef bint straighten(self) noexcept nogil:
        cdef int index, route
        cdef bint changed = False
        for index in range(self.chains.n_saved_routes):
            route = self.chains.saved_routes[index].index
            if self.chains.routes[route].size <= LONGEST_STRAIGHTENED and self.straightener.straighten_route(
                self.chains.routes[route].depot, self.plan, self.chains.modes_of(route, self.plan)
            ):
                self.chains.reorder(route, self.plan)
                changed = True
        return changed

    cdef int stir(self, double temperature) except -1 nogil:
        """Takes time in proportion to the tasks, and comes round as seldom."""
        cdef Totals totals
        self.until_stir = self.instance.n_visits
        self.chains.write(self.plan)
        if RM_CHECKED:
            total_plan(self.instance, self.plan, &totals, NULL)
            rm_check(totals.cost == self.burden.cost, "the labels give the cost of the best directions")
        cdef int route, written = 0
        for route in range(self.chains.count):
            if self.chains.routes[route].size:
                self.stretcher.centres[written], written = self.chains.routes[route].centre, written + 1
        cdef int moves = self.stretcher.stir(self.plan, self.prices, self.chains.most, temperature, &self.random)
        if self.unloader is not None:
            self.unloader.place(self.plan, self.prices)
        if moves or self.unloader is not None or self.instance.apart:  # reading also finds the centres anew
            if self.must_straighten():
                self.straightener.straighten_plan(self.plan)
            self.chains.read(self.plan, self.chains.most)
            self.take_stock()
        return 0

    cdef int take_stock(self) except -1 nogil:
        self.recreator.pin()
        self.weigh()
        if self.is_new(&self.burden):
            self.chains.snapshot(self.found.insert(self.score))
        return 0

    cdef void weigh(self) noexcept nogil:
        cdef int route
        self.burden = Burden(0, 0, 0, 0, 0)
        for route in range(self.chains.count):
            add_route(&self.burden, self.prices, &self.chains.routes[route], 1)
