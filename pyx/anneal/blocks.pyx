"""Blocks: runs of consecutive visits that a part of a plan treats as one."""

from libc.stdint cimport int32_t, int64_t

from routingmo._kernels.core.instance cimport Instance, rm_between, rm_instance, rm_visit, visit_of
from routingmo._kernels.route.segment cimport Segment, concatenate, visit_segment

import numpy as np

from routingmo._kernels.core.instance import VISIT


def as_visits(Instance instance, const int32_t[::1] modes, const int64_t[::1] bounds):
    """A row of VISIT for each block, with its demand, cost, time and day. Block b is modes[bounds[b]:bounds[b + 1]]."""
    result = np.zeros(bounds.shape[0] - 1, dtype=VISIT)
    cdef rm_visit[::1] visits = result
    cdef Segment block
    cdef Py_ssize_t index
    with nogil:
        for index in range(visits.shape[0]):
            block = segment_of(&instance.c, &modes[bounds[index]], bounds[index + 1] - bounds[index])
            visits[index].demand, visits[index].cost = block.first_load, block.cost
            visits[index].time = block.duration - block.cost
            visits[index].day = visit_of(&instance.c, modes[bounds[index]]).day
    return result


cdef Segment segment_of(const rm_instance* instance, const int32_t* modes, int size) noexcept nogil:
    cdef Segment block = visit_segment(visit_of(instance, modes[0]))
    cdef int64_t drive
    cdef int position
    for position in range(1, size):
        drive = rm_between(instance, modes[position - 1], modes[position])
        block = concatenate(block, drive, visit_segment(visit_of(instance, modes[position])), instance.types)
    return block
