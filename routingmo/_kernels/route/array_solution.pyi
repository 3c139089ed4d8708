from routingmo._kernels.core.instance import Instance

class ArraySolution:
    def __init__(self, instance: Instance, best_directions: bool) -> None: ...
