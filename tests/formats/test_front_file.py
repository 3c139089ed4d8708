import json

import pytest

import routingmo
from routingmo import Front, InputError

# Written as format 1 is released. Every later release must open it.
FORMAT_1 = """{
  "format": 1, "input": {"path": "a.dat", "sha256": "00"}, "settings": {"seed": 1}, "objectives": ["cost"],
  "plans": [{"values": {"cost": 6, "vehicles": 1}, "routes": [
    {"day": 1, "depot": "d", "cost": 6, "duration": 7, "load": 0.5, "stops": [{"task": 1, "from": "d", "to": 2}]}]}]
}"""


def test_format_1_opens_whole_and_is_saved_unchanged(tmp_path):
    (tmp_path / "old.json").write_text(FORMAT_1)
    front = Front.load(tmp_path / "old.json")
    assert front.pick(1).routes[0].stops == (routingmo.Stop(1, "d", 2),)
    front.save(tmp_path / "new.json")
    assert json.loads((tmp_path / "new.json").read_text()) == json.loads(FORMAT_1)


def test_a_saved_front_loads_equal(tmp_path, instances):
    front = routingmo.solve(routingmo.read(instances / "town.dat"), iterations=3)
    front.save(tmp_path / "front.json")
    assert Front.load(tmp_path / "front.json") == front
    assert [path.name for path in tmp_path.iterdir()] == ["front.json"]


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format": 1', '"format": 2', "has format 2"),
        ('"routes": [', '"routes": [[', "line 4: this is no front file"),
        ('"task": 1', '"task": "1"', "'task' of a stop in route 1 of plan 1 must be a whole number"),
        ('"cost": 6, "vehicles"', '"vehicles"', "values of plan 1 has no 'cost'"),
        ('"cost": 6, "vehicles"', '"cost": NaN, "vehicles"', "must be a number"),
        ('"sha256": "00"', '"x": 0', "'input' has no 'sha256'"),
        (FORMAT_1, "[" * 100_000, "nested too deeply"),
    ],
    ids=range(7),
)
def test_a_damaged_front_is_refused(tmp_path, old, new, cause):
    (tmp_path / "front.json").write_text(FORMAT_1.replace(old, new))
    with pytest.raises(InputError, match=cause):
        Front.load(tmp_path / "front.json")
