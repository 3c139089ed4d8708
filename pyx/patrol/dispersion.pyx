"""The distance between the closest two vehicles in a slice of time, in which none of them turns."""

from libc.math cimport INFINITY


cdef double least_mean_distance(const Motion* motions, int count, bint skip_far, int* closest) noexcept nogil:
    """The least mean distance between two vehicles over a slice. `closest` gets those two.

    A mean distance is no less than the distance in the middle of the slice. So the pair that is nearest then is
    integrated, and after it only pairs that are nearer then than the least mean so far.
    """
    cdef int one, other, first = 0, second = 1
    cdef double squared, nearest = INFINITY, runner_up = INFINITY, mean
    for one in range(count - 1):
        for other in range(one + 1, count):
            squared = apart_squared(motions + one, motions + other)
            first, second = one if squared < nearest else first, other if squared < nearest else second
            nearest, runner_up = min(nearest, squared), min(runner_up, max(nearest, squared))
    cdef double least = mean_distance(relative(motions + first, motions + second))
    closest[0], closest[1] = first, second
    if skip_far and runner_up >= least * least:
        return least
    for one in range(count - 1):
        for other in range(one + 1, count):
            if (one != first or other != second) and (
                not skip_far or apart_squared(motions + one, motions + other) < least * least
            ):
                mean = mean_distance(relative(motions + one, motions + other))
                if mean < least:
                    least, closest[0], closest[1] = mean, one, other
    return least


cdef inline double apart_squared(const Motion* one, const Motion* other) noexcept nogil:
    return (one.x - other.x) * (one.x - other.x) + (one.y - other.y) * (one.y - other.y)


def mean_distance_between(double x0, double y0, double x1, double y1):
    """The mean length of a vector that goes evenly from (x0, y0) to (x1, y1)."""
    return mean_distance(Motion((x0 + x1) / 2, (y0 + y1) / 2, x1 - x0, y1 - y0))
