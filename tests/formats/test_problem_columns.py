"""Reading a list by columns must give what reading it item by item does, faults included."""

import json
from unittest import mock

import pytest

import routingmo
from routingmo.formats import problem_columns

LISTS = {
    "links": [{"tail": 1, "head": "b", "cost": 2.5}, {"tail": "b", "head": 1, "cost": 1, "two_way": False}],
    "turns": [{"arrive_by": 0, "node": "b", "leave_by": 0}, {"arrive_by": 0, "node": "b", "leave_by": 1, "cost": 2}],
    "tasks": [{"link": 0, "service_cost": 3}, {"link": 1, "demand": 0.5, "service_cost": 4}],
    "streets": [{}, {"name": 'The "[Ring]" \\', "metres": 7, "shape": [[0, 1], [2.5, 3]], "roundabout": True}],
}
ODD = [None, True, -1, 0, 1.5, 10**400, float("nan"), "1", [], {}, [[0, 1]], [[0, 1], [2]], [[0, 1], ["2", True]]]


def outcome(path):
    try:
        return routingmo.read(path)
    except routingmo.InputError as error:
        return str(error)


@pytest.mark.parametrize(("key", "field"), [(key, field) for key in LISTS for field in (*LISTS[key][1], "unknown")])
def test_columns_and_items_agree(tmp_path, key, field):
    path, (first, last) = tmp_path / "problem.json", LISTS[key]
    without = {name: value for name, value in last.items() if name != field}
    for item in (last, without, [], *({**last, field: value} for value in ODD)):
        data = {"format": "routingmo problem", "version": 1, "depot": 1, **LISTS, key: [first, item]}
        path.write_text(json.dumps(data, indent=1))
        with mock.patch.object(problem_columns, "_columns", return_value=None):
            expected = outcome(path)
        assert outcome(path) == expected
        assert item is not last or isinstance(expected, routingmo.Problem)
