"""A problem that is easy to work out by hand."""

from routingmo import Atlas, Link, Network, Problem, Route, Stop, Street, Task

MINUTE = 60


def lane(*tasks, restrictions=None, **limits):
    """Nodes 0 to 4 in a row, ten minutes and a kilometre apart, with the depot at 0. A task is a dict of fields."""
    network = Network([Link(node, node + 1, 10 * MINUTE) for node in range(4)], restrictions=restrictions or {})
    atlas = Atlas(streets=[Street(metres=1000)] * 4, timed=True)
    return Problem(network, [Task(**fields) for fields in tasks], depot=0, atlas=atlas, **limits)


def route_of(problem, *numbers, **fields):
    """Through the tasks of these numbers, which are at nodes; 0 unloads at the first site."""
    nodes = [problem.tasks[number - 1].node if number else problem.unload_sites[0] for number in numbers]
    return Route(tuple(map(Stop, numbers, nodes, nodes)), depot=0, **fields)
