"""The owner of the arrays that point_table.h explains."""

cimport cython


@cython.final
cdef class PointTable:
    def __init__(self, points, shortcuts, endings, *, rounded, radius, speed, scale, noise):
        """The arguments are the fields of rm_point_table. `shortcuts` and `endings` may be empty."""
        cdef const double[:, ::1] point_rows = points
        cdef const double[:, :, ::1] shortcut_rows = shortcuts
        cdef const int32_t[:, ::1] ending_rows = endings
        self.points, self.shortcuts, self.endings, self.shape = points, shortcuts, endings, (len(points), len(points))
        self.c.n_points, self.c.first_ending = len(points), len(points) - len(endings)
        self.c.n_shortcuts, self.c.is_rounded = shortcut_rows.shape[1], rounded
        self.c.radius, self.c.speed, self.c.scale, self.c.noise = radius, speed, scale, noise
        self.c.points = <const rm_point*>&point_rows[0, 0]
        if self.c.n_shortcuts:
            self.c.shortcuts = <const rm_shortcut*>&shortcut_rows[0, 0, 0]
        if len(endings):
            self.c.endings = &ending_rows[0, 0]
