import numpy as np
import pytest
import twins
from hypothesis import given, settings, strategies

from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.pareto.sorting import crowding_distances, pareto_ranks

# Few different values, so that ties and duplicates are the rule.
point_sets = strategies.integers(1, 4).flatmap(
    lambda columns: strategies.lists(
        strategies.tuples(*[strategies.integers(-2, 4)] * columns), min_size=1, max_size=40
    )
)


@settings(max_examples=200)
@given(point_sets)
def test_ranks_and_crowding_match_their_definitions(points):
    ranks = pareto_ranks(points)
    assert ranks.tolist() == twins.ranks(points)
    assert crowding_distances(points, ranks).tolist() == pytest.approx(twins.crowding(points, ranks.tolist()))


@pytest.mark.parametrize("columns", [2, 3])
def test_ranks_without_ties(columns):
    points = np.random.default_rng(1).random((150, columns))
    assert pareto_ranks(points).tolist() == twins.ranks(points.tolist())


def test_no_points_have_no_ranks():
    assert pareto_ranks(np.empty((0, 2))).tolist() == []


@given(point_sets.filter(lambda points: len(points[0]) > 1))
def test_the_archive_keeps_each_undominated_point_with_its_lowest_tie_break(scores):
    archive = Archive(len(scores[0]) - 1, 1)
    archive.offer(np.array(scores, dtype=float), np.arange(len(scores), dtype=np.int32)[:, None])
    front = twins.undominated(score[:-1] for score in scores)
    expected = sorted(min(score for score in scores if score[:-1] == point) for point in front)
    assert sorted(map(tuple, archive.scores().tolist())) == expected
    assert [list(scores[row]) for (row,) in archive.plans()] == archive.scores().tolist()


def test_the_archive_drops_what_it_is_not_told_to_keep():
    archive = Archive(2, 1)
    archive.offer(np.array([[i, -i, 0.0] for i in range(9)]), np.arange(9, dtype=np.int32)[:, None])
    archive.keep([0, 4, 8])
    assert sorted(archive.plans().ravel()) == sorted(archive.scores()[:, 0]) == [0, 4, 8]
