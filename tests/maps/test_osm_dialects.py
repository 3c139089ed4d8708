"""Histories, editors' files and Overpass replies. Nodes 1, 2 and 3 lie 100 m apart in a row."""

import json

import osmium
import pytest
from maps import BLOCK, read, served

import routingmo
from routingmo.model import notices


def at(number):
    return f'lat="0" lon="{number * BLOCK:.7f}"'


def node(number, extra="", inside="", place=None):
    return f'<node id="{number}" {extra} {at(place or number)}>{inside}</node>'


def way(number, nodes, extra="", kind="residential"):
    refs = "".join(f'<nd ref="{each}"/>' for each in nodes)
    return f'<way id="{number}" {extra}>{refs}' + f'<tag k="highway" v="{kind}"/>' * bool(kind) + "</way>"


def ban(extra):
    members = zip(("way", "node", "way"), (1, 2, 2), ("from", "via", "to"), strict=True)
    listed = "".join('<member type="{}" ref="{}" role="{}"/>'.format(*each) for each in members)
    tags = '<tag k="type" v="restriction"/><tag k="restriction" v="no_straight_on"/>'
    return f'<relation id="1" {extra}>{listed}{tags}</relation>'


def xml(*items):
    return "\n".join(['<osm version="0.6">', *items, "</osm>"])


def metres(problem):
    return round(1000 * sum(task.demand for task in problem.tasks))


OLD, NEW, GONE = 'version="1"', 'version="2"', 'version="2" visible="false"'
NODES, FIRST, SECOND = [node(number, OLD) for number in (1, 2, 3)], way(1, [1, 2], OLD), way(2, [2, 3], OLD)
BOLLARD = '<tag k="barrier" v="bollard"/>'
HISTORIES = {
    "becomes a street": ([*NODES, FIRST, way(2, [2, 3], OLD, "footway"), way(2, [2, 3], NEW)], 200),
    "newest first": ([*NODES, FIRST, way(2, [2, 3], NEW), way(2, [2, 3], OLD, "footway")], 200),
    "is no road any more": ([*NODES, FIRST, SECOND, way(2, [2, 3], NEW, kind="")], 100),
    "way deleted": ([*NODES, FIRST, SECOND, f'<way id="2" {GONE}/>'], 100),
    "node moved": ([*NODES, node(3, NEW, place=5), FIRST, SECOND], 400),
    "bollard removed": ([NODES[0], node(2, OLD, BOLLARD), node(2, NEW), NODES[2], FIRST, SECOND], 200),
    "restriction kept": ([*NODES, FIRST, SECOND, ban(OLD), ban(NEW)], 100),
    "restriction deleted": ([*NODES, FIRST, SECOND, ban(OLD), f'<relation id="1" {GONE}/>'], 200),
}


@pytest.mark.parametrize(("items", "length"), HISTORIES.values(), ids=HISTORIES)
def test_the_latest_version_counts(tmp_path, items, length):
    assert metres(read(tmp_path, xml(*items), depot=1)[0]) == length
    with osmium.SimpleWriter(str(tmp_path / "map.osh.pbf")) as writer:
        for item in osmium.FileProcessor(osmium.io.FileBuffer(xml(*items).encode(), "osh")):
            writer.add(item)
    with notices.collected():
        assert metres(routingmo.read(tmp_path / "map.osh.pbf", depot=1)) == length


@pytest.mark.parametrize(
    ("items", "length"),
    [
        ([*NODES, FIRST, way(2, [2, 3], "action='delete'")], 100),
        ([*NODES[:2], node(3, "action='delete'"), FIRST, SECOND], 100),
        ([*NODES, FIRST, SECOND, ban("action='delete'")], 200),
        ([*NODES, node(-1, "action='modify'", place=4), FIRST, way(-2, [2, 3, -1], "action='modify'")], 300),
    ],
)
def test_what_an_editor_deleted_is_gone(tmp_path, items, length):
    assert metres(read(tmp_path, xml(*items), depot=1)[0]) == length


@pytest.mark.parametrize("order", [1, -1])
def test_a_bare_copy_of_an_element_does_not_lose_its_tags(tmp_path, order):
    items = [node(2, OLD, BOLLARD), FIRST, SECOND, way(1, [1, 2], kind=""), node(1), node(2), node(3)]
    assert metres(read(tmp_path, xml(*items[::order]), depot=1)[0]) == 100


@pytest.mark.parametrize("ref", ['ref="{}"', ""], ids=["with ids", "without"])
def test_ways_that_carry_their_coordinates(tmp_path, ref):
    def line(number, nodes):
        points = "".join(f"<nd {ref.format(each)} {at(each)}/>" for each in nodes)
        return f'<way id="{number}"><center {at(2)}/>{points}<tag k="highway" v="residential"/></way>'

    route = f'<relation id="9"><member type="way" ref="1" role=""><nd {at(1)}/></member></relation>'
    assert metres(read(tmp_path, xml(line(1, [1, 2]), line(2, [2, 3]), route), depot=(0, BLOCK))[0]) == 200


def reply(*elements, **more):
    return json.dumps({"version": 0.6, "elements": elements, **more}, indent=1)


def street(number, **parts):
    return {"type": "way", "id": number, "tags": {"highway": "residential", "name": str(number)}, **parts}


POINTS = {number: {"lat": 0, "lon": number * BLOCK} for number in (1, 2, 3)}
JSON_NODES = [{"type": "node", "id": number, **point} for number, point in POINTS.items()]


def test_json_with_nodes_and_a_restriction(tmp_path):
    members = [
        {"type": kind, "ref": ref, "role": role}
        for kind, ref, role in [("way", 1, "from"), ("node", 2, "via"), ("way", 2, "to")]
    ]
    relation = {
        "type": "relation",
        "id": 1,
        "members": members,
        "tags": {"type": "restriction", "restriction": "no_entry"},
    }
    elements = [street(1, nodes=[1, 2]), street(2, nodes=[2, 3]), *JSON_NODES, {"type": "count", "id": 0}]
    assert served(read(tmp_path, reply(*elements), depot=1)[0]) == ["1", "2"]
    assert served(read(tmp_path, reply(*elements, relation), depot=1)[0]) == ["1"]


def test_json_geometry_may_be_clipped(tmp_path):
    problem, said = read(tmp_path, reply(street(1, nodes=[1, 2, 3, 4], geometry=[*POINTS.values(), None])), depot=1)
    assert metres(problem) == 200
    assert "1 cut-off way end" in said


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (xml(*NODES, FIRST, "<remark>runtime error: out of memory</remark>"), "line 6: .* incomplete .*out of memory"),
        (reply(*JSON_NODES, street(1, nodes=[1, 2]), remark="runtime error: timed out"), "incomplete .*timed out"),
        (xml(FIRST), "no coordinates.*out geom"),
        (reply(street(1, center=POINTS[1])), "no coordinates.*out geom"),
        (reply({"type": "node", "id": 1, "lat": 91, "lon": 0}), "line 4: latitude 91"),
        (reply(street(1, nodes=[[1]])), "line 4: the nodes of way 1"),
        (reply(street(1, nodes=[1, 2], geometry=[POINTS[1]])), "2 nodes, and a geometry of 1"),
        (reply(7), "expected an object"),
        (xml('<node id="x" action="modify"/>'), "line 2: its id must be a whole number"),
        (xml('<node id="1" action="modify">'), "line 3: the map is damaged"),
    ],
    ids=range(10),
)
def test_an_incomplete_or_damaged_reply_is_refused(tmp_path, text, words):
    with pytest.raises(routingmo.InputError, match=words):
        read(tmp_path, text)
