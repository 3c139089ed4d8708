"""Rules pick streets and stops by what the input says of them, and set their terms."""

import json

import pytest

import routingmo
from routingmo import InputError
from routingmo.maps.matching import Condition
from tests.support.maps import BLOCK, arcs, osm, read, served

# Three roads from west to east, and two that join their ends.
TOWN = osm(
    [
        ("abc", {"highway": "primary", "name": "High Street", "lanes": "2", "ref": "A1;A2"}),
        ("def", {"name": "School Lane", "surface": "gravel"}),
        ("ghi", {"highway": "service", "name": "Yard"}),
        ("adg", {"name": "West"}),
        ("cfi", {"name": "East"}),
    ]
)
NORTH = [[[(9.99, 1.7 * BLOCK), (10.01, 1.7 * BLOCK), (10.01, 1), (9.99, 1)]]]


def ruled(folder, *rules, **settings):
    return read(folder, TOWN, **{"depot": ord("a"), "vehicles": 1, "starts_at": "06:00", "rules": rules, **settings})


def by_name(problem, field):
    return {problem.atlas.streets[task.link].name: getattr(task, field) for task in problem.tasks}


@pytest.mark.parametrize(
    ("wanted", "cell", "holds"),
    [
        *[(wanted, cell, True) for wanted in ("31", "31.0") for cell in (31, 31.0, "31", " 031", "31.00", [5, 31])],
        *[("31", cell, False) for cell in (310, "3.1", -31, "", None, float("nan"))],
        ("0", 0, True),
        ("0.5", "0,50", True),
        ("12345678901234567", 12345678901234568, False),
        ("3*", 31.0, True),
        ("*", None, False),
        ("", None, True),
        ("", "x", False),
        ("true", "Yes", True),
        ("a2", "A1;A2", True),
        ("st john's  *", "St John\u2019s Road", True),
        ("[a]?*", "ab", False),
        ("*a" * 30 + "b", "a" * 200, False),  # would never end if it backtracked
    ],
)
def test_values_match_as_people_mean_them(wanted, cell, holds):
    assert Condition("plow", [wanted]).holds([{"PLOW": cell}]) is holds


def test_a_later_rule_overrides_only_what_it_says(tmp_path):
    rules = (
        {"priority": 2, "deadline": "09:00"},
        {"where": {"highway": ["primary", "trunk"], "lanes": 2}, "priority": 5},
    )
    problem, said = ruled(tmp_path, *rules)
    assert by_name(problem, "priority") == {"High Street": 5, "School Lane": 2, "West": 2, "East": 2}
    assert set(by_name(problem, "deadline").values()) == {9 * 3600}
    assert "rule 2 matches only in part: no highway is 'trunk'" in said


def test_terms_reach_the_task(tmp_path):
    terms = {"between": "07:00-12:00", "not-between": ["08:15", "09:00"], "vehicles": "Van", "passes": 2, "value": 9}
    rule = {"where": {"name": "school *"}, "demand-per-km": 50, **terms}
    problem, _ = ruled(tmp_path, rule, vehicle_types=[{"name": "Van"}, {"name": "Lorry"}])
    first, second = (task for task in problem.tasks if not task.is_plain)
    assert first == second and (first.windows, first.not_between) == (((25200, 43200),), ((29700, 32400),))
    assert (first.vehicles, first.value, first.demand) == (("Van",), 9, pytest.approx(10, rel=0.01))


def test_serve_adds_and_removes_streets_and_closed_ones_are_not_driven(tmp_path):
    problem, said = ruled(
        tmp_path,
        {"where": {"name": "*"}, "serve": False},
        {"where": {"highway": "service"}, "serve": True},
        {"where": {"surface": "*"}, "closed": True},
    )
    assert served(problem) == ["Yard"] and not {"df", "fd"} & set(arcs(problem)) and "not served" not in said
    assert [(each.sections, round(each.metres)) for each in problem.atlas.catches] == [(7, 1000), (1, 200), (1, 200)]


def test_serving_what_is_served_anyway_gets_a_hint(tmp_path):
    assert "says just serve = false" in ruled(tmp_path, {"where": {"name": "West"}, "serve": True})[1]


def test_ways_on_other_terms_are_not_joined(tmp_path):
    text = osm([("ab", {"name": "Long"}), ("bc", {"name": "Long", "bridge": "yes"})])
    assert len(read(tmp_path, text, depot=ord("a"))[0].tasks) == 1
    problem, _ = read(tmp_path, text, depot=ord("a"), rules=[{"where": {"bridge": True}, "priority": 9}])
    assert [task.priority for task in problem.tasks] == [1, 9]


