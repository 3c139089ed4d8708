"""Junctions for lines that were drawn without them."""

from collections import Counter

import numpy as np
import pytest
from layers import FEET, grid, read, save, served

from routingmo.maps.proximity import StepGrid

MAIN = ([(0, 0), (200, 0)], {"name": "Main"})


def drawn(tmp_path, *features, crs="EPSG:4326", **settings):
    return read(save(tmp_path / "a.geojson", features, crs), **settings)


def degrees(problem):
    """Of the junctions, from the largest."""
    counts = Counter(node for link in problem.links for node in (link.tail, link.head))
    return sorted((count for count in counts.values() if count > 2), reverse=True)


@pytest.mark.parametrize("crs", ["EPSG:4326", FEET])
@pytest.mark.parametrize("start", [0, 0.2, 3, -3])
def test_an_end_that_touches_stops_short_or_overshoots_is_joined(tmp_path, start, crs):
    problem, notices = drawn(tmp_path, MAIN, ([(60, start), (60, 100)], {"name": "Side"}), crs=crs)
    assert served(problem) == [("Main", 60), ("Main", 140), ("Side", 100)]
    assert "repaired: joined 1 end to a line within 5 m" in notices


def test_what_is_farther_off_is_named_as_cut_off(tmp_path):
    features = MAIN, ([(60, 8), (60, 108)], {"name": "Side"})
    problem, notices = drawn(tmp_path, *features)
    assert served(problem) == [("Main", 200)]
    assert "cut off from the other streets: 1 line in 1 group (0.10 km): Side" in notices
    assert len(drawn(tmp_path, *features, gap=10)[0].tasks) == 3


@pytest.mark.parametrize("seed", range(8))
def test_ends_that_all_miss_each_other_become_one_junction(tmp_path, seed):
    random = np.random.default_rng(seed)
    corners = [(100 * x, 100 * y) for x in range(4) for y in range(4)]
    sides = [(a, b) for a in corners for b in corners if (b[0] - a[0], b[1] - a[1]) in ((100, 0), (0, 100))]
    problem, _ = drawn(tmp_path, *(((side + random.uniform(-1.5, 1.5, (2, 2))).tolist(), {}) for side in sides))
    assert len(problem.tasks) == 24 and degrees(problem) == [4] * 4 + [3] * 8


def test_a_short_stub_is_not_folded_back_and_a_loop_is_closed(tmp_path):
    stub = ([(200, 0), (200, 3)], {"name": "Stub"})
    loop = ([(0, 0), (0, 200), (50, 200), (50, 100), (2, 100)], {"name": "Loop"})
    problem, notices = drawn(tmp_path, MAIN, stub, loop)
    assert ("Stub", 0) in served(problem) and degrees(problem) == [3] and "joined 1 end" in notices


def test_lines_that_are_never_split_meet_where_they_cross(tmp_path):
    problem, notices = drawn(tmp_path, *grid())
    assert degrees(problem) == [4] * 4 + [3] * 8 and "made junctions of 4 crossings" in notices
    assert degrees(drawn(tmp_path, *grid(), crossings="bridges")[0]) == [3] * 8


def test_three_lines_through_one_point_make_one_junction(tmp_path):
    others = ([(100, -50), (100, 50)], {}), ([(50, -50), (150, 50)], {})
    assert degrees(drawn(tmp_path, MAIN, *others)[0]) == [6]


def test_in_a_layer_that_is_split_at_its_junctions_a_crossing_is_a_bridge(tmp_path):
    a, b, c, d = (0, 0), (100, 0), (100, 100), (0, 100)
    features = [([*ends], {}) for ends in ((a, b), (b, c), (c, d), (d, a), (a, c), (b, d))]
    problem, notices = drawn(tmp_path, *features)
    assert degrees(problem) == [3] * 4 and "at 1 place, taken for bridges" in notices
    assert degrees(drawn(tmp_path, *features, crossings="junctions")[0]) == [4, 3, 3, 3, 3]


WEST, MIDDLE, FAR, SOUTH, NORTH = (0, 0), (100, 0), (200, 0), (100, -100), (100, 100)


@pytest.mark.parametrize(
    "features",
    [
        [([WEST, FAR], {"level": 0}), ([SOUTH, NORTH], {"level": 1})],
        [([WEST, MIDDLE, FAR], {"BRIDGE": "N"}), ([SOUTH, MIDDLE, NORTH], {"BRIDGE": "Y"})],
        [([WEST, FAR], {"Tunnel": "yes"}), ([SOUTH, NORTH], {})],
        [([(*WEST, 30), (*FAR, 31.5)], {}), ([(*SOUTH, 30), (*MIDDLE, 37), (*NORTH, 30)], {})],
        [
            ([WEST, MIDDLE], {"F_ZLEV": 0, "T_ZLEV": 0}),
            ([MIDDLE, FAR], {"F_ZLEV": 0, "T_ZLEV": 0}),
            ([SOUTH, MIDDLE], {"F_ZLEV": 0, "T_ZLEV": 1}),
            ([MIDDLE, NORTH], {"F_ZLEV": 1, "T_ZLEV": 0}),
        ],
        [
            ([a, b], {"LEVEL": level})
            for a, b, level in ((WEST, MIDDLE, 0), (MIDDLE, FAR, 0), (SOUTH, MIDDLE, 1), (MIDDLE, NORTH, 1))
        ],
    ],
)
def test_a_bridge_meets_the_ground_only_at_its_ends(tmp_path, features):
    height = features[0][0][0][2:]
    approach = ([(*WEST, *height), (*SOUTH, *height)], {})
    problem, _ = drawn(tmp_path, *features, approach)
    assert degrees(problem) == [] and len(problem.tasks) == len(features) + 1


def test_a_bridge_may_land_on_a_street_but_a_street_does_not_end_on_a_bridge(tmp_path):
    bridge = ([MIDDLE, NORTH], {"name": "Bridge", "level": 1})
    below = ([WEST, (99, 50)], {"name": "Below"})
    assert served(drawn(tmp_path, MAIN, bridge, below)[0]) == [("Below", 110), ("Bridge", 100), *[("Main", 100)] * 2]


def test_an_export_of_openstreetmap_has_its_junctions_already(tmp_path):
    features = [(line, {"osm_id": index, "highway": "residential"}) for index, (line, _) in enumerate(grid(3))]
    assert degrees(drawn(tmp_path, *features)[0]) == []


def test_the_grid_finds_every_step_near_a_point():
    random = np.random.default_rng(1)
    points, tails = (random.uniform(-300, 300, 200) + 1j * random.uniform(-300, 300, 200) for _ in range(2))
    heads = tails + random.lognormal(2, 1.5, 200) * np.exp(1j * random.uniform(0, 7, 200))
    samples = tails + np.linspace(0, 1, 300)[:, np.newaxis] * (heads - tails)
    near = {(i, j) for i, point in enumerate(points) for j in np.flatnonzero(abs(samples - point).min(axis=0) <= 9)}
    found = set(zip(*StepGrid((tails, heads), 9).near((points, points)), strict=True))
    assert len(near) > 30 and near <= found and len(found) < 2000
