"""The island that searches a patrol."""

from __future__ import annotations

import numpy as np

from routingmo._kernels.patrol.tracks import Tracks
from routingmo.model.arrays import Floats, Ints
from routingmo.model.objectives import PATROL_OBJECTIVES
from routingmo.parallel.island import Island, Job
from routingmo.patrol.compiled import CompiledPatrol


class PatrolIsland(Island):
    def __init__(self, job: Job, index: int, compiled: CompiledPatrol) -> None:
        super().__init__(job, index)
        self.instance, self.columns = compiled.instance, [PATROL_OBJECTIVES.index(name) for name in job.objectives]
        self._tracks = Tracks(self.instance, 0)

    def worth(self, plans: Ints) -> Floats:
        """The profit and the dispersion of each plan."""
        return self._tracks.appraise_all(plans)

    def score(self, plans: Ints) -> tuple[Floats, Floats]:
        worth = self.worth(plans)
        return -np.column_stack([*worth.T[self.columns], worth.sum(axis=1)]), np.zeros(len(plans))
