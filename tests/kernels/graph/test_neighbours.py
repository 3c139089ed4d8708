import numpy as np
from hypothesis import given
from samples import random_instance, seeds

from routingmo._kernels.graph.neighbours import Neighbours


@given(seeds)
def test_neighbours_are_the_task_itself_and_then_the_nearest(seed):
    instance = random_instance(seed, most_tasks=14)
    visits, entries, exits = (instance.modes[name] for name in ("visit", "entry", "exit"))
    for task, row in enumerate(Neighbours(instance, 5).table.tolist()):
        drives = [
            min(instance.distances[np.ix_(exits[visits == a], entries[visits == b])].min() for a, b in pair)
            for pair in ([(task, other), (other, task)] for other in range(instance.n_visits))
        ]
        assert row[0] == task and len(set(row)) == min(5, instance.n_visits)
        assert [drives[other] for other in row[1:]] == sorted(drives[:task] + drives[task + 1 :])[:4]
