"""Union-find: greedy merging of vertices into groups, as in Kruskal's algorithm, and connected components."""

from libc.stdint cimport int32_t, int64_t

import numpy as np

ctypedef fused Vertex:
    int32_t
    int64_t


def merge(const int64_t[::1] ones, const int64_t[::1] others, int size, int fewest=1, bint in_pairs=False):
    """Take the edges in turn, each if it joins two groups, until only the `fewest` groups are left.

    With `in_pairs`, no vertex gets two edges. Returns each vertex's group, from 0, and whether each edge was taken.
    """
    roots, taken = np.arange(size, dtype=np.int64), np.zeros(ones.shape[0], dtype=np.uint8)
    cdef int64_t[::1] parents = roots
    cdef unsigned char[::1] is_taken = taken, has_edge = np.zeros(size, dtype=np.uint8)
    cdef Py_ssize_t index, one, other, left = size
    with nogil:
        for index in range(ones.shape[0]):
            one, other = root(&parents[0], ones[index]), root(&parents[0], others[index])
            if left > fewest and one != other and not (in_pairs and (has_edge[one] or has_edge[other])):
                parents[one], left = other, left - 1
                is_taken[index] = has_edge[one] = has_edge[other] = True
        for index in range(size):
            parents[index] = root(&parents[0], index)
    return np.unique(roots, return_inverse=True)[1], taken.view(bool)


def components(int size, const int32_t[::1] tails, const int32_t[::1] heads):
    """For each vertex, the number of its connected component, in the order of their first vertices."""
    result = np.arange(size, dtype=np.int32)
    cdef int32_t[::1] parents = result
    cdef int edge, vertex, one, other, count = 0
    for edge in range(tails.shape[0]):
        one, other = root(&parents[0], tails[edge]), root(&parents[0], heads[edge])
        parents[max(one, other)] = min(one, other)
    for vertex in range(size):  # a parent comes before its children, so it holds its number by then
        if parents[vertex] == vertex:
            parents[vertex], count = count, count + 1
        else:
            parents[vertex] = parents[parents[vertex]]
    return result


cdef inline int64_t root(Vertex* parents, int64_t vertex) noexcept nogil:
    while parents[vertex] != vertex:
        parents[vertex] = parents[parents[vertex]]
        vertex = parents[vertex]
    return vertex
