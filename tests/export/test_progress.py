"""The share that is served over time."""

import routingmo
from routingmo import Plan, Route, Stop, Task
from routingmo.export.journeys import Journeys
from routingmo.export.progress import Progress


def curves_of(terms, served):
    """Task n lies n * 10 from the depot, and one route serves the first ones in order."""
    table = routingmo.DistanceTable.euclidean({node: (10 * node, 0) for node in range(len(terms) + 1)})
    problem = routingmo.Problem(table, [Task(node=node, **own) for node, own in enumerate(terms, 1)], depot=0)
    route = Route(tuple(Stop(node, node, node) for node in range(1, served + 1)), depot=0)
    return Progress(problem).curves(Journeys(problem).of(Plan((route,), {})))


def test_each_priority_has_a_curve_which_unserved_tasks_keep_below_the_top():
    assert curves_of([{}, {"priority": 5, "deadline": 90}, {"priority": 5, "deadline": 90}, {"value": 1}], 3) == [
        ("Priority 5, due 90", 90, [20, 30], [0.5, 1]),
        ("Priority 1", None, [10], [0.5]),
    ]


def test_a_deadline_alone_makes_a_curve_and_so_does_work_that_is_all_left_out():
    assert [each.label for each in curves_of([{}, {"deadline": 50}], 2)] == ["Due 50", "No deadline"]
    assert curves_of([{}, {"priority": 2, "value": 1}], 1)[0] == ("Priority 2", None, [], [])


def test_many_priorities_are_put_in_bands_and_many_deadlines_together():
    labels = [each.label for each in curves_of([{"priority": number} for number in range(1, 8)], 7)]
    assert labels == ["Priority 6 to 7", *(f"Priority {number}" for number in (5, 4, 3, 2, 1))]
    assert [each.label for each in curves_of([{"deadline": 100 + number} for number in range(7)], 7)] == ["All"]


def test_streets_count_by_their_length(instances):
    town = routingmo.read(instances / "town.osm", depot=1, vehicles=1)
    (journey,) = Journeys(town).of(routingmo.solve(town, "cost", iterations=0, threads=1).pick())
    (curve,) = Progress(town).curves([journey])
    served = [each for each in journey.passages if each.action == "serve"]
    done = sum(each.street.metres for each in served if each.ends_at <= curve.times[50] + 0.01)
    assert abs(curve.shares[50] - done / sum(each.street.metres for each in served)) < 2e-4
    assert curve.shares[-1] == 1
