"""Where a vehicle may turn round, and at what price. Places are in metres."""

import csv
import math
from collections import Counter
from itertools import pairwise

import pytest
from maps import BLOCK, cheapest, driven, osm, read, served

import routingmo
from routingmo.maps.assembly import assemble
from routingmo.maps.layout import Layout, Way
from routingmo.maps.options import MapOptions
from routingmo.model.durations import seconds_in

TWIN, ONE_WAY = {"oneway": "yes", "name": "Twin"}, {"oneway": "yes", "name": ""}
RING = {"junction": "roundabout"}


def price(problem, junctions):
    """Of the turns on the way through these junctions."""
    steps = list(map(ord, junctions))
    links = [
        next(index for index, link in enumerate(problem.links) if step in link.directions) for step in pairwise(steps)
    ]
    turns = Counter({(turn.arrive_by, turn.node, turn.leave_by): turn.cost for turn in problem.network.turns})
    runs = [tuple(links[start:stop]) for stop in range(len(links) + 1) for start in range(stop)]
    extra = sum(each.cost for each in problem.network.manoeuvres if each.links in runs)
    return pytest.approx(extra + sum(turns[turn] for turn in zip(links, steps[1:], links[1:], strict=False)), abs=0.2)


def avenue(tmp_path, gap, width=12, mirror=1, **settings):
    """East along abc and west along def, with a gap from b to e. Side streets may meet it at m, n and s."""
    metres = {"a": (0, 0), "b": (200, 0), "c": (400, 0), "d": (400, width), "e": (200, width), "f": (0, width)}
    metres |= {"m": (200, width / 2), "n": (200, 150), "s": (200, -150), "z": (-100, 0), "y": (500, 0)}
    ways = [("abc", TWIN), ("def", TWIN), "cy", "yd", "fz", ("za", {"oneway": "yes"}), *gap]
    text = osm(ways, metres={name: (x, mirror * y) for name, (x, y) in metres.items()})
    return read(tmp_path, text, depot=ord("z"), **settings)[0]


@pytest.mark.parametrize(("u_turns", "cost"), [("dear", 90), ("forbid", math.inf), ("free", 20)])
@pytest.mark.parametrize(("mirror", "traffic"), [(1, "right"), (-1, "left")])
@pytest.mark.parametrize(
    ("gap", "path"),
    [(["be"], "abef"), ([("be", ONE_WAY)], "abef"), (["bm", "me"], "abmef"), (["sben"], "abef")],
    ids=["two-way", "one-way", "in pieces", "side street"],
)
def test_a_gap_in_the_median_makes_a_u_turn(tmp_path, gap, path, mirror, traffic, u_turns, cost):
    assert price(avenue(tmp_path, gap, mirror=mirror, traffic=traffic, u_turns=u_turns), path) == cost


def test_crossing_the_median_for_a_side_street_is_no_u_turn(tmp_path):
    problem = avenue(tmp_path, ["sben"], u_turns="forbid")
    assert (price(problem, "aben"), price(problem, "sbef"), price(problem, "sben")) == (10, 10, 0)


@pytest.mark.parametrize(("width", "cost"), [(45, 90), (80, 20)])
def test_one_way_streets_with_a_block_between_them_are_no_dual_carriageway(tmp_path, width, cost):
    assert price(avenue(tmp_path, ["be"], width), "abef") == cost


def test_a_u_turn_through_a_gap_is_made_only_where_it_pays(tmp_path):
    assert "be" in driven(avenue(tmp_path, ["be"], names=["za"], u_turn_time=1))
    assert "be" not in driven(avenue(tmp_path, ["be"], names=["za"], u_turn_time=999))


@pytest.mark.parametrize("flare", [40, 12, 5, 0], ids=["pointed", "blunt", "very blunt", "square"])
@pytest.mark.parametrize("both_sides", [False, True])
def test_the_tip_of_a_dual_carriageway_makes_a_u_turn(tmp_path, flare, both_sides):
    metres = {"a": (0, -9), "b": (200 - flare, -9), "t": (200, 0), "c": (200 - flare, 9), "d": (0, 9), "e": (400, 0)}
    text = osm([("abt", TWIN), ("tcd", TWIN), "te", "da"], metres=metres)
    problem = read(tmp_path, text, depot=ord("a"), both_sides=both_sides, turn_time=0)[0]
    assert (price(problem, "atd"), price(problem, "ate"), price(problem, "etd")) == (90, 0, 0)


def test_a_roundabout_is_a_place_to_turn_and_the_tip_of_its_island_is_not(tmp_path):
    metres = {"w": (-200, 0), "t": (-25, 0), "a": (-12, -14), "b": (15, -10), "c": (15, 10), "d": (-12, 14)}
    text = osm(["wt", ("ta", {"oneway": "yes"}), ("dt", {"oneway": "yes"}), ("abcda", RING)], metres=metres)
    problem = read(tmp_path, text, depot=ord("w"), u_turns="forbid", turn_time=0)[0]
    assert (price(problem, "dta"), price(problem, "wtadtw")) == (math.inf, 0)


@pytest.mark.parametrize("tags", [{}, {"oneway": "yes"}])
@pytest.mark.parametrize("side_road", [{}, {"highway": "service"}])
def test_a_hairpin_bend_is_no_u_turn(tmp_path, tags, side_road):
    metres = {"a": (0, -20), "t": (200, 0), "d": (0, 20), "e": (300, 0)}
    text = osm([("atd", tags), ("te", side_road), "da"], metres=metres)
    assert price(read(tmp_path, text, depot=ord("a"), u_turns="forbid", turn_time=0)[0], "atd") == 0


