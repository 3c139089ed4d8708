cimport cython
from libc.stdint cimport int32_t, uint64_t


cdef extern from "random.h" nogil:
    ctypedef struct rm_random:
        uint64_t counter

    uint64_t rm_bits(rm_random* random)
    int32_t rm_below(rm_random* random, int32_t bound)
    double rm_uniform(rm_random* random)
    void rm_shuffle(rm_random* random, int32_t* items, int32_t count)


@cython.final
cdef class Halt:
    # Set once, by any thread. Kernels that can take long look at it and return what they have.
    cdef volatile int flag
