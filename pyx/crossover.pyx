"""Crossovers of giant tours. A task keeps the mode that it has in the parent that gives it."""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

from routingmo._kernels.instance cimport Instance, rm_instance

import numpy as np


def order_crossover(
    Instance instance, const int32_t[:, ::1] firsts, const int32_t[:, ::1] seconds, const int64_t[:, ::1] cuts
):
    """OX. A child keeps its first parent from one cut to the other, both included.

    The other tasks follow in the second parent's order, going round from the second cut.
    """
    result = np.empty_like(firsts)
    cdef int32_t[:, ::1] children = result
    cdef uint8_t[::1] taken = np.empty(instance.c.n_tasks, dtype=np.uint8)
    cdef Py_ssize_t row
    with nogil:
        for row in range(firsts.shape[0]):
            memset(&taken[0], 0, instance.c.n_tasks)
            cross_in_order(&instance.c, &firsts[row, 0], &seconds[row, 0], &cuts[row, 0], &taken[0], &children[row, 0])
    return result


cdef void cross_in_order(
    const rm_instance* instance, const int32_t* first, const int32_t* second, const int64_t* cuts, uint8_t* taken,
    int32_t* child,
) noexcept nogil:
    cdef int n = instance.n_tasks, position, filled = cuts[1]
    cdef int32_t mode
    for position in range(cuts[0], cuts[1] + 1):
        child[position] = first[position]
        taken[instance.modes[first[position]].task] = True
    for position in range(cuts[1] + 1, cuts[1] + 1 + n):
        mode = second[position - n if position >= n else position]
        if not taken[instance.modes[mode].task]:
            filled = filled + 1 if filled + 1 < n else 0
            child[filled] = mode