def test_a_rule_picks_by_area_and_the_area_of_the_job_confines_all_rules(tmp_path):
    problem, _ = ruled(tmp_path, {"where": {"area": NORTH}, "priority": 4})
    assert [name for name, priority in by_name(problem, "priority").items() if priority == 4] == ["High Street"]
    assert served(ruled(tmp_path, {"serve": True}, area=NORTH)[0]) == ["High Street"]


def test_a_frequency_makes_a_week(tmp_path):
    problem, _ = ruled(tmp_path, {"where": {"name": "West"}, "frequency": 0}, {"where": {"ref": "A2"}, "frequency": 2})
    schedules = by_name(problem, "schedule")
    assert problem.calendar.days == 7 and schedules["High Street"].frequency == 2 and "West" not in schedules


@pytest.mark.parametrize(
    ("where", "words"),
    [
        ({"name": "Shool Lane"}, "no name is 'Shool Lane'; the nearest: 'School Lane'"),
        ({"surfce": "gravel"}, "nothing has a tag or column 'surfce'; the nearest: 'surface'"),
        ({"surface": "xyz"}, "no surface is 'xyz'; there are 'gravel'"),
        (
            {"surface": "gravel", "lanes": 2},
            "each of its values exists, but nothing has surface = gravel and lanes = 2",
        ),
    ],
)
def test_a_rule_that_matches_nothing_is_warned_of(tmp_path, where, words):
    assert f"rule 1 matches nothing: {words}" in ruled(tmp_path, {"where": where, "priority": 2})[1]


def test_any_column_of_a_table_is_matched(tmp_path):
    text = "from,to,length,Street,Plow\n1,2,100,A,31\n2,3,100,B,32.0\n3,1,100,C,\n"
    rules = [{"serve": False}, {"where": {"plow": ["31", 32]}, "serve": True}, {"where": {"name": "B"}, "priority": 2}]
    assert by_name(read(tmp_path, text, rules=rules)[0], "priority") == {"A": 1, "B": 2}


def test_rules_reach_stops_by_their_own_columns_and_by_their_street(tmp_path):
    rows = [f"{id},{10 + x * BLOCK},{y * BLOCK},{kind}" for id, x, y, kind in [(1, 1, 2.02, "glass"), (2, 1, 1.02, "")]]
    (tmp_path / "bins.csv").write_text("\n".join(["id,lon,lat,waste", *rows]))
    rules = {"where": {"waste": "glass"}, "priority": 3}, {"where": {"name": "School Lane"}, "deadline": "08:00"}
    problem, _ = ruled(tmp_path, *rules, stops=tmp_path / "bins.csv")
    assert {(task.priority, task.deadline) for task in problem.tasks} == {(3, None), (1, 28800)}
    assert [each.stops for each in problem.atlas.catches] == [1, 1]


@pytest.mark.parametrize(
    ("starts_at", "deadline", "words"),
    [
        (None, "08:00", "no starts-at, so vehicles may leave from midnight"),
        ("22:00", "02:00", "02:00 is before the day starts, at 22:00; for the next morning, write 26:00"),
        ("06:00", 8.3, "8.3 seconds after midnight"),
    ],
)
def test_doubtful_hours_get_a_hint(tmp_path, starts_at, deadline, words):
    assert words in ruled(tmp_path, {"deadline": deadline}, starts_at=starts_at)[1]


def test_a_planner_is_told_what_to_change(tmp_path):
    rule = {"where": {"name": "School Lane"}, "deadline": "06:01", "vehicles": ["Van"]}
    problem, _ = ruled(tmp_path, rule, vehicle_types=[{"name": "Van"}, {"name": "Lorry"}])
    with pytest.raises(routingmo.InfeasibleError) as caught:
        routingmo.solve(problem, iterations=1)
    for words in ("try a later deadline", "only 'Van' may serve 1 task", 'where = { name = ["School Lane"] }'):
        assert words in str(caught.value)


def test_rules_survive_json(tmp_path):
    problem, _ = ruled(tmp_path, {"where": {"area": NORTH, "lanes": 2}, "between": ["07:00", None], "passes": 2})
    recorded = json.loads(json.dumps(problem.atlas.options["rules"], allow_nan=False))
    assert ruled(tmp_path, *recorded)[0] == problem
    routingmo.write(problem, tmp_path / "problem.json")
    assert routingmo.read(tmp_path / "problem.json") == problem


@pytest.mark.parametrize(("place", "node"), [("school lane", "e"), ("High Street & East", "c")])
def test_a_depot_is_found_by_the_name_of_its_street(tmp_path, place, node):
    assert ruled(tmp_path, depot=place)[0].depot == ord(node)


@pytest.mark.parametrize(("place", "words"), [("Hig Street", "try 'High Street'"), ("West & East", "do not meet")])
def test_a_depot_on_no_street_is_refused(tmp_path, place, words):
    with pytest.raises(InputError, match=words):
        ruled(tmp_path, depot=place)
