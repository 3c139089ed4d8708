"""Links, turns and streets are held in arrays, and must still behave as the tuples that they were."""

import copy
import dataclasses
import pickle

import pytest

from routingmo import Atlas, InputError, Link, Network, Street, Turn
from routingmo.model import rows

LINKS = (Link(1, "b", 2.5), Link("b", 10**30, 1, two_way=False), Link(1, 1, 0))
TURNS = (Turn(0, "b", 1), Turn(0, 1, 2, 3), Turn(2, 1, 0, 0.5))
STREETS = (Street("High Street", 5, [(0, 1), (2, 3), (4, 5)]), Street(), Street("Ring", 1, [(0, 0), (1, 1)], True))
NETWORK = Network(LINKS, TURNS)


@pytest.mark.parametrize(
    ("view", "items"), [(NETWORK.links, LINKS), (NETWORK.turns, TURNS), (Atlas(streets=STREETS).streets, STREETS)]
)
def test_a_view_behaves_as_a_tuple(view, items, monkeypatch):
    monkeypatch.setattr(rows, "ROWS_AT_ONCE", 2)
    assert view == items and items == view and view != items[:2] and view != list(items)
    assert (len(view), tuple(view), hash(view), repr(view)) == (3, items, hash(items), repr(items))
    for index in (0, -1, slice(1, None), slice(None, None, -2), slice(2, 1), slice(-9, 9)):
        assert repr(view[index]) == repr(items[index])
    assert view + items[:1] == items + items[:1] and items[:1] + view == items[:1] + items and view + view == 2 * view
    assert items[1] in view and view.index(items[2]) == 2 and list(reversed(view)) == list(reversed(items))
    assert pickle.loads(pickle.dumps(view)) == copy.deepcopy(view) == items
    extended = [None]
    extended += view
    assert extended == [None, *items]
    with pytest.raises(IndexError):
        view[3]


def test_a_network_can_be_changed_through_its_views():
    dearer = [dataclasses.replace(link, cost=link.cost + 1) for link in NETWORK.links]
    changed = dataclasses.replace(NETWORK, links=dearer, turns=NETWORK.turns[1:])
    assert [link.cost for link in changed.links] == [3.5, 2, 1] and changed.turns == TURNS[1:]
    assert pickle.loads(pickle.dumps(NETWORK)) == NETWORK != changed


@pytest.mark.parametrize("turn", [Turn(1, "b", 0), Turn(0, "c", 1), Turn(0, "b", 3), Turn(10**30, "b", 1)])
def test_a_turn_that_joins_no_links_is_refused(turn):
    with pytest.raises(InputError, match=f"no turn leads from link {turn.arrive_by} to link {turn.leave_by}"):
        Network(LINKS, [*TURNS, turn])
