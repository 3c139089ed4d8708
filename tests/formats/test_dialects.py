"""A file as people really save it gives the same problem as a clean one, or says why it cannot."""

import gzip
import re

import numpy as np
import pytest
import texts

import routingmo
from routingmo import InputError
from routingmo.formats.common import files
from routingmo.model import limits

pytestmark = pytest.mark.filterwarnings("ignore:no (depot|fleet)|.* is not UTF-8")
WITH_KEYWORDS = ["CARPLIB", "EDGE_TABLE", "MIXED", "NEARP", "TURNS", "VRPLIB", "MATRIX"]
ALL = [*WITH_KEYWORDS, "BARE", "PATROL", "PERIODIC", "EDGE_LIST"]


@pytest.fixture
def read(tmp_path):
    def write_and_read(data):
        (tmp_path / "tiny").write_bytes(data.encode() if isinstance(data, str) else data)
        return routingmo.read(tmp_path / "tiny")

    return write_and_read


def in_rows(text, change):
    return "\n".join(line if re.search("[:=]", line) else change(line) for line in text.split("\n"))


def as_a_spreadsheet(text):
    """Semicolons, padded rows and decimal commas."""
    if text.startswith("from,"):
        return text.replace(",", ";").replace(".", ",")
    rows = in_rows(text, lambda line: line.replace(" ", ";") + ";;" if line[:1].isdigit() else line)
    return re.sub(r"(?<=\d)\.(?=\d)", ",", rows)


HABITS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 unmarked": lambda text: text.encode("utf-16-be"),
    "code page": lambda text: text.encode("cp1252"),
    "gzip": lambda text: gzip.compress(text.encode()),
    "CRLF": lambda text: text.replace("\n", "\r\n"),
    "CR": lambda text: text.replace("\n", "\r"),
    "blank rows": lambda text: "\n" + text.replace("\n", " \n\n"),
    "title": lambda text: "Round of week 12\n\n" + text,
    "spreadsheet": as_a_spreadsheet,
}


@pytest.mark.parametrize("habit", HABITS)
@pytest.mark.parametrize("name", ALL)
def test_a_habit_changes_nothing(read, name, habit):
    assert read(HABITS[habit](getattr(texts, name))) == read(getattr(texts, name))


@pytest.mark.parametrize("name", WITH_KEYWORDS)
def test_header_lines_may_come_in_any_order_with_tabs_and_in_any_case(read, name):
    lines = getattr(texts, name).split("\n")
    size = next(index for index, line in enumerate(lines) if not re.search(r": *\S", line))
    changed = "\n".join(lines[:size][::-1] + lines[size:]).replace(" ", "\t").lower()
    assert read(changed) == read(getattr(texts, name))


def test_a_section_may_have_a_colon_and_a_keyword_none(read):
    changed = texts.VRPLIB.replace("SECTION", "SECTION :").replace("CAPACITY : ", "CAPACITY ")
    assert read(changed) == read(texts.VRPLIB)


def test_a_stray_byte_spoils_only_itself_and_is_warned_of(read):
    with pytest.warns(UserWarning, match="read as Windows-1252"):
        problem = read(texts.CARPLIB.replace("tiny", "Löß Café").encode().replace("é".encode(), b"\xe9"))
    assert problem.name == "Löß Café"


def test_a_vehicle_is_the_same_in_any_case_and_numbers_in_any_spelling(read, tmp_path):
    (tmp_path / "routes").write_text("vehicle,task,from,to\nVan,1E+00,1.0,2.0\nVAN.,2.0,2,3\n")
    (route,) = routingmo.assess(read(texts.CARPLIB), tmp_path / "routes").plan.routes
    assert (route.name, route.cost) == ("Van", 9)


def cost(problem):
    return routingmo.solve(problem, "cost", iterations=100, threads=1).values[0, 0]


@pytest.mark.parametrize("names", [["0", "1", "2"], ["yard", "mill", "Ümit"]])
def test_nodes_may_count_from_0_or_have_names(read, names):
    a, b, c = names
    rows = f"{a} {b} 3 4\n{b} {c} 1.5 2\n{c} {a} 7 0\n"
    table = re.sub(r"1 2 3 4.*END", rows, texts.EDGE_TABLE, flags=re.DOTALL).replace("DEPOT: 1", f"DEPOT: {a}")
    assert cost(read(table)) == cost(read(texts.EDGE_TABLE)) == cost(read(texts.BARE)) == 6 + 9
    stops = re.sub(r"^([123])\b", lambda found: names[int(found[1]) - 1], texts.VRPLIB, flags=re.MULTILINE)
    assert cost(read(stops)) == cost(read(texts.VRPLIB))


