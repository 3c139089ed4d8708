"""What the command says of a front."""

import pytest

import routingmo
from routingmo import Front, Plan, VehicleType
from routingmo.cli.compare import _best
from routingmo.cli.front_table import front_table, routes_table
from routingmo.evaluation.effort import efforts
from routingmo.evaluation.scoring import Scorer
from routingmo.export.journeys import Journeys
from routingmo.export.plots import _axis
from routingmo.export.trade_offs import TradeOffs
from routingmo.model.durations import spoken

HOUR = 3600


@pytest.fixture(scope="module")
def town(instances):
    return routingmo.read(instances / "town.osm", depot=1, vehicles=6, travel="foot")


def front_of(*rows, names=("cost", "makespan", "vehicles")):
    return Front(names[:2], tuple(Plan((), dict(zip(names, row, strict=True))) for row in rows))


def test_six_walkers_get_six_rounds_and_a_table_in_plain_words(town):
    front = routingmo.solve(town, iterations=20000, threads=1)
    assert len(front.pick().routes) == 6
    said = front_table(town, front)
    assert "makespan  " not in said and "serving    km  driving" in said and "  46.1  " in said
    rows = [line.split()[0] for line in said.split("\n\n")[1].splitlines() if line.split()[0].isdecimal()]
    assert rows == list(map(str, front.shortlist()))
    assert front_table(town, front, every_plan=True).split("\n\n")[1].count("%") == len(front)
    assert "serving" in routes_table(town, front.pick())


def test_what_a_vehicle_gives_in_work_done_is_told_only_if_the_search_spared_vehicles(town):
    rows = (0, 10 * HOUR, 2), (90, HOUR, 1)
    assert not TradeOffs(town, front_of(*rows, names=("missed", "cost", "vehicles"))).fleets()
    assert TradeOffs(town, front_of((0, 2, HOUR), (40, 1, HOUR), names=("missed", "vehicles", "cost"))).fleets()


def test_sentences_and_fleets_by_hand(town):
    front = front_of((10 * HOUR, 10 * HOUR, 1), (10.1 * HOUR, 5.1 * HOUR, 2), (10.25 * HOUR, 3.5 * HOUR, 3))
    said = TradeOffs(town, front)
    assert said.verdict(3) == (
        "Against plan 1, the cheapest, it finishes 6h30m (65%) sooner, "
        "but takes 15m (2.5%) more in all and needs 2 more vehicles."
    )
    assert said.verdict(2).startswith(
        "Against the compromise, it takes 9m (1.5%) less in all and needs 1 fewer vehicle"
    )
    assert said.fleets()[1] == (2, 2, [("10h06m", "+1.0%"), ("5h06m", "-49.0%")])
    assert said.idle_vehicles().endswith("more than 3 of the 6 vehicles.")
    assert "What one more vehicle gives:" in front_table(town, front)


def test_money_has_cents_and_latency_hours(town):
    priced = town.replace(vehicle_types=[VehicleType("Van", cost_per_hour=50)])
    front = front_of((1200, 2 * HOUR), (1234.5, HOUR), names=("cost", "latency"))
    assert "serves 1h00m (50%) sooner on average, but costs 34.50 (2.9%) more" in TradeOffs(priced, front).verdict(2)
    assert "1,234.50" in front_table(priced, front)


def test_plots_and_comparisons_know_their_units_from_the_front(town):
    priced = town.replace(vehicle_types=[VehicleType("Van", cost_per_hour=50)])
    front = routingmo.solve(priced, "cost,latency", iterations=0, threads=1)
    assert _axis("cost", front) == ("cost, in money", 1)
    assert _axis("latency", front)[0].startswith("latency (mean time until served), in ")
    assert _best(front, "latency", front) == spoken(front.values[:, 1].min())
    assert _axis("latency", front_of((1, 2), names=("cost", "latency"))) == ("latency (mean time until served)", 1)


def test_serving_and_driving_are_those_of_the_journeys(instances):
    types = [VehicleType("Slow", count=1, max_speed=8, shift="3h"), VehicleType("Van", count=1, shift="4h")]
    problem = routingmo.read(instances / "town.osm", depot=1, vehicle_types=types, capacity=9, unload_sites=[9])
    plan = routingmo.solve(problem, "cost", iterations=3000, threads=1).pick()
    assert len(plan.routes) == 2
    for effort, journey in zip(efforts(Scorer(problem), plan), Journeys(problem).of(plan), strict=True):
        served, driven = ([each for each in journey.passages if each.action == action] for action in ("serve", "drive"))
        assert effort.serving == pytest.approx(sum(each.takes for each in served))
        assert effort.serving + effort.driving == pytest.approx(journey.takes)
        assert effort.served_length == pytest.approx(sum(each.street.metres for each in served))
        assert effort.driven_length == pytest.approx(sum(each.street.metres for each in driven))
