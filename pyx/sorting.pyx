"""Non-dominated sorting and crowding distance. Every column is minimised."""

from libc.math cimport INFINITY
from libc.stdint cimport int32_t, int64_t

import numpy as np


def pareto_ranks(values):
    """0 for points that nothing dominates, 1 for those that only they dominate, and so on. Equal points tie."""
    points = np.ascontiguousarray(values, dtype=np.float64)
    result = np.zeros(len(points), dtype=np.int32)
    if len(points) == 0:
        return result
    # In lexicographic order a point can be dominated only by points before it.
    cdef const int64_t[::1] order = lexicographic_order(points)
    cdef const double[:, ::1] rows = points
    cdef int32_t[::1] ranks = result
    cdef int32_t[:, ::1] links = np.empty((2, len(points)), dtype=np.int32)
    cdef double[::1] lowest = np.empty(len(points))
    with nogil:
        if rows.shape[1] == 2:
            rank_pairs(&rows[0, 0], &order[0], rows.shape[0], &lowest[0], &ranks[0])
        else:
            rank_any(&rows[0, 0], &order[0], rows.shape[0], rows.shape[1], &links[0, 0], &links[1, 0], &ranks[0])
    return result


cdef lexicographic_order(points):
    # Sorting one column is several times faster than lexsort, and enough unless that column has ties.
    order = np.argsort(points[:, 0])
    first = points[order, 0]
    if np.any(first[1:] == first[:len(first) - 1]):
        order = np.argsort(points[:, points.shape[1] - 1])
        for column in reversed(range(points.shape[1] - 1)):
            order = order[np.argsort(points[order, column], kind="stable")]
    return order.astype(np.int64, copy=False)


cdef void rank_pairs(
    const double* points, const int64_t* order, int count, double* lowest, int32_t* ranks
) noexcept nogil:
    """O(n log n). `lowest` holds each front's least second value, which rises from front to front."""
    cdef int index, rank, span, half, fronts = 0
    cdef const double* point
    cdef const double* previous = NULL
    for index in range(count):
        point = points + 2 * order[index]
        if previous and previous[0] == point[0] and previous[1] == point[1]:
            ranks[order[index]] = ranks[order[index - 1]]
            continue
        rank, span = 0, fronts + 1
        while span > 1:
            half = span >> 1
            rank += half * (lowest[rank + half - 1] <= point[1])
            span -= half
        fronts = max(fronts, rank + 1)
        lowest[rank], ranks[order[index]], previous = point[1], rank, point


cdef void rank_any(
    const double* points, const int64_t* order, int count, int columns, int32_t* newest, int32_t* older, int32_t* ranks
) noexcept nogil:
    """Bisect the fronts, each a linked list: if one dominates a point, so do all before it."""
    cdef int index, point, low, high, middle, member, fronts = 0
    for index in range(count):
        point, low, high = order[index], 0, fronts
        while low < high:
            middle = (low + high) >> 1
            member = newest[middle]
            while member >= 0 and not dominates(points + member * columns, points + point * columns, columns):
                member = older[member]
            if member >= 0:
                low = middle + 1
            else:
                high = middle
        older[point] = newest[low] if low < fronts else -1
        newest[low], ranks[point], fronts = point, low, max(fronts, low + 1)


cdef inline bint dominates(const double* a, const double* b, int columns) noexcept nogil:
    cdef int column
    cdef bint better = False
    for column in range(columns):
        if a[column] > b[column]:
            return False
        better |= a[column] < b[column]
    return better


def crowding_distances(values, const int32_t[::1] ranks):
    """Deb's crowding distance within each front. The ends of a front get infinity; a constant column adds nothing."""
    points = np.asarray(values, dtype=np.float64)
    result = np.zeros(len(points))
    cdef double[::1] distances = result
    cdef const double[:] column
    cdef const int64_t[::1] order
    cdef Py_ssize_t start, stop
    for column_values in points.T:
        column, order = column_values, np.lexsort((column_values, ranks)).astype(np.int64, copy=False)
        with nogil:
            start = 0
            for stop in range(1, order.shape[0] + 1):
                if stop == order.shape[0] or ranks[order[stop]] != ranks[order[start]]:
                    add_spacing(column, &order[start], stop - start, &distances[0])
                    start = stop
    return result


cdef void add_spacing(const double[:] column, const int64_t* front, int size, double* distances) noexcept nogil:
    cdef double extent = column[front[size - 1]] - column[front[0]]
    cdef int index
    if extent > 0 or size <= 2:
        distances[front[0]] = distances[front[size - 1]] = INFINITY
    if extent > 0:
        for index in range(1, size - 1):
            distances[front[index]] += (column[front[index + 1]] - column[front[index - 1]]) / extent