@pytest.mark.parametrize(
    ("layout", "numbers"),
    [
        ("FULL_MATRIX", "0 1 2 4 1 0 3.5 5 2 3.5 0 6 4 5 6 0"),
        ("LOWER_ROW", "1 2 3.5 4 5 6"),
        ("UPPER_COL", "1 2 3.5 4 5 6"),
        ("UPPER_ROW", "1 2 4 3.5 5 6"),
        ("LOWER_COL", "1 2 4 3.5 5 6"),
        ("LOWER_DIAG_ROW", "0 1 0 2 3.5 0 4 5 6 0"),
        ("UPPER_DIAG_ROW", "0 1 2 4 0 3.5 5 0 6 0"),
    ],
)
def test_each_layout_of_a_matrix(read, layout, numbers):
    problem = read(texts.MATRIX.replace("LOWER_ROW", layout).replace("1 2 3.5\n4 5 6", numbers))
    assert np.array_equal(problem.network.distances, [[0, 1, 2, 4], [1, 0, 3.5, 5], [2, 3.5, 0, 6], [4, 5, 6, 0]])


def test_mixed_carp_has_sites_and_may_miscount_by_one(read):
    problem = read(texts.MIXED)
    assert (problem.unload_sites, problem.unload_time, problem.shift) == ((2, 3), 2.5, 99)
    assert cost(problem) == 9 + 2.5 + 2 + 2.5 + 7
    with pytest.warns(UserWarning, match="line 5: the header gives 2 required arcs"):
        assert read(texts.MIXED.replace("\nREQ_ARCS : 1", "\nREQ_ARCS : 2")) == problem


@pytest.mark.parametrize(
    ("name", "old", "new", "message"),
    [
        ("EDGE_TABLE", "1.5", "1,500", "line 9: a cost 1,500 may be 1500 or a decimal"),
        ("EDGE_TABLE", "3 4\n2 3 1.5", "1.000 4\n2 3 1,5", "line 8: in a file with decimal commas, 1.000 may be"),
        ("EDGE_TABLE", "3 1 7 0", "3 mill 7 0", "line 10: node 'mill' is one more than the 3"),
        ("EDGE_TABLE", "VERTICES: 3", "VERTICES: 1000000000", "line 2: there are 1,000,000,000 nodes, and the limit"),
        ("EDGE_TABLE", "CAPACITY", "TIME WINDOWS: yes\nCAPACITY", "line 6: the keyword 'TIME WINDOWS' is not"),
        ("BARE", "3\n3\n", "3\n1000000000\n", "line 2: expected 1000000000 edges"),
        ("BARE", "3\n3\n", "3\n4\n", "line 2: expected 4 edges"),
        ("BARE", "3\n3\n", "3\n2\n", "line 2: expected 2 edges"),
        ("PATROL", "2 3 9.5", "2 1000000000 9.5", "line 1: 1000000000 nodes need"),
        ("MATRIX", "DIMENSION : 4", "DIMENSION : 1000000000", "line 3: the header gives 1000000000 nodes"),
        ("MATRIX", "4 5 6", "4 5", "line 9: a LOWER_ROW of 4 nodes has 6 numbers, and the file holds 5"),
        ("MATRIX", "4 5 6", "4 -5 6", "line 9: a distance must be zero or more"),
        ("MATRIX", "4 5 6", "4 nan 6", "line 9: a distance must be a number"),
        ("MATRIX", "DEPOT_SECTION", "BACKHAUL_SECTION\n1 0 9\nDEPOT_SECTION", "line 15: the section 'BACKHAUL"),
    ],
)
def test_what_is_wrong_or_ambiguous_is_named(read, name, old, new, message):
    with pytest.raises(InputError, match=message):
        read(getattr(texts, name).replace(old, new))


def test_the_limit_on_size_holds_after_unpacking(read, monkeypatch):
    monkeypatch.setattr(files, "MOST_BYTES", 1 << 20)
    with pytest.raises(InputError, match="more than the limit of 1 MiB"):
        read(gzip.compress(bytes(3 << 20)))


def test_deep_nesting_and_entities_are_refused(read):
    with pytest.raises(InputError, match="line 2: it is nested too deeply"):
        read('{"name": "[[[[", "tasks":\n' + "[" * 100_000)
    with pytest.raises(InputError, match="line 1: XML entities"):
        read('<!DOCTYPE osm [<!ENTITY a "aaaa">]><osm version="0.6">&a;</osm>')


def test_what_would_not_fit_in_memory_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "_memory_limits", lambda: [10**8])
    table = routingmo.DistanceTable.euclidean({node: (node, 0) for node in range(9000)})
    assert table.between(0, 8999) == 8999
    with pytest.raises(InputError, match=r"9,000 nodes needs 0\.6 GB of memory, and this process may have 0\.1"):
        _ = table.distances


def test_the_public_dialects_are_gdb1(reference):
    for path in (reference / "benchmarks" / "dialects").glob("gdb1-*"):
        assert routingmo.solve(routingmo.read(path), "cost", iterations=20_000, threads=1).values[0, 0] == 316
