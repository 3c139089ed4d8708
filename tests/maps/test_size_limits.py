"""A vehicle type's size closes what the map says it does."""

import json
import math

import pytest

import routingmo
from routingmo import VehicleType
from routingmo.formats.osm.measures import metres_in, tonnes_in
from routingmo.model.restrictions import Restriction
from routingmo.run.adapter import RoutingAdapter
from tests.support.maps import BLOCK, osm, read, served

D, E, F = map(ord, "def")
LORRY = VehicleType("Lorry", height=3.6, width=2.5, length=10, weight=18)
VAN = VehicleType("Van", height=2.2, width=1.9, length=5, weight=3.5)


def closed_to(problem, vehicle):
    """The arcs, as two letters. The far side of a limit at a node is a +."""
    links = [problem.links[n] for n, each in problem.network.restrictions.items() if not each.admits("", vehicle.size)]
    return sorted("".join(chr(n) if isinstance(n, int) else "+" for n in ends) for x in links for ends in x.directions)


@pytest.mark.parametrize(
    ("metres", "texts"),
    [
        (3.5, ["3.5", "3,5", "3.5 m", "3,50m", " 3.5 Metres", "350 cm", "3500 mm", "3m50"]),
        (3.81, ["12'6\"", "12' 6\"", "12'6''", "12'6", "12 ft 6 in", "12\u20326\u2033", "12.5 ft", '150"', "12'-6\""]),
        (3.6576, ["12'", "12 ft", "12 feet", "12'0\""]),
        (None, ["low", "0", "-3", "350", "3 t", "3 5", "3.5.1", "nan", "inf", "1e1", "9" * 5000]),
    ],
)
def test_lengths(metres, texts):
    assert [metres_in(text) for text in texts] == [metres] * len(texts)


@pytest.mark.parametrize(
    ("tonnes", "texts"),
    [
        (7.5, ["7.5", "7,5", "7.5 t", "7.5T", "7.5 tonnes", "7500 kg", "7,500 kg", "7.500 kg", "7 500 kg", "7.500"]),
        (9.071847, ["10 st", "10 short tons", "20000 lbs", "20,000 lb"]),
        (10.160469, ["10 lt"]),
        (None, ["heavy", "7500", "3 m", "0"]),
    ],
)
def test_weights(tonnes, texts):
    assert [tonnes_in(text) for text in texts] == [tonnes] * len(texts)


@pytest.mark.parametrize(
    ("tags", "limits"),
    [
        ({"maxheight": "3", "maxwidth": "2", "maxlength": "9"}, {"height": 3, "width": 2, "length": 9}),
        ({"maxheight": "default", "maxheight:physical": "4.2"}, {"height": 4.2}),
        ({"maxwidth": "2", "maxwidth:physical": "2.3"}, {"width": 2}),
        ({"maxweight": "12", "maxweightrating": "7.5"}, {"weight": 7.5}),
        ({"maxweight": "7.5", "maxweight:hgv": "12"}, {"weight": 12}),
        ({"maxweight": "7.5", "maxweight:hgv": "none"}, {}),
        ({"maxweightrating:hgv": "2"}, {"weight": 3.5}),
        ({"maxheight": "4;3.5"}, {"height": 3.5}),
        ({"maxheight:lanes": "3|4.1"}, {"height": 4.1}),
        ({"maxheight:forward": "3", "maxheight:backward": "4"}, {"height": 3}),
        ({"maxheight:backward": "3", "oneway": "yes"}, {}),
        ({"maxheight:backward": "3", "oneway": "-1"}, {"height": 3}),
        ({"hgv": "no"}, {"weight": 3.5}),
        ({"hgv": "no", "hgv:conditional": "yes @ (weight<=12)"}, {"weight": 12}),
        ({"hgv:conditional": "no @ (weight>7.5)"}, {"weight": 7.5}),
        ({"vehicle:conditional": "no @ (length > 12 m); no @ (height>3)"}, {"length": 12, "height": 3}),
        ({"maxweight": "3.5", "maxweight:conditional": "12 @ delivery"}, {"weight": 12}),
        ({"maxheight": "none", "maxlength:bus": "12", "maxheight:signed": "no", "source:maxweight": "sign"}, {}),
        ({"hgv": "designated", "hgv:lanes": "no|yes"}, {}),
    ],
)
def test_the_limits_of_a_way(tmp_path, tags, limits):
    problem, said = read(tmp_path, osm([("de", tags), "ef", "fcbad", "eb"]), depot=D)
    assert problem.network.restrictions == ({0: Restriction(**limits)} if limits else {})
    assert "ignored" not in said


@pytest.mark.parametrize(
    "tags",
    [
        {"maxweight": "3.5", "maxweight:conditional": "none @ destination"},
        {"maxweightrating:hgv": "7.5", "maxweightrating:hgv:conditional": "none @ (delivery; agricultural)"},
        {"maxweight": "3.5", "maxweight:destination": "none"},
        {"hgv": "destination"},
        {"hgv": "no", "hgv:conditional": "yes @ delivery"},
        {"motor_vehicle:conditional": "destination @ (weight>3.5)"},
    ],
)
def test_an_exemption_holds_where_the_street_is_served(tmp_path, tags):
    text = osm(["de", ("ef", tags), ("eb", {**tags, "highway": "service"})])
    assert closed_to(read(tmp_path, text, depot=D)[0], LORRY) == ["be", "eb"]


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"maxheight": "low"}, "1 unreadable size or weight limit"),
        ({"maxheight": "below_default"}, "1 unmeasured height limit"),
        ({"maxweight:conditional": "7.5 @ (22:00-06:00)"}, "1 conditional size or weight limit"),
        ({"maxaxleload": "8"}, "1 axle or unladen-weight limit"),
    ],
)
def test_what_cannot_be_applied_is_counted(tmp_path, tags, words):
    problem, said = read(tmp_path, osm([("de", tags)]), depot=D)
    assert f"ignored: {words}" in said
    assert not problem.network.restrictions


