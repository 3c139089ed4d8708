import numpy as np
from numpy.typing import ArrayLike

from routingmo._kernels.core.near_table import NearTable
from routingmo._kernels.core.point_table import PointTable
from routingmo._kernels.core.rich import RichTables
from routingmo.model.arrays import Ints, Longs, Records

CHECKED: bool
FAR: int
MAX_MODES: int
UNLIMITED: int
VISIT: np.dtype[np.void]
MODE: np.dtype[np.void]
VEHICLE_TYPE: np.dtype[np.void]
CONTACT: np.dtype[np.void]

class Instance:
    visits: Records
    modes: Records
    types: Records
    distances: Ints | NearTable | PointTable
    choices: Ints
    first_choices: Ints
    first_visits: Ints
    apart: Ints | None
    contacts: Records | None
    first_contacts: Longs
    rich: RichTables | None
    n_visits: int
    n_days: int
    n_served: int
    first_site: int
    first_type: int
    width: int
    fleet: int
    least_makespan: int
    plan_width: int
    def __init__(
        self,
        visits: Records,
        modes: Records,
        types: Records,
        distances: Ints | NearTable | PointTable,
        choices: Ints,
        first_choices: Ints,
        *,
        fleet: int,
        least_makespan: int,
        apart: Ints | None = None,
        n_blocks: int = 0,
    ) -> None: ...
    def set_contacts(self, first_contacts: Longs, contacts: Records) -> None: ...
    def visits_of(self, modes: ArrayLike) -> Records: ...
    def blank_plans(self, count: int) -> Ints: ...
    def unpadded(self, plan: Ints) -> Ints: ...
    def tours_of(self, plans: Ints) -> Ints: ...
    def between(self, befores: Ints, afters: Ints) -> Longs: ...
    def table(self, exits: Ints, entries: Ints) -> Ints: ...
    def routes_of(self, plan: Ints) -> list[list[int]]: ...
    def types_of(self, plan: Ints) -> list[int]: ...
    def plan_of(self, routes: list[list[int]], types: list[int] | None = None) -> Ints: ...
