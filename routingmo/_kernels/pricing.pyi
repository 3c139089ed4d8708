from collections.abc import Mapping

from routingmo._kernels.chains import Chains
from routingmo._kernels.objectives import Measure

class Pricing:
    def __init__(self, chains: Chains, scale: float) -> None: ...
    def limit(self, limits: Mapping[Measure, int], quantile: float, most_price: float, strictness: float) -> None: ...
