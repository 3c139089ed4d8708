"""Driving between services, in the user's numbers. Beyond this package turn rules are invisible."""

from routingmo.distances.base import Roads, Step
from routingmo.distances.graph import GraphRoads
from routingmo.distances.modes import Mode, Modes
from routingmo.distances.points import PointRoads
from routingmo.distances.table import TableRoads
from routingmo.model.network import Network
from routingmo.model.problem import Problem

__all__ = ["GraphRoads", "Mode", "Modes", "PointRoads", "Roads", "Step", "roads_of"]


def roads_of(problem: Problem) -> Roads:
    if isinstance(problem.network, Network):
        return GraphRoads(problem, problem.network)
    return (PointRoads if problem.network.is_computed else TableRoads)(problem, problem.network)
