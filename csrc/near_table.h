/* Distances for a network that is too large for a full table.
 *
 * From each exit, those to its nearest entries are kept. Any other is taken by way of a *hub* near the entry. That is a
 * real drive, if not the shortest, so a route that fits its shift here does so in truth.
 * Depots and unloading sites have whole rows, and are hubs of their own, so their distances are exact.
 */
#ifndef RM_NEAR_TABLE_H
#define RM_NEAR_TABLE_H

#include <stddef.h>
#include <stdint.h>

enum { RM_BUCKET_BITS = 6, RM_BUCKETS = 1 << RM_BUCKET_BITS, RM_BUCKET_SIZE = 8 };

/* One cache line. Entries are stored plus one, so that zeroed memory is empty. */
typedef struct {
    int32_t entries[RM_BUCKET_SIZE], distances[RM_BUCKET_SIZE];
} rm_bucket;

typedef struct {
    int32_t hub, from_hub;
} rm_approach;

typedef struct {
    int32_t first_yard, n_entries, n_hubs; /* the exits of depots and sites come last */
    rm_bucket *buckets;                    /* [exit][RM_BUCKETS] */
    const int32_t *from_yards;             /* [exit - first_yard][entry] */
    const int32_t *to_hubs;                /* [exit][hub] */
    const rm_approach *approaches;         /* by entry */
} rm_near_table;

static inline rm_bucket *rm_bucket_of(const rm_near_table *table, int32_t exit, int32_t entry) {
    return table->buckets + (size_t)exit * RM_BUCKETS + ((uint32_t)entry * 0x9E3779B1u >> (32 - RM_BUCKET_BITS));
}

/* At most `far`. */
static inline int32_t rm_near_distance(const rm_near_table *table, int32_t exit, int32_t entry, int32_t far) {
    if (exit >= table->first_yard)
        return table->from_yards[(size_t)(exit - table->first_yard) * table->n_entries + entry];
    const rm_bucket *bucket = rm_bucket_of(table, exit, entry);
    int32_t found = 0;
#pragma GCC unroll 1 /* or it is unrolled before it can be vectorised */
    for (int slot = 0; slot < RM_BUCKET_SIZE; slot++)
        found |= -(bucket->entries[slot] == entry + 1) & ~bucket->distances[slot];
    if (found)
        return ~found;
    rm_approach approach = table->approaches[entry];
    int32_t by_hub = table->to_hubs[(size_t)exit * table->n_hubs + approach.hub] + approach.from_hub;
    return by_hub < far ? by_hub : far;
}

#endif