def test_without_sizes_the_links_stay_and_take_the_tightest_limit(tmp_path):
    ways = [("de", {"name": "Long", "maxheight": "3"}), ("efc", {"name": "Long"})]
    problem, said = read(tmp_path, osm(ways, node_tags={"f": {"maxwidth": "2"}}), depot=D)
    assert (len(problem.links), problem.network.restrictions) == (1, {0: Restriction(height=3, width=2)})
    assert "2 size or weight limits, which routes ignore; to obey them, give a vehicle type" in said
    assert not read(tmp_path, osm(ways), depot=D, travel="foot")[0].network.restrictions
    assert not read(tmp_path, osm(ways), depot=D, edition=1)[0].network.restrictions


def test_columns_of_an_export(tmp_path):
    rows = [
        {"maxheight": "['4', '3.2']"},
        {"other_tags": '"maxheight"=>"12\'6\\"","hgv"=>"no"'},
        {"maxwidth_physical": 2.1, "maxweight_hgv": "7.5", "maxheight": math.nan},
    ]
    features = [
        {
            "type": "Feature",
            "properties": {"highway": "residential", **row},
            "geometry": {"type": "LineString", "coordinates": [[10 + x * BLOCK, 0] for x in (n, n + 1)]},
        }
        for n, row in enumerate(rows)
    ]
    problem, _ = read(tmp_path, json.dumps({"type": "FeatureCollection", "features": features}).replace("NaN", "null"))
    assert problem.network.restrictions == {
        0: Restriction(height=3.2),
        1: Restriction(height=3.81, weight=3.5),
        2: Restriction(width=2.1, weight=7.5),
    }


def test_a_street_is_cut_only_at_a_limit_that_stops_a_type(tmp_path):
    text = osm([("de", {"name": "Long"}), ("ef", {"name": "Long", "maxheight": "3"})])
    problem, said = read(tmp_path, text, depot=D, vehicle_types=[LORRY, VAN])
    assert (closed_to(problem, LORRY), closed_to(problem, VAN), said) == (["ef", "fe"], [], "")
    assert len(read(tmp_path, text, depot=D, vehicle_types=[VAN])[0].links) == 1


def test_a_limit_in_one_direction(tmp_path):
    text = osm([("de", {"maxweight:forward": "7.5"}), "ebad"])
    problem, _ = read(tmp_path, text, depot=D, vehicle_types=[LORRY])
    assert (closed_to(problem, LORRY), served(problem)) == (["de"], ["de", "ebad"])


def test_a_limit_at_a_node_closes_only_the_way_through_it(tmp_path):
    text = osm(["def", "fcbad"], node_tags={"e": {"barrier": "height_restrictor", "maxheight": "2.5"}})
    problem, said = read(tmp_path, text, depot=D, vehicle_types=[LORRY])
    assert (closed_to(problem, LORRY), closed_to(problem, VAN)) == (["+e", "e+"], [])
    assert (served(problem), said) == (["def", "def", "fcbad"], "")


def test_streets_that_no_type_can_serve_are_left_out(tmp_path):
    text = osm(["de", ("ef", {"maxwidth": "2"}), "fc"])
    problem, said = read(tmp_path, text, depot=D, vehicle_types=[LORRY])
    assert served(problem) == ["de"]
    assert "left out 2 street sections (0.20 km) that size or weight limits close to every vehicle type: ef, fc" in said
    assert served(read(tmp_path, text, depot=D, vehicle_types=[LORRY, VAN])[0]) == ["de", "ef", "fc"]


def test_the_depots_of_types_are_snapped_to_roads_that_they_may_use(tmp_path):
    text = osm(["dab", "bcf", ("fe", {"maxheight": "3"})])
    lorry = {"name": "Lorry", "height": 3.6, "depot": (BLOCK, 10 + 1.2 * BLOCK), "end_depot": (2 * BLOCK, 10)}
    problem, said = read(tmp_path, text, vehicle_types=[lorry])
    assert [(each.depot, each.end_depot) for each in problem.types] == [(F, ord("a"))]
    assert "no depot was given" not in said


@pytest.mark.parametrize("is_read_with_types", [True, False])
def test_a_front_reopens_however_its_problem_got_its_types(tmp_path, is_read_with_types):
    text, types = osm(["def", "fcbad"], node_tags={"e": {"maxheight": "2.5"}}), [LORRY, VAN]
    problem, _ = read(tmp_path, text, depot=D, vehicles=1, **{"vehicle_types": types} if is_read_with_types else {})
    problem = problem.replace(vehicle_types=types)
    settings = RoutingAdapter(problem).limits()
    routingmo.Front(("cost",), (routingmo.Plan((), {"cost": 0}),), settings=settings, source=problem.source).save(
        tmp_path / "front.json"
    )
    assert routingmo.problem_of(routingmo.Front.load(tmp_path / "front.json")) == problem


@pytest.mark.parametrize("types", [[], [LORRY]])
def test_a_problem_file_keeps_the_limits(tmp_path, types):
    text = osm(["def", "fcbad"], node_tags={"e": {"maxheight": "2.5"}})
    problem, _ = read(tmp_path, text, depot=D, vehicle_types=types)
    routingmo.write(problem, tmp_path / "problem.json")
    again = routingmo.read(tmp_path / "problem.json", vehicle_types=[LORRY])
    assert closed_to(again, LORRY) == (["+e", "e+"] if types else ["df", "fd"])
