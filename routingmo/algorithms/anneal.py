"""The default search. It anneals for cost, walks to each end of the front, and then fills the gaps."""

from __future__ import annotations

from routingmo._kernels.route.objectives import Measure
from routingmo.algorithms.aims import Aims
from routingmo.algorithms.base import Algorithm, NoOptions
from routingmo.algorithms.legs import Walker
from routingmo.search.route_island import RouteIsland

# Shares of the budget. Where cost is no objective, it still guides the search.
COST_SHARE, GUIDING_COST_SHARE, ENDS_SHARE, GAP_SHARE, FLEET_SHARE = 0.35, 0.1, 0.2, 0.005, 0.15
DISTRICTS_SHARE = 0.08
STEPS_TO_AN_END = 10


def search(island: RouteIsland, _: NoOptions) -> None:
    aims = Aims(island)
    walker = Walker(island, aims)
    if island.job.keep_vehicles:  # each route is best on its own, so there is nothing to trade
        walker.anneal_for_cost(1)
        return
    # A front over fleets alone has few points, so each gets long legs rather than the cheapest one long leg.
    by_fleet = list(aims.limited.values()) == [Measure.VEHICLES]
    is_guide = by_fleet or Measure.COST not in island.measures
    walker.anneal_for_cost(1 if not aims.limited else GUIDING_COST_SHARE if is_guide else COST_SHARE)
    while not len(island.archive):
        if island.progress >= 1:
            return
        walker.anneal_for_cost(GUIDING_COST_SHARE)
    if aims.districts:
        walker.pursue_districts(aims.districts, DISTRICTS_SHARE)
    for column in aims.limited:
        for aim in aims.towards_end(column, STEPS_TO_AN_END):
            walker.pursue(aim, ENDS_SHARE / len(aims.limited) / STEPS_TO_AN_END)
    while island.progress < 1:
        if by_fleet:
            walker.anneal_for_cost(FLEET_SHARE, aims.fleet_to_improve())
        elif gap := aims.into_gap():
            walker.pursue(gap, GAP_SHARE)
        else:
            walker.anneal_for_cost(COST_SHARE)


ALGORITHM = Algorithm(search, NoOptions(), plans_days=True, is_general=True)
