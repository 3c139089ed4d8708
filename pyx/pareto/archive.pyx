"""The Pareto archive."""

cimport cython
from libc.stdlib cimport free
from libc.string cimport memcpy, memmove

from routingmo._kernels.core.memory cimport grow

import numpy as np


@cython.final
cdef class Archive:
    def __init__(self, int n_objectives, int width):
        self.n_objectives, self.width = n_objectives, width

    def __dealloc__(self):
        free(self.score_rows)
        free(self.rows)

    def __len__(self):
        return self.size

    cdef bint admits(self, const double* score) noexcept nogil:
        cdef int entry
        if self.last_judge < self.size and covers(score_at(self, self.last_judge), score, self.n_objectives):
            return False
        for entry in range(self.size):
            if covers(score_at(self, entry), score, self.n_objectives):
                self.last_judge = entry
                return False
        return True

    cdef int32_t* insert(self, const double* score) except NULL nogil:
        """Make room for a score that the archive admits. The caller fills the row."""
        cdef int entry
        for entry in range(self.size - 1, -1, -1):
            if covers(score, score_at(self, entry), self.n_objectives):
                self.remove(entry)
        if self.size == self.room:
            grow(<void**>&self.score_rows, (2 * self.room + 4) * (self.n_objectives + 1) * sizeof(double))
            grow(<void**>&self.rows, <size_t>(2 * self.room + 4) * self.width * sizeof(int32_t))
            self.room = 2 * self.room + 4
        memcpy(score_at(self, self.size), score, (self.n_objectives + 1) * sizeof(double))
        self.size += 1
        return row_at(self, self.size - 1)

    cdef void remove(self, int entry) noexcept nogil:
        self.size -= 1
        if entry != self.size:
            memmove(score_at(self, entry), score_at(self, self.size), (self.n_objectives + 1) * sizeof(double))
            memmove(row_at(self, entry), row_at(self, self.size), self.width * sizeof(int32_t))

    def offer(self, const double[:, ::1] scores, const int32_t[:, ::1] rows):
        """Offer each row in turn, and count those that got in."""
        if scores.shape[1] != self.n_objectives + 1 or rows.shape[1] != self.width or len(scores) != len(rows):
            raise ValueError("the scores and rows do not have the archive's shape")
        cdef Py_ssize_t index, admitted = 0
        with nogil:
            for index in range(scores.shape[0]):
                if self.admits(&scores[index, 0]):
                    memcpy(self.insert(&scores[index, 0]), &rows[index, 0], self.width * sizeof(int32_t))
                    admitted += 1
        return admitted

    def keep(self, entries):
        """Drop all other entries."""
        for entry in sorted(set(range(self.size)).difference(entries), reverse=True):
            self.remove(entry)

    def scores(self):
        result = np.empty((self.size, self.n_objectives + 1))
        cdef double[:, ::1] out = result
        if self.size:
            memcpy(&out[0, 0], self.score_rows, result.nbytes)
        return result

    def plans(self, entries=None):
        chosen = range(self.size) if entries is None else entries
        result = np.empty((len(chosen), self.width), dtype=np.int32)
        cdef int32_t[:, ::1] out = result
        cdef int index, entry
        for index, entry in enumerate(chosen):
            if not 0 <= entry < self.size:
                raise IndexError(f"no entry {entry}")
            memcpy(&out[index, 0], row_at(self, entry), self.width * sizeof(int32_t))
        return result


cdef inline bint covers(const double* a, const double* b, int n_objectives) noexcept nogil:
    cdef int column
    cdef bint better = False
    for column in range(n_objectives):
        if a[column] > b[column]:
            return False
        better |= a[column] < b[column]
    return better or a[n_objectives] <= b[n_objectives]
