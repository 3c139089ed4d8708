"""Ownership of the kernels' working memory."""

cimport cython
from libc.stdlib cimport calloc, free, realloc

cdef enum:
    CACHE_LINE = 64


@cython.final
@cython.no_gc_clear
cdef class Memory:
    def __cinit__(self):
        self.blocks = []

    def __dealloc__(self):
        for block in self.blocks:
            free(<void*><size_t>block)

    cdef void* take(self, size_t count, size_t size) except NULL:
        # The spare line at the end keeps two threads' blocks from sharing one.
        cdef size_t block = <size_t>calloc(count * size + 2 * CACHE_LINE, 1)
        if not block:
            raise MemoryError(f"no room for {count * size} bytes")
        self.blocks.append(block)
        return <void*>(block + CACHE_LINE - block % CACHE_LINE)


cdef int grow(void** block, size_t size) except -1 nogil:
    """Resize a block that the caller owns. It stays valid if that fails."""
    cdef void* larger = realloc(block[0], max(size, <size_t>1))
    if not larger:
        raise MemoryError()
    block[0] = larger
    return 0
