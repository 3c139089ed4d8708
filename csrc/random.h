/* A counter-based random stream (Steele, Lea and Flood's SplitMix64): one word of state, owned by the caller. */
#ifndef RM_RANDOM_H
#define RM_RANDOM_H

#include <stdint.h>

typedef struct {
    uint64_t counter;
} rm_random;

static inline uint64_t rm_bits(rm_random *random) {
    uint64_t word = random->counter += UINT64_C(0x9E3779B97F4A7C15);
    word = (word ^ (word >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    word = (word ^ (word >> 27)) * UINT64_C(0x94D049BB133111EB);
    return word ^ (word >> 31);
}

/* In [0, bound). The bias is below bound / 2^32. */
static inline int32_t rm_below(rm_random *random, int32_t bound) {
    return (int32_t)(((rm_bits(random) >> 32) * (uint64_t)bound) >> 32);
}

/* In (0, 1), so that its logarithm is finite. */
static inline double rm_uniform(rm_random *random) {
    return ((double)(int64_t)(rm_bits(random) >> 12) + 0.5) / 4503599627370496.0;
}

static inline void rm_shuffle(rm_random *random, int32_t *items, int32_t count) {
    for (int32_t last = count - 1; last > 0; last--) {
        int32_t other = rm_below(random, last + 1), item = items[last];
        items[last] = items[other];
        items[other] = item;
    }
}

#endif
