#include "min_plus.h"

#include <math.h>

#if defined(__x86_64__) && defined(__GNUC__)
#define RM_HAS_AVX2_PATH 1
#define RM_INLINED static inline __attribute__((always_inline))
#else
#define RM_HAS_AVX2_PATH 0
#define RM_INLINED static inline
#endif

RM_INLINED void relax(double *restrict row, const double *restrict onward, double to_middle, size_t size) {
    for (size_t column = 0; column < size; column++) {
        double through = to_middle + onward[column];
        row[column] = through < row[column] ? through : row[column];
    }
}

RM_INLINED void close_table(double *table, size_t size) {
    for (size_t middle = 0; middle < size; middle++)
        for (size_t row = 0; row < size; row++)
            if (row != middle && table[row * size + middle] < INFINITY)
                relax(table + row * size, table + middle * size, table[row * size + middle], size);
}

#if RM_HAS_AVX2_PATH
/* The same loops, compiled a second time for wider registers. */
__attribute__((target("avx2"))) static void close_table_avx2(double *table, size_t size) {
    close_table(table, size);
}
#endif

void rm_floyd_warshall(double *table, size_t size) {
#if RM_HAS_AVX2_PATH
    if (__builtin_cpu_supports("avx2")) {
        close_table_avx2(table, size);
        return;
    }
#endif
    close_table(table, size);
}
