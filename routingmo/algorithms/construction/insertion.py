"""A first plan for a rich problem, which minds all its limits: the required tasks, inserted one by one."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.anneal.recreate import Recreator
from routingmo._kernels.core.rich import REQUIRED
from routingmo._kernels.route.linked_solution import LinkedSolution
from routingmo.compile.compiled import CompiledProblem
from routingmo.model.arrays import Ints


def by_urgency(compiled: CompiledProblem, visits: Ints) -> Ints:
    """Those of the visits that are required: first what must start soonest, then what fewest types may serve."""
    instance, rich = compiled.instance, compiled.instance.rich
    assert rich is not None
    visits = visits[rich.tasks["prize"][instance.visits["task"][visits]] == REQUIRED]
    own = instance.visits[visits]
    services = rich.types[0].services[own["first_mode"]]
    closes = rich.windows["close"][services["first_window"] + services["n_windows"] - 1]
    n_types = np.sum([each.allowed for each in rich.types], axis=0)[own["task"]]
    places = instance.modes["entry"][own["first_mode"]]  # the table's columns follow a space-filling order
    # A deadline is a different latest start for each street, which must not scatter them.
    order = np.lexsort([places, n_types, closes + services["cost"] + own["time"]])
    recreator = Recreator(LinkedSolution(instance), compiled.neighbours)
    return recreator.completed(instance.blank_plans(1)[0], visits[order].tolist())
