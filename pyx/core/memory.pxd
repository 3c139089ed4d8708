cimport cython


@cython.final
cdef class Memory:
    # Owns zeroed, cache-aligned blocks, and frees them all when it goes.
    cdef list blocks

    cdef void* take(self, size_t count, size_t size) except NULL


cdef int grow(void** block, size_t size) except -1 nogil
