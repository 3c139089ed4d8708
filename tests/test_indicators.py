"""Each measure on fronts small enough to work out by hand."""

import math

import pytest

import routingmo
from routingmo import InputError, indicators

A, B = [[1, 5], [3, 2], [6, 1]], [[1, 5], [2, 4], [4, 3], [7, 1]]


def test_hypervolume_ignores_points_beyond_the_reference():
    assert indicators.hypervolume(A, [7, 6]) == 2 * 1 + 3 * 4 + 1 * 5
    assert indicators.hypervolume(A, [4, 4]) == 2
    assert indicators.hypervolume([[3]], [5]) == 2


def test_coverage_counts_equal_points_and_contribution_shares_them():
    assert (indicators.coverage(A, B), indicators.coverage(B, A)) == (3 / 4, 1 / 3)
    assert (indicators.contribution(A, B), indicators.contribution(B, A)) == (2.5 / 4, 1.5 / 4)


def test_distances_to_a_reference_front():
    assert indicators.generational_distance(B, A) == pytest.approx(math.sqrt(0 + 2 + 2 + 1) / 4)
    assert indicators.d1r([[0, 10]], [[0, 10], [30, 0]]) == pytest.approx(math.hypot(100, 100) / 2)


def test_spread_is_the_share_of_pairs_that_lie_apart():
    assert (indicators.spread(A, 3.5), indicators.spread([[1, 1]], 1)) == (2 / 3, 0)


@pytest.mark.parametrize(
    ("point", "distance"),
    [([2, 2], 0), ([1, 1], -math.sqrt(2)), ([3, 3], math.sqrt(2)), ([1, 90], 1), ([-2, 90], -2), ([50, -3], -3)],
)
def test_the_extrapolated_front_goes_on_parallel_to_the_axes(point, distance):
    assert indicators.extrapolated_distance([point], [[0, 4], [4, 0]]) == pytest.approx(distance)


def test_equal_single_points_compare_without_dividing_by_zero():
    one, other = routingmo.compare([[[3, 0]], [[3, 0], [3, 0]]])
    assert one == other and (one["hypervolume share"], one["contribution"], one["D1R"]) == (1, 0.5, 0)


@pytest.mark.parametrize("fronts", [[], [[]], [A, [[1, 2, 3]]], [[[1, math.nan]]], [[["a", 1]]], [[[1, 2], [3]]]])
def test_what_is_no_front_is_refused(fronts):
    with pytest.raises(InputError):
        routingmo.compare(fronts)
