"""The best time to begin a row of events that have windows, in the user's own numbers."""

from libc.math cimport INFINITY
from libc.stdint cimport int64_t

import numpy as np


cdef struct Events:
    Py_ssize_t size
    const double* gaps
    const double* opens
    const double* closes
    int64_t* window  # of each event, the first that is still in question
    const int64_t* last  # and the one after its last
    double* starts
    double slack  # a factor on closing times


cdef struct Outcome:
    double waiting
    double lateness
    double leeway  # by which the first event can be put off, so that each keeps its window
    Py_ssize_t tightest  # the event that allows no more


def best_starts(
    const double[::1] gaps,
    const int64_t[::1] first_windows,
    const int64_t[::1] end_windows,
    const double[::1] opens,
    const double[::1] closes,
    double tolerance,
):
    """When each event starts, the waiting after the first, and the sum of all lateness.

    An event starts at least its gap after the one before, and the first that long after 0. It starts in one of its own
    range of windows, which are in order. Of the times with least waiting these are the earliest. If there are none, all
    is as early as it can be, and an event that has missed its windows starts at once.
    """
    starts = np.empty(gaps.shape[0])
    cdef double[::1] out = starts
    cdef int64_t[::1] window = np.array(first_windows)
    cdef Events events = Events(
        gaps.shape[0], &gaps[0], &opens[0], &closes[0], &window[0], &end_windows[0], &out[0], 1 + tolerance
    )
    cdef Outcome outcome
    cdef double ready = gaps[0], best = ready, least = INFINITY, delay
    with nogil:
        while True:
            outcome = go_through(&events, ready)
            if outcome.lateness:
                break
            delay = min(outcome.leeway, outcome.waiting)
            ready = out[0] + delay
            if outcome.waiting - delay < least - tolerance * out[events.size - 1]:
                best, least = ready, outcome.waiting - delay
            if delay == outcome.waiting:
                break
            window[outcome.tightest] += 1  # as a start just after this one must
        window[:] = first_windows
        outcome = go_through(&events, best)
    return starts, outcome.waiting, outcome.lateness


cdef Outcome go_through(Events* events, double time) noexcept nogil:
    """Each event as early as it can be, if the first is ready at this time."""
    cdef Outcome outcome = Outcome(0, 0, INFINITY, 0)
    cdef Py_ssize_t event
    cdef int64_t window
    cdef double overdue, leeway
    for event in range(events.size):
        time += events.gaps[event] if event else 0
        window, overdue = events.window[event], INFINITY
        while window < events.last[event] and time > events.closes[window] * events.slack:
            overdue = time - events.closes[window]
            window += 1
        if window == events.last[event]:
            outcome.lateness += overdue
        else:
            if time < events.opens[window]:
                outcome.waiting += events.opens[window] - time if event else 0
                time = events.opens[window]
            leeway = max(events.closes[window] - time, 0) + outcome.waiting
            if leeway < outcome.leeway:
                outcome.leeway, outcome.tightest = leeway, event
        events.window[event], events.starts[event] = window, time
    return outcome
