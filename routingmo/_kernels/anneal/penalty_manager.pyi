from collections.abc import Mapping

from routingmo._kernels.route.linked_solution import Chains
from routingmo._kernels.route.objectives import Measure

class Pricing:
    def __init__(self, chains: Chains, scale: float) -> None: ...
    def limit(self, limits: Mapping[Measure, int], quantile: float, most_price: float, strictness: float) -> None: ...
