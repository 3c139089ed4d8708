import math

import numpy as np
import pytest

import routingmo
from routingmo import InputError, Link, Network, Problem, Task, Turn

LINE = Network([Link(0, 1, 1), Link(1, 2, 1, two_way=False)])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Link(0, 1, -1), "cost of link 0-1 must be zero or more"),
        (lambda: Link(0, 1, math.nan), "not nan"),
        (lambda: Link(0, 1, math.inf), "at most"),
        (lambda: Link(0.5, 1, 1), "whole number or by text"),
        (lambda: Task(), "either at a node or along a link"),
        (lambda: Task(node=1, demand="3"), "must be a number"),
        (lambda: Network(LINE.links, [Turn(1, 1, 0)]), "no turn leads from link 1"),
        (lambda: Problem(LINE, [], depot=7), "depot 7 is not a node"),
        (lambda: Problem(LINE, [Task(node=9)], depot=0), "task 1 is at 9"),
        (lambda: Problem(LINE, [Task(link=2)], depot=0), "task 1 is along link 2"),
        (lambda: Problem(LINE, [], depot=0, vehicles=0), "1 or more"),
        (lambda: routingmo.from_table([[0, 1]]), "square"),
        (lambda: routingmo.from_table([[0, -1], [1, 0]]), "row 0, column 1"),
        (lambda: routingmo.from_links([0, 1], [1], 1, depot=0), "heads must be one value or 2"),
        (lambda: routingmo.ProblemBuilder().ban_turn(1, 2, 3), "a link from 1 to 2"),
    ],
)
def test_bad_data_is_refused_with_its_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_numpy_arrays_give_a_front_that_can_be_saved_and_are_left_alone(tmp_path):
    distances = np.array([[9, 1, 4], [2, 9, 1], [1, 5, 9]])
    problems = [
        routingmo.from_table(distances, np.array([0, 1, 1]), depot=np.int64(0), vehicles=np.int32(1)),
        routingmo.from_links(np.arange(3), np.array([1, 2, 0]), np.float32(1), depot=0, two_way=np.zeros(3, bool)),
    ]
    for problem in problems:
        routingmo.solve(problem, "cost", iterations=5).save(tmp_path / "front.json")
        assert routingmo.Front.load(tmp_path / "front.json").values.tolist() == [[3]]
    assert distances[0, 0] == 9


def test_listed_successors_are_the_only_ones_once_other_turns_are_banned():
    builder = routingmo.ProblemBuilder()
    for head in (1, 2):
        builder.add_link(0, head, 1)
    builder.set_turn(1, 0, 2, 4)
    builder.ban_other_turns(except_at=[1, 2])
    costs = {(turn.arrive_by, turn.leave_by): turn.cost for turn in builder.build(depot=1).network.turns}
    assert costs == {(0, 1): 4, (0, 0): math.inf, (1, 0): math.inf, (1, 1): math.inf}
