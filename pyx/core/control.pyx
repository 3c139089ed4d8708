"""What a run passes to its kernels besides data: random streams (see the .pxd) and the signal to stop."""

cimport cython


@cython.final
cdef class Halt:
    def set(self):
        self.flag = 1

    def is_set(self):
        return self.flag != 0
