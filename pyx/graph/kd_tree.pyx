"""A k-d tree over points in space, for each point's nearest others.

The tree is implicit: a node is a range of the points, and its children are the halves of that range. Splitting by rank
keeps it balanced however the points cluster or coincide.
"""

cimport cython
from libc.math cimport INFINITY
from libc.stdint cimport int32_t, uint64_t

from routingmo._kernels.core.memory cimport Memory

from concurrent.futures import ThreadPoolExecutor

import numpy as np

ROWS_AT_ONCE = 2048

cdef enum:
    AXES = 3
    LEAF_SIZE = 16

cdef struct Point:
    double at[AXES]
    int32_t number

cdef struct Box:
    double low[AXES]
    double high[AXES]

cdef struct Candidate:
    double square  # of its distance
    int32_t number

cdef struct Query:
    const double* at
    int first_known, last_known  # the range of points that the heap started with
    int count
    Candidate* heap  # the farthest first


@cython.final
cdef class KdTree:
    cdef Memory memory
    cdef Point* points
    cdef Box* boxes  # by node; the root is 1, and the children of k are 2k and 2k + 1
    cdef int size
    cdef readonly object order  # the points' numbers, leaf by leaf, so that near ones stand together

    def __init__(self, const double[:, ::1] points):
        """`points` has a row of three coordinates for each, and at least one."""
        cdef int index, axis
        self.memory, self.size = Memory(), points.shape[0]
        self.points = <Point*>self.memory.take(self.size, sizeof(Point))
        self.boxes = <Box*>self.memory.take(4 * (self.size // LEAF_SIZE + 1), sizeof(Box))
        self.order = np.empty(self.size, dtype=np.int32)
        cdef int32_t[::1] order = self.order
        with nogil:
            for index in range(self.size):
                self.points[index].number = index
                for axis in range(AXES):
                    self.points[index].at[axis] = points[index, axis]
            self.build(1, 0, self.size)
            for index in range(self.size):
                order[index] = self.points[index].number

    def nearest(self, int count, int threads=1):
        """For each point a row of at most `count`: itself, and then the others, nearest first."""
        table = np.empty((self.size, min(count, self.size)), dtype=np.int32)
        with ThreadPoolExecutor(threads) as pool:
            list(pool.map(lambda start: self._fill(table, start), range(0, self.size, ROWS_AT_ONCE)))
        return table

    def _fill(self, int32_t[:, ::1] table, int start):
        cdef Memory memory = Memory()
        cdef int stop = min(start + ROWS_AT_ONCE, self.size), index
        cdef Query query
        query.count = table.shape[1]
        query.heap = <Candidate*>memory.take(query.count, sizeof(Candidate))
        with nogil:
            for index in range(start, stop):
                self.begin(&query, index)
                self.search(&query, 1, 0, self.size)
                drain(&query, &table[self.points[index].number, 0])

    cdef void build(self, int node, int start, int stop) noexcept nogil:
        cdef Box* box = &self.boxes[node]
        cdef int axis, index, widest = 0, middle = (start + stop) // 2
        for axis in range(AXES):
            box.low[axis], box.high[axis] = INFINITY, -INFINITY
            for index in range(start, stop):
                box.low[axis] = min(box.low[axis], self.points[index].at[axis])
                box.high[axis] = max(box.high[axis], self.points[index].at[axis])
            if box.high[axis] - box.low[axis] > box.high[widest] - box.low[widest]:
                widest = axis
        if stop - start > LEAF_SIZE:
            partition(self.points, start, stop - 1, middle, widest)
            self.build(2 * node, start, middle)
            self.build(2 * node + 1, middle, stop)

    cdef void begin(self, Query* query, int own) noexcept nogil:
        """Start with the points beside this one in the tree. Then coincident points do not all list the same few."""
        cdef int place, index
        cdef Candidate candidate
        query.at = self.points[own].at
        query.first_known = max(0, min(own - query.count // 2, self.size - query.count))
        query.last_known = query.first_known + query.count - 1
        for place in reversed(range(query.count)):
            index = query.first_known + place
            candidate.square = -1 if index == own else square_to_point(query.at, self.points[index].at)
            candidate.number = self.points[index].number
            sift_down(query.heap, query.count, place, candidate)

    cdef void search(self, Query* query, int node, int start, int stop) noexcept nogil:
        cdef int index, middle = (start + stop) // 2
        cdef double left, right, square
        if query.first_known <= start and stop - 1 <= query.last_known:
            return
        if stop - start <= LEAF_SIZE:
            for index in range(start, stop):
                square = square_to_point(query.at, self.points[index].at)
                if square < query.heap[0].square and not query.first_known <= index <= query.last_known:
                    sift_down(query.heap, query.count, 0, Candidate(square, self.points[index].number))
            return
        left, right = square_to_box(query.at, &self.boxes[2 * node]), square_to_box(query.at, &self.boxes[2 * node + 1])
        if left <= right and left < query.heap[0].square:
            self.search(query, 2 * node, start, middle)
        if right < query.heap[0].square:
            self.search(query, 2 * node + 1, middle, stop)
        if right < left < query.heap[0].square:
            self.search(query, 2 * node, start, middle)


cdef void partition(Point* points, int first, int last, int rank, int axis) noexcept nogil:
    """Hoare's selection: no point before `rank` lies beyond it on the axis, and none after it lies short of it."""
    cdef uint64_t state = rank
    cdef int low, high
    cdef double pivot
    while first < last:
        state = state * 6364136223846793005ULL + 1  # scattered pivots, since files often list points in order
        pivot, low, high = points[first + <int>(state >> 33) % (last - first + 1)].at[axis], first, last
        while low <= high:
            while points[low].at[axis] < pivot:
                low += 1
            while points[high].at[axis] > pivot:
                high -= 1
            if low <= high:
                points[low], points[high] = points[high], points[low]
                low, high = low + 1, high - 1
        if high < rank:
            first = low
        if rank < low:
            last = high


cdef inline double square_to_point(const double* at, const double* other) noexcept nogil:
    cdef double total = 0
    cdef int axis
    for axis in range(AXES):
        total += (at[axis] - other[axis]) * (at[axis] - other[axis])
    return total


cdef inline double square_to_box(const double* at, const Box* box) noexcept nogil:
    cdef double closest[AXES]
    cdef int axis
    for axis in range(AXES):
        closest[axis] = min(max(at[axis], box.low[axis]), box.high[axis])
    return square_to_point(at, closest)


cdef inline void sift_down(Candidate* heap, int size, int place, Candidate candidate) noexcept nogil:
    """Put the candidate in place of the one at `place`, and restore the heap below."""
    cdef int child = 2 * place + 1
    while child < size:
        child += heap[min(child + 1, size - 1)].square > heap[child].square
        if heap[child].square <= candidate.square:
            break
        heap[place], place, child = heap[child], child, 2 * child + 1
    heap[place] = candidate


cdef inline void drain(Query* query, int32_t* row) noexcept nogil:
    """Empty the heap into a row, nearest first."""
    cdef int size
    for size in reversed(range(query.count)):
        row[size] = query.heap[0].number
        sift_down(query.heap, size, 0, query.heap[size])
