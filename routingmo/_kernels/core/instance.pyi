from routingmo._kernels.core.near_table import NearTable
from routingmo.arrays import Ints, Longs

CHECKED: bool
FAR: int
MAX_MODES: int

class Instance:
    visits: Longs
    modes: Ints
    distances: Ints | NearTable
    choices: Ints
    first_choices: Ints
    n_visits: int
    n_days: int
    n_served: int
    depot: int
    first_site: int
    depot_fleets: Ints
    apart: Ints | None
    fleet: int
    capacity: int
    shift: int
    plan_width: int
    def __init__(
        self,
        visits: Longs,
        modes: Ints,
        distances: Ints | NearTable,
        choices: Ints,
        first_choices: Ints,
        *,
        capacity: int,
        shift: int,
        fleet: int,
        least_makespan: int,
        depot_fleets: list[int] | None = None,
        n_sites: int = 0,
        apart: Ints | None = None,
    ) -> None: ...
    def blank_plans(self, count: int) -> Ints: ...
    def tours_of(self, plans: Ints) -> Ints: ...
    def between(self, befores: Ints, afters: Ints) -> Longs: ...
    def routes_of(self, plan: Ints) -> list[list[int]]: ...
    def depots_of(self, plan: Ints) -> list[int]: ...
    def plan_of(self, routes: list[list[int]], depots: list[int] | None = None) -> Ints: ...
