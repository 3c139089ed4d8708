"""Ruin and recreate under simulated annealing: the least cost within limits on the other objectives."""

cimport cython
from libc.math cimport INFINITY, log
from libc.stdint cimport int32_t, uint64_t

from routingmo._kernels.anneal.exclaves cimport Exclaves
from routingmo._kernels.anneal.penalty_manager cimport PenaltyManager
from routingmo._kernels.anneal.recreate cimport Recreator
from routingmo._kernels.anneal.rescheduling cimport Rescheduler
from routingmo._kernels.anneal.retyping cimport retype_a_route
from routingmo._kernels.anneal.ruin cimport dissolve_route, draw_unserved, next_place, ruin
from routingmo._kernels.anneal.segment_search cimport SegmentSearch
from routingmo._kernels.core.control cimport Halt, rm_below, rm_random, rm_uniform
from routingmo._kernels.core.instance cimport (
    RM_CHECKED, Instance, has_districts, has_sites, is_periodic, is_rich, rm_check, rm_instance,
)
from routingmo._kernels.core.rich cimport has_optional
from routingmo._kernels.graph.neighbours cimport Neighbours
from routingmo._kernels.pareto.archive cimport Archive, row_at
from routingmo._kernels.route.border cimport border_of
from routingmo._kernels.route.linked_solution cimport LinkedSolution, SavedRoute, can_unload, size_of
from routingmo._kernels.route.objectives cimport (
    MAX_OBJECTIVES, Measure, Route, Totals, count_missed, count_route, keeps_limits, no_routes, total_plan, value_of,
)
from routingmo._kernels.route.penalties cimport (
    PROHIBITIVE, CostTerms, Penalties, add_route, breaks_a_limit, no_terms, rise,
)
from routingmo._kernels.route.two_opt cimport TwoOpt
from routingmo._kernels.route.unloading cimport Unloader

cdef enum:
    USUAL_RUIN = 10  # visits
    SMALL_RUIN = 3  # trims durations to a band, or at next to no cost
    MEND_ONE_IN = 5  # ruins of an infeasible plan looks for a route that breaks a limit
    USUAL_DRAW = 10  # the most unserved tasks that join a ruin
    OPENING_DRAW = 30  # and that join one which opens a route
    LONGEST_TWO_OPT = 120  # stops; the work grows with their square, so longer routes wait for the segment search

cdef double SMALL_RUIN_SHARE = 0.6  # of the ruins, where durations are trimmed
cdef double RESCHEDULING_SHARE = 0.7  # of the ruins in a week, which let tasks change their days
cdef double RETYPING_SHARE = 0.15  # of the ruins in a rich problem, after which a route changes its vehicle type
cdef double OPENING_SHARE = 0.02  # of the ruins in a rich problem, whose first visit gets a new route
cdef double DISSOLVING_SHARE = 0.003  # of the ruins in a rich problem, which take a whole route
cdef double SEGMENT_WARMTH = 2  # the temperature of the segment search, beside that of the ruins
cdef double QUANTILE_RANGE = 0.4  # a band for balance is placed by a quantile of the routes up to this far above a half
cdef double MOST_LOWERING = 0.8  # and under a ceiling up to this part of the way from the longest route to the mean


