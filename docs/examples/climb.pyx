"""Hill climbing on a giant tour, without the GIL.

    cythonize -i climb.pyx && python -c "import climb; climb.main()"
"""

from libc.stdint cimport int32_t

from routingmo.kernels cimport PlanValues, RouteKernels

import numpy as np

import routingmo


cdef double cost_of(RouteKernels kernels, const int32_t* tour, int32_t* plan) except -1 nogil:
    cdef PlanValues values
    kernels.split_tour(tour, plan)
    kernels.evaluate_plan(plan, &values)
    return values.cost


cdef void reverse(int32_t* first, int32_t* last) noexcept nogil:
    while first < last:
        first[0], last[0] = last[0], first[0]
        first, last = first + 1, last - 1


def climb(RouteKernels kernels, int32_t[::1] tour):
    """Try to reverse each stretch once, in place, and return the cost."""
    cdef int32_t[::1] plan = np.empty(kernels.plan_width, dtype=np.int32)
    cdef double cost, least = cost_of(kernels, &tour[0], &plan[0])
    cdef int first, last
    with nogil:
        for first in range(kernels.n_tasks):
            for last in range(first + 1, kernels.n_tasks):
                reverse(&tour[first], &tour[last])
                cost = cost_of(kernels, &tour[0], &plan[0])
                if cost < least:
                    least = cost
                else:
                    reverse(&tour[first], &tour[last])
    return least


def main():
    kernels = RouteKernels(routingmo.read(routingmo.sample("town.dat")))
    tour = np.arange(1, kernels.n_tasks + 1, dtype=np.int32)
    print(*(climb(kernels, tour) for _ in range(3)))
