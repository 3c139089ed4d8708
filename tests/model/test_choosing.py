"""The compromise and the shortlist, on fronts small enough to judge by eye."""

import numpy as np
import pytest

from routingmo import Front, Plan


def front_of(objectives, rows, others="", **settings):
    names = f"{objectives},{others}".strip(",").split(",")
    plans = tuple(Plan((), dict(zip(names, row, strict=True))) for row in rows)
    return Front(tuple(objectives.split(",")), plans, settings=settings)


@pytest.mark.parametrize(
    ("objectives", "others", "rows", "number"),
    [
        ("cost,makespan", "", [(100, 100), (100.4, 38), (102, 17.1), (104, 17)], 3),
        ("cost,makespan", "", [(100, 100), (108, 26), (112, 24), (130, 23)], 3),
        ("cost,balance", "makespan", [(1000, 40, 260), (1002, 2, 251), (1100, 0, 275)], 2),
        ("cost,balance", "", [(1000, 40), (1002, 2), (1100, 0)], 2),
        ("vehicles,cost", "", [(3, 104), (4, 100)], 1),
        ("vehicles,makespan", "", [(1, 12), (2, 7), (3, 5.3), (4, 4.9), (5, 4.8)], 3),
        ("cost,missed", "", [(0, 50), (30, 20), (90, 0)], 3),
        ("missed,cost,makespan", "", [(4, 90, 90), (4, 91, 31), (20, 30, 10), (50, 0, 0)], 2),
        ("cost,makespan", "missed", [(100, 90, 10), (102, 31, 11), (160, 5, 150), (170, 0, 170)], 2),
        ("profit,dispersion", "", [(100, 0), (90, 70), (40, 100), (0, 101)], 2),
        ("cost,makespan", "", [(0, 0)], 1),
    ],
    ids=[
        "a cost that hardly varies",
        "a step that gains more than it loses",
        "balance is a share of the day",
        "balance without a makespan",
        "a vehicle is worth more than 4%",
        "vehicles are added while they pay",
        "the empty plan is no compromise",
        "the best values are those of plans that do the job",
        "missed as a part of the cost",
        "a patrol maximises",
        "nothing to do",
    ],
)
def test_the_compromise(objectives, others, rows, number):
    assert front_of(objectives, rows, others).number_of("compromise") == number


def test_a_plan_within_five_percent_of_both_ends_is_always_taken():
    rng, found = np.random.default_rng(1), 0
    for _ in range(200):
        rows = np.column_stack([np.sort(rng.uniform(100, 115, 5)), -np.sort(-rng.uniform(10, 11.5, 5))])
        is_close = np.all(rows <= 1.05 * rows.min(axis=0), axis=1)
        found += is_close.any()
        assert is_close[front_of("cost,makespan", rows.tolist()).number_of("compromise") - 1] == is_close.any()
    assert found > 30


def test_nobody_stays_at_home_to_save_what_nobody_notices():
    rows = [(100, 100, 1), (101, 20.2, 5), (103, 20, 6)]
    assert front_of("cost,makespan", rows, "vehicles", vehicles=6).number_of("compromise") == 3
    assert front_of("cost,makespan", rows, "vehicles", vehicles=None).number_of("compromise") == 2


def test_the_shortlist_has_the_named_plans_and_no_near_twins():
    rows = [(100, 100, 1), (100.1, 51, 2), (100.2, 50, 2), (101, 34, 3), (101.5, 25.1, 4), (103, 25, 4)]
    front = front_of("cost,makespan", rows, "vehicles")
    assert front.shortlist() == [1, 3, 4, 5, 6]
    assert front.shortlist(most=1) == [1, 5, 6]
    assert front.best_by_fleet() == {1: 1, 2: 3, 3: 4, 4: 5}