@cython.final
cdef class Annealer:
    cdef const rm_instance* instance
    cdef Neighbours neighbours
    cdef LinkedSolution solution
    cdef PenaltyManager penalty_manager
    cdef const Penalties* penalties
    cdef Recreator recreator
    cdef Rescheduler rescheduler  # None on a single day
    cdef SegmentSearch segment_search
    cdef Unloader unloader  # None without unloading sites
    cdef TwoOpt two_opt  # None where detours do no harm
    cdef Exclaves exclaves  # None without districts, and where unserved tasks may part them anyway
    cdef rm_random random
    cdef int32_t* plan  # room for one
    cdef CostTerms terms  # of the current plan
    cdef int until_segment_search, segment_period  # iterations
    cdef int32_t place  # the visit at which the last ruin was

    cdef Archive known  # the caller's, only read
    cdef Archive found  # snapshots that `known` would admit, until the next harvest
    cdef int[MAX_OBJECTIVES] measures
    cdef double[MAX_OBJECTIVES + 1] score  # of the last plan that is_new() looked at

    def __init__(
        self, Instance instance, Neighbours neighbours, Archive known, measures, Halt halt, *, double scale,
        uint64_t seed, bint ban_detours, bint keep_vehicles=False,
    ):
        """`scale` is about what one visit costs."""
        self.instance, self.neighbours, self.solution = &instance.c, neighbours, LinkedSolution(instance)
        self.penalty_manager = PenaltyManager(self.solution, scale)
        self.penalties = &self.penalty_manager.penalties
        self.recreator = Recreator(self.solution, neighbours, keep_vehicles)
        self.segment_search = SegmentSearch(instance, neighbours, halt, keep_vehicles)
        self.rescheduler = Rescheduler(self.recreator) if is_periodic(self.instance) and not keep_vehicles else None
        self.unloader = Unloader(instance) if has_sites(self.instance) else None
        self.two_opt = TwoOpt(instance) if ban_detours else None
        if has_districts(self.instance) and not has_optional(self.instance):
            self.exclaves = Exclaves(self.solution)
        self.random.counter, self.segment_period = seed, instance.c.n_served
        self.plan = <int32_t*>self.solution.memory.take(instance.plan_width, sizeof(int32_t))
        self.known, self.found = known, Archive(known.n_objectives, self.solution.snapshot_width)
        for column, measure in enumerate(measures):
            self.measures[column] = measure

    def narrow(self, int near_hosts, int depot_hosts, int most_trials, double rarer):
        """Make iterations cheaper, for a search that gets few.

        A visit is tried beside fewer hosts of each kind. The segment search makes at most so many trials for each
        visit, and comes `rarer` times as seldom.
        """
        self.recreator.near_hosts = min(max(near_hosts, 1), self.recreator.near_hosts)
        self.recreator.depot_hosts = min(max(depot_hosts, 2), self.recreator.depot_hosts)
        self.segment_search.most_trials, self.segment_period = most_trials, <int>(rarer * self.instance.n_served)

    def start(
        self, const int32_t[::1] plan, limits, double most_time_penalty=INFINITY, double strictness=1, bint hard=False
    ):
        """Go on from this plan, whose last routes are dissolved if there are too many. `limits` are by Measure.

        Time beyond the limits never costs more than `most_time_penalty`. `strictness` multiplies the first penalties.
        With `hard`, the penalties are as high as they may be, for as long as the run has no agility.
        """
        quantile = 0.5 + QUANTILE_RANGE * rm_uniform(&self.random)
        self.penalty_manager.limit(limits, quantile, most_time_penalty, strictness)
        if hard:
            self.penalty_manager.penalties.load = self.penalty_manager.penalties.warp = PROHIBITIVE
            self.penalty_manager.penalties.time = min(most_time_penalty, PROHIBITIVE)
        with nogil:
            self.solution.read(&plan[0], self.penalty_manager.most_routes)
            if self.penalty_manager.most_spread >= 0:
                self.penalty_manager.lower_ceiling(MOST_LOWERING * rm_uniform(&self.random))
            self.penalty_manager.place_band()
            self.recreator.recreate(self.penalties, INFINITY, &self.random)
            if is_rich(self.instance):
                self.solution.settle_edits()
            self.solution.commit()
            self.take_stock()

    def run(self, int iterations, double temperature, double agility):
        """`agility` says how fast penalties adapt: about the part by which they can change in a hundred iterations."""
        with nogil:
            self.penalty_manager.inflate_prizes(temperature)
            for _ in range(iterations):
                self.iterate(temperature * self.penalty_manager.warmth())
                if agility and self.penalty_manager.observe(&self.terms, agility):
                    self.weigh()
                self.until_segment_search -= 1
                # Reading the plan again frees the nodes of old unloadings.
                if self.until_segment_search <= 0 or (self.unloader is not None and not can_unload(self.solution)):
                    self.search_segments(temperature * SEGMENT_WARMTH)

    def tighten(self, double factor):
        """Multiply the penalties for breaking limits."""
        self.penalty_manager.tighten(factor)

    def current(self):
        """The plan that the search stands at."""
        result = self.solution.compiled.blank_plans(1)[0]
        cdef int32_t[::1] plan = result
        with nogil:
            self.solution.write(&plan[0])
        return result

    @property
    def keeps_limits(self):
        """Whether the current plan does, those of its run included."""
        return not breaks_a_limit(self.terms)

    def harvest(self):
        """The feasible plans seen since the last harvest that may belong in the caller's archive."""
        result = self.solution.compiled.blank_plans(self.found.size)
        cdef int32_t[:, ::1] plans = result
        cdef int entry
        with nogil:
            for entry in range(self.found.size):
                self.solution.expand(row_at(self.found, entry), &plans[entry, 0])
        self.found.size = 0
        return result

    cdef inline int iterate(self, double temperature) except -1 nogil:
        # Drawn first, so that a candidate can be dropped half built once it cannot pass.
        cdef double threshold = -temperature * log(rm_uniform(&self.random))
        self.cut_some()
        cdef CostTerms after = self.edited()
        after.shortfall = 0  # the one term that insertions can lower
        if not self.recreate(threshold - rise(self.terms, after, self.penalties)):
            self.solution.undo()
            return 0
        if self.unloader is not None:
            self.solution.drop_empty_trips()
        after = self.edited()
        if is_rich(self.instance):  # exact values take a walk along each route, so only a likely plan gets them
            if rise(self.terms, after, self.penalties) >= threshold or not self.solution.settle_edits():
                self.solution.undo()
                return 0
            after = self.edited()
        cdef bint passes = rise(self.terms, after, self.penalties) < threshold, is_new = self.is_new(&after)
        if (passes or is_new) and self.exclaves is not None and not self.mends(&after) and self.exclaves.added() > 0:
            self.solution.undo()
            return 0
        if (passes or is_new) and self.bans_detours() and self.remove_detours():
            after = self.edited()
            passes, is_new = rise(self.terms, after, self.penalties) < threshold, self.is_new(&after)
        if is_new:
            self.solution.snapshot(self.found.insert(self.score))
        if passes:
            self.solution.commit()
            self.terms = after
        else:
            self.solution.undo()
        return 0

    cdef inline void cut_some(self) noexcept nogil:
        cdef bint broken = breaks_a_limit(self.terms)
        cdef const Penalties* to_mend = self.penalties if broken and not rm_below(&self.random, MEND_ONE_IN) else NULL
        cdef bint is_capped = self.penalty_manager.most_time_penalty < INFINITY and not has_districts(self.instance)
        cdef bint trims = self.penalty_manager.most_spread >= 0 or is_capped
        cdef bint small = trims and rm_uniform(&self.random) < SMALL_RUIN_SHARE
        self.place = next_place(self.solution, self.neighbours, self.place, to_mend, &self.random)
        if is_rich(self.instance) and not self.recreator.homes:
            self.ruin_rich(SMALL_RUIN if small else USUAL_RUIN)
        else:
            ruin(self.solution, self.neighbours, self.place, SMALL_RUIN if small else USUAL_RUIN, &self.random)
        if is_rich(self.instance):
            self.refit()
        if self.rescheduler is not None:
            if rm_uniform(&self.random) < RESCHEDULING_SHARE:
                self.rescheduler.loosen(rm_uniform(&self.random), &self.random)
            elif has_optional(self.instance):
                self.rescheduler.loosen(0, &self.random)

    cdef void ruin_rich(self, int size) noexcept nogil:
        """A route may pay only as a whole, so at times one is opened or dissolved whatever its first visit costs."""
        cdef double draw = rm_uniform(&self.random)
        self.recreator.must_open = draw < OPENING_SHARE
        if has_optional(self.instance):
            draw_unserved(
                self.solution, self.neighbours, self.place, OPENING_DRAW if self.recreator.must_open else USUAL_DRAW,
                &self.random,
            )
        if draw < 1 - DISSOLVING_SHARE or not dissolve_route(self.solution, self.place):
            ruin(self.solution, self.neighbours, self.place, size, &self.random)

    cdef inline void refit(self) noexcept nogil:
        """After the ruin of a rich plan, whose insertions can open new trips."""
        if self.unloader is not None:
            self.solution.drop_empty_trips()
        if self.instance.n_types > 1 and not self.recreator.homes and rm_uniform(&self.random) < RETYPING_SHARE:
            retype_a_route(self.solution, &self.random)

    cdef inline bint recreate(self, double allowance) noexcept nogil:
        if self.rescheduler is None:
            return self.recreator.recreate(self.penalties, allowance, &self.random)
        return self.rescheduler.recreate(self.penalties, allowance, &self.random)

    cdef inline CostTerms edited(self) noexcept nogil:
        """The terms with the edits since the last commit."""
        cdef CostTerms terms = self.terms
        cdef const SavedRoute* saved
        cdef int index
        for index in range(self.solution.n_saved_routes):
            saved = &self.solution.saved_routes[index]
            add_route(&terms, self.instance, self.penalties, &saved.values, -1)
            add_route(&terms, self.instance, self.penalties, &self.solution.routes[saved.index], 1)
        terms.missed, terms.border = self.solution.missed, self.solution.border
        return terms

    cdef inline bint is_new(self, const CostTerms* terms) noexcept nogil:
        """Whether the plan is feasible and belongs in the archive."""
        cdef bint is_cost_alone = self.known.n_objectives == 1 and self.measures[0] == Measure.COST
        self.score[0] = self.score[1] = terms.cost + terms.missed + terms.border
        if terms.overload or terms.warp or (is_cost_alone and not self.is_admitted()):  # no look at every route
            return False
        cdef Totals totals = no_routes()
        cdef const Route* route
        cdef int index
        for index in range(self.solution.count):
            route = &self.solution.routes[index]
            if not keeps_limits(route, &self.instance.types[route.type]):
                return False
            count_route(&totals, route)
        rm_check(totals.cost == terms.cost, "the changes add up to the cost")
        count_missed(&totals, self.instance, terms.missed)
        totals.cost += terms.border
        for index in range(self.known.n_objectives):
            self.score[index] = value_of(&totals, self.measures[index])
        self.score[self.known.n_objectives] = totals.cost
        return self.is_admitted()

    cdef inline bint is_admitted(self) noexcept nogil:
        return self.known.admits(self.score) and self.found.admits(self.score)

    cdef inline bint bans_detours(self) noexcept nogil:
        return self.two_opt is not None and self.penalty_manager.most_spread >= 0

    cdef bint remove_detours(self) noexcept nogil:
        cdef int index, route
        cdef bint changed = False
        for index in range(self.solution.n_saved_routes):
            route = self.solution.saved_routes[index].index
            if size_of(self.solution, route) <= LONGEST_TWO_OPT and self.two_opt.improve_route(
                self.solution.routes[route].type, self.plan, self.solution.modes_of(route, self.plan)
            ):
                self.solution.reorder(route, self.plan)
                changed = True
        return changed

    cdef int search_segments(self, double temperature) except -1 nogil:
        """A round of moves of long spans. It takes time in proportion to the visits, so it waits as many iterations."""
        cdef Totals totals
        cdef CostTerms feasible = no_terms()
        self.until_segment_search = self.segment_period
        self.solution.write(self.plan)
        if RM_CHECKED:
            total_plan(self.instance, self.plan, &totals, NULL)
            rm_check(totals.cost == self.terms.cost, "the labels give the cost of the best directions")
            rm_check(border_of(self.instance, self.plan) == self.terms.border, "the changes add up to the border")
        cdef int route, written = 0
        for route in range(self.solution.count):
            if size_of(self.solution, route):
                self.segment_search.centres[written], written = self.solution.routes[route].centre, written + 1
        # Spans that pass between districts make exclaves, so they may only help to mend a plan.
        self.segment_search.may_cross = not has_districts(self.instance) or self.mends(&feasible)
        cdef int moves = self.segment_search.run(
            self.plan, self.penalties, self.solution.most, temperature, &self.random
        )
        if self.unloader is not None:
            self.unloader.place(self.plan, self.penalties)
        if moves or self.unloader is not None or self.instance.apart:  # reading also finds the centres anew
            if self.bans_detours():
                self.two_opt.improve_plan(self.plan)
            self.solution.read(self.plan, self.solution.most)
            self.take_stock()
        return 0

    cdef inline bint mends(self, const CostTerms* after) noexcept nogil:
        """Whether a plan breaks some limit less than the current one. One whose penalty is capped does not count."""
        cdef bint is_sooner = after.excess < self.terms.excess and self.penalty_manager.most_time_penalty == INFINITY
        return after.overload < self.terms.overload or after.warp < self.terms.warp or is_sooner

    cdef int take_stock(self) except -1 nogil:
        self.recreator.pin()
        self.weigh()
        if self.is_new(&self.terms):
            self.solution.snapshot(self.found.insert(self.score))
        return 0

    cdef void weigh(self) noexcept nogil:
        cdef int route
        self.terms = no_terms()
        self.terms.missed, self.terms.border = self.solution.missed, self.solution.border
        for route in range(self.solution.count):
            add_route(&self.terms, self.instance, self.penalties, &self.solution.routes[route], 1)