def test_doubling_back_at_a_fork_is_slow_but_never_banned(tmp_path):
    text = osm(["at", "td", "te"], metres={"a": (0, -20), "t": (200, 0), "d": (0, 20), "e": (300, 0)})
    assert price(read(tmp_path, text, depot=ord("a"), u_turns="forbid")[0], "atd") == 30


@pytest.mark.parametrize(
    ("tags", "settings", "cost"),
    [
        ({}, {}, 30),
        ({}, {"u_turns": "forbid"}, 30),
        ({}, {"dead_end_time": "2min"}, 120),
        ({}, {"u_turns": "free"}, 0),
        ({}, {"travel": "foot"}, 0),
        ({"barrier": "bollard"}, {}, 30),
        *(({"highway": kind}, {}, 0) for kind in ("turning_circle", "turning_loop", "mini_roundabout")),
    ],
)
def test_turning_in_a_dead_end(tmp_path, tags, settings, cost):
    assert price(read(tmp_path, osm(["de"], node_tags={"e": tags}), depot=ord("d"), **settings)[0], "ded") == cost


def bounded(text):
    """The top row of the grid lies outside."""
    box = f'<bounds minlat="-0.001" minlon="9.999" maxlat="{1.5 * BLOCK:.7f}" maxlon="10.01"/>'
    return text.replace('<osm version="0.6">', f'<osm version="0.6">{box}')


@pytest.mark.parametrize(
    "text",
    [osm(["de", "ef", "ebz"]), bounded(osm(["de", "ef", "eb"])), osm(["de", "ef", ("eb", {"highway": "trunk"})])],
    ids=["missing node", "beyond the bounds", "trunk road"],
)
def test_a_road_that_the_extract_cuts_off_is_no_dead_end(tmp_path, text):
    def turning(**settings):
        return price(read(tmp_path, text, depot=ord("d"), **settings)[0], "ebe")

    assert turning() == 90
    assert turning(u_turns="forbid", names=["de"]) == math.inf
    assert turning(u_turns="forbid", classes="all") == 90  # or it could not be served


def test_a_signed_dead_end_beyond_the_bounds_is_one(tmp_path):
    text = bounded(osm(["de", "eb"], node_tags={"b": {"noexit": "yes"}}))
    assert price(read(tmp_path, text, depot=ord("d"))[0], "ebe") == 30


def test_a_street_that_leads_only_to_a_cut_off_road_is_still_served(tmp_path):
    problem, _ = read(tmp_path, osm(["de", ("ybehz", {"highway": "trunk"})]), depot=ord("d"), u_turns="forbid")
    assert served(problem) == ["de"]
    assert driven(problem) in ("debed", "dehed")


@pytest.mark.parametrize(
    ("costs", "total"),
    [
        ([(10, 100)] * 3, 30),
        ([(100, 10)] * 3, 30),
        ([(10, 11), (10, 12), (14, 10)], 33),
        ([(14, 10), (10, 14), (10, 11)], 34),
    ],
)
def test_a_street_is_served_at_the_cost_of_its_direction(costs, total):
    ways = [Way([tail, (tail + 1) % 3], cost=cost, backward_cost=back) for tail, (cost, back) in enumerate(costs)]
    problem = assemble(Layout(ways, in_metres=False), MapOptions(), {"depot": 0, "vehicles": 1})
    assert len(problem.tasks) == 3
    assert cheapest(problem).values["cost"] == total


def test_an_unknown_edition_of_the_rules_is_refused(tmp_path):
    with pytest.raises(routingmo.InputError, match="editions 1 to 2"):
        read(tmp_path, osm(["de"]), edition=3)


def sheet_through_the_median(tmp_path, gap):
    """The plan and its directions, where the only way back is the gap from b to e."""
    metres = {"a": (0, 6), "p": (30, 0), "b": (200, 0), "m": (200, 6), "e": (200, 12), "q": (30, 12)}
    metres |= {"c": (400, 0), "d": (400, 12)}
    ways = [("apbc", TWIN), ("deqa", TWIN), *((way, {"highway": "service"}) for way in gap)]
    problem = read(tmp_path, osm(ways, metres=metres), depot=ord("a"), speed=36, serving_speed=36)[0]
    routingmo.export_plan(problem, plan := cheapest(problem), tmp_path / "sheet.csv")
    return plan, list(csv.DictReader((tmp_path / "sheet.csv").read_text("utf-8-sig").splitlines()))


@pytest.mark.parametrize("gap", [["be"], ["bm", "me"]])
def test_a_sheet_counts_the_time_of_a_u_turn_through_the_median(tmp_path, gap):
    plan, rows = sheet_through_the_median(tmp_path, gap)
    assert plan.values["cost"] == pytest.approx(41.3 + 90, abs=0.3)  # 413 m at 10 m/s, and the U-turn
    assert seconds_in(rows[-1]["starts_at"]) + seconds_in(rows[-1]["takes"]) == pytest.approx(131.3, abs=1)


@pytest.mark.parametrize("gap", [["be"], ["bm", "me"]])
def test_a_u_turn_through_the_median_is_one_instruction(tmp_path, gap):
    _, rows = sheet_through_the_median(tmp_path, gap)
    assert [row["turn"] for row in rows] == ["Head east", "Turn round", *["Continue"] * len(gap)]
