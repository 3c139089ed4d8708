import json
import math

import pytest
from hypothesis import given
from samples import random_problem, random_week, seeds
from texts import PERIODIC

import routingmo
from routingmo import InputError

TEXT = """{"format": "routingmo problem", "version": 1, "depot": "a",
"calendar": {"days": 3},
"links": [{"tail": "a", "head": "b", "cost": 1}],
"tasks": [
  {"node": "b"},
  {"link": 0, "demand": 2, "schedule": {"frequency": 2}}
]}"""


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return tmp_path_factory.mktemp("problems") / "problem.json"


def read(path, text):
    path.write_text(text)
    return routingmo.read(path)


@given(seeds)
def test_any_problem_comes_back_unchanged(path, seed):
    for problem in (random_problem(seed), random_week(seed)):
        routingmo.write(problem, path)
        assert routingmo.read(path) == problem


def test_a_whole_number_may_be_written_with_a_point(path):
    assert read(path, TEXT.replace("3", "3.0").replace("2", "2.0")) == read(path, TEXT)


def test_tables_names_and_coordinates_come_back_unchanged(path):
    table = routingmo.DistanceTable([[0, math.inf], [0.1 + 0.2, 0]], ["1", 1], {"1": (0.5, -2), 1: (1, 1)})
    for problem in (routingmo.from_table(table, depot="1", name='é"\n'), routingmo.generate_streets(turns=True)):
        routingmo.write(problem, path)
        assert routingmo.read(path) == problem
        json.loads(path.read_text(), parse_constant=pytest.fail)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('"frequency": 2', '"frequency": 4', "line 6: task 2: a frequency of 4"),
        ('"demand": 2', '"weight": 2', "line 6: task 2: the key 'weight' is not supported"),
        ('"demand": 2', '"demand": NaN', "line 6: task 2: a demand must be zero or more"),
        ('"demand": 2', '"demand": 1' + "0" * 400, "line 6: task 2: a demand must be at most"),
        ('"demand": 2', '"demand": 2, "demand": 3', "'demand' stands twice"),
        ('{"node": "b"}', "7", "line 5: task 1: must be an object"),
        ('{"node": "b"}', '{"node": "c"}', "task 1 is at 'c'"),
        (', "cost": 1', "", "line 3: link 0: there is no 'cost'"),
        ('"cost": 1', '"cost": 1, "two_way": "no"', "line 3: link 0: two_way must be true or false"),
        ('"days": 3', '"days": 3, "idle": "12"', "line 2: the calendar: the idle days must be a list"),
        ('"version": 1', '"version": 4', "version 4"),
        ('"version": 1', '"version": 1, "time_windows": []', "'time_windows' is not supported"),
        ('"routingmo problem"', "1", "no problem file"),
        ("]}", "", "line 7: this is no problem file"),
    ],
)
def test_a_fault_in_a_problem_file_is_named(path, old, new, message):
    with pytest.raises(InputError, match=rf"problem\.json.*{message}"):
        read(path, TEXT.replace(old, new))


def test_a_periodic_file_takes_its_frequency_from_the_first_row_and_counts_the_weekend(path):
    problem = read(path, PERIODIC)
    assert problem.combinations(1) == ((1, 3), (1, 4), (1, 5), (2, 4), (2, 5), (3, 5))
    assert problem.choices[0][0] == ((1, 40, 5), (3, 16, 5))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("freq= 2", "freq= 6", "line 9: edge 1-2 has a frequency of 6"),
        ("inv=3", "inv=0", "line 9: arc 0 is not the inverse of arc 2"),
        ("to=2, Qty=8,", "to=2,", "line 9: the row has no Qty"),
        ("nbarcs=3", "nbarcs=5", "line 3: the header gives 5 arcs"),
    ],
)
def test_a_fault_in_a_periodic_file_is_named(path, old, new, message):
    with pytest.raises(InputError, match=message):
        read(path, PERIODIC.replace(old, new))
