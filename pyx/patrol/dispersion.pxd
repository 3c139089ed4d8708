from libc.math cimport INFINITY, fabs, log, sqrt


cdef struct Motion:
    # Of a vehicle, or of one relative to another: where it is in the middle of a slice, and how far it moves in it.
    double x, y, dx, dy


cdef inline Motion relative(const Motion* one, const Motion* other) noexcept nogil:
    return Motion(one.x - other.x, one.y - other.y, one.dx - other.dx, one.dy - other.dy)


cdef inline double mean_distance(Motion gap) noexcept nogil:
    """The mean, over a slice, of the length of a vector that changes evenly."""
    cdef double middle2 = gap.x * gap.x + gap.y * gap.y, move2 = gap.dx * gap.dx + gap.dy * gap.dy
    cdef double cross = gap.x * gap.dy - gap.y * gap.dx
    if move2 <= 1e-6 * middle2:
        # With nearly equal velocities the closed form is 0/0. The series' next term is below 1e-14 of this.
        return sqrt(middle2) * (1 + (cross / middle2) * (cross / middle2) / 24) if middle2 else 0
    # Along the line of the motion, from the closest approach, with the farther end at `far`.
    cdef double move = sqrt(move2), centre = fabs(gap.x * gap.dx + gap.y * gap.dy) / move
    cdef double near = centre - move / 2, far = centre + move / 2, miss2 = (cross / move) * (cross / move)
    cdef double near_distance = sqrt(near * near + miss2), far_distance = sqrt(far * far + miss2)
    cdef double area = far * far_distance - near * near_distance
    if miss2 > 1e-20 * move2:  # else the vehicles meet, and the term vanishes
        # near + near_distance would cancel when they pass each other closely.
        area += miss2 * log(
            (far + far_distance) / (near + near_distance if near >= 0 else miss2 / (near_distance - near))
        )
    return area / (2 * move)


cdef inline double least_rms_distance(const Motion* motions, int count) noexcept nogil:
    """The least root mean square distance, which bounds the least mean. Each move must be divided by sqrt(12)."""
    cdef int one, other
    cdef double least = INFINITY
    cdef Motion gap
    for one in range(1, count):
        for other in range(one):
            gap = relative(motions + one, motions + other)
            least = min(least, (gap.x * gap.x + gap.dx * gap.dx) + (gap.y * gap.y + gap.dy * gap.dy))
    return sqrt(least)


cdef double least_mean_distance(const Motion* motions, int count, bint skip_far, int* closest) noexcept nogil
