"""The tables of a rich problem, which rich.h explains."""

cimport cython

from routingmo._kernels.core.instance cimport Instance

import numpy as np

NEVER = RM_NEVER
REQUIRED = RM_REQUIRED

WINDOW = np.dtype([("open", np.int64), ("close", np.int64)])
SERVICE = np.dtype([("cost", np.int64), ("length", np.int64), ("first_window", np.int32), ("n_windows", np.int32)])
TERMS = np.dtype([(name, np.int64) for name in "release weight prize".split()])
WAY = np.dtype([("drive", np.int64), ("length", np.int64)])


@cython.final
cdef class RichTables:
    def __init__(self, Instance instance, types, tasks, windows, *, day_start, misfit, latency_bias, prizes_are_cost):
        """Make `instance` a rich one. Each of `types` has the fields of rm_rich_type, with an Instance as `roads`."""
        self.memory, self.types, self.tasks, self.windows = Memory(), types, tasks, windows
        cdef rm_rich_type* type_rows = <rm_rich_type*>self.memory.take(len(types), sizeof(rm_rich_type))
        cdef const rm_terms[::1] task_rows = tasks
        cdef const rm_window[::1] window_rows = windows
        for index, each in enumerate(types):
            fill_type(type_rows + <int>index, each, instance)
        self.c.types, self.c.tasks, self.c.windows = type_rows, &task_rows[0], &window_rows[0]
        self.c.day_start, self.c.misfit, self.c.prizes = day_start, misfit, np.maximum(tasks["prize"], 0).sum()
        self.c.latency_bias, self.c.prizes_are_cost = latency_bias, prizes_are_cost
        self.c.has_releases, self.c.has_optional = tasks["release"].any(), (tasks["prize"] != REQUIRED).any()
        self.c.has_profiles = any([each.roads is not None for each in types])
        self.c.has_alternatives = any([each.breaks or each.services["n_windows"].max() > 1 for each in types])
        self.c.has_clock = (
            self.c.has_releases or self.c.has_alternatives or windows["open"].any() or windows["close"].min() < NEVER
        )
        instance.rich, instance.c.rich = self, &self.c

    @property
    def has_optional(self):
        return bool(self.c.has_optional)


cdef fill_type(rm_rich_type* row, given, Instance instance):
    cdef const int32_t[:, ::1] lengths = given.lengths
    cdef const rm_service[::1] services = given.services
    cdef const rm_way[::1] homeward = given.homeward
    cdef const uint8_t[::1] allowed = given.allowed
    row.fixed, row.per_drive, row.per_time, row.per_length = given.rates
    row.n_breaks = len(given.breaks)
    row.roads = &(<Instance?>(given.roads or instance)).c
    row.services, row.allowed = &services[0], &allowed[0]
    if given.lengths is not None:
        row.lengths = &lengths[0, 0]
    if len(given.homeward):
        row.homeward = &homeward[0]
    for index, (opens, closes, duration) in enumerate(given.breaks):
        row.breaks[index] = rm_break(rm_window(opens, closes), duration)
