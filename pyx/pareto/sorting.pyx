"""Non-dominated sorting and crowding distance. Every column is minimised."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t
from libc.stdlib cimport free
from libc.string cimport memcpy, memset

from routingmo._kernels.core.memory cimport grow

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
    cdef double[::1] scratch = np.empty(len(points))
    with nogil:
        rank_in_order(&rows[0, 0], &order[0], rows.shape[0], rows.shape[1], &scratch[0], &ranks[0])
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


cdef int rank_points(const double* points, int count, int columns, int32_t* ranks) except -1 nogil:
    cdef int64_t* order = NULL
    grow(<void**>&order, 2 * sizeof(int64_t) * count)
    sort_rows(points, count, columns, order, order + count)
    rank_in_order(points, order, count, columns, order + count, ranks)
    free(order)
    return 0


cdef void rank_in_order(
    const double* points, const int64_t* order, int count, int columns, void* scratch, int32_t* ranks
) noexcept nogil:
    """Rank points that are given in lexicographic `order`. `scratch` has eight bytes for each point."""
    if columns == 2:
        rank_pairs(points, order, count, <double*>scratch, ranks)
    else:
        rank_any(points, order, count, columns, <int32_t*>scratch, <int32_t*>scratch + count, ranks)


cdef void sort_rows(const double* rows, Py_ssize_t count, int columns, int64_t* order, int64_t* spare) noexcept nogil:
    """Merge-sort the indices of rows into lexicographic order. Equal rows keep their order."""
    cdef Py_ssize_t index, left, right, middle, stop, run = 1
    for index in range(count):
        order[index] = index
    while run < count:
        memcpy(spare, order, count * sizeof(int64_t))
        for index in range(count):
            if index % (2 * run) == 0:
                left, middle, stop = index, min(index + run, count), min(index + 2 * run, count)
                right = middle
            if left == middle or (right < stop and precedes(rows, columns, spare[right], spare[left])):
                order[index], right = spare[right], right + 1
            else:
                order[index], left = spare[left], left + 1
        run *= 2


cdef inline bint precedes(const double* rows, int columns, int64_t one, int64_t other) noexcept nogil:
    cdef int column = 0
    while column + 1 < columns and rows[one * columns + column] == rows[other * columns + column]:
        column += 1
    return rows[one * columns + column] < rows[other * columns + column]


cdef void rank_pairs(
    const double* points, const int64_t* order, int count, double* lowest, int32_t* ranks
) noexcept nogil:
    """Rank by two objectives in O(n log n). `lowest` holds each front's least second value, which rises."""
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
    """Rank by bisecting the fronts, each a linked list: if one dominates a point, so do all before it."""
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
    cdef const double[:, ::1] points = np.ascontiguousarray(values, dtype=np.float64)
    result = np.zeros(points.shape[0])
    cdef double[::1] distances = result
    if points.size:
        with nogil:
            crowd_points(&points[0, 0], points.shape[0], points.shape[1], &ranks[0], &distances[0])
    return result


cdef int crowd_points(const double* points, int count, int columns, const int32_t* ranks, double* room) except -1 nogil:
    cdef double* keys = NULL  # each point's rank, and its value in one column
    grow(<void**>&keys, 4 * sizeof(double) * count)
    cdef int64_t* order = <int64_t*>keys + 2 * <Py_ssize_t>count
    cdef Py_ssize_t column, point, start, stop
    memset(room, 0, count * sizeof(double))
    for column in range(columns):
        for point in range(count):
            keys[2 * point], keys[2 * point + 1] = ranks[point], points[point * columns + column]
        sort_rows(keys, count, 2, order, order + count)
        start = 0
        for stop in range(1, count + 1):
            if stop == count or ranks[order[stop]] != ranks[order[start]]:
                add_spacing(keys + 1, order + start, stop - start, room)
                start = stop
    free(keys)
    return 0


cdef void add_spacing(const double* values, const int64_t* front, int size, double* distances) noexcept nogil:
    """Add one objective's part of the crowding distances. A point's value stands at twice its index."""
    cdef double extent = values[2 * front[size - 1]] - values[2 * front[0]]
    cdef int index
    if extent > 0 or size <= 2:
        distances[front[0]] = distances[front[size - 1]] = INFINITY
    if extent > 0:
        for index in range(1, size - 1):
            distances[front[index]] += (values[2 * front[index + 1]] - values[2 * front[index - 1]]) / extent
