from collections.abc import Mapping

from routingmo._kernels.core.control import Halt
from routingmo._kernels.core.instance import Instance
from routingmo._kernels.graph.neighbours import Neighbours
from routingmo._kernels.pareto.archive import Archive
from routingmo._kernels.route.objectives import Measure
from routingmo.model.arrays import Ints

class Annealer:
    def __init__(
        self,
        instance: Instance,
        neighbours: Neighbours,
        known: Archive,
        measures: Ints,
        halt: Halt,
        *,
        scale: float,
        seed: int,
        ban_detours: bool,
        keep_vehicles: bool = False,
    ) -> None: ...
    def narrow(self, near_hosts: int, depot_hosts: int, most_trials: int, rarer: float) -> None: ...
    def start(
        self,
        plan: Ints,
        limits: Mapping[Measure, int],
        most_time_penalty: float = ...,
        strictness: float = ...,
        hard: bool = ...,
    ) -> None: ...
    def run(self, iterations: int, temperature: float, agility: float) -> None: ...
    keeps_limits: bool
    def tighten(self, factor: float) -> None: ...
    def current(self) -> Ints: ...
    def harvest(self) -> Ints: ...
