cimport cython
from libc.stdint cimport int32_t, int64_t, uint32_t

from routingmo._kernels.core.instance cimport rm_instance
from routingmo._kernels.core.memory cimport Memory
from routingmo._kernels.core.rich cimport Rich, rm_window
from routingmo._kernels.route.labels cimport rm_node, rm_node_at, rm_nodes
from routingmo._kernels.route.objectives cimport Route
from routingmo._kernels.route.scheduler cimport Timetable
from routingmo._kernels.route.timing cimport Timing, followed_by, held_until, stop_timing


cdef struct TimeLabel:
    Timing ahead, behind  # from the depot through this node, and from it back. A depot has its departure and return.
    rm_window window  # the one that it is served in
    int64_t duration
    int64_t offset  # what the drive to it takes beyond its node's step: a break, or other directions
    int64_t load, release  # of its trip up to here
    int64_t later_release  # of its trip from here on; for the node that opens a trip, of all of it
    int64_t weight  # of its route from here on
    int32_t id
    uint32_t edition


@cython.final
cdef class TimeLabels:
    # For each node of a rich LinkedSolution, the timing of its route before and behind it. They give the effect of an
    # edit in constant time: exactly for stops with one window, and else as an estimate that the scheduler corrects.
    cdef Memory memory
    cdef const rm_instance* instance
    cdef const Rich* rich
    cdef rm_nodes nodes
    cdef int32_t first_depot
    cdef TimeLabel* labels
    cdef int32_t* edits  # by route: those whose effect has not reached all its labels
    cdef TimeLabel* saved_labels
    cdef int n_saved
    cdef uint32_t edition

    cdef void lay(self, int route, int32_t type, const int32_t* modes, const Timetable* timetable) noexcept nogil
    cdef void lay_empty(self, int route, int32_t type) noexcept nogil
    cdef void note_removal(self, Route* route, const rm_node* node) noexcept nogil
    cdef void note_insertion(self, Route* route, const rm_node* node) noexcept nogil
    cdef void relabel(self, Route* route, Timing old, const rm_node* before, const rm_node* after) noexcept nogil
    cdef Timing ahead_if_released(self, const rm_node* node, int64_t release) noexcept nogil
    cdef void commit(self) noexcept nogil
    cdef void undo(self) noexcept nogil


cdef inline int64_t drive_to(TimeLabels times, const rm_node* node) noexcept nogil:
    return node.step + times.labels[node.id].offset


cdef inline Timing timing_through(TimeLabels times, const rm_node* before) noexcept nogil:
    """Of a whole route, as the gap after one of its nodes knows it."""
    cdef const rm_node* after = rm_node_at(times.nodes, before.next)
    return followed_by(times.labels[before.id].ahead, drive_to(times, after), times.labels[after.id].behind)


cdef inline Timing own_timing(const TimeLabel* label) noexcept nogil:
    return stop_timing(&label.window, label.duration)


cdef inline Timing departure_at(rm_window window, int64_t release) noexcept nogil:
    """A route leaves its depot after the release, and so does not wait for it."""
    cdef int64_t late = max(release - window.close, <int64_t>0)
    return Timing(0, 0, late, max(window.open, release - late), window.close)


cdef inline Timing arrival_at(TimeLabels times, const rm_node* node, int64_t release) noexcept nogil:
    """From the depot through a node, and on until `release`."""
    cdef const TimeLabel* label = &times.labels[node.id]
    if node.id >= times.first_depot:
        return departure_at(label.window, release)
    return held_until(followed_by(times.labels[node.previous].ahead, drive_to(times, node), own_timing(label)), release)
