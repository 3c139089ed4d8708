"""Driving between services, in the user's numbers. Beyond this package turn rules are invisible."""

from routingmo.model.network import Network
from routingmo.model.problem import Problem
from routingmo.roads.base import Mode, Roads, Step
from routingmo.roads.graph import GraphRoads
from routingmo.roads.points import PointRoads
from routingmo.roads.table import TableRoads

__all__ = ["GraphRoads", "Mode", "PointRoads", "Roads", "Step", "roads_of"]


def roads_of(problem: Problem) -> Roads:
    if isinstance(problem.network, Network):
        return GraphRoads(problem, problem.network)
    return (PointRoads if problem.network.is_computed else TableRoads)(problem, problem.network)
