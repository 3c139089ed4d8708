from unittest import mock

import numpy as np
import pytest

import routingmo
from routingmo.compile import table_order


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_places_changes_no_result(seed, tmp_path):
    (town := tmp_path / "town.osm").write_text(routingmo.generate_town(size=60, seed=seed), encoding="utf-8")
    problem = routingmo.read(town, depot=(47.0008, -19.9996), vehicles=3)
    plain = routingmo.solve(problem, iterations=500, threads=1)
    with mock.patch.object(table_order, "FITS_THE_CACHE", 0):
        assert routingmo.solve(problem, iterations=500, threads=1).plans == plain.plans


def test_near_places_share_cache_lines():
    along_a_road = np.random.default_rng(1).permutation(30 * 16).astype(float)
    roads = mock.Mock(table=lambda sources, targets: abs(along_a_road[sources, None] - along_a_road[targets]))
    given = [*range(len(along_a_road)), 7, 7]
    order, positions = table_order.arranged(roads, np.array(given), apart=1)
    assert order[positions].tolist() == given
    assert positions[-1] == len(along_a_road)
    lines = along_a_road[order[:-1]].reshape(30, -1)
    assert np.ptp(lines, axis=1).max() < 3 * 16
