# The moves of Dhein, de Araújo and Cardoso. Each drafts a plan, and says whether it lasts the shift.
# `position` is that of the node where the first changed arc starts.

from libc.stdint cimport int32_t

from routingmo._kernels.patrol.tracks cimport Tracks


cdef inline bint reroute(Tracks tracks, int vehicle, int position, int32_t via, int dropped) noexcept nogil:
    """Go by a node, unless it is -1, in place of the next few: to insert, to replace or to remove one."""
    tracks.discard()
    tracks.branch(vehicle, position + 1)
    if via < 0 or tracks.go(vehicle, via):
        tracks.follow(vehicle, &tracks.held[vehicle], position + 1 + dropped)
    return tracks.finish(vehicle)


cdef inline bint swap_tails(Tracks tracks, int one, int position, int other, int other_position) noexcept nogil:
    tracks.discard()
    tracks.branch(one, position + 1)
    tracks.branch(other, other_position + 1)
    tracks.follow(one, &tracks.held[other], other_position + 1)
    tracks.follow(other, &tracks.held[one], position + 1)
    return tracks.finish(one) and tracks.finish(other)
