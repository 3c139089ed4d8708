"""Shortest paths through layers, in the user's own numbers: one mode is chosen for each stop of a route."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

import numpy as np


def cheapest_chains(const int64_t[::1] first_layers, const int64_t[::1] first_modes, const double[::1] drives):
    """For each layer, the mode that is chosen, and the drive to it. Ties go to the first mode.

    Route r has the layers from `first_layers[r]`, and layer l the modes from `first_modes[l]`; both have one more entry
    for the end. `drives` lists, for each mode but those of a route's first layer, the drives from the layer before.
    """
    cdef Py_ssize_t n_layers = first_modes.shape[0] - 1, n_modes = first_modes[n_layers]
    cdef double[::1] least = np.zeros(n_modes), last_drive = np.zeros(n_modes)
    cdef int64_t[::1] previous = np.zeros(n_modes, dtype=np.int64)
    modes, steps = np.empty(n_layers, dtype=np.int64), np.empty(n_layers)
    cdef int64_t[::1] chosen = modes
    cdef double[::1] step = steps
    cdef Py_ssize_t route, layer, mode, before, best, pair = 0
    with nogil:
        for route in range(first_layers.shape[0] - 1):
            for layer in range(first_layers[route] + 1, first_layers[route + 1]):
                for mode in range(first_modes[layer], first_modes[layer + 1]):
                    least[mode], last_drive[mode], previous[mode] = INFINITY, INFINITY, first_modes[layer - 1]
                    for before in range(first_modes[layer - 1], first_modes[layer]):
                        if least[before] + drives[pair] < least[mode]:
                            least[mode], previous[mode] = least[before] + drives[pair], before
                            last_drive[mode] = drives[pair]
                        pair += 1
            layer = first_layers[route + 1] - 1
            best = first_modes[layer]
            for mode in range(first_modes[layer], first_modes[layer + 1]):
                best = mode if least[mode] < least[best] else best
            for layer in reversed(range(first_layers[route], first_layers[route + 1])):
                chosen[layer], step[layer], best = best, last_drive[best], previous[best]
    return modes, steps
